"""What the search and Newton's method need from a kind of law.

To cut off a region with a given error: from a tangent of C, walk on to the breakpoint where C has
risen that far above it, and draw the other tangent from there.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Number
from pwlgen.numbers.roots import StalledError
from pwlgen.partition.layout import Layout
from pwlgen.partition.measure import ErrorMeasure

Direction = Literal[1, -1]


class Gradient(NamedTuple):
    """weight * d(error) = push * d(right.u) - pull * d(left.u)"""

    error: Number
    weight: Number
    pull: Number
    push: Number


class Cutter(ABC):
    """A partition stores each cut as a coordinate. Unless a kind knows better, that is its u."""

    two_sided = True
    """Between atoms a sweep can magnify a change exponentially once it has passed the region that
    sets the error. Sweeping toward that region from both sides is stable."""

    def __init__(self, measure: ErrorMeasure, layout: Layout) -> None:
        self.measure, self.law, self.layout = measure, measure.law, layout

    @abstractmethod
    def error_scale(self) -> Number:
        """About the error of N regions, times N^2."""

    @abstractmethod
    def error(self, left: Cut, right: Cut) -> Number: ...

    @abstractmethod
    def gradient(self, left: Cut, right: Cut) -> Gradient: ...

    @abstractmethod
    def next_cut(self, line: Cut | None, error: Number, direction: Direction) -> Cut | None:
        """None if the rest has no more than this error. A `line` of None stands for the middle of
        a region that is its own mirror image."""

    def cut(self, coordinate: Number) -> Cut:
        if not 0 < coordinate < 1:
            raise StalledError
        return self.law.cut(coordinate)

    def coordinate(self, cut: Cut) -> Number:
        return cut.u

    def move(self, cut: Cut, shift: Number) -> Number:
        """The change of coordinate that shifts this much probability."""
        return shift

    def remainder(self, error: Number, edges: Sequence[Cut], shifts: Sequence[Number]) -> Number:
        """The second-order change of the errors when the cuts shift."""
        shares = (
            shift / min(cut.u - left.u, right.u - cut.u)
            for shift, left, cut, right in zip(shifts, edges, edges[1:], edges[2:], strict=False)
        )
        return 8 * error * max(map(abs, shares)) ** 2

    def sweep(self, error: Number, direction: Direction) -> Iterator[Cut]:
        """The greedy cuts from one end of the computed regions."""
        law, layout = self.law, self.layout
        line: Cut | None = law.bottom
        if direction < 0:
            line = None if layout.has_middle_region else layout.end(law, law.bottom)
        end = law.one / 2 if layout.symmetric else law.one
        while (line := self.next_cut(line, error, direction)) and 0 < line.u < end:
            yield line


class LawCutter(Cutter):
    """For one distribution."""

    @abstractmethod
    def _breakpoint(self, line: Cut, error: Number, direction: Direction) -> Cut | None:
        """A cut whose x is where a tangent has this error."""

    @abstractmethod
    def _tangent(self, line: Cut, point: Cut, error: Number, direction: Direction) -> Cut | None:
        """The tangent that meets a line at the point's x, where the line has this error."""

    def error_scale(self) -> Number:
        law, (low, high), one = self.law, self.measure.range_cuts, self.law.one
        # A relative error with one region is usually infinite, and this suits the usual tails.
        scale = 8 * one if self.measure.problem.relative else self.error(law.bottom, law.top)
        if (
            low
            and high
            and (size := min(self.measure.metric.allowed(c, one) for c in (low, high))) > 0
        ):
            return min(scale, (high.u - low.u) * (high.x - low.x) / size)
        return scale

    def error(self, left: Cut, right: Cut) -> Number:
        if self._end_at_zero(left, right):
            return self.gradient(left, right).error
        return self.measure.region(left, right).error

    def _end_at_zero(self, left: Cut, right: Cut) -> Cut | None:
        """The end of the range in a region where a relative bound falls to zero.

        Its error would stop at 1. Following the other line below zero shows which way to go.
        """
        problem, range_cuts = self.measure.problem, self.measure.range_cuts
        if not problem.relative or problem.distribution.atom_count == 1:
            return None
        side = problem.vanishing_side
        outermost = right is self.law.top if side else left is self.law.bottom
        return range_cuts[side] if outermost and not range_cuts.misses(left, right) else None

    def gradient(self, left: Cut, right: Cut) -> Gradient:
        probability = right.u - left.u
        if not probability > self.law.zero:
            raise StalledError
        mean = (right.partial - left.partial) / probability
        low, high = self.measure.range_cuts
        end = self._end_at_zero(left, right)
        if low and (end is low if end else mean < low.x):
            point, below, distance = low, probability, rise(right, low, low.x)
        elif high and (end or mean > high.x):
            point, below, distance = high, self.law.zero, rise(left, high, high.x)
        else:
            point = self.law.at(mean)
            below = point.u - left.u
            distance = below * mean - (point.partial - left.partial)
        weight = probability
        if self.measure.problem.relative:
            size = self.measure.metric.allowed(point, self.law.one)
            distance, weight = distance / size, probability * size
            if point is not low and point is not high:
                below = self.measure.metric.lowered(point, distance).u - left.u
        pull, push = (probability - below) * (point.x - left.x), below * (right.x - point.x)
        return Gradient(distance, weight, pull, push)

    def next_cut(self, line: Cut | None, error: Number, direction: Direction) -> Cut | None:
        law, metric = self.law, self.measure.metric
        entry, exit = self.measure.range_cuts[::direction]

        def too_low(line: Cut, end: Cut) -> bool:
            return rise(line, end, end.x) > metric.allowed(end, error)

        if line is None:
            entry = law.at(law.zero)
        elif exit and ((line.u - exit.u) * direction >= 0 or not too_low(line, exit)):
            return None
        if entry and (
            line is None or ((entry.u - line.u) * direction >= 0 and too_low(line, entry))
        ):
            point: Cut | None = entry
            line = metric.lowered(entry, error)
        else:
            assert line
            point = self._breakpoint(line, error, direction)
        asymptote = law.top if direction > 0 else law.bottom
        if point is None or rise(line, asymptote, point.x) >= 0:
            return None
        return self._tangent(line, point, error, direction)


def rise(line: Cut, other: Cut, x: Number) -> Number:
    """How far one tangent lies above another, at x."""
    return (other.u - line.u) * x - (other.partial - line.partial)
