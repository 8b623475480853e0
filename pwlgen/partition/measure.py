"""The one question that the solver and the proof ask: what is the error of a region?

All work is on C(x) = E[max(x - X, 0)], since L differs from it by a straight line (Lemma 3).
"""

from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.partition.ranges import Instance, RangeCuts


class AbsoluteMetric:
    """The error of a lower bound is its distance below the function."""

    def error(self, distance: Number, x: Number, height: Number) -> Number:
        """Return the error of a lower bound that lies this far below C(x) = height."""
        return distance

    def allowed(self, cut: Cut, error: Number) -> Number:
        """Return the distance at a cut's x that makes this error."""
        return error

    def lowered(self, cut: Cut, error: Number) -> Cut:
        """Return the tangent, at a cut's x, of the curve that has this error everywhere."""
        return Cut(cut.x, cut.u, cut.partial + error)


class RelativeMetric(AbsoluteMetric):
    """The error is 1 - lower/f, which stays finite where the stated f/lower - 1 does not."""

    def __init__(self, asymptote: Cut) -> None:
        """The function f is C less this line."""
        self._asymptote = asymptote

    def error(self, distance: Number, x: Number, height: Number) -> Number:
        return distance if distance == 0 else distance / (height - self._asymptote.line(x))

    def allowed(self, cut: Cut, error: Number) -> Number:
        zero = self._asymptote
        return error * ((cut.u - zero.u) * cut.x - (cut.partial - zero.partial))

    def lowered(self, cut: Cut, error: Number) -> Cut:
        _, u, partial, _ = self._asymptote
        return Cut(
            cut.x, cut.u - error * (cut.u - u), cut.partial - error * (cut.partial - partial)
        )


class Region(NamedTuple):
    """The part of a distribution between two cuts, and the error of the lower bound there."""

    mean: Number
    point: Number
    """Where the error peaks: the point of the range that is nearest to the mean."""
    height: Number
    """C at that point."""
    error: Number


class ErrorMeasure:
    """Measures the regions of one instance, standardised, in one arithmetic."""

    def __init__(self, instance: Instance, arithmetic: Arithmetic) -> None:
        self.instance, self.problem = instance, instance.problem
        problem, distribution = instance.problem, instance.problem.distribution
        self.law = law = distribution.law(arithmetic)
        self._factor = distribution.irrational_factor(arithmetic) or law.one
        self.metric = AbsoluteMetric()
        if problem.relative:
            self.metric = RelativeMetric(law.top if problem.vanishing_side else law.bottom)
        self.range_cuts = RangeCuts(*map(self._range_cut, instance.ends, instance.levels))
        self.end_atom: Cut | None = None
        """The cut that parts the atom where the function reaches zero from the rest."""
        if instance.to_end_atom:
            edge = distribution.standard_support[problem.vanishing_side]
            assert edge is not None
            self.end_value = arithmetic.number(edge)
            self.end_atom = law.end_atom(problem.vanishing_side)
            # Beyond that atom the function and the bound are both zero.
            if problem.vanishing_side:
                self.range_cuts = RangeCuts(self.range_cuts.low, law.top._replace(x=self.end_value))
            else:
                self.range_cuts = RangeCuts(self.end_atom, self.range_cuts.high)
        self._pinned: Cut | None = None

    def _range_cut(self, end: Decimal, level: Fraction | None) -> Cut | None:
        cut = self.law.at(self.standardised(end)) if end.is_finite() else None
        return self.split(level, cut) if level else cut

    @cached_property
    def scale(self) -> Number:
        """The length of one standardised unit."""
        return self.law.arithmetic.number(self.problem.distribution.scale) * self._factor

    @property
    def weight(self) -> Number:
        """The factor that makes an error comparable with another distribution's."""
        return self.law.one if self.problem.relative else self.scale

    def standardised(self, x: Decimal | Fraction) -> Number:
        """Return a point in the law's own units."""
        distribution, number = self.problem.distribution, self.law.arithmetic.number
        z = (Fraction(x) - Fraction(distribution.location)) / Fraction(distribution.scale)
        return number(z) / self._factor if z else self.law.zero

    def split(self, u: Fraction, near: Cut | None = None, tolerance: Number | None = None) -> Cut:
        """Return the cut at an exact probability, as `Law.split` does."""
        law, distribution = self.law, self.problem.distribution
        if distribution.symmetric and not distribution.discrete and 2 * u == 1:
            return law.at(law.zero)._replace(u=law.one / 2)
        return law.split(law.arithmetic.number(u), near, tolerance)

    def pinned_cut(self, owner: Instance) -> Cut:
        """Return the cut at the probability where the end atom of `owner` begins."""
        if owner is self.instance and self.end_atom:
            return self.end_atom
        if self._pinned is None:
            atom = ErrorMeasure(owner, self.law.arithmetic).end_atom
            assert atom
            self._pinned = self.law.split(atom.u)._replace(u=atom.u)
        return self._pinned

    def in_end_atom(self, cut: Cut) -> bool:
        """Whether the end atom is certainly all that lies beyond a cut."""
        if self.end_atom is None or cut is self.end_atom:
            return self.end_atom is not None
        if self.problem.vanishing_side:
            return cut.u >= self.end_atom.u
        return cut.u <= self.end_atom.u

    def height(self, x: Number) -> Number:
        """Return C(x)."""
        return self.law.complementary_loss(x)

    def region(self, left: Cut, right: Cut, mean: Number | None = None) -> Region:
        """Measure the region between two cuts. Its `mean` may be given, if it is known exactly.

        The error peaks where the two tangents meet, which is at the mean (Lemma 12).
        """
        law, range_cuts = self.law, self.range_cuts
        if self.end_atom and self.in_end_atom(left if self.problem.vanishing_side else right):
            x = self.end_value
            return Region(x, x, x - law.mean if self.problem.vanishing_side else law.zero, law.zero)
        if mean is None:
            mean = (right.partial - left.partial) / (right.u - left.u)
        x = range_cuts.clamp(mean, law.arithmetic.between) if any(range_cuts) else mean
        height = self.height(x)
        if x is mean:
            distance = height - left.line(x)
        elif range_cuts.misses(left, right):
            distance = law.zero
        else:
            distance = height - law.arithmetic.larger(left.line(x), right.line(x))
            if not range_cuts.meets(left, right):
                distance = law.arithmetic.between(distance, law.zero)
        return Region(mean, x, height, self.metric.error(distance, x, height))
