"""The rows under a table's header: split into tables."""

from functools import cache
from itertools import groupby
from typing import NamedTuple

from pwlgen.errors import InputError
from pwlgen.limits import checked_segments
from pwlgen.reading.demand.totals import is_total
from pwlgen.reading.tables.drafts import NUMERIC, REGION_COLUMNS, Draft
from pwlgen.reading.tables.header import Header
from pwlgen.reading.text.numerals import normalised, read_count
from pwlgen.reading.text.sheet import check_width, is_decoration, rows, tidy

PLACEHOLDERS = ("", "-", "--")


class Record(NamedTuple):
    row: int
    cells: dict[str, str]
    """The known columns that this row fills."""


def read_records(text: str, header: Header) -> list[Record]:
    records = []
    for number, cells in rows(text, header.delimiter):
        if number <= header.row or is_decoration(cells) or list(map(tidy, cells)) == header.cells:
            continue
        check_width(number, cells, len(header.cells))
        texts = {name: normalised(cells[i]) for name, i in header.columns.items() if i < len(cells)}
        if filled := {name: text for name, text in texts.items() if text not in PLACEHOLDERS}:
            # With a probability and a mean, a row of sums would pass for one more region.
            if "distribution" not in filled and is_total(cells[0]):
                raise InputError(f"Row {number:,} is a total, not a region. Delete it.")
            records.append(Record(number, filled))
    if not records:
        raise InputError("There are no numbers under the header. Add one row for each region.")
    return records


class Group(NamedTuple):
    """The records of one table."""

    records: list[Record]
    stated_segments: int | None
    mark: str

    def stated(self, name: str) -> str:
        rows = {cells[name].lower(): row for row, cells in reversed(self.records) if name in cells}
        if len(rows) > 1:
            row = max(rows.values())
            raise InputError(f"Row {row} changes the {name} within a table. Correct it.")
        return next(iter(rows), "")

    def draft(self) -> Draft:
        filled = [cells for _, cells in self.records]
        texts = {name: [cells[name] for cells in filled if name in cells] for name in NUMERIC}
        if texts["error"]:
            texts["error"] = [cells.get("error", "") for cells in filled]
        if texts["probability"] and texts["mean"]:
            for row, cells in self.records:
                if len(lacking := REGION_COLUMNS - cells.keys()) == 1:
                    raise InputError(f"Row {row} has no {lacking.pop()}. Fill it in.")
        self._check_numbering()
        stated = self.stated_segments, self.stated("distribution"), self.stated("function")
        return Draft(f"row {self.records[0].row}", texts, *stated)

    def _check_numbering(self) -> None:
        due = None
        for row, cells in self.records:
            if "i" in cells:
                i = read_count(cells["i"], f"Row {row}, i", self.mark)
                if i not in ((0, 1) if due is None else (due,)):
                    raise InputError(f"Row {row} has i = {i}, out of turn. Put the rows in order.")
                due = i + 1


def split_into_tables(records: list[Record], mark: str) -> list[Group]:
    """A table ends where the stated size changes or the numbering starts again."""
    count = cache(lambda text: read_count(text, "The count of segments or regions", mark))
    keys, size, restarts, previous = [], None, 0, None
    for _, cells in records:
        if "segments" in cells or "regions" in cells:
            size = count(cells["segments"]) if "segments" in cells else count(cells["regions"]) + 1
            checked_segments(size)
        if cells.get("i") in ("0", "1") and previous not in (None, "0"):
            restarts += 1
        previous = cells.get("i")
        keys.append((size, restarts))
    grouped = groupby(zip(keys, records, strict=True), lambda pair: pair[0])
    return [Group([record for _, record in group], size, mark) for (size, _), group in grouped]
