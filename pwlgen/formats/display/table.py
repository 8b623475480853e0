"""Tables for people. Columns that do not fit go to another block; a number is never cut."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pwlgen.formats.columns import line_rows
from pwlgen.formats.naming import has_quantile, scope, short_name, shown_ends, shown_name
from pwlgen.numbers.decimals import as_text
from pwlgen.problem import WHOLE_LINE
from pwlgen.table.result import Table

WIDTH = 80
GUTTER = 2
HEADERS = ("i", "boundary", "probability", "mean", "slope", "lower", "upper")


class Heading(NamedTuple):
    """A line that a terminal shows in bold."""

    text: str


class Grid(NamedTuple):
    """Cells in aligned columns. The first row holds the headers."""

    rows: list[tuple[str, ...]]
    widths: list[int]
    left: frozenset[int] = frozenset()
    """The columns that hold words rather than numbers."""

    @classmethod
    def of(cls, rows: list[tuple[str, ...]], left: Iterable[int] = ()) -> "Grid":
        """Make each column as wide as its widest cell."""
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return cls(rows, widths, frozenset(left))


Page = Iterable[str | Heading | Grid]
"""What is to be shown, before it is known whether a terminal will add colour."""


def filled(text: str, width: int, indent: str = "") -> str:
    """Wrap a sentence, without breaking a number or a name."""
    return textwrap.fill(
        text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def split_to_fit(rows: list[tuple[str, ...]], width: int) -> Iterator[str | Grid]:
    """Yield the columns in as many grids as the width needs. Each repeats the first column."""
    widths, groups = Grid.of(rows).widths, [[1]]
    for column in range(2, len(widths)):
        if widths[0] + sum(widths[i] + GUTTER for i in (*groups[-1], column)) > width:
            groups.append([])
        groups[-1].append(column)
    for group in groups:
        if group is not groups[0]:
            yield ""
        part = [(row[0], *(row[i] for i in group)) for row in rows if any(row[i] for i in group)]
        yield Grid.of(part)


def subject_lines(table: Table, width: int) -> Iterator[str]:
    """Yield the lines that name a table's function, demand and range."""
    yield filled(f"The {table.problem.function.title} {table.problem.function.formula}", width)
    yield filled(f"X ~ {table.distribution}", width)
    if table.range != WHOLE_LINE:
        yield filled(scope([table]), width)


def _masses_line(table: Table) -> str:
    return {
        "optimal": "",
        "given": "The probabilities were given, so the error may not be the least possible.",
        "shared": "All items share their probabilities, which make the largest error least.",
    }[table.partition]


def page(tables: Sequence[Table], width: int) -> Page:
    """Lay out one demand's tables in full, or many items in one row each."""
    if len({table.item for table in tables}) > 1:
        return _summary(tables, width)
    return _in_full(tables, width)


def _in_full(tables: Sequence[Table], width: int) -> Page:
    if tables[0].item is not None:
        yield f"Item {tables[0].item!r}"
    yield from subject_lines(tables[0], width)
    if tables[0].partition != "optimal":
        yield filled(_masses_line(tables[0]), width)
    upper = "upper slope" if tables[0].relative else "slope"
    yield filled(
        f"Each bound is the maximum over i of slope*x + lower, or of {upper}*x + upper.", width
    )
    for table in tables:
        facts = (
            f"{table.segments} segments",
            f"error {as_text(table.error)}",
            f"gap {as_text(table.gap)}",
        )
        yield ""
        yield Heading((", " if sum(map(len, facts)) + 4 <= width else "\n").join(facts))
        rows = [HEADERS, *line_rows(table)]
        if table.relative:
            slopes = (upper, *map(as_text, table.upper_slopes))
            rows = [(*row[:-1], slope, row[-1]) for row, slope in zip(rows, slopes, strict=True)]
        yield from split_to_fit(rows, width)


def _summary(tables: Sequence[Table], width: int) -> Page:
    first, count = tables[0], len({table.item for table in tables})
    function = first.problem.function
    lines = (
        f"The {function.title} {function.formula}, for {count:,} items",
        scope(tables, many=True),
        _masses_line(first),
        "For the lines themselves, write a file: -o tables.csv, or another --format.",
    )
    yield from (filled(line, width) for line in lines if line)
    yield ""
    yield _summary_grid(tables, width)


def _summary_grid(tables: Sequence[Table], width: int) -> Grid:
    ends = has_quantile(tables[0])
    rows = [("item", "segments", "error", "gap", *(("from", "to") if ends else ()))]
    for table in tables:
        facts = (
            shown_name(str(table.item)),
            str(table.segments),
            *map(as_text, (table.error, table.gap)),
        )
        rows.append((*facts, *(shown_ends(table) if ends else ())))
    room = width - sum(column + GUTTER for column in Grid.of(rows).widths)
    names = ["distribution", *(short_name(table.distribution, room) for table in tables)]
    if max(map(len, names)) > room:
        return Grid.of(rows, left=[0])
    rows = [(row[0], name, *row[1:]) for row, name in zip(rows, names, strict=True)]
    return Grid.of(rows, left=[0, 1])


def plain(parts: Page) -> str:
    """Return a page as text without colour."""
    lines = []
    for part in parts:
        if not isinstance(part, Grid):
            lines.append(part if isinstance(part, str) else part.text)
            continue
        # Padding to a width that will wrap anyway only scatters the numbers.
        widths = [width if width <= WIDTH else 0 for width in part.widths]
        cells = (f"{{:{'<' if i in part.left else '>'}{w or ''}}}" for i, w in enumerate(widths))
        template = (" " * GUTTER).join(cells)
        lines += (template.format(*row).rstrip() for row in part.rows)
    return "\n".join(lines) + "\n"


def render(tables: Sequence[Table]) -> str:
    """Return the tables as text of 80 columns."""
    return plain(page(tables, WIDTH))
