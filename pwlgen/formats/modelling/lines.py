"""CSV of the lines and nothing else, for R, Julia, MATLAB, GAMS and SQL."""

from collections.abc import Iterator, Sequence

from pwlgen.formats.judging import exported
from pwlgen.formats.quoting import plain_cell
from pwlgen.numbers.decimals import DOUBLE
from pwlgen.table.lines import Bounds
from pwlgen.table.result import Table

BOUND_COLUMNS = ("i", "lower_slope", "lower_intercept", "upper_slope", "upper_intercept")


def bound_rows(bounds: Bounds) -> Iterator[tuple[float, ...]]:
    """Yield the BOUND_COLUMNS of each line, in floats."""
    for i, (lower, upper) in enumerate(zip(bounds.lower, bounds.upper, strict=True)):
        yield i, *lower, *upper


def render(tables: Sequence[Table], min_slope: float | None = None) -> str:
    """Return a row for each line. Its numbers are finite, and bounds as printed and as doubles."""
    header = ",".join(BOUND_COLUMNS if tables[0].item is None else ("item", *BOUND_COLUMNS))
    return f"{header}\n" + "".join(exported(tables, DOUBLE, min_slope, _text))


def _text(bounds: Bounds) -> str:
    start = "" if bounds.table.item is None else f"{plain_cell(bounds.table.item)},"
    return "".join(f"{start}{','.join(map(repr, row))}\n" for row in bound_rows(bounds))
