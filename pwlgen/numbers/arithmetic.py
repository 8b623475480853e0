"""The operations that families write their formulas in. Floats, mpmath and Arb each supply them."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Protocol, TypeVar

N = TypeVar("N")


class Number(Protocol):
    """A float, an mpmath number, a ball or a fraction. It mixes with its own kind and with ints.

    For a ball a comparison is true only if it is certain, so `not a < b` does not imply `a >= b`.
    """

    def __add__(self: N, other: N | int, /) -> N: ...
    def __radd__(self: N, other: N | int, /) -> N: ...
    def __sub__(self: N, other: N | int, /) -> N: ...
    def __rsub__(self: N, other: N | int, /) -> N: ...
    def __mul__(self: N, other: N | int, /) -> N: ...
    def __rmul__(self: N, other: N | int, /) -> N: ...
    def __truediv__(self: N, other: N | int, /) -> N: ...
    def __rtruediv__(self: N, other: N | int, /) -> N: ...
    def __lt__(self: N, other: N | int, /) -> bool: ...
    def __le__(self: N, other: N | int, /) -> bool: ...
    def __gt__(self: N, other: N | int, /) -> bool: ...
    def __ge__(self: N, other: N | int, /) -> bool: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __pow__(self: N, exponent: int, /) -> N: ...
    def __neg__(self: N) -> N: ...
    def __abs__(self: N) -> N: ...
    def __float__(self) -> float: ...


Function = Callable[[Number], Number]

# A longer fraction cannot end within the largest number of digits, so a ball serves as well.
LONGEST_FRACTION_BITS = 20_000
# Kummer's series is several times quicker in scaled whole numbers, which need these bits more.
KUMMER_GUARD_BITS = 48


class Arithmetic(NamedTuple):
    """One kind of number with its functions, so that a formula is written once for all kinds."""

    bits: int
    ratio: Callable[[int, int], Number]
    """ratio(numerator, denominator). Equal fractions give equal numbers, so an end of a range that
    is an atom is still that atom once both are rounded."""
    pi: Number
    sqrt: Function
    exp: Function
    log: Function
    log1p: Function
    erfc: Function
    log_gamma: Function
    kummer: Callable[[Fraction, Number], Number]
    """kummer(b, x) = 1F1(1; b; x) = 1 + x/b + x^2/(b(b + 1)) + ..., for b >= 1 and x > 0."""
    upper_gamma: Callable[[Number, Number], Number]
    """The regularised upper incomplete gamma function Q(a, x)."""
    gauss: Callable[[Number, Number, Number], Number]
    """gauss(a, b, x) = 2F1(1, a; b; x) = 1 + x a/b + x^2 a(a + 1)/(b(b + 1)) + ..., for x < 1."""
    floor: Callable[[Number], int]
    """For a ball, of its centre."""
    near: Callable[[int, int, int], Number] = lambda top, _, bottom: top / bottom
    """near(top, doubt, bottom) is the ball (top +- doubt)/bottom, in a rigorous arithmetic."""
    between: Callable[[Number, Number], Number] = lambda low, high: (low + high) / 2
    """Stands for an unknown number in a negligibly short range."""
    fraction: Callable[[Number], Fraction | None] = lambda value: None
    """The number itself, if an exact arithmetic holds it as a fraction."""
    exact: bool = False
    middle: Function = lambda value: value
    """The centre of a ball, as an exact number."""
    rigorous: bool = False

    def number(self, value: int | Decimal | Fraction) -> Number:
        """Return an exact value as one of these numbers."""
        return self.ratio(*value.as_integer_ratio())

    def larger(self, a: Number, b: Number) -> Number:
        """Return the larger of two numbers, or for balls that overlap, one that holds both."""
        return a if a >= b else b if b >= a else self.between(a, b)

    @property
    def negligible(self) -> Number:
        """A number that is lost beside 1 at this precision."""
        return self.ratio(1, 1 << self.bits + 20)


def kummer_sum(b: Fraction, x: int, bits: int) -> tuple[int, int]:
    """Return 1F1(1; b; x) rounded down, and a bound on its relative error, in units of 2^-bits.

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


def _kummer(b: float, x: float) -> float:
    total = term = 1.0
    while term > total * 1e-17:
        term *= x / b
        total += term
        b += 1
    return total


def _gauss(a: float, b: float, x: float) -> float:
    total = term = 1.0
    while term > total * 1e-17:
        term *= x * a / b
        total += term
        a, b = a + 1, b + 1
    if not math.isfinite(total):
        raise OverflowError
    return total


def _upper_gamma(a: float, x: float) -> float:
    return 1 - math.exp(a * math.log(x) - x - math.lgamma(a + 1)) * _kummer(a + 1, x)


FLOATS = Arithmetic(
    bits=53,
    ratio=lambda numerator, denominator: numerator / denominator,
    pi=math.pi,
    sqrt=math.sqrt,
    exp=math.exp,
    log=math.log,
    log1p=math.log1p,
    erfc=math.erfc,
    log_gamma=math.lgamma,
    floor=math.floor,
    kummer=lambda b, x: _kummer(b.numerator / b.denominator, float(x)),
    gauss=lambda a, b, x: _gauss(float(a), float(b), float(x)),
    upper_gamma=lambda a, x: _upper_gamma(float(a), float(x)),
)
