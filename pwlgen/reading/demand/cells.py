"""The cells of the chosen columns, from one pass over the rows.

A history repeats a few names, dates and numbers many times. So each column keeps its distinct
cells once, and four bytes for each row.

Which cells are whose observations: the three ways in which a file lays out histories.

A long file has a row for each observation, and key columns that name its item. A wide file has a
column for each item. A file with its periods across has a row for each item.

Finding the bad cells in a file of observations, and the items that they spoil.
"""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from heapq import merge
from itertools import chain, count, islice
from operator import itemgetter
from typing import TypeVar

from pwlgen import hooks
from pwlgen.errors import InputError, counted, listed, quoted
from pwlgen.reading.demand import dates
from pwlgen.reading.demand.amounts import Spellings
from pwlgen.reading.demand.columns import Choice
from pwlgen.reading.demand.dates import written_date
from pwlgen.reading.demand.forecasts import level_in
from pwlgen.reading.demand.layout import Layout
from pwlgen.reading.demand.result import Names, check_item_count, note_remarks
from pwlgen.reading.demand.roles import TotalsCheck
from pwlgen.reading.text import numerals
from pwlgen.reading.text.numerals import why_no_number
from pwlgen.reading.text.sheet import UNCALCULATED, Skipped, tidy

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


class Histories:
    """Each item's observations, by name and in the order in which the file first has them."""

    def __init__(self, cells: Cells) -> None:
        self._cells, self._choice = cells, cells.choice
        self._names = Names([cells.layout.holds_periods(key) for key in cells.choice.by])
        self.series = self._names.series
        self.rows: dict[str, Sequence[int]] = {}
        self._column: dict[str, int] = {}
        if self._choice.by:
            self._group_rows()
        else:
            self._name_columns()

    def _group_rows(self) -> None:
        keys = [self._cells.columns[key] for key in self._choice.by]
        by_name: dict[str, array[int]] = {}
        by_cells: dict[tuple[int, ...], array[int]] = {}
        for row, indices in enumerate(zip(*(key.indices for key in keys), strict=True)):
            rows = by_cells.get(indices)
            if rows is None:
                name = self._names.of([key[row] for key in keys])
                rows = by_cells[indices] = by_name.setdefault(name, array("I"))
            rows.append(row)
        by_name.pop("", None)
        self.rows.update(by_name)
        # With more rows, the columns could as well be a quantity and a price.
        repeated = [name for name, rows in by_name.items() if len(rows) > 1]
        if self._choice.across and repeated:
            raise InputError(
                f"Item {quoted(repeated[0])} has several rows. If another column tells them apart, "
                "add it with --by. If each row is one observation, choose its column with --column."
            )

    def _name_columns(self) -> None:
        check_item_count(len(self._choice.values))
        for column in self._choice.values:
            name = self._names.of([self._cells.layout.names[column]])
            if name in self.rows:
                raise InputError(f"Two columns are named {quoted(name)}. Rename one.")
            self.rows[name], self._column[name] = range(len(self._cells.row_numbers)), column

    def item_at(self, row: int, column: int) -> str:
        """Return the name of the item that a cell belongs to, or nothing if not to one of many."""
        choice = self._choice
        if choice.by:
            return self._names.of([self._cells.columns[key][row] for key in choice.by])
        if choice.many and column not in (
            choice.weights,
            choice.periods,
            choice.date,
            choice.levels,
        ):
            return self._names.of([self._cells.layout.names[column]])
        return ""

    def values(self, name: str) -> list[Decimal | None]:
        """Return an item's observations in the file's order, with None where one is missing."""
        if self._choice.across:
            return self._cells.across(self.rows[name][0])
        return self._cells.numbers(self._column.get(name, self._choice.values[0]), self.rows[name])


