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
DATE_ORDERS = ("dmy", "mdy", "ymd")
FOR_OBSERVATIONS = (
    "--all-columns",
    "--weights",
    "--per",
    "--date",
    "--date-order",
    "--levels",
    "--paths",
)
CLASHES = {
    "--all-columns": ("--column",),
    "--per": ("--weights", "--levels", "--paths"),
    "--levels": ("--weights", "--paths"),
    "--paths": ("--periods",),
}
NEEDS = {"--paths": ("--cycles",), "--date": ("--per",), "--date-order": ("--per",)}


def option(flag: str, name: str) -> str:
    """Return an option with a column's name, as the user would type it."""
    return f"{flag} {shlex.quote(quoted(name)[1:-1])}"


@dataclass(frozen=True)
class Options:
    """The options of the command line that bear on a file of demand, by their own names.

    `kind` is what the rows are: observations for --data, distributions for --items, or None if
    the file has to show it. `periods` is a number, or the name of a column. Options that cannot go
    together are refused at once.
    """

    kind: Literal["observations", "distributions"] | None = None
    dist: str | None = None
    by: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    all_columns: bool = False
    weights: str | None = None
    per: str | None = None
    date: str | None = None
    date_order: str | None = None
    periods: int | str | None = None
    step: Numeric | None = None
    level: Numeric | None = None
    levels: str | None = None
    tails: str | None = None
    cycles: bool = False
    paths: bool = False
    sheet: str | None = None
    decimal_mark: str | None = None

    def __post_init__(self) -> None:
        for what, value, known in (
            ("period", self.per, UNITS),
            ("date order", self.date_order, DATE_ORDERS),
        ):
            if value not in (None, *known):
                raise unknown_name(what, str(value), known)
        if not all(name.strip() for name in self.names):
            raise InputError("A column's name is empty. Give its name, or its position from 1.")
        if self.kind == "distributions" and self.for_observations:
            flag = self.for_observations[0]
            raise InputError(f"{flag} is for the rows of --data, not --items. Leave it out.")
        for flag, others in CLASHES.items():
            for other in filter(self._has, others if self._has(flag) else ()):
                raise InputError(f"{flag} and {other} cannot go together. Leave one out.")
        for flag, others in NEEDS.items():
            if self._has(flag) and not any(map(self._has, others)):
                raise InputError(f"{flag} has no use on its own. Add {' or '.join(others)}.")

    def _has(self, flag: str) -> bool:
        name = "columns" if flag == "--column" else flag[2:].replace("-", "_")
        return bool(getattr(self, name))

    @property
    def for_observations(self) -> list[str]:
        """The options given that mean something only for --data."""
        return list(filter(self._has, FOR_OBSERVATIONS))

    @property
    def periods_column(self) -> str | None:
        """The column that gives each item its own number of periods, if one does."""
        return self.periods if isinstance(self.periods, str) else None

    @property
    def names(self) -> list[str]:
        """Every column that is named."""
        named = (*self.columns, *self.by, self.weights, self.date, self.levels, self.periods_column)
        return [name for name in named if name is not None]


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
