"""Rounding an optimum into a table whose lines are still bounds."""

from collections.abc import Callable
from dataclasses import replace
from decimal import ROUND_CEILING

from pwlgen import hooks
from pwlgen.errors import InputError, OutOfRangeError
from pwlgen.limits import MAGNITUDES
from pwlgen.numbers.decimals import ZERO, in_range
from pwlgen.numbers.rounding import Rounder
from pwlgen.partition.optimum import ExactTable, Optimum
from pwlgen.problem import Problem
from pwlgen.table.result import Table, problem_fields, written_gap


def tabulate(
    optimum: Optimum,
    problem: Problem,
    rounder: Rounder,
    to_last_atom: bool = False,
    holds: Callable[[Table], bool] = lambda _: False,
) -> Table:
    """Round an enclosed optimum into a table, or raise UndecidedError if it is too wide for that.

    Slopes are rounded first, and each intercept is then rounded outward for that slope.
    An upper intercept that is tied with its rounding stays there only if the table then `holds`.
    """
    cells = ExactTable(optimum, problem)
    first = problem.function.first_slope
    slopes = (first, *map(rounder.nearest, cells.slopes[1:-1]), first + 1)
    lower = tuple(
        rounder.down(cells.lower_intercept(*line))
        for line in enumerate(hooks.along(slopes, 0.4, 0.3))
    )
    scaled = (
        (first, *map(rounder.nearest, cells.upper_slopes[1:-1]), first + 1)
        if problem.relative
        else ()
    )
    limits = (
        cells.upper_intercept(*line) for line in enumerate(hooks.along(scaled or slopes, 0.7, 0.3))
    )
    choices = [rounder.choices(limit, ROUND_CEILING) for limit in limits]
    upper, tight = (tuple(choice[i] for choice in choices) for i in (-1, 0))
    fields = problem_fields(problem)
    fields["to_last_atom"] = to_last_atom
    table = Table(
        **fields,
        digits=rounder.digits,
        segments=len(slopes),
        error=rounder.nearest(cells.error),
        boundaries=tuple(map(rounder.nearest, cells.boundaries)),
        probabilities=tuple(map(rounder.nearest, cells.probabilities)),
        means=tuple(map(rounder.nearest, cells.means)),
        slopes=slopes,
        lower_intercepts=lower,
        upper_intercepts=upper,
        gap=ZERO,
        ends=optimum.ends,
        scaled_slopes=scaled,
    )
    if tight != upper and holds(replace(table, upper_intercepts=tight)):
        table = replace(table, upper_intercepts=tight)
    table = replace(table, gap=written_gap(table))
    columns = (table.boundaries, table.probabilities, table.means, slopes, lower, upper)
    for column in ((table.error, table.gap if table.gap.is_finite() else ZERO), scaled, *columns):
        if not all(map(in_range, column)):
            raise out_of_range(table.segments)
    return table


def out_of_range(segments: int, most: int | None = None) -> InputError:
    """Return the refusal of a table that could not be read back. `most` segments would do."""
    advice = "Use fewer segments, or rescale"
    if most is not None:
        advice = f"Use at most {most:,} segments" if most > 1 else "Rescale the problem"
    return OutOfRangeError(
        f"The table of {segments:,} segments would hold a number outside the limit of "
        f"{MAGNITUDES}. {advice}."
    )


def tie_note(rounder: Rounder) -> str:
    """Return the sentence that says how near to a tie some numbers were proved to be."""
    return (
        f"Some numbers are proved to lie within {rounder.tie_distance:.0e} of a rounding boundary, "
        "but not on which side. Either neighbour counts as right."
    )
