"""A table in a notebook."""

from html import escape

from pwlgen.distributions.units import support_ends
from pwlgen.errors import quoted
from pwlgen.numbers.decimals import exactly
from pwlgen.problem import WHOLE_LINE
from pwlgen.table.data import TableData
from pwlgen.table.lines import float_lines

MOST_ROWS = 21


def summary(table: TableData) -> str:
    """Describe a table in one line."""
    parts = [] if table.item is None else [quoted(table.item)]
    parts.append(f"{table.function}, {table.distribution}, {table.segments} segments")
    if table.partition != "optimal":
        parts.append(f"{table.partition} probabilities")
    parts.append(f"{'relative error' if table.relative else 'error'} {float(table.error):.6g}")
    where = "" if table.range == WHOLE_LINE else f" on {'..'.join(table.range)}"
    return ", ".join(parts) + where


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
    if len(cells) > MOST_ROWS:
        cells[MOST_ROWS // 2 : -(MOST_ROWS // 2)] = [["&#8230;"] * len(every[0])]
    head = "".join(f"<th>{name}</th>" for name in every[0])
    body = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>\n" for row in cells)
    return (
        f"<table>\n<caption>{escape(summary(table))}. Rounded for display: take the bounds from "
        f"lines() or rows().</caption>\n<thead><tr>{head}</tr></thead>\n"
        f"<tbody>\n{body}</tbody>\n</table>"
    )
