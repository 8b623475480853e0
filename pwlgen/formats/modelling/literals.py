"""Numbers for a program that reads them into floating point.

The lines come from `table.lines`, where they are rounded so as to stay bounds. A table that has
lost its tiny slopes is written as a whole smaller table, whose error is its gap.
"""

from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, Decimal
from functools import partial
from itertools import chain, pairwise
from operator import mul
from typing import NamedTuple

from pwlgen.errors import InputError, quoted
from pwlgen.formats.judging import exported
from pwlgen.numbers.decimals import DOUBLE, ZERO, Binary, as_text, context
from pwlgen.table.lines import Bounds
from pwlgen.table.result import Table


class Literals(NamedTuple):
    """A table's numbers as the text that is written for them."""

    segments: int
    error: str
    gap: str
    boundaries: list[str]
    probabilities: list[str]
    means: list[str]
    slopes: list[str]
    lower_intercepts: list[str]
    upper_intercepts: list[str]
    upper_slopes: list[str]
    """Empty, unless the error is relative."""
    item: str | None

    def arrays(self) -> dict[str, list[str]]:
        """Return the arrays by name, without `upper_slopes` unless the error is relative."""
        names = ARRAY_FIELDS if self.upper_slopes else ARRAY_FIELDS[:-1]
        return {name: getattr(self, name) for name in names}


ARRAY_FIELDS = Literals._fields[3:-1]


def binary_literals(
    tables: Sequence[Table], binary: Binary, min_slope: float | None, *, every_digit: bool = False
) -> list[Literals]:
    """Return each table's numbers for a floating-point type, with lines that are still bounds.

    Only the lines have to be rounded for the type. With `every_digit`, the other numbers are not.
    """
    return exported(tables, binary, min_slope, partial(_literals, every_digit=every_digit))


def solver_literals(tables: Sequence[Table], min_slope: float | None) -> list[Literals]:
    """Return each table's own digits if a double holds them, or else doubles that are bounds."""
    return exported(tables, DOUBLE, min_slope, _solver_literals)


def _literals(source: Bounds, *, every_digit: bool) -> Literals:
    _require_a_gap(source)
    table, binary, partition = source.table, source.binary, _partition(source)
    lower, upper, rows, gap = source.lower, source.upper, source.rows, source.gap
    for value in chain(*partition, [gap], (table.slopes[i] for i in rows)):
        binary.check_range(value)
    for _, intercept in lower + upper:
        binary.check_range(intercept)
    (error,), *regions = (
        [as_text(v) if every_digit else binary.text(binary.nearest(v)) for v in column]
        for column in partition
    )
    return Literals(
        len(rows),
        error,
        binary.text(binary.up(gap)),
        regions[0],
        regions[1],
        regions[2],
        [binary.text(slope) for slope, _ in lower],
        [binary.text(intercept) for _, intercept in lower],
        [binary.text(intercept) for _, intercept in upper],
        [binary.text(slope) for slope, _ in upper if table.relative],
        table.item,
    )


def _solver_literals(source: Bounds) -> Literals:
    table = source.table
    if table.digits > 15 or len(source.rows) < table.segments or source.gap.is_infinite():
        return _literals(source, every_digit=False)

    def text(value: Decimal) -> str:
        # A modelling language may read a long run of digits as an integer, and overflow.
        return f"{value:e}" if value.adjusted() > 8 else as_text(value)

    arrays = (list(map(text, getattr(table, name))) for name in ARRAY_FIELDS)
    literals = Literals._make(
        (table.segments, text(table.error), text(table.gap), *arrays, table.item)
    )
    return literals if table.relative else literals._replace(upper_slopes=[])


def _partition(source: Bounds) -> list[Sequence[Decimal]]:
    """The error, boundaries, probabilities and means. Dropping a line joins its two regions."""
    table, rows = source.table, source.rows
    if len(rows) == table.segments:
        return [[table.error], table.boundaries, table.probabilities, table.means]
    probabilities, means, rounding = [], [], context(table.digits)
    for start, end in pairwise(rows):
        masses, centres = table.probabilities[start:end], table.means[start:end]
        total = sum(masses, ZERO)
        probabilities.append(rounding.plus(total))
        means.append(rounding.divide(sum(map(mul, masses, centres)), total))
    # Models add the error to the lower bound to get the upper, and the optimum's is now too small.
    error = context(table.digits, ROUND_CEILING).plus(source.gap)
    return [[error], [table.boundaries[i - 1] for i in rows[1:-1]], probabilities, means]


def _require_a_gap(source: Bounds) -> None:
    if source.gap.is_infinite():
        whole = Bounds.of(source.table, source.binary)
        fix = "Lower --min-slope" if whole.gap.is_finite() else "Use more digits"
        whose = "" if source.table.item is None else f" for item {quoted(source.table.item)}"
        raise InputError(
            f"As exported, the lower bound of {source.table.segments} segments{whose} reaches zero "
            f"in the range, so its relative gap is infinite. {fix}, or narrow the range."
        )


def wrapped_list(items: Iterable[str], indent: int) -> str:
    """Write the items with a comma after each, in indented lines of under 80 columns."""
    lines, width = [""], 79 - indent
    for item in items:
        if lines[-1] and len(lines[-1]) + len(item) >= width:
            lines.append("")
        lines[-1] += f"{item}, "
    return "\n".join(" " * indent + line.rstrip() for line in lines)
