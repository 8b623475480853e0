"""Reading delimited text with one row for each region: pwlgen's CSV of version 1, or anyone's."""

from functools import cache, partial
from itertools import groupby

from pwlgen.errors import InputError
from pwlgen.formats.saved.csv import HEADER
from pwlgen.limits import checked_segments
from pwlgen.reading.demand.total_rows import is_total
from pwlgen.reading.tables.column_names import Picks, column_named, is_table
from pwlgen.reading.tables.drafts import NUMERIC, claims_of, is_number
from pwlgen.reading.tables.options import FileOptions
from pwlgen.reading.tables.records import Group, Record, note_unknown_columns
from pwlgen.reading.text.numerals import decimal_mark, normalised, read_count
from pwlgen.reading.text.scanner import Header, body, find_header
from pwlgen.reading.text.sheet import Row
from pwlgen.table.claim import Claim

PLACEHOLDERS = ("", "-", "--")
MOST_COLUMNS = 1000


def read_delimited(text: str, options: FileOptions) -> list[Claim]:
    """Return the tables under a header that names their columns, or none if there is no header."""
    header = find_header(text, partial(_meanings, options.arrays))
    if header is None:
        return []
    records = _records(text, header)
    texts = (text for record in records for name, text in record.cells.items() if name in NUMERIC)
    mark = decimal_mark(texts, header.delimiter, options.decimal_mark)
    note_unknown_columns(header)
    drafts = [group.draft() for group in _split_into_tables(records, mark)]
    # With every one of pwlgen's columns, a file claims to be pwlgen's own.
    own = header.columns.keys() >= set(HEADER.split(","))
    return claims_of(drafts, options, mark, own=own)


def _meanings(picks: Picks, header: Header, below: list[Row]) -> dict[int, str]:
    """The known names, if they head columns of numbers and are not code or the label of a row."""
    cells = header.cells[:MOST_COLUMNS]
    columns = [column_named(cell, picks) for cell in cells]
    known = {i: name for i, name in enumerate(columns) if name}
    names = set(known.values())
    if not is_table(names) or any(cell == "=" or cell.endswith(("[", "{")) for cell in cells):
        return {}
    if sum(is_number(normalised(cell)) for cell in cells) >= len(names):
        return {}
    under = (row[i] for _, row in below for i in known if i < len(row))
    return known if not below or any(is_number(normalised(cell)) for cell in under) else {}


def _records(text: str, header: Header) -> list[Record]:
    records = []
    for number, cells in body(text, header):
        texts = {name: normalised(cells[i]) for name, i in header.columns.items()}
        filled = {name: text for name, text in texts.items() if text not in PLACEHOLDERS}
        if not filled:
            continue
        # With a probability and a mean, a row of sums would pass for one more region.
        if "distribution" not in filled and is_total(cells[0]):
            raise InputError(f"Row {number:,} is a total, not a region. Delete it.")
        records.append(Record(number, filled))
    if not records:
        raise InputError("There are no numbers under the header. Add one row for each region.")
    return records


def _split_into_tables(records: list[Record], mark: str) -> list[Group]:
    """A table ends where the stated size changes or the numbering starts again."""
    count = cache(lambda text: read_count(text, "The count of segments or regions", mark))
    keys, size, restarts, previous = [], None, 0, None
    for _, cells in records:
        if "segments" in cells:
            size = checked_segments(count(cells["segments"]))
        elif "regions" in cells:
            size = checked_segments(count(cells["regions"]) + 1)
        if cells.get("i") in ("0", "1") and previous not in (None, "0"):
            restarts += 1
        previous = cells.get("i")
        keys.append((size, restarts))
    grouped = groupby(zip(keys, records, strict=True), lambda pair: pair[0])
    return [Group([record for _, record in group], size, mark) for (size, _), group in grouped]
