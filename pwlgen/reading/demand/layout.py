"""Finding the delimiter, the header and the rows in a file of observations.

Numbers on one line, in brackets, or wrapped over ragged lines: a list, and not a table.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from pwlgen.errors import InputError, quoted
from pwlgen.reading.demand.amounts import amount, commonest_unit, is_missing, unit_key
from pwlgen.reading.demand.dates import are_periods
from pwlgen.reading.demand.options import Options
from pwlgen.reading.demand.roles import LABEL, PERIOD, names_a
from pwlgen.reading.text.numerals import looks_numeric
from pwlgen.reading.text.sheet import (
    SAMPLE_CHARACTERS,
    Header,
    Row,
    Skipped,
    body,
    delimiters,
    name_key,
    opening_rows,
    rows,
    tidy,
)
from pwlgen.reading.text.source import Text

NO_VALUE = re.compile(r"#.*|<?n/?a>?|nan|null|none|missing|-?inf(inity)?|[-?.]+", re.IGNORECASE)
PANDAS_SERIES = re.compile(r",0[\r\n]")
LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n|$)")
ROWS_SAMPLED = 1000
LONG_ROWS_SAMPLED = 25
LINE_SAMPLED = 2000


class Layout(NamedTuple):
    """How a file of observations is laid out, as far as its opening shows.

    `header` is empty if there is none. `names` are its cells, or else the columns' positions,
    which start at `first_column`. `opening` holds the first rows of data, and `titles` counts the
    filled rows above them that are not the header.
    """

    delimiter: str
    header: list[str]
    names: list[str]
    opening: list[Row]
    first_column: int = 1
    titles: int = 0
    is_list: bool = False

    @property
    def first_row(self) -> int:
        """The number, in the file, of the first row of data."""
        return self.opening[0][0]

    def opening_cells(self, column: int) -> list[str]:
        """Return the filled cells of a column in the first rows."""
        return [cells[column] for _, cells in self.opening if any(cells[column : column + 1])]

    def holds_periods(self, column: int) -> bool:
        """Tell whether a column is named as periods are, or holds dates."""
        return are_periods(self.names[column], self.opening_cells(column))

    def body(self, blocks: Iterable[str], skipped: Skipped) -> Iterator[Row]:
        """Yield every row of data, with a cell for each column."""
        header = Header(
            self.delimiter, self.first_row - 1, self.header or [""] * len(self.names), {}
        )
        rows = body(blocks, header, skipped=skipped)
        return rows if len(self.delimiter) == 1 else map(_complete, rows)


def _complete(row: Row) -> Row:
    """Where spaces separate the columns, nothing shows which cell a short row lacks."""
    number, cells = row
    if not cells[-1]:
        raise InputError(f"Row {number:,} has too few cells. Separate the columns with commas.")
    return row


def _lines_length(text: str, count: int) -> int:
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
        if start != match[0]:
            start += '"\n' if start.count('"') % 2 else "\n"
        lines.append(start)
    return "".join(lines)


def _delimiter(text: str, decimal_mark: str | None) -> str:
    """The first that splits most rows; a tab also stands for a file with one column."""
    if PANDAS_SERIES.match(text):
        return ","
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


def _heads_numbers(cells: list[str], below: list[Row]) -> bool:
    """Whether a row is a header although it holds numbers or dates, as its corner shows.

    The corner is a word such as `week` or `sku`, or is empty where the rows below have labels.
    """
    corner, labels = cells[0], [other[0] for _, other in below]
    if not labels or labels[0] == corner or not any(map(_is_data, cells[1:9])):
        return False
    if not corner:
        # pandas heads a lone column with 0.
        names = cells[1 : _width(cells)]
        numbered = names == ["0"] or (all(names) and len(set(names)) == len(names) > 1)
        return numbered and all(labels)
    named = names_a(PERIOD, corner) or names_a(LABEL, corner)
    return named and len(corner) > 1 and _width(cells) > 2


def _header(
    opening: list[Row], wanted: Sequence[str], first_column: int
) -> tuple[list[str], list[Row]]:
    """The column names, if there are any, and the rows under them."""
    widths = [_width(cells) for _, cells in opening]
    width = Counter(reversed(widths)).most_common(1)[0][0]
    # A small whole number is a position, but a larger one may be a name such as a year.
    ends = [end for name in wanted for end in (name, *name.split(".."))]
    named = set(map(name_key, ends)) - {"", *map(str, range(width + first_column))}
    wide = [i for i in range(len(opening[:20])) if widths[i] >= width]
    for i in wide:
        cells, below = opening[i][1], opening[i + 1 :]
        # Further down, such a corner is more likely an item's name, or a missing one.
        may_head = i == wide[0] or (i == wide[1] and names_a(PERIOD, cells[0]))
        if not named.isdisjoint(map(name_key, cells)) or (
            may_head and _heads_numbers(cells, below)
        ):
            return cells, below
    unit = _repeated_unit([cell for _, cells in opening[:50] for cell in cells[:50]])
    is_data = [any(_is_data(cell, unit) for cell in cells) for _, cells in opening] + [True]
    # A title may hold a number, but it is narrower than a header that follows it.
    first_wide = [other >= width for other in widths].index(True)
    start = is_data.index(True, 0 if is_data[first_wide] else first_wide)
    while start > 1 and _is_spoilt_value(opening[start - 2], opening[start - 1], width):
        start -= 1
    return opening[start - 1][1] if start else [], opening[start:]


def find_layout(text: Text, options: Options) -> Layout:
    """Find the layout from a text's opening. The columns that the user named help to."""
    head, first = text.opening, text.first_column
    delimiter = "," if text.from_frame else _delimiter(_clipped(head), options.decimal_mark)
    characters = max(SAMPLE_CHARACTERS, _lines_length(head, LONG_ROWS_SAMPLED))
    filled = opening_rows(head, delimiter, ROWS_SAMPLED, characters)
    if text.from_frame:
        header = list(map(tidy, next(rows(head, delimiter))[1]))
        opening = [row for row in filled if row[0] > 1]
    else:
        header, opening = _header(filled, options.names, first) if filled else ([], [])
    if not opening:
        raise InputError("There are no numbers in the file. Give a column of observations.")
    width = len(header) or Counter(len(cells) for _, cells in opening).most_common(1)[0][0]
    names = [header[i] if header and header[i] else str(first + i) for i in range(width)]
    titles = max(0, len(filled) - len(opening) - bool(header))
    return Layout(delimiter, header, names, opening, first, titles)


