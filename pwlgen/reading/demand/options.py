"""What the user asks of a file of demand."""

import shlex
from dataclasses import dataclass
from typing import Literal

from pwlgen.errors import InputError, quoted, unknown_name
from pwlgen.numbers.decimals import Numeric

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
