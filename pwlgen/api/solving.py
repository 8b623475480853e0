"""Sizing and solving."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from pwlgen import hooks
from pwlgen.api.arguments import FunctionName, Masses, Range, error_limit, problem_of
from pwlgen.distributions.base import Distribution
from pwlgen.errors import InputError, PwlgenError, quoted
from pwlgen.limits import checked_digits, checked_regions, checked_segments
from pwlgen.minimax import Minimax, solved
from pwlgen.numbers.decimals import Numeric, as_text, context, exactly
from pwlgen.problem import EQUAL, Problem
from pwlgen.table.result import Table

COMPARED_DIGITS = 4


@exactly
def solve(
    segments: int | None = None,
    *,
    regions: int | None = None,
    max_error: Numeric | None = None,
    digits: int = 17,
    distribution: Distribution | None = None,
    function: FunctionName = "complementary",
    range: Range | None = None,
    relative: bool = False,
    probabilities: Masses | None = None,
) -> Table:
    """The minimax table of Rossi, Tarim, Prestwich and Hnich (arXiv:1307.1708).

    Give one of `segments`, `regions` (one fewer) and `max_error`; the default is 11 segments. A
    distribution with few atoms gets its exact table, with fewer segments than were asked for.

    `range=(low, high)` confines the error to those x; an end may be None or a quantile, "99.9%".
    `relative` makes it a fraction of the function, as does a `max_error` such as "1%".
    `probabilities`, "equal" or a list, replaces the optimal masses.

    >>> solve(segments=5, digits=6).error
    Decimal('0.0339052')
    >>> from pwlgen import Normal
    >>> solve(max_error="0.01", distribution=Normal(mean=20, sd=5)).segments
    19
    """
    limit, percent = (None, False) if max_error is None else error_limit(max_error)
    problem = problem_of(distribution, function, range, relative or percent, probabilities)
    count = one_size(problem, segments, regions, limit)
    return solve_sizes(problem, [count], checked_digits(digits), limit)[0]


def one_size(problem: Problem, segments: int | None, regions: int | None, max_error: object) -> int:
    if isinstance(segments, Distribution):
        raise InputError("The number of segments comes first. Write distribution= before this.")
    if sum(size is not None for size in (segments, regions, max_error)) > 1:
        raise InputError("Give only one of segments, regions and max_error.")
    if regions is not None:
        return checked_regions(regions) + 1
    return checked_segments(usual_sizes(problem, [11])[0] if segments is None else segments)


def usual_sizes(problem: Problem, counts: list[int]) -> list[int]:
    """The segments to take when none are asked for."""
    if problem.given and problem.given != EQUAL:
        return [problem.given.count(",") + 2]
    if problem.relative and problem.given:
        return counts[-1:]
    return [count for count in counts if count > 2 or not problem.relative]


@exactly
def solve_sizes(
    problem: Problem, counts: Sequence[int], digits: int, max_error: Decimal | None = None
) -> list[Table]:
    """A table for each of the rising counts of segments, or else the one that `max_error` needs."""
    tables = solved(Minimax(problem, digits), counts, max_error)
    compare_with_optimum(tables)
    return tables


def compare_with_optimum(tables: Sequence[Table]) -> None:
    for table in tables if hooks.wants_notes() else ():
        if table.given and table.error:
            best = Minimax(replace(table.problem, given="", peers=()), COMPARED_DIGITS)
            try:
                with hooks.held_notes():
                    least = solved(best, [table.segments], None)[0].error
            except PwlgenError:
                continue
            subject = "" if table.item is None else f" for item {quoted(table.item)}, the worst,"
            hooks.note(
                f"With {table.segments:,} segments these masses{subject} give an error of "
                f"{as_text(context(COMPARED_DIGITS).plus(table.error))}. "
                f"The optimal ones give {as_text(least)}."
            )
