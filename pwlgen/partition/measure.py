"""The one question that the solver and the proof ask: what is the error of a region?"""

from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.partition.metric import AbsoluteMetric, RelativeMetric
from pwlgen.partition.ranges import Instance, RangeCuts


class Region(NamedTuple):
    mean: Number
    point: Number
    """Where the error peaks: the point of the range that is nearest to the mean."""
    height: Number
    """C at that point."""
    error: Number


class ErrorMeasure:
    """One distribution's task in one arithmetic, standardised."""

    def __init__(self, instance: Instance, arithmetic: Arithmetic) -> None:
        self.instance, self.problem = instance, instance.problem
        distribution = instance.problem.distribution
        self.law = law = distribution.law(arithmetic)
        self._factor = distribution.irrational_factor(arithmetic) or law.one
        self.metric = (
            RelativeMetric(law, self.problem.function)
            if self.problem.relative
            else AbsoluteMetric()
        )
        self.range_cuts = RangeCuts.of(instance, lambda x: law.at(self.standardised(x)), self.split)

    @cached_property
    def scale(self) -> Number:
        """The length of one standardised unit."""
        return self.law.arithmetic.number(self.problem.distribution.scale) * self._factor

    @property
    def weight(self) -> Number:
        """Times this, an error can be compared with another distribution's."""
        return self.law.one if self.problem.relative else self.scale

    def standardised(self, x: Decimal | Fraction) -> Number:
        distribution, number = self.problem.distribution, self.law.arithmetic.number
        z = (Fraction(x) - Fraction(distribution.location)) / Fraction(distribution.scale)
        return number(z) / self._factor if z else self.law.zero

    def split(self, u: Fraction, near: Cut | None = None, tolerance: Number | None = None) -> Cut:
        law, distribution = self.law, self.problem.distribution
        if 2 * u == 1 and distribution.symmetric and not distribution.discrete:
            return law.at(law.zero)._replace(u=law.one / 2)
        return law.split(law.arithmetic.number(u), near, tolerance)

    def height(self, x: Number) -> Number:
        return self.law.complementary_loss(x)

    def region(self, left: Cut, right: Cut, mean: Number | None = None) -> Region:
        """The error peaks where the two tangents meet, at the mean (Lemma 12)."""
        law, range_cuts, between = self.law, self.range_cuts, self.law.arithmetic.between
        if mean is None:
            mean = (right.partial - left.partial) / (right.u - left.u)
        height = self.height(x := range_cuts.clamp(mean, between))
        if x is mean:
            distance = height - left.line(x)
        elif range_cuts.misses(left, right):
            distance = law.zero
        else:
            distance = height - law.arithmetic.larger(left.line(x), right.line(x))
            distance = distance if range_cuts.meets(left, right) else between(distance, law.zero)
        return Region(mean, x, height, self.metric.error(distance, x, height))
