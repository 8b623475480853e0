"""The options that say what the demand is, and the distributions that they give."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import click

from pwlgen.api.demand import cycles_of, read_items, read_sample, totals_of
from pwlgen.cli.streams import source
from pwlgen.cli.types import NUMBER, parameter_type, whole_number
from pwlgen.distributions import FAMILIES, named
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.continuous.normal import Normal
from pwlgen.errors import InputError, quoted
from pwlgen.limits import (
    checked_periods,
)
from pwlgen.numbers.decimals import to_decimal

NEEDS_ITEMS = (
    "is for many items. Give them with --items, or with --data and --by or several columns."
)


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
    click.option("--mean", type=NUMBER, multiple=True, help="The distribution's mean."),
    click.option("--sd", type=NUMBER, multiple=True, help="Its standard deviation."),
    click.option(
        "--param",
        type=parameter_type("key=value", _parameter),
        multiple=True,
        help="One of its own parameters. Repeat for each.",
    ),
    click.option("--data", type=click.Path(), help="Instead: a file or workbook of observations."),
    click.option(
        "--column",
        metavar="NAME",
        multiple=True,
        help="The column of --data, by name or position. Repeat it for one item a column.",
    ),
    click.option("--weights", metavar="COLUMN", help="Each value's count or probability."),
    click.option("--by", metavar="COLUMN", help="One item for each value of this column."),
    click.option(
        "--all-columns",
        is_flag=True,
        help="One item for each column of --data; with --by, for each row.",
    ),
    click.option(
        "--items",
        "items_file",
        type=click.Path(),
        help="Instead: a file of distributions, one a row.",
    ),
    click.option(
        "--periods",
        type=parameter_type("integer", lambda text: checked_periods(whole_number(text))),
        help="The total of this many independent periods of the demand.",
    ),
    click.option(
        "--cycles", is_flag=True, help="The items are periods: a table for each run of them."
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
    dist: str | None
    mean: tuple[Decimal, ...]
    sd: tuple[Decimal, ...]
    param: tuple[tuple[str, Decimal], ...]
    data: str | None
    column: tuple[str, ...]
    weights: str | None
    by: str | None
    all_columns: bool
    items_file: str | None
    periods: int | None
    cycles: bool
    sheet: str | None
    decimal_mark: str | None

    def __post_init__(self) -> None:
        parameters = self.mean or self.sd or self.param
        if self.items_file is not None and (self.data is not None or parameters):
            raise InputError(
                "--items gives the distributions. Leave out --data, --mean, --sd and --param."
            )
        if self.data is not None and (parameters or self.dist):
            raise InputError(
                "--data is the distribution. Leave out --dist, --mean, --sd and --param."
            )
        for flag, given in (
            ("--column", self.column),
            ("--weights", self.weights is not None),
            ("--by", self.by is not None),
            ("--all-columns", self.all_columns),
        ):
            if given and self.data is None:
                fix = "Add --data FILE." if self.items_file is None else "Leave it out."
                raise InputError(f"{flag} chooses among the columns of --data. {fix}")
        if "" in (self.weights, self.by) or (len(self.column) > 1 and "" in self.column):
            raise InputError("A column's name is empty. Give its name, or its position from 1.")

    @property
    def input_file(self) -> str | None:
        """The file of observations or items, which no output may replace."""
        return self.items_file if self.data is None else self.data

    @cached_property
    def items(self) -> Mapping[str, Distribution] | None:
        """The distributions by name, if the options ask for many."""
        many = self.items_file is not None or self.by or self.all_columns or len(self.column) > 1
        if self.input_file is None or not many:
            return None

        items = read_items(
            source(self.input_file),
            dist=self.dist,
            by=self.by,
            columns=self.column,
            all_columns=self.all_columns,
            weights=self.weights,
            sheet=self.sheet,
            decimal_mark=self.decimal_mark,
        )
        return totals_of(items, self.periods) if self.periods else items

    @cached_property
    def demands(self) -> Mapping[str, Distribution] | None:
        """The items that get tables: those given, or their cycles."""
        if not self.cycles:
            return self.items
        if self.items is None:
            raise InputError(f"--cycles {NEEDS_ITEMS}")

        return cycles_of(self.items)

    @cached_property
    def stated_distribution(self) -> Distribution | None:
        if not self.periods:
            return self._one_period()
        from pwlgen.distributions.totals.total import over_periods

        return over_periods(self._one_period() or Normal(), self.periods)

    def _one_period(self) -> Distribution | None:
        pairs = [*(("mean", v) for v in self.mean), *(("sd", v) for v in self.sd), *self.param]
        if self.items is not None:
            raise InputError("This takes one distribution, not many items. Give one at a time.")
        if self.data is not None:
            return read_sample(
                source(self.data),
                column=self.column[0] if self.column else None,
                weights=self.weights,
                sheet=self.sheet,
                decimal_mark=self.decimal_mark,
            )
        keys = [key for key, _ in pairs]
        if twice := [key for key in keys if keys.count(key) > 1]:
            raise InputError(f"The parameter {quoted(twice[0])} is given twice. Give it once.")
        if self.dist is None:
            return named(Normal.name, dict(pairs)) if pairs else None
        return named(self.dist, dict(pairs))
