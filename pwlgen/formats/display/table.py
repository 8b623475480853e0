"""Tables for people. Columns that do not fit go to another block; a number is never cut."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pwlgen.formats.columns import line_rows
from pwlgen.formats.naming import scope
from pwlgen.numbers.decimals import as_text
from pwlgen.table.result import Table

WIDTH = 80
GUTTER = 2
HEADERS = ("i", "boundary", "probability", "mean", "slope", "lower", "upper")


class Heading(NamedTuple):
    text: str


class Grid(NamedTuple):
    """The first row holds the headers."""

    rows: list[tuple[str, ...]]
    widths: list[int]
    left: frozenset[int] = frozenset()
    """The columns that hold words rather than numbers."""

    @classmethod
    def of(cls, rows: list[tuple[str, ...]], left: Iterable[int] = ()) -> "Grid":
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return cls(rows, widths, frozenset(left))


Page = Iterable[str | Heading | Grid]


def filled(text: str, width: int, indent: str = "") -> str:
    return textwrap.fill(
        text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def split_to_fit(rows: list[tuple[str, ...]], width: int) -> Iterator[str | Grid]:
    """Grids that each repeat the first column."""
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
    yield filled(f"The {table.problem.function.title} {table.problem.function.formula}", width)
    yield filled(f"X ~ {table.distribution}", width)
    if where := scope([table]):
        yield filled(where, width)


def masses_line(table: Table) -> str:
    return {
        "optimal": "",
        "given": "The probabilities were given, so the error may not be the least possible.",
        "shared": "All items share their probabilities, which make the largest error least.",
    }[table.partition]


def page(tables: Sequence[Table], width: int) -> Page:
    if len({table.item for table in tables}) > 1:
        from pwlgen.formats.display import table_items

        yield from table_items.page(tables, width)
        return
    if tables[0].item is not None:
        yield f"Item {tables[0].item!r}"
    yield from subject_lines(tables[0], width)
    if masses := masses_line(tables[0]):
        yield filled(masses, width)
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


def plain(parts: Page) -> str:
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
    return plain(page(tables, WIDTH))
