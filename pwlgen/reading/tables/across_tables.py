"""Reading tables with the regions across, and a label on each row, as papers print them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pwlgen import hooks
from pwlgen.errors import InputError, listed, quoted
from pwlgen.reading.demand.total_rows import is_total
from pwlgen.reading.tables.column_names import Picks, column_named, is_table
from pwlgen.reading.tables.drafts import NUMERIC, REGION_COLUMNS, Draft, claims_of, is_number
from pwlgen.reading.tables.options import FileOptions
from pwlgen.reading.text.numerals import decimal_mark, normalised, read_count
from pwlgen.reading.text.sheet import delimiters, rows
from pwlgen.table.claim import ALL_ARRAYS, Claim

# The brackets of E[w | Omega] may hold a delimiter, and LaTeX's markup is no part of a cell.
CONDITION = re.compile(r"(?:(?<=\bE)|(?<=E\})) ?\[[^\]\t\n]{0,60}\]")
MARKUP = re.compile(r"\\\\.*|\\(?:hline|\w+rule)|\\multi(?:row|column)(?:\{[^{}\n]{0,9}\}){2}")
SOURCE_CODE = re.compile("[(=]")
WORDS = ("distribution", "function")
SIZES = {"segments": 0, "regions": 1}


class LabelledRow(NamedTuple):
    """A row of the file, with the column of the table that its label names, if any."""

    row: int
    label: str
    column: str | None
    cells: list[str]
    margin: list[tuple[str, str]]
    """The size and the error, where they stand to the left of the label."""
    runs_on: bool = False
    """Whether it holds further regions of the table above, which was too wide for the page."""


def _margin_numbers(cells: list[str], heads: list[str]) -> Iterator[tuple[str, str]]:
    numbers = list(filter(is_number, cells))
    size = next((head for head in heads if head in SIZES), None)
    for number in numbers:
        if number.isdigit() and size:
            yield size, number
            size = None
        elif not number.isdigit() and ("error" in heads or len(numbers) == 2):
            yield "error", number


def _lines(text: str, delimiter: str, picks: Picks) -> Iterator[LabelledRow]:
    heads: list[str] = []
    place = None
    # Under a numbering that starts after 1, each column comes once more.
    running_on: set[str] = set()
    for row, raw in rows(text, delimiter):
        cells = [normalised(cell).strip("${}[] ") for cell in raw]
        names = [column_named(cell, picks) for cell in raw[:8]]
        labels = [i for i, name in enumerate(names) if name]
        if len(cells) > 2 and cells[-2].isdigit() and is_total(cells[-1]):
            raise InputError(f"Row {row:,} heads a column of totals, not a region. Delete it.")
        if len(labels) > 1 or "i" in names or (labels and not any(cells[labels[0] + 1 :])):
            heads += filter(None, names)
            first = "".join(cells[names.index("i") + 1 :][:1]) if "i" in names else ""
            running_on = set(ALL_ARRAYS) if first.isdigit() and first not in ("0", "1") else set()
            continue
        at = labels[0] if labels else place
        if at is None or SOURCE_CODE.search("".join(raw[:at])):
            continue
        values = cells[at + 1 :]
        while values and not values[-1]:
            values.pop()
        column = names[at] if labels else None
        # Prose may hold a label too, and a scanned row few legible numbers.
        legible = sum(map(is_number, values))
        if (column in WORDS and values) or (
            legible and 3 * legible >= len(values) and "=" not in values
        ):
            place = at if column in ALL_ARRAYS else place
            margin = list(_margin_numbers(cells[:at], heads))
            yield LabelledRow(row, raw[at].strip(), column, values, margin, column in running_on)
            running_on = running_on - {column} if column in running_on else set()


def _relabelled(lines: list[LabelledRow]) -> Iterator[LabelledRow]:
    """A label that cannot be read is the one that the other tables have in its place."""
    order = list(dict.fromkeys(line.column for line in lines if line.column in ALL_ARRAYS))
    following: list[str | None] = [None]
    for line in reversed(lines):
        following.append(line.column if line.column in order else following[-1])
    due, guessed, ignored = None, [], []
    for line, coming in zip(lines, reversed(following), strict=False):
        if not line.column and due and coming not in (None, due):
            line = line._replace(column=due)
            guessed.append(f"row {line.row} as the {due}")
        if line.column in order:
            due = order[(order.index(line.column) + 1) % len(order)]
        if line.column:
            yield line
        elif line.label:
            ignored.append(quoted(line.label))
    if guessed:
        hooks.note(f"some labels are unknown, so took {listed(guessed, str)}.")
    if ignored:
        names = listed(list(dict.fromkeys(ignored)), str)
        hooks.note(f"not checked, as the names are unknown: {names}.")


def _blocks(lines: Iterator[LabelledRow]) -> Iterator[tuple[int, dict[str, list[str]]]]:
    """A table ends where a label, a size or an error comes again."""
    start, block = 0, dict[str, list[str]]()
    for line in lines:
        if line.runs_on and line.column in block:
            block[line.column] = block[line.column] + line.cells
            continue
        parts = {name: [text] for name, text in line.margin} | {str(line.column): line.cells}
        if parts.keys() & block.keys():
            yield start, block
            block = {}
        start = start if block else line.row
        block |= parts
    yield start, block


def _draft(row: int, block: dict[str, list[str]], words: dict[str, str], mark: str) -> Draft:
    segments = None
    for name in block.keys() & SIZES.keys():
        sizes = set(filter(None, block[name]))
        if len(sizes) > 1:
            raise InputError(f"The table at row {row} has several counts of {name}. Keep one.")
        segments = read_count(sizes.pop(), f"Row {row}, {name}", mark) + SIZES[name]
    texts = {name: block[name] for name in NUMERIC if name in block}
    regional = REGION_COLUMNS & texts.keys()
    # Beside slopes or both ends of the support, the first place is line 0, which has no region.
    if not any(texts[name][0] for name in regional):
        texts |= {name: texts[name][1:] for name in regional}
    sized = any(len(texts[name]) + 1 == segments for name in regional)
    distribution, function = (words.get(name, "") for name in WORDS)
    return Draft(f"row {row}", texts, segments, distribution, function, ragged=sized)


def read_across(text: str, options: FileOptions) -> list[Claim]:
    """Return the tables whose rows are labelled with the names of columns, or none."""
    text = MARKUP.sub("", CONDITION.sub("[]", text))
    for delimiter in ("&", *delimiters(text)):
        if len(delimiter) == 1 and delimiter not in text:
            continue
        lines = list(_lines(text, delimiter, options.arrays))
        if is_table({line.column for line in lines if line.column}):
            break
    else:
        return []
    texts = (cell for line in lines for cell in line.cells)
    mark = decimal_mark(texts, delimiter, options.decimal_mark)
    claims: list[Claim] = []
    words: dict[str, str] = {}
    for row, block in _blocks(_relabelled(lines)):
        words |= {name: block[name][0] for name in WORDS if name in block}
        claims += claims_of([_draft(row, block, words, mark)], options, mark)
    return claims
