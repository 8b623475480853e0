"""Finding the header of a table that has one row for each region."""

from typing import NamedTuple

from pwlgen.errors import InputError, quoted
from pwlgen.reading.tables.column_names import Picks, column_named, is_table
from pwlgen.reading.tables.drafts import is_number
from pwlgen.reading.text.numerals import normalised
from pwlgen.reading.text.sheet import Row, delimiters, opening_rows


class Header(NamedTuple):
    delimiter: str
    row: int
    cells: list[str]
    columns: dict[str, int]


def _heads(cells: list[str], columns: dict[str, int], below: list[Row]) -> bool:
    """Whether the names head columns of numbers, and are not code or the label of a row."""
    beside = sum(is_number(normalised(cell)) for cell in cells[:1000])
    under = (row[i] for _, row in below for i in columns.values() if i < len(row))
    return (
        beside < len(columns)
        and not any(cell == "=" or cell.endswith(("[", "{")) for cell in cells)
        and (not below or any(is_number(normalised(cell)) for cell in under))
    )


def find_header(text: str, picks: Picks) -> Header | None:
    """The row and delimiter that give the most known names."""
    best = Header("", 0, [], {})
    for delimiter in delimiters(text):
        rows = opening_rows(text, delimiter, 53)
        for i, (row, cells) in enumerate(rows[:51]):
            names = (column_named(cell, picks) for cell in cells[:1000])
            columns = {name: position for position, name in enumerate(names) if name}
            better = is_table(columns) and len(columns) > len(best.columns)
            if better and _heads(cells, columns, rows[i + 1 : i + 4]):
                best = Header(delimiter, row, cells, columns)
    for position, cell in enumerate(best.cells[:1000]):
        if (name := column_named(cell, picks)) and best.columns[name] != position:
            other = best.cells[best.columns[name]]
            raise InputError(
                f"{quoted(cell)} and {quoted(other)} both name the {name}. Rename one."
            )
    return best if best.columns else None
