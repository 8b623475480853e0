"""Exact decimal numbers: reading, writing, and arithmetic that ignores the caller's context."""

import decimal
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cache, wraps
from typing import ParamSpec, TypeVar

from pwlgen.errors import InputError, quoted
from pwlgen.limits import MAGNITUDES, MAX_DIGITS, MAX_EXPONENT
from pwlgen.numbers.arithmetic import LONGEST_FRACTION_BITS

Numeric = Decimal | Fraction | int | float | str
P = ParamSpec("P")
T = TypeVar("T")

NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
ZERO, ONE, INFINITY = Decimal(0), Decimal(1), Decimal("Infinity")
SMALLEST, LARGEST = Decimal(f"1e-{MAX_EXPONENT}"), Decimal(f"1e{MAX_EXPONENT}")


@cache
def context(digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> decimal.Context:
    """Return a decimal context that rounds to so many digits, whatever the caller's own is."""
    traps = [decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow]
    return decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX, 0, 0, [], traps)


EXACT = context(decimal.MAX_PREC)


def exactly(function: Callable[P, T]) -> Callable[P, T]:
    """Run `function` with +, - and * on Decimals exact. Division needs a context of its own."""

    @wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        with decimal.localcontext(EXACT):
            return function(*args, **kwargs)

    return wrapper


@cache
def power_of_ten(exponent: int) -> Decimal:
    """Return 10 to a whole power, as a decimal of one digit."""
    return Decimal((0, (1,), exponent))


def last_place(value: Decimal, digits: int) -> Decimal:
    """Return one unit in the last of `digits` significant digits."""
    return power_of_ten(value.adjusted() - digits + 1) if value else ZERO


def digit_count(value: Decimal) -> int:
    """Return how many digits a decimal is written with, trailing zeros included."""
    return len(value.as_tuple().digits)


def in_range(value: Decimal) -> bool:
    """Whether a number is zero, or of a size that a table may hold."""
    return not value or SMALLEST <= value.copy_abs() <= LARGEST


def exact_decimal(value: Fraction) -> Decimal | None:
    """Return the decimal that equals a fraction, if there is one."""
    top, bottom = value.as_integer_ratio()
    if pow(10, bottom.bit_length(), bottom):
        return None
    return context(top.bit_length() + bottom.bit_length()).divide(top, bottom)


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


def to_decimal(value: Numeric, what: str) -> Decimal:
    """Read a finite number within the limits. A float counts as the digits that it prints."""
    if isinstance(value, Fraction):
        decimal_value = exact_decimal(value)
        if decimal_value is None:
            near = context(17).divide(value.numerator, value.denominator)
            raise InputError(f"{what}: the fraction is no exact decimal. Round it, as {near:g}.")
        value = decimal_value
    text = str(Decimal(value) if type(value) is int else value).strip().replace("\u2212", "-")
    if not NUMBER.fullmatch(text):
        raise InputError(f"{what}: {quoted(text)} is not a number. Write it like 12.5 or 1e-3.")
    try:
        number = EXACT.create_decimal(text)
    except decimal.DecimalException:
        number = INFINITY
    # An exponent too negative even for Decimal underflows to zero.
    if not in_range(number) or (not number and text.lower().partition("e")[0].strip("+-0.")):
        raise InputError(
            f"{what}: {quoted(text)} is outside the limit of {MAGNITUDES}. Rescale it."
        )
    if len(text) > MAX_DIGITS and digit_count(number) > MAX_DIGITS:
        raise InputError(f"{what} has more digits than the limit of {MAX_DIGITS:,}. Shorten it.")
    return number or ZERO


def as_text(value: Decimal) -> str:
    """Return every digit of a number, trailing zeros included."""
    return str(value).lower().replace("infinity", "inf")


def as_short_text(value: Decimal) -> str:
    """Return the same text for equal values, however they were typed."""
    value = EXACT.normalize(value) or ZERO
    if not -7 < value.adjusted() < 16:
        return as_text(value)
    text = EXACT.to_sci_string(value)
    return f"{value:f}" if "e" in text else text
