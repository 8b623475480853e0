"""A table's lines in floating point, where they are still bounds.

A slope moves when it becomes a float, so its intercept is chosen anew. Each line is a bound both as
the floats and as the decimal text that is printed for them.
"""

from bisect import bisect_left
from decimal import ROUND_FLOOR, Decimal
from typing import NamedTuple

from pwlgen.errors import InputError, unknown_name
from pwlgen.numbers.binary import DOUBLE, Binary
from pwlgen.numbers.decimals import context, exactly, last_place
from pwlgen.table.data import TableData, gap_between
from pwlgen.table.envelope import FloatLine

BOUNDS = ("lower", "upper")
DIGITS_OF_ANY_DOUBLE = 800


def check_bound(bound: str) -> None:
    """Refuse a name that is neither "lower" nor "upper"."""
    if bound not in BOUNDS:
        raise unknown_name("bound", str(bound), BOUNDS)


@exactly
def float_lines(table: TableData, bound: str, binary: Binary = DOUBLE) -> list[FloatLine]:
    """Return every line of the "lower" or the "upper" bound, in one floating-point type."""
    check_bound(bound)
    slopes = list(table.slopes)
    if slopes != sorted(slopes) or [slopes[0], slopes[-1]] not in ([0, 1], [-1, 0]):
        raise InputError("This table's slopes are not those of a bound. Run verify on it.")
    return _lower_lines(table, binary) if bound == "lower" else _upper_lines(table, binary)


def _lower_lines(table: TableData, binary: Binary) -> list[FloatLine]:
    """A weighted mean of two lower lines is a lower line, and it can have any slope between."""
    slopes, intercepts = table.slopes, table.lower_intercepts
    divide = context(40, ROUND_FLOOR).divide

    def intercept_for(slope: Decimal) -> Decimal:
        above = bisect_left(slopes, slope)
        if slope == slopes[above]:
            return intercepts[above]
        below = above - 1
        rise = (slope - slopes[below]) * (intercepts[above] - intercepts[below])
        return intercepts[below] + divide(rise, slopes[above] - slopes[below])

    return [
        (slope, binary.down(min(map(intercept_for, binary.readings(slope)))))
        for slope in map(binary.nearest, slopes)
    ]


def _upper_lines(table: TableData, binary: Binary) -> list[FloatLine]:
    """A moved line stays above the old one between the two breakpoints that end its segment."""
    low, high = table.ends
    breakpoints = [min(max(mean, low), high) for mean in table.means]
    lines = []
    for i, slope in enumerate(table.upper_slopes):
        # The breakpoints are rounded, so each stands for a short interval.
        ends = [
            x + side * last_place(x, table.digits)
            for x in breakpoints[max(i - 1, 0) : i + 1]
            for side in (-1, 1)
        ]
        moved = binary.nearest(slope)
        lift = max((slope - reading) * x for reading in binary.readings(moved) for x in ends)
        lines.append((moved, binary.up(table.upper_intercepts[i] + lift)))
    return lines


class Bounds(NamedTuple):
    """Both bounds in one floating-point type. `rows` are the table's lines that they come from."""

    lower: list[FloatLine]
    upper: list[FloatLine]
    rows: list[int]
    binary: Binary

    @classmethod
    def of(cls, table: TableData, binary: Binary = DOUBLE) -> "Bounds":
        """Return all the lines of a table."""
        lower, upper = (float_lines(table, bound, binary) for bound in BOUNDS)
        return cls(lower, upper, list(range(table.segments)), binary)

    def named(self, bound: str) -> list[FloatLine]:
        """Return the lines of the "lower" or the "upper" bound."""
        check_bound(bound)
        return self.lower if bound == "lower" else self.upper

    @exactly
    def gap(self, table: TableData) -> Decimal:
        """Return the gap of these lines of the table: the larger, as stored or as printed."""
        readings = self.binary.readings
        lower = [(readings(s), min(readings(c))) for s, c in self.lower]
        upper = [(readings(s), max(readings(c))) for s, c in self.upper]
        return max(
            gap_between(
                table,
                [(slopes[reading], c) for slopes, c in lower],
                [(slopes[reading], c) for slopes, c in upper],
                DIGITS_OF_ANY_DOUBLE,
            )
            for reading in (0, 1)
        )
