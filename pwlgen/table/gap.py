"""How far apart two bounds are, exactly as they are written. Relies on `decimals.exactly`."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, Decimal

from pwlgen.numbers.decimals import INFINITY, ONE, ZERO, context
from pwlgen.numbers.interval import Interval
from pwlgen.numbers.rounding import Rounder
from pwlgen.table.envelope import Line, Ratio, envelope

Ends = tuple[Decimal, Decimal]
"""A range of x in numbers, which are infinite where it is open."""
NO_ENDS = (-INFINITY, INFINITY)


def largest_gap(
    lower: Iterable[Line], upper: Iterable[Line], ends: Ends, relative: bool, digits: int
) -> Decimal:
    """Return the largest upper - lower, or upper/lower - 1, between the ends, rounded up.

    Along one lower line neither has a peak inside, so the lower corners and the ends are enough.
    """
    (below, corners), (above, _) = envelope(lower), envelope(upper)
    low, high = ((end, ONE) if end.is_finite() else (ONE.copy_sign(end), ZERO) for end in ends)
    inside = [(top, bottom) for top, bottom in corners if ends[0] * bottom < top < ends[1] * bottom]
    points, widest, divide = [low, *inside, high], ZERO, context(digits, ROUND_CEILING).divide
    for (top, bottom), floor, ceiling in zip(
        points, _values(below, points), _values(above, points), strict=True
    ):
        difference, size = ceiling - floor, floor if relative else bottom
        if difference > 0:
            if size <= 0:
                return INFINITY
            widest = max(widest, divide(difference, size))
        elif not (bottom or difference or relative):
            # At an open end the two outer lines are parallel.
            side = -1 if top > 0 else 0
            widest = max(widest, above[side][1] - below[side][1])
    return Rounder(digits).up(Interval.exact(widest))


def _values(lines: Sequence[Line], points: Iterable[Ratio]) -> Iterable[Decimal]:
    """An envelope at rising points, each times its denominator. That is zero at infinity."""
    index = 0
    for top, bottom in points:
        value = lines[index][0] * top + lines[index][1] * bottom
        while index + 1 < len(lines):
            following = lines[index + 1][0] * top + lines[index + 1][1] * bottom
            if following <= value:
                break
            index, value = index + 1, following
        yield value
