"""The one question that the solver and the proof ask: what is the error of a region?

A region is the part of a law between two cuts. Its error is how far the tangents at those cuts fall
below the function, which is most at its mean (Lemma 12). All work is on C(x) = E[max(x - X, 0)],
since L differs from it by a straight line (Lemma 3). With a range the partition still covers the
whole law, and only the error is confined to the range.

An *end atom* is the least or the greatest value, if it has a probability of its own. A *member* is
one of the distinct distributions of items that share their probabilities.

An `Instance` is one member's problem in numbers, and an `ErrorMeasure` measures its regions. A
`Layout` says which regions are unknown, and a `Candidate` is the solver's proposal for them.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from pwlgen.distributions.law import Cut, Law
from pwlgen.errors import UndecidedError
from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.numbers.balls import arb, is_ball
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
        return self.problem.distribution.unit(self.law.arithmetic)

    @property
    def weight(self) -> Number:
        """The factor that makes an error comparable with another distribution's."""
        return self.law.one if self.problem.relative else self.scale

    def standardised(self, x: Decimal | Fraction) -> Number:
        """Return a point in the law's own units."""
        return self.problem.distribution.standardised(x, self.law.arithmetic)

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
        value = height(law, x)
        if x is mean:
            distance = value - left.line(x)
        elif range_cuts.misses(left, right):
            distance = law.zero
        else:
            distance = value - law.arithmetic.larger(left.line(x), right.line(x))
            if not range_cuts.meets(left, right):
                distance = law.arithmetic.between(distance, law.zero)
        return Region(mean, x, value, self.metric.error(distance, x, value))


class Layout(NamedTuple):
    """The number of regions, and what is known of the optimal ones before the search.

    A symmetric optimum is its own mirror image (Theorem 5), so only its left half is computed.
    The normal's five segments, for instance, have four regions, but leave one cut to be found.
    Where a relative error counts up to the atom at which the function reaches zero, that atom is a
    region of its own, and only the others are computed.
    """

    regions: int
    symmetric: bool = False
    pinned_by: Instance | None = None
    """The instance whose end atom is the outermost region."""

    @property
    def computed(self) -> int:
        """How many regions are searched for. They have one free cut fewer between them."""
        if self.pinned_by:
            return self.regions - 1
        return (self.regions + 1) // 2 if self.symmetric else self.regions

    @property
    def has_middle_region(self) -> bool:
        """Whether the last computed region is its own mirror image."""
        return self.symmetric and self.regions % 2 == 1

    def start(self, measure: ErrorMeasure) -> Cut:
        """Return the left edge of the first computed region."""
        if self.pinned_by and measure.problem.vanishing_side == 0:
            return measure.pinned_cut(self.pinned_by)
        return measure.law.bottom

    def end(self, measure: ErrorMeasure, last: Cut) -> Cut:
        """Return the right edge of the last computed region, whose left edge is `last`."""
        law = measure.law
        if self.pinned_by and measure.problem.vanishing_side == 1:
            return measure.pinned_cut(self.pinned_by)
        if not self.symmetric:
            return law.top
        if self.has_middle_region:
            return Cut(-last.x, 1 - last.u, last.partial)
        return Cut(law.zero, law.one / 2, -law.complementary_loss(law.zero))

    def edges(self, measure: ErrorMeasure, cuts: Sequence[Cut]) -> list[Cut]:
        """Return the edges of the computed regions, given the free cuts between them."""
        edges = [self.start(measure), *cuts]
        return [*edges, self.end(measure, edges[-1])]


class Candidate(NamedTuple):
    """Three partitions that the solver proposes, as the coordinates of their free cuts.

    The proof trusts none of them. `centre` is meant to be nearly optimal, `low` to lie wholly left
    of the optimum, and `high` wholly right of it.
    """

    layout: Layout
    centre: Sequence[Number]
    low: Sequence[Number]
    high: Sequence[Number]
    pivot: int
    """The one region, counted from 0, whose error `low` and `high` leave uncontrolled."""
    bits: int
    """The precision at which it was found, or that it takes to check it."""


def height(law: Law, x: Number) -> Number:
    """Return C(x). Over a ball it moves no further than x does, since its slope is from 0 to 1."""
    if not is_ball(x):
        return law.complementary_loss(x)
    radius = x.rad()
    if not x.is_finite():
        raise UndecidedError("A region is too narrow for the working precision.")
    return law.complementary_loss(law.arithmetic.middle(x)) + arb(0, radius)
