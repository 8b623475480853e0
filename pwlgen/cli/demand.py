"""The options that say what the demand is, and the distributions that they give."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cached_property

import click

from pwlgen.cli.parsing import DECIMAL, parameter_type, whole_number
from pwlgen.cli.streams import source
from pwlgen.distributions import FAMILIES, named
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.continuous.normal import Normal
from pwlgen.errors import InputError, quoted
from pwlgen.limits import checked_periods
from pwlgen.numbers.decimals import NUMBER, to_decimal

NEEDS_ITEMS = (
    "is for many items. Give them with --items, or with --data and --by or several columns."
)
FOR_DATA = ("weights", "all_columns", "per", "date", "date_order", "levels", "paths")
FOR_ANY_FILE = ("column", "by", "level", "tails")


def _periods(text: str) -> int | str:
    """Anything but a number is the name of a column."""
    return checked_periods(whole_number(text)) if NUMBER.fullmatch(text.strip()) else text


def _parameter(text: str) -> tuple[str, Decimal]:
    key, equals, value = text.partition("=")
    if not equals or "=" in value:
        raise InputError(
            f"{quoted(text)} is not KEY=VALUE. Write it like --param shape=2 --param scale=10."
        )
    return key.strip(), to_decimal(value, quoted(key))


OPTIONS = (
    click.option(
        "--dist",
        metavar="NAME",
        shell_complete=lambda _, __, start: [name for name in FAMILIES if name.startswith(start)],
        help="A distribution from the list below.  [default: normal]",
    ),
    click.option("--mean", type=DECIMAL, multiple=True, help="The distribution's mean."),
    click.option("--sd", type=DECIMAL, multiple=True, help="Its standard deviation."),
    click.option("--cv", type=DECIMAL, multiple=True, help="Instead of --sd: sd/mean."),
    click.option(
        "--param",
        type=parameter_type("key=value", _parameter),
        multiple=True,
        help="One of its own parameters. Repeat for each.",
    ),
    click.option(
        "--data",
        type=click.Path(),
        metavar="FILE",
        help="A file or workbook of sales or other observations.",
    ),
    click.option(
        "--column",
        metavar="NAME",
        multiple=True,
        help="Their column, by name or position. Several, or FIRST..LAST, are one item each, or "
        "with --by, periods. With --items: the forecaster to read.",
    ),
    click.option("--weights", metavar="COLUMN", help="Each value's count or probability."),
    click.option(
        "--by",
        metavar="COLUMN",
        multiple=True,
        help="One item for each value of this column. Repeat it for pairs, such as store and SKU.",
    ),
    click.option(
        "--all-columns",
        is_flag=True,
        help="One item for each column; with --by, for each row, with its periods across.",
    ),
    click.option(
        "--per",
        type=click.Choice(["day", "week", "month"], case_sensitive=False),
        help="Add up the rows by date. A period with no row is zero.",
    ),
    click.option("--date", metavar="COLUMN", help="With --per: the column of dates."),
    click.option(
        "--date-order",
        type=click.Choice(["dmy", "mdy"], case_sensitive=False),
        help="With --per: how to read 01/02/2025.",
    ),
    click.option(
        "--items",
        "items_file",
        type=click.Path(),
        metavar="FILE",
        help="One distribution a row: mean and sd, a family's parameters, or quantiles such as "
        "p10, p50 and p90.",
    ),
    click.option(
        "--level", metavar="PERCENT", help="The coverage of an interval that does not state it."
    ),
    click.option("--levels", metavar="COLUMN", help="With --data: each value's quantile level."),
    click.option(
        "--tails",
        type=click.Choice(["normal", "exponential"], case_sensitive=False),
        help="What is assumed beyond the quantiles.  [default: normal]",
    ),
    click.option(
        "--periods",
        type=parameter_type("n|column", _periods),
        help="The total of this many independent periods, or of each item's own number.",
    ),
    click.option(
        "--cycles", is_flag=True, help="The items are periods: a table for each run of them."
    ),
    click.option(
        "--paths", is_flag=True, help="With --cycles: the rows of --data are joint outcomes."
    ),
    click.option(
        "--step",
        metavar="H|auto",
        help="Put each period's demand on the multiples of H, so that any demand has a total.",
    ),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook, by name or position."),
    click.option(
        "--decimal-mark",
        type=click.Choice(["point", "comma"]),
        help="For a file in which 1,234 could be either.",
    ),
)


@dataclass(repr=False, eq=False)
class Demand:
    """The options that say what the demand is, under their own names. None is "not given".

    Exported files repeat the request in the order of these fields.
    """

    dist: str | None
    mean: tuple[Decimal, ...]
    sd: tuple[Decimal, ...]
    cv: tuple[Decimal, ...]
    param: tuple[tuple[str, Decimal], ...]
    data: str | None
    column: tuple[str, ...]
    weights: str | None
    by: tuple[str, ...]
    all_columns: bool
    per: str | None
    date: str | None
    date_order: str | None
    items_file: str | None
    level: str | None
    levels: str | None
    tails: str | None
    periods: int | str | None
    cycles: bool
    paths: bool
    step: str | None
    sheet: str | None
    decimal_mark: str | None

    def __post_init__(self) -> None:
        parameters = self.mean or self.sd or self.cv or self.param
        if self.items_file is not None and (self.data is not None or parameters):
            raise InputError(
                "--items gives the distributions. Leave out --data, --mean, --sd, --cv and --param."
            )
        if self.data is not None and (parameters or self.dist):
            raise InputError(
                "--data is the distribution. Leave out --dist, --mean, --sd, --cv and --param."
            )
        for name in (*FOR_DATA, *FOR_ANY_FILE):
            if getattr(self, name) in (None, False, ()) or self.data is not None:
                continue
            flag = "--" + name.replace("_", "-")
            if self.items_file is None:
                fix = "Add --data FILE." if name in FOR_DATA else "Add --data FILE or --items FILE."
                raise InputError(f"{flag} says how to read a file. {fix}")
            if name in FOR_DATA:
                raise InputError(f"{flag} is for the rows of --data, not --items. Leave it out.")
        if self.input_file is None and self.cycles:
            raise InputError(f"--cycles {NEEDS_ITEMS}")
        if self.input_file is None and isinstance(self.periods, str):
            raise InputError(
                f"--periods {quoted(self.periods)} is no whole number, and there is no file in "
                "which it could name a column. Give a number."
            )

    @property
    def input_file(self) -> str | None:
        """The file of observations or items, which no output may replace."""
        return self.items_file if self.data is None else self.data

    @property
    def demands(self) -> Mapping[str, Distribution] | None:
        """The items that get tables, by name, if the options ask for many."""
        return self._demand if isinstance(self._demand, Mapping) else None

    @property
    def stated_distribution(self) -> Distribution | None:
        """The one distribution that the options state, or None if they state none."""
        if isinstance(self._demand, Mapping):
            raise InputError("This takes one distribution, not many items. Give one at a time.")
        return self._demand

    @cached_property
    def _demand(self) -> Distribution | Mapping[str, Distribution] | None:
        if self.input_file is None and self.periods is None and self.step is None:
            return self._named()
        # A plain distribution starts sooner without the code for files and totals.
        from pwlgen.api import demand as api

        count = self.periods if isinstance(self.periods, int) else None
        if self.input_file is None:
            return api.one_demand(self._named() or Normal(), count, self.step)
        same_names = {field.name for field in fields(api.Options)} & set(vars(self)) - {"periods"}
        options = api.Options(
            "distributions" if self.data is None else "observations",
            columns=() if self.column == ("",) else self.column,
            periods=self.periods if isinstance(self.periods, str) else None,
            **{name: getattr(self, name) for name in same_names},
        )
        return api.demand_in(source(self.input_file), options, count, self.step)

    def _named(self) -> Distribution | None:
        moments = [(key, value) for key in ("mean", "sd", "cv") for value in getattr(self, key)]
        parameters: dict[str, Decimal] = {}
        for key, value in (*moments, *self.param):
            if key in parameters:
                raise InputError(f"The parameter {quoted(key)} is given twice. Give it once.")
            parameters[key] = value
        if self.dist is None and not parameters:
            return None
        return named(Normal.name if self.dist is None else self.dist, parameters)
