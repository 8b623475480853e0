"""Reading pwlgen's CSV from format version 2 on, in which each table states its own problem."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from pwlgen import hooks
from pwlgen.distributions.base import Distribution
from pwlgen.errors import InputError, quoted, unknown_name
from pwlgen.formats.quoting import text_in
from pwlgen.formats.saved.csv import ALWAYS, COLUMNS, ONLY_NAMED
from pwlgen.limits import checked_digits, checked_segments
from pwlgen.problem import EQUAL, Problem
from pwlgen.problem.checks import checked_masses, checked_range
from pwlgen.reading.tables.delimited import Group, Record, note_unknown_columns
from pwlgen.reading.tables.drafts import NUMERIC, Draft, claims_for
from pwlgen.reading.tables.options import FileOptions
from pwlgen.reading.tables.stated import (
    ADVICE,
    check_grid,
    naming_item,
    read_ends,
    read_version,
    with_peers,
)
from pwlgen.reading.text.numerals import decimal_mark, normalised, own_mark, read_count, read_number
from pwlgen.reading.text.sheet import SAMPLE_CHARACTERS, Header, Row, body, find_header
from pwlgen.table.claim import Claim

BY_LINE = (*NUMERIC, "i", "given")
FIRST_LINE = re.compile(r"0([.,]0*)?")
MEASURES = ("absolute", "relative")
KINDS_OF_PROBABILITIES = ("optimal", "shared", EQUAL, "given")


class TableText(NamedTuple):
    """One table as text."""

    item: str | None
    stated: dict[str, str]
    """The cells that every row of the table repeats."""
    masses: list[str]
    draft: Draft


def _meanings(header: Header, _: list[Row]) -> dict[int, str]:
    names = ["_".join(cell.lower().replace("-", " ").split()) for cell in header.cells[:1000]]
    if not {"probabilities", "distribution", "function", "digits"} <= set(names):
        return {}
    for name in COLUMNS:
        if names.count(name) > 1:
            raise InputError(f"The column {quoted(name)} comes twice. {ADVICE}")
        if name in ALWAYS and name not in names:
            raise InputError(f"The column {quoted(name)} is missing. {ADVICE}")
    return {position: name for position, name in enumerate(names) if name in COLUMNS}


def _written(stated: dict[str, str], records: list[Record]) -> TableText:
    item = text_in(stated.pop("item")) if "item" in stated else None
    with naming_item(item):
        stated = {name: normalised(cell) for name, cell in stated.items()}
        read_version(stated["version"])
        segments = checked_segments(read_count(stated["segments"], "segments"))
        masses = [cells["given"] for _, cells in records if "given" in cells]
        return TableText(item, stated, masses, Group(records, segments, ".").draft())


def _gist(name: str, cell: str) -> str:
    """A cell without the differences of spacing and case that an edit may leave."""
    return text_in(cell) if name == "item" else normalised(cell).lower()


def _tables(text: str, header: Header) -> Iterator[TableText]:
    """One at a time, since the rows of a catalogue would fill the memory."""
    by_line = {name: i for name, i in header.columns.items() if name in BY_LINE}
    repeated = {name: i for name, i in header.columns.items() if name not in BY_LINE}
    first, records, lines = dict[str, str](), list[Record](), text.count("\n") + 1
    for number, cells in body(text, header, verbatim=True):
        stated = {name: cells[i] for name, i in repeated.items()}
        texts = {name: normalised(cells[i]) for name, i in by_line.items()}
        filled = {name: cell for name, cell in texts.items() if cell}
        if records and FIRST_LINE.fullmatch(filled.get("i", "")):
            yield _written(first, records)
            records = []
            hooks.advance(0.4 * min(number / lines, 1))
        if not records:
            first = stated
        elif stated != first:
            for name, cell in stated.items():
                if _gist(name, cell) != _gist(name, first[name]):
                    raise InputError(f"Row {number:,} changes the {name} within a table. {ADVICE}")
        records.append(Record(number, filled))
    if not records:
        raise InputError(f"There are no numbers under the header. {ADVICE}")
    yield _written(first, records)


def _given(table: TableText, mark: str) -> str:
    kind = table.stated["probabilities"].lower()
    if kind not in KINDS_OF_PROBABILITIES:
        raise unknown_name("kind of probabilities", kind, KINDS_OF_PROBABILITIES)
    if kind == "shared" and not table.stated.get("shared_items"):
        raise InputError(f"The number of shared_items is missing. {ADVICE}")
    if kind != "given":
        return EQUAL if kind == EQUAL else ""
    if not table.masses:
        raise InputError(f"The given masses are missing. {ADVICE}")
    return checked_masses(
        mass if "/" in mass else read_number(mass, own_mark(mass, mark), "given")
        for mass in table.masses
    )


def _relative(table: TableText) -> bool:
    word = table.stated.get("measure", "absolute").lower()
    if word not in MEASURES:
        raise unknown_name("kind of error", word, MEASURES)
    return word == "relative"


def _to_last_atom(table: TableText) -> bool:
    word = table.stated.get("to_last_atom", "no").lower()
    if word not in ("yes", "no"):
        raise InputError(f"The column 'to_last_atom' has {quoted(word)}, not yes or no. {ADVICE}")
    return word == "yes"


def read_csv(text: str, options: FileOptions) -> list[Claim]:
    """Return the tables in pwlgen's CSV, or none if the text has no such header."""
    if "probabilities" not in text[:SAMPLE_CHARACTERS].lower():
        return []
    header = find_header(text, _meanings)
    if header is None:
        return []
    tables = list(_tables(text, header))
    note_unknown_columns(header)
    texts = (text for table in tables for column in table.draft.texts.values() for text in column)
    mark = decimal_mark(texts, header.delimiter, options.decimal_mark)
    digits, *others = {read_count(table.stated["digits"], "digits") for table in tables}
    if others:
        raise InputError("The tables differ in their digits. Split the file into one for each.")
    range_in = cache(checked_range)

    @cache
    def distribution_in(cell: str, item: str | None) -> Distribution:
        if not cell:
            raise InputError(f"The distribution is missing. {ADVICE}")
        if cell in ONLY_NAMED and not options.items and len({t.item for t in tables}) > 1:
            raise InputError(
                "The file does not hold its sample or total. Add the options that made the items, "
                "such as --data FILE --by COLUMN."
            )
        return options.for_item(item).distribution_in(cell)

    stated, ends = [], []
    for table in hooks.along(tables, 0.4, 0.2):
        with naming_item(table.item):
            cells, sharing = table.stated, table.stated.get("shared_items")
            problem = Problem(
                distribution_in(cells["distribution"], table.item if options.items else None),
                options.settle_function(cells["function"]),
                range_in(cells.get("range", "..")),
                _relative(table),
                _given(table, mark),
                to_last_atom=_to_last_atom(table),
            )
            step, delta = (
                read_number(cells[key], own_mark(cells[key], mark), f"The {key}")
                if cells.get(key)
                else None
                for key in ("step", "delta")
            )
            check_grid(problem.distribution, step, delta)
            items = read_count(sharing, "shared_items") if sharing else None
            stated.append((problem, table.draft.segments or 0, items))
            ends.append(read_ends((cells.get("ends") or cells.get("range", "..")).split("..")))
    problems = [options.problem(problem, own=True) for problem in with_peers(stated)]
    drafts = [table.draft for table in tables]
    claims = claims_for(problems, drafts, mark, own=True, digits=checked_digits(digits))
    return [
        replace(claim, item=table.item, ends=pair)
        for claim, table, pair in zip(claims, tables, ends, strict=True)
    ]
