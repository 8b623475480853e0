"""The regularised incomplete beta function I(x; a, b), by the series of DLMF 8.17.8."""

import math
from fractions import Fraction

from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.numbers.decimals import exact_power
from pwlgen.numbers.precision import LONGEST_FRACTION_BITS


def log_beta(arithmetic: Arithmetic, a: Fraction, b: Fraction) -> Number:
    """Return the logarithm of the beta function B(a, b)."""
    first, second, both = (arithmetic.log_gamma(arithmetic.number(v)) for v in (a, b, a + b))
    return first + second - both


def _terms(a: float, b: float, x: float, y: float, bits: int) -> float:
    """About how long the series is: its terms may rise first, and their ratio tends to x."""
    if not y > 1e-12:
        return math.inf
    rising = max((a + b) * x - a - 1, 0) / y
    return rising + bits / max(y if rising else min(y, 1 - x * (a + b) / (a + 1)), 1e-12)


def sums_from_left(arithmetic: Arithmetic, a: Fraction, b: Fraction, x: Number, y: Number) -> bool:
    """Tell whether `incomplete_beta` is quicker as it stands than mirrored. y is 1 - x."""
    p, q, s, t, bits = float(a), float(b), float(x), float(y), arithmetic.bits
    return _terms(p, q, s, t, bits) <= _terms(q, p, t, s, bits)


def incomplete_beta(
    arithmetic: Arithmetic, a: Fraction, b: Fraction, x: Number, kernel: Number
) -> Number:
    """Return I(x; a, b), given the `kernel` x^a (1 - x)^b / B(a, b)."""
    number = arithmetic.number
    return kernel / number(a) * arithmetic.gauss(number(a + b), number(a + 1), x)


def exact_incomplete_beta(a: Fraction, b: Fraction, x: Fraction) -> Fraction | None:
    """Return the value for 0 < x < 1, if it is a short fraction.

    A whole b ends the sum (DLMF 8.17.21).
    """
    if (a + b) * x.denominator.bit_length() > LONGEST_FRACTION_BITS // 10:
        return None
    term = exact_power(x, a) if b.denominator == 1 else None
    if term:
        total = Fraction(0)
        for k in range(b.numerator):
            total += term
            term *= (a + k) / (k + 1) * (1 - x)
        return total
    rest = exact_incomplete_beta(b, a, 1 - x) if a.denominator == 1 else None
    return 1 - rest if rest else None
