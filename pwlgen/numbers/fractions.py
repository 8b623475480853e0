"""Fractions that are exact decimals, and powers that are exact fractions."""

from decimal import Decimal
from fractions import Fraction

from pwlgen.numbers.arithmetic import LONGEST_FRACTION_BITS
from pwlgen.numbers.decimals import exact_decimal


def _root(number: int, degree: int) -> int:
    """Return a whole root rounded down, by Newton's method from above."""
    root = 1 << -(-number.bit_length() // degree)
    while (power := root ** (degree - 1)) * root > number:
        root = ((degree - 1) * root + number // power) // degree
    return root


def exact_power(base: Fraction, exponent: Fraction) -> Fraction | None:
    """Return a positive power of a positive base, if it is a fraction and not too long."""
    size, degree = max(base.as_integer_ratio()).bit_length(), exponent.denominator
    if exponent * size > LONGEST_FRACTION_BITS or (degree > size and base != 1):
        return None
    root = base if base == 1 else Fraction(*(_root(n, degree) for n in base.as_integer_ratio()))
    return root**exponent.numerator if root**degree == base else None


def exact_square_root(value: Decimal) -> Decimal | None:
    """Return the square root of a positive decimal, if that is a decimal too."""
    root = exact_power(Fraction(value), Fraction(1, 2))
    return None if root is None else exact_decimal(root)
