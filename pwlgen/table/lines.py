"""A table's lines in floating point, where they are still bounds.

A slope moves when it becomes a float, so its intercept is chosen anew. Each line is then a bound
both as the floats and as the decimal text that is printed for them. Two more forms are made from
these lines: `flattened` leaves out the tiny slopes that solvers refuse or mishandle, and
`polylines` gives points for the piecewise constraints that libraries have built in.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import isfinite, isinf
from typing import Any

from pwlgen import hooks
from pwlgen.errors import InputError, quoted, unknown_name
from pwlgen.limits import SAFE_SLOPE
from pwlgen.numbers.decimals import (
    DOUBLE,
    Binary,
    Numeric,
    context,
    exactly,
    last_place,
    to_decimal,
)
from pwlgen.table.data import NO_ENDS, TableData, envelope, gap_between

BOUNDS = ("lower", "upper")
DIGITS_OF_ANY_DOUBLE = 800


# Solvers hold a constraint to about 1e-6, so they cannot tell gaps this close apart.
SOLVER_TOLERANCE = Decimal("1e-6")


# Two corners are one if keeping only the first costs a few roundings, or this share of the gap.
ROUNDINGS, SHARE_OF_GAP = 2.0**-49, 1e-4

FloatLine = tuple[float, float]


@dataclass(frozen=True)
class Bounds:
    """Both bounds of a table in one floating-point type. `rows` are the lines that it keeps."""

    table: TableData
    lower: list[FloatLine]
    upper: list[FloatLine]
    rows: list[int]
    binary: Binary

    @classmethod
    def of(cls, table: TableData, binary: Binary = DOUBLE) -> "Bounds":
        """Return all the lines of a table."""
        lower, upper = (float_lines(table, bound, binary) for bound in BOUNDS)
        return cls(table, lower, upper, list(range(table.segments)), binary)

    def named(self, bound: str) -> list[FloatLine]:
        """Return the lines of the "lower" or the "upper" bound."""
        _check_bound(bound)
        return self.lower if bound == "lower" else self.upper

    @cached_property
    @exactly
    def gap(self) -> Decimal:
        """The gap of these lines: the larger, as stored or as printed."""
        readings = self.binary.readings
        lower = [(readings(s), min(readings(c))) for s, c in self.lower]
        upper = [(readings(s), max(readings(c))) for s, c in self.upper]
        return max(
            gap_between(
                self.table,
                [(slopes[reading], c) for slopes, c in lower],
                [(slopes[reading], c) for slopes, c in upper],
                DIGITS_OF_ANY_DOUBLE,
            )
            for reading in (0, 1)
        )


def _check_bound(bound: str) -> None:
    """Refuse a name that is neither "lower" nor "upper"."""
    if bound not in BOUNDS:
        raise unknown_name("bound", str(bound), BOUNDS)


@exactly
def float_lines(table: TableData, bound: str, binary: Binary = DOUBLE) -> list[FloatLine]:
    """Return every line of the "lower" or the "upper" bound, in one floating-point type."""
    _check_bound(bound)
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
    # The breakpoints are rounded, so each stands for a short interval.
    spans = [(x - (unit := last_place(x, table.digits)), x + unit) for x in breakpoints]
    lines = []
    for slope, intercept, (left, right) in zip(
        table.upper_slopes,
        table.upper_intercepts,
        pairwise([spans[0], *spans, spans[-1]]),
        strict=True,
    ):
        moved, ends = binary.nearest(slope), (min(*left, *right), max(*left, *right))
        lift = max((slope - reading) * x for reading in binary.readings(moved) for x in ends)
        lines.append((moved, binary.up(intercept + lift)))
    return lines


def for_solvers(table: TableData, min_slope: Numeric) -> Bounds:
    """Return both bounds as doubles without tiny slopes, and tell the user of any line dropped."""
    least = checked_min_slope(min_slope)
    left = flattened(Bounds.of(table), least)
    if len(left.rows) < table.segments:
        hooks.say(flattening_note(left, least, by_default=least == SAFE_SLOPE))
    return left


def checked_min_slope(min_slope: Numeric) -> float:
    """Return a user's `min_slope` as a float, or refuse it."""
    value = to_decimal(min_slope, "The least slope")
    if not 0 <= value < 1:
        raise InputError(f"The least slope must be 0 or more, and below 1. Try {SAFE_SLOPE:g}.")
    return float(value)


