"""mpmath arithmetic in a private context, so that the caller's own precision is left alone."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, cast

import mpmath
from mpmath.libmp import from_man_exp, round_floor

from pwlgen.numbers.arithmetic import KUMMER_GUARD_BITS, Arithmetic, Number, kummer_sum

BITS_PER_DIGIT = math.log2(10)

_local = threading.local()


@contextmanager
def precision(bits: int) -> Iterator[Arithmetic]:
    """Give mpmath's arithmetic at a precision, for the whole block and this thread."""
    if not hasattr(_local, "context"):
        _local.context = mpmath.MPContext()
    mp = _local.context

    def kummer(b: Fraction, x: Number) -> Number:
        # The plain series: gammainc and hyp1f1 try expansions that fail for a large shape.
        places = bits + KUMMER_GUARD_BITS // 2
        return cast(Number, mp.mpf((kummer_sum(b, mp.to_fixed(x, places), places)[0], -places)))

    def ratio(numerator: int, denominator: int) -> Any:
        # Much quicker than dividing two mpmath numbers. Rounding down twice is rounding down
        # once, so a fraction gives the same number however it is written.
        shift = bits + 2 + denominator.bit_length() - numerator.bit_length()
        scaled = numerator << shift if shift > 0 else numerator >> -shift
        return mp.make_mpf(from_man_exp(scaled // denominator, -shift, bits, round_floor))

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
            upper_gamma=lambda a, x: mp.gammainc(a, x, regularized=True),
        )


def magnitude(value: Number) -> int:
    """Return log2|value|, rounded up, for a float or an mpmath number of any size."""
    return int(mpmath.mag(value)) if value else -(2**40)
