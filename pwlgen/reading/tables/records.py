"""From the rows under a header to the columns of one table."""

from typing import NamedTuple

from pwlgen import hooks
from pwlgen.errors import InputError, listed
from pwlgen.reading.tables.drafts import NUMERIC, REGION_COLUMNS, Draft
from pwlgen.reading.text.numerals import read_count
from pwlgen.reading.text.scanner import Header


class Record(NamedTuple):
    """A row's number in its file, and the text of the known columns that it fills."""

    row: int
    cells: dict[str, str]


class Group(NamedTuple):
    """The records of one table, the size that they state, and their decimal mark."""

    records: list[Record]
    stated_segments: int | None
    mark: str

    def _stated(self, name: str) -> str:
        rows = {cells[name].lower(): row for row, cells in reversed(self.records) if name in cells}
        if len(rows) > 1:
            row = max(rows.values())
            raise InputError(f"Row {row} changes the {name} within a table. Correct it.")
        return next(iter(rows), "")

    def draft(self) -> Draft:
        """Return the table by columns, once its rows are seen to be whole and in order."""
        filled = [cells for _, cells in self.records]
        texts = {name: [cells[name] for cells in filled if name in cells] for name in NUMERIC}
        if texts["error"]:
            texts["error"] = [cells.get("error", "") for cells in filled]
        if texts["probability"] and texts["mean"]:
            for row, cells in self.records:
                lacking = REGION_COLUMNS - cells.keys()
                if len(lacking) == 1:
                    raise InputError(f"Row {row} has no {lacking.pop()}. Fill it in.")
        self._check_numbering()
        stated = self.stated_segments, self._stated("distribution"), self._stated("function")
        return Draft(f"row {self.records[0].row}", texts, *stated)

    def _check_numbering(self) -> None:
        due = None
        for row, cells in self.records:
            if "i" in cells:
                i = read_count(cells["i"], f"Row {row}, i", self.mark)
                if i not in ((0, 1) if due is None else (due,)):
                    raise InputError(f"Row {row} has i = {i}, out of turn. Put the rows in order.")
                due = i + 1


def note_unknown_columns(header: Header) -> None:
    """Name the columns which nothing reads, if there are any."""
    known = header.columns.values()
    unknown = [cell for i, cell in enumerate(header.cells) if cell and i not in known]
    if unknown:
        hooks.note(f"not checked, as the names are unknown: {listed(unknown)}.")
