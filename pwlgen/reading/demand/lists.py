"""Numbers on one line, in brackets, or wrapped over ragged lines: a list, and not a table."""

import re
from typing import NamedTuple

from pwlgen.errors import InputError, quoted
from pwlgen.reading.demand.amounts import amount, is_missing
from pwlgen.reading.text.numerals import looks_numeric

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
