"""The numbers of a table. The other modules here work on them, and `result.Table` offers that
work to users as methods."""

from dataclasses import dataclass
from decimal import Decimal

from pwlgen.distributions.base import Distribution
from pwlgen.numbers.interval import Interval
from pwlgen.numbers.rounding import Rounder
from pwlgen.problem import WHOLE_LINE, Problem, function_named
from pwlgen.table.envelope import Line
from pwlgen.table.gap import NO_ENDS, Ends, largest_gap


@dataclass(frozen=True, repr=False)
class TableData:
    """The fields of a `Table`, whose docstring says what the public ones mean."""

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
        """The slopes of the upper lines. They differ from `slopes` only for a relative error."""
        return self.scaled_slopes or self.slopes

    @property
    def partition(self) -> str:
        """How the probabilities were chosen: "optimal", "given" or "shared"."""
        return self.problem.partition

    @property
    def problem(self) -> Problem:
        """The problem that the table answers. This is for pwlgen's own use."""
        return Problem(
            self.distribution,
            function_named(self.function),
            self.range,
            self.relative,
            self.given,
            self.peers,
            self.to_last_atom,
        )


def gap_between(table: TableData, lower: list[Line], upper: list[Line], digits: int) -> Decimal:
    """Return the gap that a table would have with these lines, rounded up to `digits`."""
    if table.ends == NO_ENDS:
        # The two bounds then have the same slopes.
        widest = max(above - below for (_, below), (_, above) in zip(lower, upper, strict=True))
        return Rounder(digits).up(Interval.exact(widest))
    # A certain demand's function is zero in its range, where any rounding is an endless fraction.
    relative = table.relative and table.distribution.atom_count != 1
    return largest_gap(lower, upper, table.ends, relative, digits)
