"""Reading delimited text with one row for each region: pwlgen's own CSV, or anyone's."""

from pwlgen.errors import quoted
from pwlgen.formats.saved.csv import HEADER
from pwlgen.reading.tables.drafts import NUMERIC, claims_of
from pwlgen.reading.tables.header import find_header
from pwlgen.reading.tables.options import FileOptions
from pwlgen.reading.tables.records import read_records, split_into_tables
from pwlgen.reading.text.numerals import decimal_mark
from pwlgen.reading.text.sheet import listed
from pwlgen.table.claim import Claim


def read_delimited(text: str, options: FileOptions, notes: list[str]) -> list[Claim]:
    if not (header := find_header(text, options.arrays)):
        return []
    records = read_records(text, header)
    texts = (text for record in records for name, text in record.cells.items() if name in NUMERIC)
    mark = decimal_mark(texts, header.delimiter, options.decimal_mark)
    known = header.columns.values()
    if ignored := [quoted(cell) for i, cell in enumerate(header.cells) if cell and i not in known]:
        notes.append(f"not checked, as the names are unknown: {listed(ignored, str)}.")
    drafts = [group.draft() for group in split_into_tables(records, mark)]
    # With every one of pwlgen's columns, a file claims to be pwlgen's own.
    own = header.columns.keys() >= set(HEADER.split(","))
    return list(claims_of(drafts, options, mark, own=own))