COMMENT = re.compile(r"^[ \t]*# .*", re.MULTILINE)
LIST_LABEL = re.compile(r"\s*[^\W\d][\w ]{0,40}(?:=|:|<-|(?=\n))\s*")
OPENING = re.compile(r"[\w.]*[\[{(]|(?:[^\w\s]{0,2}[0-9]|NA\b|[Nn]a[Nn]\b)[^\s,;]*[\s,;]")
ALIGNED = re.compile(r"\S+(?: \S+)*")
GROUPED = re.compile(r"[0-9]{1,2}(?:[ ,][0-9]{3})+\b|[^\s,]+")
BRACKETED = re.compile(r"(?:[\w.]*\()?[\[{(]([^\[\](){}]*)[\]})]\)?;?|c\(([^()]*)\)")


class Entries(NamedTuple):
    """The entries of a list, and what separated them."""

    cells: list[str]
    delimiter: str


def _separator(text: str, *, bracketed: bool) -> str:
    """A comma is a decimal mark where something else separates the numbers."""
    marks = [mark for mark in ";\t" if mark in text and not re.search(r",\s", text)]
    if marks:
        return marks[0]
    if re.search(r",\s", text) or not re.search(r"\S +\S", text):
        return "," if "," in text else " "
    return "," if bracketed and " ," in text else " "


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split()
    # In `1,200, 950` only the comma with a space separates.
    spaced = separator == "," and re.search(r", +\S", line)
    return [cell.strip() for cell in re.split(r",(?:\s+|$)" if spaced else separator, line)]


def _is_table(lines: list[str], rows: list[list[str]]) -> bool:
    """Whether the lines are rows with a cell or two missing, and not wrapped text."""
    widths = [len(row) for row in rows]
    if len(set(widths)) == 1 or max(widths) < 3:
        return True
    if all(row[-1] == "" for row in rows[:-1]):
        return False
    # Grouped thousands and numbers that hold spaces make a table look ragged.
    for cells in (ALIGNED.findall, GROUPED.findall):
        counts = {len(cells(line)) for line in lines}
        if len(counts) == 1 and min(counts) > 1:
            return True
    firsts = [int(row[0]) for row in rows if re.fullmatch("[0-9]{1,9}", row[0])]
    numbered = len(firsts) > 2 and firsts == list(range(firsts[0], firsts[0] + len(rows)))
    return numbered or any("" in row[:-1] for row in rows)


def _label_and_rest(text: str) -> tuple[str, str]:
    text = COMMENT.sub("", re.sub(r"\r\n?", "\n", text)).strip()
    label = LIST_LABEL.match(text)
    return (label[0], text[label.end() :]) if label else ("", text)


def may_be_list(text: str) -> bool:
    """Tell whether a text opens as a list does, which spares most tables a closer look."""
    first_line = _label_and_rest(text[:2000])[1].partition("\n")[0].strip()
    return bool(OPENING.match(first_line))


def as_list(text: str) -> Entries | None:
    """Return the entries of a text that is one list of numbers, or None if it is not."""
    if not may_be_list(text):
        return None
    label, text = _label_and_rest(text)
    inside = None if amount(text) else BRACKETED.fullmatch(text)
    text = (inside[1] or inside[2] or "") if inside else text
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if not lines or (not inside and all(amount(line) or is_missing(line) for line in lines)):
        return None
    separator = _separator("\n".join(lines), bracketed=bool(inside))
    rows = [_split(line, separator) for line in lines]
    # Above the numbers, `week qty` is a header.
    headed = separator == " " and " " in label.strip(" \n=:<-")
    if not inside and (headed or (len(rows) > 1 and _is_table(lines, rows))):
        return None
    cells = [cell.strip("'\"") for row in rows for cell in (row if row[-1] else row[:-1])]
    for cell in dict.fromkeys(cells):
        if not (looks_numeric(cell) or is_missing(cell) or (inside and amount(cell))):
            if inside or (len(rows) == 1 and len(cells) > 3):
                raise InputError(
                    f"Number {cells.index(cell) + 1:,} of the list: {quoted(cell)} is not a "
                    "number. Correct it."
                )
            return None
        if separator == "," and "," in cell and not re.fullmatch(r"-?\d{1,3}(,\d{3})+\.\d+", cell):
            raise InputError(
                f"{quoted(cell)} could be one number or two. Put one number on each line."
            )
    return Entries(cells, separator)
