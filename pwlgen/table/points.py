"""Bounds as polylines through floats, for the piecewise constraints that libraries have built in.

The function is convex, so any points above it make an upper bound. A lower bound needs more: both
ends of each segment lie under one lower line. That holds as stored and as printed.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import isfinite

from pwlgen.errors import InputError
from pwlgen.numbers.binary import DOUBLE
from pwlgen.numbers.decimals import Numeric, context, exactly, to_decimal
from pwlgen.table.data import TableData
from pwlgen.table.envelope import Curve, FloatLine
from pwlgen.table.gap import NO_ENDS
from pwlgen.table.lines import Bounds

# Two corners are one if keeping only the first costs a few roundings, or this share of the gap.
ROUNDINGS, SHARE_OF_GAP = 2.0**-49, 1e-4


@exactly
def polylines(
    table: TableData,
    bounds: Bounds,
    names: Sequence[str],
    low: Numeric | None = None,
    high: Numeric | None = None,
) -> list[list[float]]:
    """Return the xs from `low` to `high`, and then the ys of each bound in `names`."""
    curves = {name: Curve(bounds.named(name)) for name in (*names, "lower", "upper")}
    first, last = _ends(table, curves["lower"], low, high)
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


def _heights(line: FloatLine, x: float) -> list[Decimal]:
    return [Decimal(line[0]) * reading + Decimal(line[1]) for reading in DOUBLE.readings(x)]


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
