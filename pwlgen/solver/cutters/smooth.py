"""Laws with a density, whose greedy cuts take a root finder."""

from collections.abc import Callable, Sequence

from pwlgen.distributions.law import Continuous, Cut
from pwlgen.numbers.arithmetic import Number, StalledError, approach_root
from pwlgen.solver.cutters.base import Direction, LawCutter, rise


class SmoothCutter(LawCutter):
    """Cuts a law with a density. The coordinate of a cut is its boundary."""

    law: Continuous
    two_sided = False

    def cut(self, coordinate: Number) -> Cut:
        return self.law.cut(coordinate)

    def coordinate(self, cut: Cut) -> Number:
        return cut.x

    def move(self, cut: Cut, shift: Number) -> Number:
        return shift / cut.density

    def remainder(self, error: Number, edges: Sequence[Cut], shifts: Sequence[Number]) -> Number:
        distances = [s * s / cut.density for s, cut in zip(shifts, edges[1:], strict=False)]
        if not self._relative:
            return max(distances)
        # A distance counts most where the function is least, at the far side of the next region.
        low, high = self.measure.range_cuts
        beyond = [*edges[2:-1], high] if self._vanishing_side else [low, *edges[1:-2]]
        size, one = self.measure.metric.allowed, self.law.one
        return max(d / size(cut, one) for d, cut in zip(distances, beyond, strict=True) if cut)

    def _breakpoint(self, line: Cut, error: Number, direction: Direction) -> Cut | None:
        law, metric = self.law, self.measure.metric
        entry, exit = self.measure.range_cuts[::direction]
        if (
            metric.lowered(law.top if direction > 0 else law.bottom, error).u - line.u
        ) * direction <= 0:
            return None

        def share(cut: Cut) -> tuple[Number, Number]:
            allowed = metric.allowed(cut, error)
            part = rise(line, cut, cut.x) / allowed
            slope = metric.lowered(cut, part * error).u if self._relative else cut.u
            return part, (slope - line.u) / allowed

        origin = entry if entry and (entry.u - line.u) * direction > 0 else line
        if line.density and not origin.density:
            origin = origin._replace(density=line.density)
        # The density far out in a tail says nothing of how far to go, so start from the mean.
        origin = origin if line.density or (origin.x - law.mean) * direction > 0 else line
        return self._walk(origin, share, error, direction, exit)

    def _tangent(self, line: Cut, point: Cut, error: Number, direction: Direction) -> Cut | None:
        x, allowed = point.x, self.measure.metric.allowed(point, error)

        def share(cut: Cut) -> tuple[Number, Number]:
            return 1 - rise(line, cut, x) / allowed, (cut.x - x) * cut.density / allowed

        return self._walk(point, share, error, direction)

    def _walk(
        self,
        origin: Cut,
        share: Callable[[Cut], tuple[Number, Number]],
        error: Number,
        direction: Direction,
        limit: Cut | None = None,
    ) -> Cut:
        """Return the cut where a share of the error reaches 1. It grows like a square."""
        law, cut, sqrt = self.law, origin, self.law.arithmetic.sqrt

        def mismatch(t: Number) -> tuple[Number, Number]:
            nonlocal cut
            cut = law.at(direction * t)
            size, slope = share(cut)
            root = sqrt(size) if size > 0 else law.zero
            return root - 1, direction * slope / (2 * root) if root else law.zero

        low: Number | None
        if origin.density:
            distance = self.measure.metric.allowed(origin, error)
            if self.measure.end_atom:
                # At that atom the function is zero, and so would the stride be.
                distance = max(distance, error * error / 2**20)
            low, stride = direction * origin.x, sqrt(2 * distance / origin.density)
            start = low + stride
        else:
            end = law.low if direction > 0 else law.high
            low, stride = end and direction * end, law.complementary_loss(law.mean)
            start = direction * law.mean
        close = self._close * (1 - error) if self._relative else self._close
        near, high = False, limit and direction * limit.x
        if high is not None and start >= high:
            start = high - (stride if low is None else min(stride, (high - low) / 2))
        for _, value in approach_root(mismatch, start, stride, low, high):
            # One more Newton step squares a small mismatch, with no tolerance for noise to miss.
            if abs(value) < close * (1 if near else self._close**2):
                return cut
            near = near or abs(value) < close
        raise StalledError
