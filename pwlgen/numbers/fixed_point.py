"""Kummer's series in scaled whole numbers, which is several times quicker than in any float."""

from fractions import Fraction

KUMMER_GUARD_BITS = 48


def kummer_sum(b: Fraction, x: int, bits: int) -> tuple[int, int]:
    """1F1(1; b; x) rounded down, and a bound on its relative error, all in units of 2^-bits.

    It needs b >= 1 and x >= 0. The n-th term is then short by less than n units, or n times its
    own share if it is above 1. The first that vanishes is followed by less than x times as much.
    """
    top, bottom = b.as_integer_ratio()
    total = term = 1 << bits
    factor, divisor = x * bottom, top
    while term:
        term = (term * factor >> bits) // divisor
        total += term
        divisor += bottom
    terms = (divisor - top) // bottom
    return total, terms * (2 * terms + (x >> bits) + 1)
