"""Finding the header of delimited text, and walking the rows under it.

Every reader of delimited text comes through here. They differ only in which names they know.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from pwlgen.errors import InputError, quoted
from pwlgen.reading.text.sheet import (
    Row,
    check_width,
    delimiters,
    is_decoration,
    opening_rows,
    rows,
    tidy,
)

ROWS_SEARCHED = 51
ROWS_SHOWN_BELOW = 3


class Header(NamedTuple):
    """The row that names the columns. The data starts in the row after `row`."""

    delimiter: str
    row: int
    cells: list[str]
    columns: dict[str, int]
    """For each meaning that the reader knows, the position of its column, from 0."""


Meanings = Callable[[Header, list[Row]], Mapping[int, str]]
"""Given a possible header and the next few rows, what the columns mean, by position.

An empty result says that the row is no header.
"""


def find_header(text: str, meanings: Meanings) -> Header | None:
    """Return the opening row, with its delimiter, in which `meanings` knows the most columns.

    The first of equals wins. It is an error for two of its columns to mean the same.
    """
    best, most = None, dict[int, str]()
    for delimiter in delimiters(text):
        opening = opening_rows(text, delimiter, ROWS_SEARCHED + ROWS_SHOWN_BELOW)
        for i, (number, cells) in enumerate(opening[:ROWS_SEARCHED]):
            candidate = Header(delimiter, number, cells, {})
            known = meanings(candidate, opening[i + 1 : i + 1 + ROWS_SHOWN_BELOW])
            if len(set(known.values())) > len(set(most.values())):
                best, most = candidate, dict(known)
    if best is None:
        return None
    for position, meaning in most.items():
        first = best.columns.setdefault(meaning, position)
        if first != position:
            both = f"{quoted(best.cells[first])} and {quoted(best.cells[position])}"
            raise InputError(f"{both} both name the {meaning}. Rename one.")
    return best


@dataclass
class Skipped:
    """The rows that `body` left out: how many were blank, and the numbers of the others."""

    blank: int = 0
    remarks: list[int] = field(default_factory=list)


def body(
    text: str | Iterable[str],
    header: Header,
    *,
    verbatim: bool = False,
    allow_wide: bool = False,
    skipped: Skipped | None = None,
) -> Iterator[Row]:
    """Yield the rows of data under a header, each with at least a cell for every column.

    Blank rows, comments, rules and repeats of the header are left out, and recorded in `skipped`.
    A row with more cells than the header is an error, unless `allow_wide` leaves that to the
    caller. `text` and `verbatim` are as for `rows`.
    """
    width, skipped = len(header.cells), skipped or Skipped()
    # A digit where the header has none shows at a glance that a row is data. The column that did
    # so for one row is tried first for the next.
    telling = [i for i, name in enumerate(header.cells) if not name[:1].isdigit()]
    probe = None
    for row in islice(rows(text, header.delimiter, verbatim=verbatim), header.row, None):
        number, cells = row
        complete = len(cells) == width
        if complete and probe is not None and cells[probe][:1].isdigit() and cells[0][:1] != "#":
            yield row
        elif not tidy("".join(cells)):
            skipped.blank += 1
        elif is_decoration(cells) or _repeats(header, cells):
            skipped.remarks.append(number)
        else:
            if not allow_wide:
                check_width(number, cells, width)
            cells += [""] * (width - len(cells))
            probe = next((i for i in telling if cells[i][:1].isdigit()), probe)
            yield row


def _repeats(header: Header, cells: list[str]) -> bool:
    """A header of numbers alone cannot be told from a row that happens to hold the same."""
    return list(map(tidy, cells)) == header.cells and any(name[:1].isalpha() for name in cells)
