"""mpmath arithmetic in a private context, and the way from its numbers to decimals."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any, cast

import mpmath
from mpmath.libmp import from_man_exp

from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.numbers.decimals import power_of_ten
from pwlgen.numbers.fixed_point import GUARD_BITS, kummer_sum
from pwlgen.numbers.interval import Interval

BITS_PER_DIGIT = math.log2(10)

_local = threading.local()


@contextmanager
def precision(bits: int) -> Iterator[Arithmetic]:
    if not hasattr(_local, "context"):
        _local.context = mpmath.MPContext()
    mp = _local.context

    def kummer(b: Fraction, x: Number) -> Number:
        # The plain series: gammainc and hyp1f1 try expansions that fail for a large shape.
        places = bits + GUARD_BITS
        return cast(Number, mp.mpf((kummer_sum(b, mp.to_fixed(x, places), places)[0], -places)))

    def ratio(numerator: int, denominator: int) -> Any:
        # Much quicker than dividing two mpmath numbers. A last bit more or less does no harm.
        shift = bits + 2 + denominator.bit_length() - numerator.bit_length()
        scaled = numerator << shift if shift > 0 else numerator >> -shift
        return mp.make_mpf(from_man_exp(scaled // denominator, -shift))

    with mp.workprec(bits):
        yield Arithmetic(
            bits=bits,
            ratio=ratio,
            pi=+mp.pi,
            sqrt=mp.sqrt,
            exp=mp.exp,
            log=mp.ln,
            log1p=mp.log1p,
            erfc=mp.erfc,
            log_gamma=mp.loggamma,
            floor=lambda x: int(mp.floor(x)),
            kummer=kummer,
            gauss=lambda a, b, x: mp.hypsum(2, 1, ("Z", "R", "R"), [1, a, b], x, maxterms=10**7),
            near=lambda top, _, bottom: ratio(top, bottom),
            upper_gamma=lambda a, x: mp.gammainc(a, x, regularized=True),
        )


def magnitude(value: Number) -> int:
    """log2|value|, rounded up, for a float or an mpmath number of any size."""
    return int(mpmath.mag(value)) if value else -(2**40)


class Enclosing:
    """Turns mpmath numbers, each good to an absolute tolerance, into intervals."""

    def __init__(self, tolerance: Number) -> None:
        self._places = 3 - math.floor(magnitude(tolerance) / BITS_PER_DIGIT)
        self._multiplier: int = 10 ** max(self._places, 0)
        self._unit = power_of_ten(-max(self._places, 0))
        self.tolerance = self.decimal(tolerance) + 2 * self._unit

    def decimal(self, value: Number) -> Decimal:
        negative, mantissa, exponent, _ = cast(Any, value)._mpf_
        scaled = int(mantissa) * self._multiplier
        scaled = scaled << exponent if exponent >= 0 else scaled >> -exponent
        return self._unit * Decimal(-scaled if negative else scaled)

    def __call__(self, value: Number) -> Interval:
        middle = self.decimal(value)
        return Interval(middle - self.tolerance, middle + self.tolerance)
