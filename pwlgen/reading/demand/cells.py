"""The cells of the chosen columns, from one pass over the rows.

A history repeats a few names, dates and numbers many times. So each column keeps its distinct
cells once, and four bytes for each row.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import chain, count, islice
from operator import itemgetter
from typing import TypeVar

from pwlgen import hooks
from pwlgen.errors import counted, listed
from pwlgen.reading.demand.amounts import Spellings
from pwlgen.reading.demand.choice import Choice
from pwlgen.reading.demand.layout import Layout
from pwlgen.reading.demand.result import note_remarks
from pwlgen.reading.demand.total_rows import TotalsCheck
from pwlgen.reading.text import numerals
from pwlgen.reading.text.scanner import Skipped
from pwlgen.reading.text.sheet import tidy

T = TypeVar("T")
CELLS_IN_A_BATCH = 1200
"""So few rows are gone again before Python's garbage collector looks at them."""


class Column:
    """A column as its distinct cells, and for each row the index of its cell among them."""

    def __init__(self) -> None:
        self._index_of: dict[str, int] = defaultdict(count().__next__)
        self.indices = array("I")

    def extend(self, cells: Iterable[str]) -> None:
        """Add the cells of the next rows."""
        self.indices.fromlist(list(map(self._index_of.__getitem__, cells)))

    @cached_property
    def distinct(self) -> list[str]:
        """The different cells, in the order in which they first come."""
        return list(self._index_of)

    def __getitem__(self, row: int) -> str:
        return self.distinct[self.indices[row]]

    def at(self, rows: Iterable[int], meanings: Sequence[T]) -> list[T]:
        """Return what these rows hold, given the meaning of each distinct cell."""
        indices = self.indices
        return [meanings[indices[row]] for row in rows]

    def rows_holding(self, cells: Iterable[str]) -> Iterator[int]:
        """Yield the rows that hold any of these cells, in order."""
        wanted = set(map(self._index_of.__getitem__, cells))
        if wanted:
            yield from (row for row, index in enumerate(self.indices) if index in wanted)


class Cells:
    """The chosen columns of a file of observations, with the numbers in those that hold them.

    A row here is an index from 0, and `row_numbers` gives its number in the file.
    """

    def __init__(
        self, blocks: Iterable[str], layout: Layout, choice: Choice, decimal_mark: str | None
    ) -> None:
        self.layout, self.choice = layout, choice
        self.row_numbers = array("I")
        self.columns = {position: Column() for position in choice.columns}
        self._skipped = Skipped()
        self._scan(blocks)
        self.spellings = {
            i: Spellings(self.columns[i].distinct, weights=i == choice.weights)
            for i in choice.numeric
        }
        texts = [text for spellings in self.spellings.values() for text in spellings.texts]
        mark = numerals.demand_mark(texts, layout.delimiter, decimal_mark)
        self._numbers = {i: spellings.read(mark) for i, spellings in self.spellings.items()}
        self._note_skipped()
        self._note_units()

    def _scan(self, blocks: Iterable[str]) -> None:
        width, totals = len(self.layout.names), TotalsCheck()
        rows = self.layout.body(blocks, self._skipped)
        while batch := list(islice(rows, max(20, CELLS_IN_A_BATCH // width))):
            if width > 1:
                totals.look_at(batch)
            self.row_numbers.fromlist([number for number, _ in batch])
            lines = [cells for _, cells in batch]
            for position, column in self.columns.items():
                cells: Iterable[str] = map(itemgetter(position), lines)
                if position == self.choice.date:
                    # With its minutes and seconds, nearly every row would have a cell of its own.
                    cells = [cell.partition(":")[0] for cell in cells]
                column.extend(cells)
        totals.finish()

    def numbers(self, column: int, rows: Iterable[int]) -> list[Decimal | None]:
        """Return the numbers in these rows of a column, with None for a missing or bad one."""
        return self.columns[column].at(rows, self._numbers[column])

    def across(self, row: int) -> list[Decimal | None]:
        """Return the numbers in one row of all the columns of observations."""
        return [self._numbers[i][self.columns[i].indices[row]] for i in self.choice.values]

    def has_observation(self, row: int) -> bool:
        """Tell whether any of the row's cells of observations is filled."""
        return any(
            self.columns[i][row] not in self.spellings[i].missing for i in self.choice.values
        )

    def _note_skipped(self) -> None:
        note_remarks(self._skipped)
        missing = {i: self.spellings[i].missing for i in self.choice.values}
        times = {i: sum(1 for _ in self.columns[i].rows_holding(missing[i])) for i in missing}
        if len(self.layout.names) == 1:
            times[0] += self._skipped.blank
        if any(times.values()):
            marks = sorted(set(filter(None, map(tidy, chain(*missing.values())))))
            kind = f"blank or {listed(marks)} cell" if marks else "blank cell"
            where = self._named([i for i in times if times[i]])
            hooks.note(f"Skipped {counted(sum(times.values()), kind)} in {where}.")

    def _note_units(self) -> None:
        units: dict[str, list[int]] = {}
        for column, spellings in self.spellings.items():
            if spellings.unit and (column, spellings.unit) != (self.choice.weights, "%"):
                units.setdefault(spellings.unit, []).append(column)
        for unit, columns in units.items():
            where = self._named(columns)
            hooks.note(f"Dropped the unit {listed([unit])} from every cell of {where}.")

    def _named(self, columns: list[int]) -> str:
        if self.layout.is_list:
            return "the list"
        names = listed([self.layout.names[i] for i in columns])
        return f"columns {names}" if len(columns) > 1 else f"column {names}"
