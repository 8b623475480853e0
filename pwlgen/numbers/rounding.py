"""Correct rounding of a number that is known only to lie in an interval."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal

from pwlgen.errors import UndecidedError
from pwlgen.limits import MAX_EXPONENT
from pwlgen.numbers.decimals import ONE, SMALLEST, ZERO, context, power_of_ten
from pwlgen.numbers.interval import Interval


class Rounder:
    """Rounds to significant digits, keeping trailing zeros, or raises UndecidedError.

    With `ties`, an interval may hold one rounding boundary, and either neighbour is then a choice.
    """

    def __init__(self, digits: int, *, ties: bool = False) -> None:
        self.digits, self.ties = digits, ties
        self.tie_distance = ZERO
        """No number that was taken for a tie is further than this from its boundary."""

    def nearest(self, value: Interval) -> Decimal:
        """Return the number rounded to nearest, with a tie going to the even neighbour."""
        return self.choices(value, ROUND_HALF_EVEN)[0]

    def down(self, value: Interval) -> Decimal:
        """Return the number rounded down. A doubtful tie goes lower."""
        return self.choices(value, ROUND_FLOOR)[-1]

    def up(self, value: Interval) -> Decimal:
        """Return the number rounded up. A doubtful tie goes higher."""
        return self.choices(value, ROUND_CEILING)[-1]

    def choices(self, value: Interval, rounding: str) -> tuple[Decimal, ...]:
        """Return the one result, or for a tie that of an exact tie and then the safe one."""
        mode = context(self.digits, rounding)
        if value.over is ONE:
            low, high = mode.plus(value.low), mode.plus(value.high)
        else:
            low, high = mode.divide(value.low, value.over), mode.divide(value.high, value.over)
        if rounding != ROUND_HALF_EVEN and min(low.adjusted(), high.adjusted()) < -MAX_EXPONENT:
            low, high = _readable(low, rounding), _readable(high, rounding)
        if low == high:
            return (self._padded(low),)
        if not (low <= 0 <= high or mode.next_plus(low) == high):
            raise UndecidedError("A number lies too close to a rounding boundary.")
        self.take_for_tie(value)
        tie, other = (high, low) if rounding == ROUND_FLOOR else (low, high)
        if low <= 0 <= high:
            tie = ZERO
        elif rounding == ROUND_HALF_EVEN and mode.plus((low + high) * Decimal("0.5")) == high:
            tie, other = high, low
        return self._padded(tie), self._padded(other)

    def take_for_tie(self, value: Interval) -> None:
        """Record that an interval is taken for a tie, or raise UndecidedError if none may be."""
        if not self.ties:
            raise UndecidedError("A number lies too close to a rounding boundary.")
        width = context(1, ROUND_CEILING).divide(value.high - value.low, value.over)
        self.tie_distance = max(self.tie_distance, width)

    def _padded(self, value: Decimal) -> Decimal:
        return value.quantize(power_of_ten(value.adjusted() - self.digits + 1)) if value else ZERO


def _readable(value: Decimal, rounding: str) -> Decimal:
    """Move a bound further out if it is too small to be read back."""
    if not value or abs(value) >= SMALLEST:
        return value
    return SMALLEST.copy_sign(value) if (value > 0) == (rounding == ROUND_CEILING) else ZERO
