"""A problem with its range in numbers.

The partition still covers the whole law. Only the error is confined to the range.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Number
from pwlgen.problem import Problem
from pwlgen.table.data import NO_ENDS, Ends


class Instance(NamedTuple):
    """A problem for one distribution, whose range has been worked out and checked."""

    problem: Problem
    ends: Ends = NO_ENDS
    levels: tuple[Fraction | None, Fraction | None] = (None, None)
    """The level of an end that is a quantile between atoms, and so only near its number."""
    extra_bits: int = 0
    """What the formulas lose to cancellation in a far tail or a narrow range."""
    fall_bits: int = 0
    """For a relative error, the powers of two that the function's tail falls by in the range."""
    outside: bool = False
    """Whether the range misses the support, so that an asymptote is exact on it."""
    negligible: bool = False
    """Whether it counts as outside only because the function is within 1e-300 of an asymptote."""
    ends_at_zero: bool = False
    """Whether a relative error's range reaches the atom at which the function becomes zero."""

    @property
    def to_end_atom(self) -> bool:
        """Whether the lower bound must follow the function all the way down to that atom."""
        return self.ends_at_zero and not self.outside

    @property
    def symmetric(self) -> bool:
        """Whether the optimum is its own mirror image (Theorem 5)."""
        problem, (low, high), (left, right) = self.problem, self.ends, self.levels
        if problem.relative or problem.given or not problem.distribution.symmetric:
            return False
        if left or right:
            return (left or 0) + (right or 0) == 1
        return low - problem.distribution.location == problem.distribution.location - high


class RangeCuts(NamedTuple):
    """The cuts at the two ends of a range, or None where it is open."""

    low: Cut | None
    high: Cut | None

    def clamp(self, x: Number, between: Callable[[Number, Number], Number]) -> Number:
        """Return the nearest point of the range: x itself, if that is certainly inside."""
        if self.low and not x >= self.low.x:
            x = self.low.x if x < self.low.x else between(x, self.low.x)
        if self.high and not x <= self.high.x:
            x = self.high.x if x > self.high.x else between(x, self.high.x)
        return x

    def misses(self, left: Cut, right: Cut) -> bool:
        """Whether the region between two cuts certainly lies outside the range."""
        low, high = self
        return bool((low and right.u <= low.u) or (high and left.u >= high.u))

    def meets(self, left: Cut, right: Cut) -> bool:
        """Whether it certainly reaches into the range. In balls, neither may be certain."""
        low, high = self
        return (not low or right.u > low.u) and (not high or left.u < high.u)