@exactly
def tiny_rows(table: TableData, min_slope: float) -> set[int]:
    """Return the indices of the lines with a lower or upper slope between 0 and `min_slope`."""
    least = Decimal(repr(min_slope))
    columns = (table.slopes, table.upper_slopes)
    return {i for slopes in columns for i, slope in enumerate(slopes) if 0 < abs(slope) < least}


@exactly
def flattened(bounds: Bounds, min_slope: float) -> Bounds:
    """Return the bounds without their slopes between zero and `min_slope`. They are still bounds.

    A lower line can only become the flat line, which is there already. An upper line is covered by
    a steeper one on one side of their crossing, and by a flat line through it on the other.
    """
    tiny, upper, binary = tiny_rows(bounds.table, min_slope), bounds.upper, bounds.binary
    if not tiny:
        return bounds
    kept = [i for i in bounds.rows if i not in tiny]
    flat = kept[0] if upper[0][0] == 0 else kept[-1]
    steeper = min((upper[i] for i in kept if upper[i][0]), key=lambda p: (abs(p[0]), -p[1]))
    height = max(upper[flat][1], *(_crossing_height(upper[i], steeper, binary) for i in tiny))
    return replace(
        bounds,
        lower=[bounds.lower[i] for i in kept],
        upper=[(0.0, height) if i == flat else upper[i] for i in kept],
        rows=kept,
    )


def _crossing_height(line: FloatLine, steeper: FloatLine, binary: Binary) -> float:
    divide = context(40, ROUND_CEILING).divide
    readings = zip(*map(binary.readings, (*line, *steeper)), strict=True)
    return binary.up(max(divide(t * c - s * d, t - s) for s, c, t, d in readings))


@exactly
def flattening_note(left: Bounds, min_slope: float, *, by_default: bool = False) -> hooks.Note:
    """Say how many lines are left. It is a warning if a solver could notice their wider gap.

    A caller who got the flattening `by_default` has that warning in Python too.
    """
    table = left.table
    text = (
        f"Without slopes below {min_slope:g}, {len(left.rows)} of {table.segments} segments are "
        f"left. Their {'relative gap' if table.relative else 'gap'} is {_gap_text(left.gap)}, "
        f"and the table's is {_gap_text(table.gap)}."
    )
    if left.gap <= Decimal("1.01") * table.gap + SOLVER_TOLERANCE:
        return hooks.Note(text, "flattened")
    fix = " min_slope=0 keeps every line, if your solver can take them." if by_default else ""
    return hooks.Note(text + fix, "wider gap", "Warning", in_python=by_default)


def _gap_text(gap: Decimal) -> str:
    return f"{context(3, ROUND_CEILING).plus(gap):g}" if gap.is_finite() else "infinite"


class Curve:
    """The envelope of lines in floats, as a function of x.

    `lines[i]` is the highest between `corners[i - 1]` and `corners[i]`.
    """

    @exactly
    def __init__(self, lines: Iterable[FloatLine]) -> None:
        highest, corners = envelope((Decimal(s), Decimal(c)) for s, c in lines)
        self.lines = [(float(s), float(c)) for s, c in highest]
        self.corners = [Fraction(top) / Fraction(bottom) for top, bottom in corners]
        self._float_corners = list(map(float, self.corners))

    def line_at(self, x: Fraction) -> FloatLine:
        """Return the line that is the highest at x."""
        return self.lines[bisect_left(self.corners, x)]

    def heights(self, xs: list[Any]) -> list[float]:
        """Return the curve's value at each of a user's numbers."""
        return list(map(self._height, xs))

    def _height(self, number: Any) -> float:
        try:
            x = float(number)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"x: {quoted(str(number))} is not a number. For a model's variable, use "
                "constraints."
            ) from None
        slope, intercept = self.lines[bisect_left(self._float_corners, x)]
        return intercept if isinf(x) and not slope else slope * x + intercept


