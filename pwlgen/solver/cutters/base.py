"""What the search and Newton's method need from a kind of law.

To cut off a region with a given error: from a tangent of C, walk on to the breakpoint where C has
risen that far above it, and draw the other tangent from there.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Number, StalledError
from pwlgen.partition.regions import ErrorMeasure, Layout

Direction = Literal[1, -1]


class Gradient(NamedTuple):
    """A region's error and its derivatives in the probabilities of its two edges.

    weight * d(error) = push * d(right.u) - pull * d(left.u)
    """

    error: Number
    weight: Number
    pull: Number
    push: Number


class Cutter(ABC):
    """Cuts regions of a given error, and measures regions for Newton's method.

    A partition stores each cut as one number, its coordinate. Unless a kind of law knows better,
    that is the cumulative probability u.
    """

    two_sided = True
    """Between atoms a sweep can magnify a change exponentially once it has passed the region that
    sets the error. Sweeping toward that region from both sides is stable."""

    def __init__(self, measure: ErrorMeasure, layout: Layout) -> None:
        self.measure, self.law, self.layout = measure, measure.law, layout
        self.unit = measure.weight
        """The error, in the user's terms, that this cutter counts as 1."""

    @abstractmethod
    def error_scale(self) -> Number:
        """Return about the error of N regions, times N^2."""

    @abstractmethod
    def error(self, left: Cut, right: Cut) -> Number:
        """Return the error of the region between two cuts."""

    @abstractmethod
    def gradient(self, left: Cut, right: Cut) -> Gradient:
        """Return that error with its derivatives."""

    @abstractmethod
    def next_cut(self, line: Cut | None, error: Number, direction: Direction) -> Cut | None:
        """Return the cut that ends a region of this error, or None if the rest has no more.

        A `line` of None stands for the middle of a region that is its own mirror image.
        """

    def worst(self, left: Cut, right: Cut) -> int:
        """Return the number of the member that has a region's error."""
        return 0

    def cut(self, coordinate: Number) -> Cut:
        """Return the cut at a coordinate."""
        if not self.law.zero < coordinate < self.law.one:
            raise StalledError
        return self.law.cut(coordinate)

    def coordinate(self, cut: Cut) -> Number:
        """Return the coordinate of a cut."""
        return cut.u

    def move(self, cut: Cut, shift: Number) -> Number:
        """Return the change of coordinate that shifts this much probability."""
        return shift

    def remainder(self, error: Number, edges: Sequence[Cut], shifts: Sequence[Number]) -> Number:
        """Return about the second-order change of the errors when the cuts shift."""
        shares = (
            shift / min(cut.u - left.u, right.u - cut.u)
            for shift, left, cut, right in zip(shifts, edges, edges[1:], edges[2:], strict=False)
        )
        return 8 * error * max(map(abs, shares)) ** 2

    def sweep(self, error: Number, direction: Direction) -> Iterator[Cut]:
        """Yield the greedy cuts from one end of the computed regions: +1 starts at the left."""
        layout, start = self.layout, self.layout.start(self.measure)
        end = layout.end(self.measure, start)
        line: Cut | None = start if direction > 0 else None if layout.has_middle_region else end
        low, high = start.u, self.law.one / 2 if layout.symmetric else end.u
        while (line := self.next_cut(line, error, direction)) and low < line.u < high:
            yield line


class LawCutter(Cutter):
    """A cutter for one distribution. A kind of law supplies the two halves of a greedy cut."""

    def __init__(self, measure: ErrorMeasure, layout: Layout, bits: int) -> None:
        """Greedy cuts that take a search get about this many bits right."""
        super().__init__(measure, layout)
        self._close = self.law.one / 2 ** (bits // 2)
        self._relative = measure.problem.relative
        self._vanishing_side = measure.problem.vanishing_side

    @abstractmethod
    def _breakpoint(self, line: Cut, error: Number, direction: Direction) -> Cut | None:
        """Return a cut whose x is where a tangent has this error."""

    @abstractmethod
    def _tangent(self, line: Cut, point: Cut, error: Number, direction: Direction) -> Cut | None:
        """Return the tangent that meets a line at the point's x, where the line has this error."""

    def error_scale(self) -> Number:
        law, (low, high), one = self.law, self.measure.range_cuts, self.law.one
        # A relative error with one region is usually infinite, and this suits the usual tails.
        scale = 8 * one if self.measure.problem.relative else self.error(law.bottom, law.top)
        if low and high:
            size = min(self.measure.metric.allowed(cut, one) for cut in (low, high))
            if size > 0 and not self.measure.end_atom:
                return min(scale, (high.u - low.u) * (high.x - low.x) / size)
        return scale

    def error(self, left: Cut, right: Cut) -> Number:
        if self._end_at_zero(left, right):
            return self.gradient(left, right).error
        if self.measure.instance.outside:
            return self.law.zero
        return self.measure.region(left, right).error

    def _end_at_zero(self, left: Cut, right: Cut) -> Cut | None:
        """Return the end of the range, in a region where a relative bound falls to zero.

        Its error would stop at 1. Following the other line below zero shows which way to go.
        """
        side, measure = self._vanishing_side, self.measure
        outermost = right is self.law.top if side else left is self.law.bottom
        if not (outermost and self._relative) or measure.range_cuts.misses(left, right):
            return None
        if measure.end_atom or measure.problem.distribution.atom_count == 1:
            return None
        return measure.range_cuts[side]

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
        if self._relative:
            size = self.measure.metric.allowed(point, self.law.one)
            distance, weight = distance / size, probability * size
            if point is not low and point is not high:
                below = self.measure.metric.lowered(point, distance).u - left.u
        pull, push = (probability - below) * (point.x - left.x), below * (right.x - point.x)
        return Gradient(distance, weight, pull, push)

    def next_cut(self, line: Cut | None, error: Number, direction: Direction) -> Cut | None:
        law, metric = self.law, self.measure.metric
        entry, exit = self.measure.range_cuts[::direction]
        if self.measure.instance.outside:
            return None
        if line and self.measure.in_end_atom(line):
            if (direction > 0) == bool(self._vanishing_side):
                return None
            # Such a line meets the function's last side at zero, and is a fixed fraction of it.
            side, zero = self.measure.end_atom, self._vanishing_side
            assert side
            if abs(side.u - line.u) > error * abs(side.u - zero):
                return side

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
    """Return how far one tangent lies above another, at x."""
    return (other.u - line.u) * x - (other.partial - line.partial)
