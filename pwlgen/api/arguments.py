"""From a caller's arguments to checked values."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from pwlgen.distributions import as_distribution
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.continuous.normal import Normal
from pwlgen.errors import InputError
from pwlgen.limits import checked_digits, checked_regions, checked_segments
from pwlgen.numbers.decimals import EXACT, Numeric, to_decimal
from pwlgen.problem import EQUAL, Problem, function_named
from pwlgen.problem.checks import checked_masses, checked_range, with_needed_end
from pwlgen.table.result import Table

FunctionName = Literal["complementary", "loss"]
Range = str | Sequence[Numeric | None]
Masses = str | Iterable[Numeric | Fraction]
Path = str | os.PathLike[str]
Tables = Table | Iterable[Table] | Mapping[Any, Table]
Distributions = Distribution | Mapping[Any, Distribution]


class Size(NamedTuple):
    """How large the tables of a problem are to be."""

    counts: Sequence[int]
    """The numbers of segments, rising. With `max_error` they are not used."""
    digits: int
    max_error: Decimal | None = None
    """If given, there is one table: that with the fewest segments that reach this error."""


def distribution_of(distribution: object) -> Distribution:
    """Return the distribution that an argument stands for. None is the standard normal."""
    if distribution is None:
        return Normal()
    return as_distribution(distribution)


def as_table_list(tables: Tables) -> list[Table]:
    """Return one table, or a list or dict of them, as a list. A dict's keys name its items."""
    if isinstance(tables, Mapping):
        pairs = zip(map(str, tables), as_table_list(list(tables.values())), strict=True)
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
    """Check the arguments that state a problem, and return them as one value."""
    problem = Problem(
        distribution_of(distribution),
        function_named(function),
        checked_range(range),
        bool(relative),
        "" if probabilities is None else checked_masses(probabilities),
    )
    return with_needed_end(problem)


def is_percentage(max_error: object) -> bool:
    """Tell whether a limit on the error is given like "1%", which makes the error relative."""
    return isinstance(max_error, str) and max_error.strip().endswith("%")


def error_limit(max_error: Numeric) -> Decimal:
    """Return a limit on the error as a number: 0.01 for "1%"."""
    if is_percentage(max_error):
        return EXACT.scaleb(to_decimal(str(max_error).strip()[:-1], "The largest error"), -2)
    return to_decimal(max_error, "The largest error")


def size_of(
    problem: Problem,
    segments: int | None,
    regions: int | None,
    max_error: Numeric | None,
    digits: int,
) -> Size:
    """Check the arguments that size one table, and return them as one value."""
    if isinstance(segments, Distribution):
        raise InputError("The number of segments comes first. Write distribution= before this.")
    if sum(size is not None for size in (segments, regions, max_error)) > 1:
        raise InputError("Give only one of segments, regions and max_error.")
    if regions is not None:
        segments = checked_regions(regions) + 1
    elif segments is None:
        (segments,) = usual_counts(problem, [11])
    limit = None if max_error is None else error_limit(max_error)
    return Size([checked_segments(segments)], checked_digits(digits), limit)


def usual_counts(problem: Problem, counts: list[int]) -> list[int]:
    """Return the numbers of segments to take by default: those of `counts` that suit the problem.

    A list of masses sets its own number. Few segments may have no finite relative error.
    """
    if problem.given and problem.given != EQUAL:
        return [problem.given.count(",") + 2]
    if problem.relative and problem.given:
        return counts[-1:]
    return [count for count in counts if count > 2 or not problem.relative]
