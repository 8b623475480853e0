"""Tables for people, as pages that a terminal can colour and a file gets as plain text.

A page is laid out for a width. Columns that do not fit go to another block, and sentences wrap
between words, so that a number is never cut. The pages of `verify` and `eval` have the same parts.
"""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from unicodedata import combining, east_asian_width

from pwlgen import hooks
from pwlgen.errors import counted
from pwlgen.formats.naming import (
    assumptions,
    demand_name,
    grid_facts,
    moments,
    moments_line,
    scope,
    short_name,
    shown_ends,
    shown_name,
    total_of,
)
from pwlgen.numbers.decimals import as_text
from pwlgen.table.result import Table, line_rows, shown_error

WIDTH = 80
GUTTER = 2
HEADERS = ("i", "boundary", "probability", "mean", "slope", "lower", "upper")
HISTORIES = "The mean and sd are those of each total; periods is the length of its history."

Rows = list[tuple[str, ...]]
"""The cells of a grid, with its headers in the first row."""


class Heading(NamedTuple):
    """A line that a terminal shows in bold."""

    text: str


class TextGrid(NamedTuple):
    """Cells in aligned columns. The first row holds the headers."""

    rows: Rows
    widths: list[int]
    left: frozenset[int] = frozenset()
    """The columns that hold words rather than numbers."""
    gutter: int = GUTTER

    @classmethod
    def of(cls, rows: Rows, left: Iterable[int] = ()) -> "TextGrid":
        """Make each column as wide as its widest cell."""
        widths = [max(map(_columns, column)) for column in zip(*rows, strict=True)]
        return cls(rows, widths, frozenset(left))

    @property
    def width(self) -> int:
        """The length of its longest line."""
        return sum(self.widths) + self.gutter * (len(self.widths) - 1)

    def squeezed(self, width: int) -> "TextGrid":
        """Return the grid with single spaces between its columns, if it is wider than this."""
        return self._replace(gutter=1) if self.width > width else self


Page = Iterable[str | Heading | TextGrid]
"""What is to be shown, before it is known whether a terminal will add colour."""


def render(tables: Sequence[Table]) -> str:
    """Return the tables as text of 80 columns."""
    return plain(page(tables, None))


def page(tables: Sequence[Table], terminal: int | None) -> Page:
    """Lay out one demand's tables in full, or many items in one row each.

    `terminal` is the width of the terminal, or None for a file or a pipe, which get 80 columns.
    """
    return (_summary if is_summary(tables) else _in_full)(tables, terminal)


def is_summary(tables: Sequence[Table]) -> bool:
    """Tell whether these are several items, of which a page shows no lines."""
    return any(table.item != tables[0].item for table in tables)


def _in_full(tables: Sequence[Table], terminal: int | None) -> Page:
    width, grids = terminal or WIDTH, list(map(_rows, tables))
    if tables[0].item is not None:
        yield f"Item {tables[0].item!r}"
    yield from subject_lines(tables[0], width)
    upper = "upper slope" if tables[0].relative else "slope"
    usage = f"Each bound is the maximum over i of slope*x + lower, or of {upper}*x + upper."
    yield from _sentences(width, _masses_line(tables[0]), usage)
    for table, rows, widths in zip(tables, grids, column_widths(grids, terminal), strict=True):
        facts = (
            f"{table.segments} segments",
            f"error {shown_error(table)}",
            f"gap {as_text(table.gap)}",
        )
        yield ""
        yield Heading((", " if sum(map(len, facts)) + 4 <= width else "\n").join(facts))
        yield from (_relative_grids if table.relative else split_to_fit)(rows, widths, width)


def subject_lines(table: Table, width: int) -> Iterator[str]:
    """Yield the lines that name a table's function, demand and range."""
    function = table.problem.function
    return _sentences(
        width,
        f"The {function.title} {function.formula}",
        f"X ~ {demand_name(table.distribution)}",
        moments_line(table.distribution),
        assumptions([table]),
        scope([table]),
    )


def _sentences(width: int, *texts: str) -> Iterator[str]:
    return (filled(text, width) for text in texts if text)


def _masses_line(table: Table) -> str:
    if table.given and table.peers:
        return "All items share these probabilities, and the error may not be the least possible."
    return {
        "optimal": "",
        "given": "The probabilities were given, so the error may not be the least possible.",
        "shared": "All items share their probabilities, which make the largest error least.",
    }[table.partition]


def _rows(table: Table) -> Rows:
    rows = [HEADERS, *line_rows(table)]
    if not table.relative:
        return rows
    slopes = ("upper slope", *map(as_text, table.upper_slopes))
    return [(*row[:-1], slope, row[-1]) for row, slope in zip(rows, slopes, strict=True)]


def _relative_grids(rows: Rows, widths: list[int], width: int) -> Page:
    """The upper slopes are one column more. The probabilities can make room, as the slopes hold
    them too. If that is not enough, the regions and the lines get a grid each."""
    squeezed = sum(widths) + len(widths) - 1
    if squeezed <= width:
        return [TextGrid.of(rows).squeezed(width)]
    if squeezed - widths[2] - 1 <= width:
        return [
            TextGrid.of([(*row[:2], *row[3:]) for row in rows]).squeezed(width),
            filled("The probability of region i is slope i less the one before.", width),
        ]
    regions, lines = (
        split_to_fit(rows, widths, width, part) for part in (range(1, 4), range(4, 8))
    )
    return [*regions, "", *lines]


