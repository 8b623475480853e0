"""Many items for people: one summary row each."""

from collections.abc import Sequence

from pwlgen.formats.display.table import GUTTER, Grid, Page, filled, masses_line
from pwlgen.formats.modelling.catalogue import has_quantile
from pwlgen.formats.modelling.item_names import shown
from pwlgen.formats.naming import scope, short_name, shown_ends
from pwlgen.numbers.decimals import as_text
from pwlgen.table.result import Table


def _grid(tables: Sequence[Table], width: int) -> Grid:
    ends = has_quantile(tables[0])
    rows = [("item", "segments", "error", "gap", *(("from", "to") if ends else ()))]
    for table in tables:
        facts = (
            shown(str(table.item)),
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


def page(tables: Sequence[Table], width: int) -> Page:
    first, count = tables[0], len({table.item for table in tables})
    function = first.problem.function
    lines = (
        f"The {function.title} {function.formula}, for {count:,} items",
        scope(tables, many=True),
        masses_line(first),
        "For the lines themselves, write a file: -o tables.csv, or another --format.",
    )
    yield from (filled(line, width) for line in lines if line)
    yield ""
    yield _grid(tables, width)
