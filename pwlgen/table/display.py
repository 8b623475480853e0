"""A table as rows and in a notebook, and the few words on it that all outputs share."""

from collections.abc import Iterator
from fractions import Fraction
from html import escape

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.units import support_ends
from pwlgen.errors import quoted
from pwlgen.numbers.decimals import SMALLEST, as_short_text, as_text, exactly
from pwlgen.problem import WHOLE_LINE, quantile_level
from pwlgen.table.data import TableData
from pwlgen.table.lines import float_lines

MOST_ROWS_SHOWN = 21


def true_range(table: TableData) -> tuple[str, str]:
    """Return the range as it was asked for, with a number for a quantile that an end may not be."""
    low, high = (
        as_short_text(table.ends[side]) if _may_be_moved(table, side) else table.range[side]
        for side in (0, 1)
    )
    return low, high


@exactly
def _may_be_moved(table: TableData, side: int) -> bool:
    """A certain demand's quantile moves to the other end of the range, if it is beyond that.

    With equal probabilities, and in files of format version 2, a relative error's range also stops
    one atom short of the function's zero. The probability beyond such an end is more than the
    quantile allows. That shows in the function's value there, which is this probability times the
    distance to the zero.
    """
    level, demand, end = quantile_level(table.range[side]), table.distribution, table.ends[side]
    standard_end = demand.standard_support[side]
    if level is None or not demand.discrete or standard_end is None:
        return False
    distance = abs(demand.location + demand.scale * standard_end - end)
    if demand.atom_count == 1 or not distance:
        return bool(distance)
    if not table.relative or side != table.problem.vanishing_side:
        return False
    lines = zip(table.upper_slopes, table.upper_intercepts, strict=True)
    at_most = max(slope * end + intercept for slope, intercept in lines)
    return Fraction(at_most) >= (1 - level if side else level) * Fraction(distance)


def shown_error(table: TableData) -> str:
    """Return the error with all its digits. The smallest number stands for any below it."""
    return f"below {as_short_text(SMALLEST)}" if table.error == SMALLEST else as_text(table.error)


def short_error(table: TableData) -> str:
    """Return the error to six digits."""
    return shown_error(table) if table.error == SMALLEST else f"{float(table.error):.6g}"


def caveats(demand: Distribution) -> list[str]:
    """Return a few words for each assumption behind a demand: its tails, and its grid."""
    rules = sorted({forecast.parameters["tails"] for forecast in demand.forecasts})
    words = [f"{' and '.join(rules)} tails assumed"] if rules else []
    if demand.step and demand.delta is not None:
        delta = f"{'about ' if demand.from_scipy else ''}{as_short_text(demand.delta)}"
        words.append(f"step {as_short_text(demand.step)}, delta {delta}")
    return words


def summary(table: TableData) -> str:
    """Describe a table in one line."""
    parts = [] if table.item is None else [quoted(table.item)]
    parts.append(f"{table.function}, {table.distribution}, {table.segments} segments")
    parts += caveats(table.distribution)
    if table.partition != "optimal":
        parts.append(f"{table.partition} probabilities")
    parts.append(f"{'relative error' if table.relative else 'error'} {short_error(table)}")
    where = "" if table.range == WHOLE_LINE else f" on {'..'.join(true_range(table))}"
    return ", ".join(parts) + where


def line_rows(table: TableData) -> Iterator[tuple[str, ...]]:
    """Yield the text of each line: i, boundary, probability, mean, slope, both intercepts."""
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


@exactly
def rows(table: TableData) -> list[dict[str, float | None]]:
    """Return a dictionary of floats for each line, with the column names of the CSV format."""
    low, high = support_ends(table.distribution, table.digits)
    lower, upper = float_lines(table, "lower"), float_lines(table, "upper")
    columns: dict[str, list[float | None]] = {
        "i": [*range(table.segments)],
        "boundary": [*map(float, (low, *table.boundaries, high))],
        "probability": [None, *map(float, table.probabilities)],
        "mean": [None, *map(float, table.means)],
        "slope": [slope for slope, _ in lower],
        "lower_intercept": [intercept for _, intercept in lower],
        "upper_intercept": [intercept for _, intercept in upper],
    }
    if table.relative:
        columns["upper_slope"] = [slope for slope, _ in upper]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def html(table: TableData) -> str:
    """Return an HTML table of the rows. A long one shows only its two ends."""
    every = rows(table)
    cells = [["" if v is None else f"{v:.6g}" for v in row.values()] for row in every]
    if len(cells) > MOST_ROWS_SHOWN:
        cells[MOST_ROWS_SHOWN // 2 : -(MOST_ROWS_SHOWN // 2)] = [["&#8230;"] * len(every[0])]
    head = "".join(f"<th>{name}</th>" for name in every[0])
    body = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>\n" for row in cells)
    return (
        f"<table>\n<caption>{escape(summary(table))}. Rounded for display: take the bounds from "
        f"lines() or rows().</caption>\n<thead><tr>{head}</tr></thead>\n"
        f"<tbody>\n{body}</tbody>\n</table>"
    )