@exactly
def polylines(
    bounds: Bounds,
    names: Sequence[str],
    low: Numeric | None = None,
    high: Numeric | None = None,
) -> list[list[float]]:
    """Return the xs from `low` to `high`, and then the ys of each bound in `names`.

    The function is convex, so any points above it make an upper bound. A lower bound needs more:
    both ends of each segment lie under one lower line. That holds as stored and as printed.
    """
    curves = {name: Curve(bounds.named(name)) for name in (*names, "lower", "upper")}
    first, last = _ends(bounds.table, curves["lower"], low, high)
    xs = [first, last]
    for name in names:
        for x, kink, size in _corners(curves[name], name):
            if first < x < last:
                under, over = (curves[b].heights([x])[0] for b in ("lower", "upper"))
                i = bisect_left(xs, x)
                cost = min(x - xs[i - 1], xs[i] - x) * kink
                if cost > max(ROUNDINGS * size, SHARE_OF_GAP * (over - under)):
                    xs.insert(i, x)
    return [xs, *((_under if b == "lower" else _over)(curves[b], xs) for b in names)]


def _ends(
    table: TableData, lower: Curve, low: Numeric | None, high: Numeric | None
) -> tuple[float, float]:
    """By default those of the range. An open one lies well past the corners, on an asymptote."""
    # The quantiles of a certain demand are one point.
    ends = table.ends if table.ends[0] < table.ends[1] else NO_ENDS
    low = ends[0] if low is None else to_decimal(low, "low")
    high = ends[1] if high is None else to_decimal(high, "high")
    given = [float(end) for end in (low, high)]
    known = [float(lower.corners[0]), float(lower.corners[-1])]
    known += (end for end in given if isfinite(end))
    margin = max(known) - min(known) or max(abs(known[0]), 1)
    first = given[0] if isfinite(given[0]) else min(known) - margin
    last = given[1] if isfinite(given[1]) else max(known) + margin
    if first >= last:
        raise InputError(f"low must be below high; got {first!r} and {last!r}.")
    return first, last


def _corners(curve: Curve, name: str) -> Iterator[tuple[float, float, float]]:
    """Each corner, its change of slope and the size of its terms.

    It is rounded to the side that keeps the flat end flat, and so the lower bound's at zero.
    """
    falling = curve.lines[0][0] < 0
    rounded = DOUBLE.down if falling == (name == "lower") else DOUBLE.up
    for corner, (left, right) in zip(curve.corners, pairwise(curve.lines), strict=True):
        x = rounded(context(60).divide(corner.numerator, corner.denominator))
        yield x, right[0] - left[0], max(abs(s * x) + abs(c) for s, c in (left, right))


def _under(curve: Curve, xs: list[float]) -> list[float]:
    lines = [curve.line_at((Fraction(a) + Fraction(b)) / 2) for a, b in pairwise(xs)]
    sides = pairwise([lines[0], *lines, lines[-1]])
    return [
        DOUBLE.down(min(*_heights(left, x), *_heights(right, x)))
        for x, (left, right) in zip(xs, sides, strict=True)
    ]


def _over(curve: Curve, xs: list[float]) -> list[float]:
    def highest(x: float) -> Decimal:
        lines = (curve.line_at(Fraction(reading)) for reading in DOUBLE.readings(x))
        return max(height for line in lines for height in _heights(line, x))

    return [DOUBLE.up(highest(x)) for x in xs]


def _heights(line: FloatLine, x: float) -> list[Decimal]:
    return [Decimal(line[0]) * reading + Decimal(line[1]) for reading in DOUBLE.readings(x)]
