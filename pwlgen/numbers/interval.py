"""Exact ranges of numbers. The operators rely on `decimals.exactly`."""

from decimal import Decimal
from fractions import Fraction

from pwlgen.errors import UndecidedError
from pwlgen.numbers.decimals import ONE


class Interval:
    """A number known to lie from low/over to high/over; a fraction when low == high."""

    __slots__ = ("high", "low", "over")

    def __init__(self, low: Decimal, high: Decimal, over: Decimal = ONE) -> None:
        self.low, self.high, self.over = low, high, over

    @classmethod
    def exact(cls, value: Decimal | Fraction | int) -> "Interval":
        """Return the interval that holds just this number."""
        if isinstance(value, Decimal):
            return cls(value, value)
        numerator = Decimal(value.numerator)
        return cls(
            numerator, numerator, ONE if value.denominator == 1 else Decimal(value.denominator)
        )

    def shifted(self, offset: Decimal) -> "Interval":
        """Return the interval plus an exact number."""
        offset *= self.over
        return Interval(self.low + offset, self.high + offset, self.over)

    def times(self, factor: Decimal) -> "Interval":
        """Return the interval times an exact number."""
        if factor < 0:
            return Interval(self.high * factor, self.low * factor, self.over)
        return Interval(self.low * factor, self.high * factor, self.over)

    def product(self, other: "Interval") -> "Interval":
        """Return an interval that holds the product of any two numbers from these."""
        ends = [a * b for a in (self.low, self.high) for b in (other.low, other.high)]
        over = ONE if self.over is other.over is ONE else self.over * other.over
        return Interval(min(ends), max(ends), over)

    def _beside(self, other: "Interval") -> "Interval":
        """The same interval over a denominator that `other` can share."""
        over = other.over
        return Interval(self.low * over, self.high * over, self.over * over)

    def max(self, other: "Interval") -> "Interval":
        """Return an interval that holds the larger of any two numbers from these."""
        if self.over is not other.over:
            self, other = self._beside(other), other._beside(self)
        return Interval(max(self.low, other.low), max(self.high, other.high), self.over)

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low, self.over)

    def __add__(self, other: "Interval") -> "Interval":
        if self.over is not other.over:
            self, other = self._beside(other), other._beside(self)
        return Interval(self.low + other.low, self.high + other.high, self.over)

    def __sub__(self, other: "Interval") -> "Interval":
        if self.over is not other.over:
            self, other = self._beside(other), other._beside(self)
        return Interval(self.low - other.high, self.high - other.low, self.over)

    def at_most(self, limit: Decimal) -> bool:
        """Whether the number is at most the limit. UndecidedError says that it may be either."""
        limit *= self.over
        if self.low <= limit < self.high:
            raise UndecidedError("A number lies too close to the limit that it is compared with.")
        return self.high <= limit

    def at_least(self, limit: Decimal) -> bool:
        """Whether the number is at least the limit. UndecidedError says that it may be either."""
        return (-self).at_most(-limit)