class Dated:
    """The dates of the observations: those of their rows, or with periods across, the headers."""

    def __init__(self, cells: Cells, histories: Histories, per: str | None = None) -> None:
        self._histories, names, date = histories, cells.layout.names, cells.choice.date
        self._column = None if date is None else cells.columns[date]
        self.place = "the dates in the header" if date is None else f"column {quoted(names[date])}"
        self._texts = [names[i] for i in cells.choice.values]
        if self._column:
            self._texts = self._column.distinct
        self.written = dates.dates_in(self._texts, per)
        self._days: list[int | None] = []

    def read_as(self, order: str) -> list[int]:
        """Read the dates in this order, `dmy` or `mdy`, and return the days that occur."""
        self._days = [getattr(self.written.get(text), order, None) for text in self._texts]
        return list(filter(None, self._days))

    def days(self, name: str) -> list[int | None]:
        """Return the day of each of an item's observations, or None where there is none."""
        if self._column is None:
            return self._days
        return self._column.at(self._histories.rows[name], self._days)

    def check_for(self, unit: str, order: str | None) -> None:
        """Refuse dates that cannot be added up by this unit, and name an order that is no use."""
        if self._column is None or not self.written:
            for text in self._texts:
                if text not in self.written:
                    raise InputError(f"{quoted(text)} is not a date. Write it like 2025-03-01.")
        for text, date in self.written.items():
            if date.unit not in ("day", unit):
                raise InputError(
                    f"{quoted(text)} is a whole {date.unit}, which cannot be shared out among "
                    f"{unit}s. Use --per {date.unit}."
                )
        if order and all(date.dmy == date.mdy for date in self.written.values()):
            hooks.note("--date-order is not used: these dates can be read in only one way.")


NO_ITEM = "the item has no name. Fill it in on every row."
NO_WEIGHT = "the weight is missing. Fill it in, with 0 if need be."
NO_DATE = "the date is missing. Fill it in on every row."
NO_LEVEL = "this is no level, as 0.9 or 90% is. Correct it, or leave such rows out with --where."
NEGATIVE = "the weight is negative. Correct it."


def _date_fault(cell: str) -> str:
    if not tidy(cell):
        return NO_DATE
    return f"{quoted(tidy(cell))} is not a date. Write it like 2025-03-01."


def _bad_cells(cells: Cells, *, per: str | None) -> dict[int, dict[str, str]]:
    """Return, for each column, what is wrong with which of its distinct cells."""
    choice, columns = cells.choice, cells.columns
    bad = {i: dict(spellings.faults) for i, spellings in cells.spellings.items()}
    for key in choice.by:
        bad[key] = {cell: NO_ITEM for cell in columns[key].distinct if not tidy(cell)}
        if UNCALCULATED in columns[key].distinct:
            bad[key][UNCALCULATED] = why_no_number(UNCALCULATED)
    if choice.weights is not None:
        weights = cells.spellings[choice.weights]
        bad[choice.weights] |= dict.fromkeys(weights.negative, NEGATIVE)
        bad[choice.weights] |= dict.fromkeys(weights.missing, NO_WEIGHT)
    if choice.levels is not None:
        others = (cell for cell in columns[choice.levels].distinct if not level_in(cell))
        bad[choice.levels] = dict.fromkeys(others, NO_LEVEL)
    if per and choice.date is not None:
        undated = (cell for cell in columns[choice.date].distinct if not written_date(cell, per))
        bad[choice.date] = {cell: _date_fault(cell) for cell in undated}
    return bad


def _located(cells: Cells, column: int, faults: dict[str, str]) -> Iterator[tuple[int, int, str]]:
    for row in cells.columns[column].rows_holding(faults):
        fault = faults[cells.columns[column][row]]
        if fault not in (NO_ITEM, NO_WEIGHT, NO_DATE, NO_LEVEL) or cells.has_observation(row):
            yield row, column, fault


def _message(cells: Cells, row: int, column: int, fault: str) -> str:
    layout, number = cells.layout, cells.row_numbers[row]
    if layout.is_list:
        return f"Number {number:,} of the list: {fault}"
    if not layout.header and row == 0 and cells.columns[column][row][:1].isalpha():
        fault += " If it is a header, give it to --column."
    return f"Row {number:,}, column {quoted(layout.names[column])}: {fault}"


def errors_by_item(
    cells: Cells, item_at: Callable[[int, int], str], *, per: str | None
) -> dict[str, InputError]:
    """Return an error for each item that has bad cells, which names the first and counts the rest.

    `item_at(row, column)` is the item that a cell belongs to. A bad cell that belongs to no one
    item could spoil any, so its error is raised.
    """
    bad = _bad_cells(cells, per=per)
    messages: dict[str, str] = {}
    times: Counter[str] = Counter()
    for row, column, fault in merge(*(_located(cells, i, bad[i]) for i in bad if bad[i])):
        name = item_at(row, column)
        times[name] += 1
        if name not in messages:
            messages[name] = _message(cells, row, column, fault)
    for name in messages:
        if times[name] > 1:
            messages[name] += f" Bad cells after it: {times[name] - 1:,}."
    if "" in messages:
        raise InputError(messages[""])
    return {name: InputError(message) for name, message in messages.items()}
