"""The solver's arithmetic of many digits, in mpmath."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import mpmath
from mpmath.libmp import from_man_exp

from pwlgen.numbers import balls
from pwlgen.numbers.arithmetic import Arithmetic, Number

_local = threading.local()


@contextmanager
def multiprecision(bits: int) -> Iterator[Arithmetic]:
    """Give mpmath's arithmetic at a precision, for the whole block and this thread.

    The context is private, so that the caller's own precision is left alone.
    """
    if not hasattr(_local, "context"):
        _local.context = mpmath.MPContext()
    mp = _local.context

    def from_arb(function: Callable[[Any], Any], x: Number) -> Any:
        # Kummer's series and erfc are several times slower in mpmath, and most of a law's time.
        return mp.make_mpf(from_man_exp(*balls.rounded_value(function, x, bits)))

    def ratio(numerator: int, denominator: int) -> Any:
        # Much quicker than dividing two mpmath numbers. Rounding down twice is rounding down
        # once, so a fraction gives the same number however it is written.
        shift = bits + 2 + denominator.bit_length() - numerator.bit_length()
        scaled = numerator << shift if shift > 0 else numerator >> -shift
        quotient = scaled // denominator
        spare = max(quotient.bit_length() - bits, 0)
        return mp.make_mpf(from_man_exp(quotient >> spare, spare - shift))

    with mp.workprec(bits):
        yield Arithmetic(
            bits=bits,
            ratio=ratio,
            pi=+mp.pi,
            sqrt=mp.sqrt,
            exp=mp.exp,
            log=mp.ln,
            log1p=mp.log1p,
            erfc=partial(from_arb, balls.erfc),
            log_gamma=mp.loggamma,
            floor=lambda x: int(mp.floor(x)),
            kummer=lambda b, x: from_arb(partial(balls.kummer, b), x),
            gauss=lambda a, b, x: mp.hypsum(2, 1, ("Z", "R", "R"), [1, a, b], x, maxterms=10**7),
            upper_gamma=lambda a, x: mp.gammainc(a, x, regularized=True),
        )


def magnitude(value: Number) -> int:
    """Return log2|value|, rounded up, for a float or an mpmath number of any size."""
    return int(mpmath.mag(value)) if value else -(2**40)
