"""A range of x. The partition still covers the whole law, and only the error is confined."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Number
from pwlgen.problem import Problem
from pwlgen.table.gap import NO_ENDS, Ends


class Instance(NamedTuple):
    """A problem whose range has been worked out and checked."""

    problem: Problem
    ends: Ends = NO_ENDS
    levels: tuple[Fraction | None, Fraction | None] = (None, None)
    """For an end that is a smooth law's quantile, and so only near its number in `ends`."""
    extra_bits: int = 0
    """What the formulas lose to cancellation in a far tail or a narrow range."""
    outside: bool = False
    """Whether the range misses the support, so that an asymptote is exact on it."""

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
    """The ends of a range as cuts, or None where it is open."""

    low: Cut | None
    high: Cut | None

    @classmethod
    def of(
        cls, instance: Instance, at: Callable[[Decimal], Cut], split: Callable[[Fraction, Cut], Cut]
    ) -> "RangeCuts":
        return cls(
            *(
                split(level, at(end)) if level else at(end) if end.is_finite() else None
                for end, level in zip(instance.ends, instance.levels, strict=True)
            )
        )

    def clamp(self, x: Number, between: Callable[[Number, Number], Number]) -> Number:
        """The nearest point of the range: x itself, if that is certainly inside."""
        if self.low and not x >= self.low.x:
            x = self.low.x if x < self.low.x else between(x, self.low.x)
        if self.high and not x <= self.high.x:
            x = self.high.x if x > self.high.x else between(x, self.high.x)
        return x

    def misses(self, left: Cut, right: Cut) -> bool:
        low, high = self
        return bool((low and right.u <= low.u) or (high and left.u >= high.u))

    def meets(self, left: Cut, right: Cut) -> bool:
        """In balls this is more than not to miss."""
        low, high = self
        return (not low or right.u > low.u) and (not high or left.u < high.u)
