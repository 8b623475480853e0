"""The table that users get."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from operator import sub
from typing import TYPE_CHECKING, Any, Literal

from pwlgen.distributions.base import Distribution
from pwlgen.errors import InputError, unknown_name
from pwlgen.limits import SAFE_SLOPE
from pwlgen.numbers.arrays import elementwise
from pwlgen.numbers.binary import DOUBLE, Binary
from pwlgen.numbers.decimals import Numeric, exactly
from pwlgen.numbers.interval import Interval
from pwlgen.numbers.rounding import Rounder
from pwlgen.problem import WHOLE_LINE, Problem, function_named
from pwlgen.table.envelope import Line
from pwlgen.table.gap import NO_ENDS, Ends, largest_gap
from pwlgen.table.lines import lower_intercepts, upper_intercepts

if TYPE_CHECKING:
    from pwlgen.table.curve import Curve

Bound = Literal["lower", "upper"]


@dataclass(frozen=True, repr=False)
class Table:
    """The minimax piecewise linear bounds of one loss function.

    Each bound is the maximum of its `segments` lines. `error`, `boundaries`, `probabilities`,
    `means` and `slopes` are the optimum, correctly rounded to `digits`. The intercepts are rounded
    outward, so the lines are bounds as written, each within `gap` of the function.

    `error` and `gap` hold for x in `range`, and with `relative` they are fractions of the function.
    """

    distribution: Distribution
    function: str
    digits: int
    segments: int
    error: Decimal
    boundaries: tuple[Decimal, ...]
    probabilities: tuple[Decimal, ...]
    means: tuple[Decimal, ...]
    slopes: tuple[Decimal, ...]
    lower_intercepts: tuple[Decimal, ...]
    upper_intercepts: tuple[Decimal, ...]
    gap: Decimal
    item: str | None = None
    range: tuple[str, str] = WHOLE_LINE
    ends: Ends = NO_ENDS
    """The range in numbers. A quantile that is no atom is rounded outward."""
    relative: bool = False
    given: str = ""
    peers: tuple[Distribution, ...] = ()
    scaled_slopes: tuple[Decimal, ...] = ()
    """The upper bound's slopes, if they are not the lower bound's."""
    to_last_atom: bool = False
    """Whether the range of a relative error, or a peer's, runs to where the function is zero."""

    @property
    def upper_slopes(self) -> tuple[Decimal, ...]:
        return self.scaled_slopes or self.slopes

    @property
    def partition(self) -> str:
        return self.problem.partition

    @property
    def problem(self) -> Problem:
        return Problem(
            self.distribution,
            function_named(self.function),
            self.range,
            self.relative,
            self.given,
            self.peers,
            self.to_last_atom,
        )

    def lines(self, bound: Bound, *, min_slope: Numeric = 0) -> list[tuple[float, float]]:
        """The (slope, intercept) pairs of one bound, as floats that are still a bound.

        Lines with a slope nearer to zero than `min_slope` are flattened outward into one.
        """
        if min_slope == 0:
            return binary_lines(self, bound, DOUBLE)
        from pwlgen.table.flattening import for_solvers

        return for_solvers(self, min_slope).named(bound)

    def constraints(
        self,
        x: Any,
        y: Any,
        bound: Bound,
        *,
        mean: Any = None,
        sd: Any = None,
        min_slope: Numeric = SAFE_SLOPE,
    ) -> list[Any]:
        """`y >= slope * x + intercept` for each line, in the library that x and y come from.

        `mean` and `sd`, numbers or expressions, scale a table made with mean 0 and sd 1.
        """
        from pwlgen.table.constraints import comparisons, scaled_comparisons
        from pwlgen.table.flattening import for_solvers

        lines = for_solvers(self, min_slope).named(bound)
        if mean is None and sd is None:
            return comparisons(lines, x, y)
        return scaled_comparisons(self, lines, x, y, bound, mean, sd)

    def points(
        self,
        bound: Bound,
        low: Numeric | None = None,
        high: Numeric | None = None,
        *,
        min_slope: Numeric = SAFE_SLOPE,
    ) -> tuple[list[float], list[float]]:
        """The xs, from `low` to `high`, and the ys of a polyline that is still a bound.

        An end that is left out is that of the table's range, or else well past the last corner.
        """
        from pwlgen.table.flattening import for_solvers
        from pwlgen.table.points import polylines

        xs, ys = polylines(self, for_solvers(self, min_slope), [bound], low, high)
        return xs, ys

    def lower(self, x: Any) -> Any:
        """The lower bound at x, in floats. A list, an array or a Series gives one back."""
        return elementwise(self._curves["lower"].heights, x)

    def upper(self, x: Any) -> Any:
        """The upper bound at x, in floats. A list, an array or a Series gives one back."""
        return elementwise(self._curves["upper"].heights, x)

    @cached_property
    def _curves(self) -> dict[str, "Curve"]:
        from pwlgen.table.curve import Curve

        return {"lower": Curve(self.lines("lower")), "upper": Curve(self.lines("upper"))}

    def rows(self) -> list[dict[str, float | None]]:
        """One dictionary of floats for each line, as `pandas.DataFrame` takes them."""
        from pwlgen.table.display import rows

        return rows(self)

    def __repr__(self) -> str:
        from pwlgen.table.display import summary

        return f"<Table: {summary(self)}>"

    def _repr_html_(self) -> str:
        from pwlgen.table.display import html

        return html(self)


def problem_fields(problem: Problem) -> dict[str, Any]:
    """The fields of a Table that state this problem."""
    return {**vars(problem), "function": problem.function.name, "to_last_atom": False}


def written_lines(table: Table, bound: str) -> list[Line]:
    if bound == "lower":
        return list(zip(table.slopes, table.lower_intercepts, strict=True))
    return list(zip(table.upper_slopes, table.upper_intercepts, strict=True))


def written_gap(table: Table) -> Decimal:
    """What `gap` should be, given the table's lines."""
    if table.ends == NO_ENDS:
        widest = max(map(sub, table.upper_intercepts, table.lower_intercepts))
        return Rounder(table.digits).up(Interval.exact(widest))
    lower, upper = (written_lines(table, bound) for bound in ("lower", "upper"))
    # A certain demand's function is zero in its range, where any rounding is an endless fraction.
    relative = table.relative and table.distribution.atom_count != 1
    return largest_gap(lower, upper, table.ends, relative, table.digits)


@exactly
def binary_lines(table: Table, bound: str, binary: Binary) -> list[tuple[float, float]]:
    slopes = list(table.slopes)
    if slopes != sorted(slopes) or slopes[:: len(slopes) - 1] not in ([0, 1], [-1, 0]):
        raise InputError("This table's slopes are not those of a bound. Run verify on it.")
    if bound == "lower":
        intercepts = lower_intercepts(table.slopes, table.lower_intercepts, binary)
    elif bound == "upper":
        slopes, (low, high) = list(table.upper_slopes), table.ends
        touched = [min(max(mean, low), high) for mean in table.means]
        intercepts = upper_intercepts(slopes, table.upper_intercepts, touched, table.digits, binary)
    else:
        raise unknown_name("bound", str(bound), ("lower", "upper"))
    return list(zip(map(binary.nearest, slopes), intercepts, strict=True))
