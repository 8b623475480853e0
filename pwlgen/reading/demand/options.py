"""What the user asks of a file of demand.

Finding the columns that the user names: by name, by position, or as FIRST..LAST.
"""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from pwlgen.errors import InputError, quoted, unknown_name
from pwlgen.numbers.decimals import Numeric
from pwlgen.reading.text.sheet import name_key, position_of

UNITS = ("day", "week", "month")
DATE_ORDERS = ("dmy", "mdy")

Kind = Literal["observations", "distributions"]


def option(flag: str, name: str) -> str:
    """Return an option with a column's name, as the user would type it."""
    return f"{flag} {shlex.quote(quoted(name)[1:-1])}"


@dataclass(frozen=True)
class Options:
    """The options of the command line that bear on reading, by their own names.

    `kind` is what the rows are: observations for --data, distributions for --items, or None if
    the file has to show it. `periods` is a column's name. Options that cannot go together are
    refused at once.
    """

    kind: Kind | None = None
    dist: str | None = None
    by: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    all_columns: bool = False
    weights: str | None = None
    per: str | None = None
    date: str | None = None
    date_order: str | None = None
    periods: str | None = None
    level: Numeric | None = None
    levels: str | None = None
    tails: str | None = None
    cycles: bool = False
    paths: bool = False
    sheet: str | None = None
    decimal_mark: str | None = None

    def __post_init__(self) -> None:
        if self.per not in (None, *UNITS):
            raise unknown_name("period", str(self.per), UNITS)
        if self.date_order not in (None, *DATE_ORDERS):
            raise unknown_name("date order", str(self.date_order), DATE_ORDERS)
        if not all(name.strip() for name in self.names):
            raise InputError("A column's name is empty. Give its name, or its position from 1.")
        if self.all_columns and self.columns:
            raise InputError("--all-columns takes every column. Leave it or --column out.")
        if self.paths and not self.cycles:
            raise InputError("--paths says how periods add up to cycles. Add --cycles.")
        if (self.date or self.date_order) and not self.per:
            flag = "--date" if self.date else "--date-order"
            raise InputError(f"{flag} is for adding up rows by date. Add --per day, week or month.")
        for flag, other in (
            ("--per", "--weights"),
            ("--per", "--levels"),
            ("--per", "--paths"),
            ("--levels", "--weights"),
            ("--levels", "--paths"),
        ):
            if flag in self.for_observations and other in self.for_observations:
                raise InputError(
                    f"{flag} and {other} read the rows in different ways. Leave one out."
                )

    @property
    def names(self) -> list[str]:
        """Every column that is named."""
        named = (*self.columns, *self.by, self.weights, self.date, self.periods, self.levels)
        return [name for name in named if name is not None]

    @property
    def for_observations(self) -> list[str]:
        """The options given that mean something only for --data."""
        given = {
            "--all-columns": self.all_columns,
            "--weights": self.weights,
            "--per": self.per,
            "--date": self.date,
            "--date-order": self.date_order,
            "--levels": self.levels,
            "--paths": self.paths,
        }
        return [flag for flag, value in given.items() if value]


class Finder:
    """Looks up a header whose first cell has the position `first`. Results count from 0."""

    def __init__(self, header: Sequence[str], first: int = 1) -> None:
        self._header, self._first = header, first
        self._names = [name or str(position) for position, name in enumerate(header, first)]
        self._with_key: dict[str, list[int]] = {}
        for i, name in enumerate(header):
            self._with_key.setdefault(name_key(name), []).append(i)

    def one(self, name: str) -> int:
        """Return the column that has this name, or else this position."""
        found = self._with_key.get(name_key(name), [])
        if len(found) == 1:
            return found[0]
        return position_of("column", name, self._names, self._first)

    def key(self, name: str) -> int:
        """Return a key column, as `one` does. Among numbered periods, a number is a position."""
        for i, cell in enumerate(self._header):
            if name == str(i + self._first) and not cell.isdigit():
                return i
        return self.one(name)

    def run(self, name: str) -> list[int]:
        """Return the columns from FIRST to LAST for FIRST..LAST, unless one has that very name."""
        first, dots, last = name.partition("..")
        if name_key(name) in self._with_key or not dots:
            return [self.one(name)]
        if not (first.strip() and last.strip()):
            raise InputError(f"{quoted(name)} lacks an end. Write --column FIRST..LAST.")
        start, end = self.one(first), self.one(last)
        if start > end:
            raise InputError(f"{quoted(name)} runs backward. Write {quoted(f'{last}..{first}')}.")
        return list(range(start, end + 1))