def _summary(tables: Sequence[Table], terminal: int | None) -> Page:
    width = terminal or WIDTH
    first, count = tables[0], len({table.item for table in tables})
    function, demands = first.problem.function, [table.distribution for table in tables]
    yield from _sentences(
        width,
        f"The {function.title} {function.formula}, for {count:,} items",
        assumptions(tables),
        scope(tables, many=True),
        _masses_line(first),
        HISTORIES if any(d.name == "sum" and d.observations for d in demands) else "",
        "For the lines themselves, write a file: -o tables.csv, or another --format.",
    )
    yield ""
    grid = _summary_grid(tables, width)
    # Beside a very long name, each column would need a block of its own.
    too_wide = terminal and 2 * grid.widths[0] < width < grid.width
    yield from split_to_fit(grid.rows, grid.widths, width) if too_wide else [grid]


def _summary_grid(tables: Sequence[Table], width: int) -> TextGrid:
    """The distributions are named as fully as the other columns leave room for."""
    with hooks.step("Writing"):
        records = [_summary_row(table) for table in hooks.along(tables)]
    titles = tuple(title for title in records[0] if any(record[title] for record in records))
    rows = [titles, *(tuple(record[title] for title in titles) for record in records)]
    without_names = TextGrid.of(rows, left=[0])
    for gutter in (GUTTER, 1):
        room = width - without_names._replace(gutter=gutter).width - gutter
        names = ["distribution", *(short_name(table.distribution, room) for table in tables)]
        if max(map(len, names)) <= room:
            rows = [(row[0], name, *row[1:]) for row, name in zip(rows, names, strict=True)]
            return TextGrid.of(rows, left=[0, 1])._replace(gutter=gutter)
    return without_names.squeezed(width)


def _summary_row(table: Table) -> dict[str, str]:
    ends = zip(("from", "to"), table.range, shown_ends(table), strict=True)
    total = total_of(table.distribution)
    return {
        "item": shown_name(str(table.item)),
        **moments(table.distribution),
        "segments": str(table.segments),
        "error": shown_error(table),
        "gap": as_text(table.gap),
        **grid_facts(table.distribution),
        # An end that is a number is the same for all items.
        **{title: number for title, asked, number in ends if asked.endswith("%")},
        "total of": counted(*total) if total else "",
    }


def column_widths(grids: Sequence[Rows], terminal: int | None) -> list[list[int]]:
    """Return the widths by which each grid is split. On a terminal all are split alike."""
    own = [TextGrid.of(rows).widths for rows in grids]
    return [list(map(max, zip(*own, strict=True)))] * len(own) if terminal else own


def split_to_fit(
    rows: Rows, widths: Sequence[int], width: int, columns: Iterable[int] = ()
) -> Page:
    """Yield these columns, or else all, in as many grids as it takes. Each repeats the first."""
    groups: list[list[int]] = []
    for column in columns or range(1, len(widths)):
        if not groups or widths[0] + sum(widths[i] + GUTTER for i in (*groups[-1], column)) > width:
            groups.append([])
        groups[-1].append(column)
    for group in groups:
        if group is not groups[0]:
            yield ""
        part = [(row[0], *(row[i] for i in group)) for row in rows if any(row[i] for i in group)]
        yield TextGrid.of(part)


def filled(text: str, width: int, indent: str = "") -> str:
    """Wrap a sentence, without breaking a number or a name."""
    return textwrap.fill(
        text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def plain(parts: Page) -> str:
    """Return a page as text without colour."""
    return "".join(text for part in parts for text, _ in pieces(part))


def pieces(part: str | Heading | TextGrid) -> Iterator[tuple[str, str]]:
    """Yield each piece of the text of a part, with its role: "heading", "header", the result of
    a check, or none. A terminal has a style for each role."""
    if not isinstance(part, TextGrid):
        yield (f"{part}\n", "") if isinstance(part, str) else (f"{part.text}\n", "heading")
        return
    # Padding to a width that will wrap anyway only scatters the numbers.
    widths = [width if width <= WIDTH else 0 for width in part.widths]
    pads = [str.ljust if i in part.left else str.rjust for i in range(len(widths))]
    for number, row in enumerate(part.rows):
        columns = zip(pads, row, widths, strict=True)
        cells = [pad(cell, width + len(cell) - _columns(cell)) for pad, cell, width in columns]
        line = (" " * part.gutter).join(cells).rstrip() + "\n"
        if number and part.rows[0][1] == "result":
            start, end = len(cells[0]) + part.gutter, len(cells[0]) + part.gutter + len(row[1])
            yield from ((line[:start], ""), (line[start:end], row[1]), (line[end:], ""))
        else:
            yield line, "" if number else "header"


def _columns(text: str) -> int:
    """The room that a text takes in a terminal, where a Chinese character takes two columns."""
    if text.isascii():
        return len(text)
    return sum(2 if east_asian_width(c) in ("W", "F") else 0 if combining(c) else 1 for c in text)
