"""From a caller's arguments to checked values."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from pwlgen.distributions import as_distribution
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.continuous.normal import Normal
from pwlgen.errors import InputError
from pwlgen.numbers.decimals import EXACT, Numeric, to_decimal
from pwlgen.problem import WHOLE_LINE, Problem, function_named
from pwlgen.problem.checks import checked_masses, checked_range, with_needed_end
from pwlgen.table.result import Table

FunctionName = Literal["complementary", "loss"]
Range = str | Sequence[Numeric | None]
Masses = str | Iterable[Numeric | Fraction]
Path = str | os.PathLike[str]
Tables = Table | Iterable[Table] | Mapping[Any, Table]
Distributions = Distribution | Mapping[Any, Distribution]


def distribution_of(distribution: object) -> Distribution:
    if distribution is None:
        return Normal()
    return as_distribution(distribution)


def listed(tables: Tables) -> list[Table]:
    """The keys of a dict name its items."""
    if isinstance(tables, Mapping):
        pairs = zip(map(str, tables), listed(list(tables.values())), strict=True)
        return [table if table.item == key else replace(table, item=key) for key, table in pairs]
    found = list(tables) if isinstance(tables, Iterable) else [tables]
    if not found or not all(isinstance(table, Table) for table in found):
        raise InputError("Give one or more tables from pwlgen.solve or pwlgen.load.")
    return found


def problem_of(
    distribution: object = None,
    function: str = "complementary",
    range: Range | None = None,
    relative: bool = False,
    probabilities: Masses | None = None,
) -> Problem:
    problem = Problem(
        distribution_of(distribution),
        function_named(function),
        WHOLE_LINE if range is None else checked_range(range),
        bool(relative),
        "" if probabilities is None else checked_masses(probabilities),
    )
    return with_needed_end(problem)


def error_limit(max_error: Numeric) -> tuple[Decimal, bool]:
    """The limit, and whether it was given as a percentage and so is relative."""
    if isinstance(max_error, str) and (text := max_error.strip()).endswith("%"):
        return EXACT.scaleb(to_decimal(text[:-1], "The largest error"), -2), True
    return to_decimal(max_error, "The largest error"), False
