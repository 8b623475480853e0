"""The tables of one distribution."""

from pwlgen.api.arguments import (
    FunctionName,
    Masses,
    Range,
    Size,
    is_percentage,
    problem_of,
    size_of,
)
from pwlgen.api.caveats import add_caveats, compare_with_optimum, warn_of_assumed_tails
from pwlgen.distributions.base import Distribution
from pwlgen.formats.demand_words import note_assumptions
from pwlgen.minimax import Minimax, solved
from pwlgen.numbers.decimals import Numeric, exactly
from pwlgen.problem import Problem
from pwlgen.problem.checks import checked_range
from pwlgen.table.result import Table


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
    """Return proved piecewise linear lower and upper bounds, with the least largest error.

    This is the minimax table of Rossi, Tarim, Prestwich and Hnich (arXiv:1307.1708).

    As in that paper, the default function is the expected leftover, E[max(x - X, 0)], and not the
    shortage. For the expected shortage, E[max(X - x, 0)], give `function="loss"`.

    Args:
        segments: The number of lines in each bound. Give at most one of `segments`, `regions` and
            `max_error`; the default is 11 segments. A demand with few possible values gets its
            exact table, which may have fewer.
        regions: The number of regions into which the demand is cut, one fewer than the segments.
        max_error: Take the fewest segments that reach this error. A percentage, such as "1%",
            makes the error relative.
        digits: The significant digits of each number; 17 by default.
        distribution: The demand X, such as `Poisson(mean=20)` or a SciPy distribution. The
            default is the standard normal.
        function: "complementary", the leftover, which is the default; or "loss", the shortage.
        range: Count the error only for x in `(low, high)` or "LOW..HIGH". An end may be open
            (None), or a quantile such as "99.9%". The lines remain bounds for every x. By default
            every x counts, but a relative error stops at the quantile 0.01% or 99.99%, on the
            side where the function falls to zero.
        relative: Whether the error is a fraction of the function. By default it is absolute.
        probabilities: "equal", or a list of the regions' masses, in place of the optimal ones.

    Returns:
        A `Table`. Its `lines` and `constraints` put it into a model.

    Raises:
        InputError: If an argument is wrong, or the problem has no answer within the limits.
        SolverError: If the table could not be computed or proved.

    >>> solve(segments=5, digits=6).error
    Decimal('0.0339052')
    >>> from pwlgen import Normal
    >>> solve(max_error="0.01", distribution=Normal(mean=20, sd=5), function="loss").segments
    19
    """
    ends, relative = checked_range(range), relative or is_percentage(max_error)
    problem = problem_of(distribution, function, ends, relative, probabilities)
    (table,) = solve_sizes(problem, size_of(problem, segments, regions, max_error, digits))
    note_assumptions([table])
    warn_of_assumed_tails([table], ends)
    return table


@exactly
def solve_sizes(problem: Problem, size: Size) -> list[Table]:
    """Return a problem's table for each count of segments, or the one that an error needs."""
    tables = solved(Minimax(problem, size.digits), size.counts, size.max_error)
    add_caveats(tables)
    for table in tables:
        compare_with_optimum(table)
    return tables
