"""Which cells are whose observations: the three ways in which a file lays out histories.

A long file has a row for each observation, and key columns that name its item. A wide file has a
column for each item. A file with its periods across has a row for each item.
"""

from array import array
from collections.abc import Sequence
from decimal import Decimal

from pwlgen import hooks
from pwlgen.errors import InputError, quoted
from pwlgen.reading.demand import dates
from pwlgen.reading.demand.cells import Cells
from pwlgen.reading.demand.result import Names, check_item_count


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
        if choice.many and column not in (choice.weights, choice.periods, choice.date):
            return self._names.of([self._cells.layout.names[column]])
        return ""

    def values(self, name: str) -> list[Decimal | None]:
        """Return an item's observations in the file's order, with None where one is missing."""
        if self._choice.across:
            return self._cells.across(self.rows[name][0])
        return self._cells.numbers(self._column.get(name, self._choice.values[0]), self.rows[name])


class Dated:
    """The dates of the observations: those of their rows, or with periods across, the headers."""

    def __init__(self, cells: Cells, histories: Histories) -> None:
        self._histories, names, date = histories, cells.layout.names, cells.choice.date
        self._column = None if date is None else cells.columns[date]
        self.place = "the dates in the header" if date is None else f"column {quoted(names[date])}"
        self._texts = [names[i] for i in cells.choice.values]
        if self._column:
            self._texts = self._column.distinct
        self.written = dates.dates_in(self._texts)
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
