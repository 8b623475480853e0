"""Finding the delimiter, the header and the rows in a file of observations."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from pwlgen.errors import InputError, quoted
from pwlgen.reading.demand.amounts import amount, commonest_unit, unit_key
from pwlgen.reading.demand.roles import PERIOD, names_a
from pwlgen.reading.text.numerals import looks_numeric
from pwlgen.reading.text.sheet import (
    SAMPLE_CHARACTERS,
    Row,
    check_width,
    delimiters,
    is_decoration,
    opening_rows,
    rows,
    tidy,
)

NO_VALUE = re.compile(r"#.*|<?n/?a>?|nan|null|none|missing|-?inf(inity)?|[-?.]+", re.IGNORECASE)
LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n|$)")
ROWS_SAMPLED = 1000
LONG_ROWS_SAMPLED = 25
LINE_SAMPLED = 2000


class Layout(NamedTuple):
    delimiter: str
    header: list[str]
    """Empty if there is none."""
    names: list[str]
    """From the header, or else the positions."""
    opening: list[Row]
    """The first rows of data."""
    is_list: bool = False

    @property
    def first_row(self) -> int:
        return self.opening[0][0]

    def opening_cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.opening if any(cells[column : column + 1])]

    def body(self, text: str) -> Iterator[Row]:
        """Every row of data, with a cell for each column."""
        width = len(self.names)
        # A digit in any one column shows at a glance that the row is no rule or comment.
        probe = next((i for i, c in enumerate(self.opening[-1][1][:width]) if c[:1].isdigit()), 0)
        for row in islice(rows(text, self.delimiter), self.first_row - 1, None):
            number, cells = row
            if len(cells) == width and cells[probe][:1].isdigit() and cells[0][:1] != "#":
                yield row
            elif not is_decoration(cells) or (width == 1 and not any(map(tidy, cells))):
                check_width(number, cells, width)
                if len(cells) < width and len(self.delimiter) > 1:
                    raise InputError(
                        f"Row {number:,} has too few cells. Separate the columns with commas."
                    )
                yield number, cells + [""] * (width - len(cells))


def lines_length(text: str, count: int) -> int:
    """How many characters the first lines take."""
    return sum(len(line[0]) for line in islice(LINE.finditer(text), count))


def _is_data(cell: str, unit: str = "") -> bool:
    """Whether a cell is a value, good or bad, rather than a name or a title."""
    if looks_numeric(cell) or NO_VALUE.fullmatch(cell):
        return True
    if re.match(r"\W?\d", cell) and not re.search(r"[^\W\d]{3}", cell):
        return True
    found = amount(cell)
    return found is not None and (not found.unit.isalpha() or unit_key(found.unit) == unit)


def _repeated_unit(cells: list[str]) -> str:
    """`5 units` is a value among others like it, but `2024 sales` is a name."""
    unit, count = commonest_unit(cell for cell in cells if not looks_numeric(cell))
    return unit if count > 1 else ""


def _width(cells: list[str]) -> int:
    return max((i + 1 for i, cell in enumerate(cells) if cell), default=0)


def _clipped(text: str) -> str:
    """The first lines, each cut short, since one line may have thousands of columns."""
    lines = []
    for match in islice(LINE.finditer(text), 2 * ROWS_SAMPLED):
        start = match[0][:LINE_SAMPLED]
        lines.append(start if start == match[0] else start + '"' * (start.count('"') % 2) + "\n")
    return "".join(lines)


def _delimiter(text: str, decimal_mark: str | None) -> str:
    """The first that splits most rows; a tab also stands for a file with one column."""
    lines = [(number, cells[0]) for number, cells in opening_rows(text, "\t", ROWS_SAMPLED)]
    unit, count = commonest_unit(line for _, line in lines)
    start = next((i for i, (_, line) in enumerate(lines) if _is_data(line, unit)), len(lines))
    numbers = [line for _, line in lines if looks_numeric(line)]
    one_unit = unit and count > 1 and 2 * count > len(lines) - start
    for delimiter in delimiters(text):
        split = dict(opening_rows(text, delimiter, ROWS_SAMPLED))
        if 2 * sum(len(cells) > 1 for cells in split.values()) <= len(split):
            continue
        whole_lines = one_unit or 2 * len(numbers) > len(lines) - start
        if delimiter in ("\t", ";", "|") or not whole_lines:
            return delimiter
        # Lines such as 1,5 are two columns or one number. A header tells which.
        if start and len(split.get(lines[start - 1][0], ())) > 1:
            return delimiter
        if start or decimal_mark or one_unit:
            break
        example = quoted(max(numbers, key=lambda line: "," in line or " " in line))
        raise InputError(
            f"{example} could be one number or two columns. Add a header row, or put a list of "
            "numbers in [ ]."
        )
    return "\t"


def _is_spoilt_value(above: Row, row: Row, width: int) -> bool:
    """Whether a row of words is a bad value under a header, not a header under a title."""
    adjacent = row[0] == above[0] + 1 and "=" not in above[1][0]
    if width > 1:
        return adjacent and _width(above[1]) >= width
    return (adjacent and " " not in above[1][0]) or any(map(looks_numeric, row[1][0].split()))


def _header(opening: list[Row], wanted: Sequence[str]) -> tuple[list[str], list[Row]]:
    """The column names, if there are any, and the rows under them."""
    widths = [_width(cells) for _, cells in opening]
    width = Counter(reversed(widths)).most_common(1)[0][0]
    # A small whole number is a position, but a larger one may be a name such as a year.
    named = {name.strip().casefold() for name in wanted} - set(map(str, range(width + 1)))
    for i, (_, cells) in enumerate(opening[:20]):
        # Under `week`, the names of the other columns may be item numbers.
        dated = width > 1 and names_a(PERIOD, cells[0]) and cells[0].lower() != "t"
        repeated = any(other[0] == cells[0] for _, other in opening[i + 1 : i + 2])
        dated = dated and not repeated and widths[i] > 2 and all(map(_is_data, cells[1:9]))
        if widths[i] >= width and (dated or not named.isdisjoint(map(str.casefold, cells))):
            return cells, opening[i + 1 :]
    unit = _repeated_unit([cell for _, cells in opening[:50] for cell in cells[:50]])
    is_data = [any(_is_data(cell, unit) for cell in cells) for _, cells in opening] + [True]
    # A title may hold a number, but it is narrower than a header that follows it.
    first_wide = [other >= width for other in widths].index(True)
    start = is_data.index(True, 0 if is_data[first_wide] else first_wide)
    while start > 1 and _is_spoilt_value(opening[start - 2], opening[start - 1], width):
        start -= 1
    return opening[start - 1][1] if start else [], opening[start:]


def find_layout(text: str, wanted: Sequence[str], decimal_mark: str | None) -> Layout:
    """`wanted` are the columns that the user named, which help to find the header."""
    delimiter = _delimiter(_clipped(text), decimal_mark)
    characters = max(SAMPLE_CHARACTERS, lines_length(text, LONG_ROWS_SAMPLED))
    opening = opening_rows(text, delimiter, ROWS_SAMPLED, characters)
    header, opening = _header(opening, wanted) if opening else ([], [])
    if not opening:
        raise InputError("There are no numbers in the file. Give a column of observations.")
    width = len(header) or Counter(len(cells) for _, cells in opening).most_common(1)[0][0]
    names = [header[i] if header and header[i] else str(i + 1) for i in range(width)]
    return Layout(delimiter, header, names, opening)
