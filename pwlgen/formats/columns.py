"""A table's numbers in the arrangements that several formats share."""

from collections.abc import Iterator

from pwlgen.distributions.units import support_ends
from pwlgen.numbers.decimals import as_text
from pwlgen.table.lines import Bounds
from pwlgen.table.result import Table

BOUND_COLUMNS = ("i", "lower_slope", "lower_intercept", "upper_slope", "upper_intercept")


def line_rows(table: Table) -> Iterator[tuple[str, ...]]:
    """Yield, for each line: i, boundary, probability, mean, slope, lower and upper intercept."""
    low, high = support_ends(table.distribution, table.digits)
    return zip(
        map(str, range(table.segments)),
        map(as_text, (low, *table.boundaries, high)),
        ("", *map(as_text, table.probabilities)),
        ("", *map(as_text, table.means)),
        map(as_text, table.slopes),
        map(as_text, table.lower_intercepts),
        map(as_text, table.upper_intercepts),
        strict=True,
    )


def bound_rows(bounds: Bounds) -> Iterator[tuple[float, ...]]:
    """Yield the BOUND_COLUMNS of each line, in floats."""
    for i, (lower, upper) in enumerate(zip(bounds.lower, bounds.upper, strict=True)):
        yield i, *lower, *upper
