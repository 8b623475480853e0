"""Several distributions cut at the same probabilities. A region has their largest error."""

from collections.abc import Sequence
from itertools import pairwise

from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Number
from pwlgen.numbers.roots import StalledError
from pwlgen.partition.layout import Layout
from pwlgen.solver.cutters.base import Cutter, Direction, Gradient, LawCutter


class SharedCutter(Cutter):
    """Its own cuts hold only a probability. Errors are in the units of the widest member."""

    def __init__(self, members: Sequence[LawCutter], layout: Layout) -> None:
        super().__init__(members[0].measure, layout)
        widest = max(member.measure.weight for member in members)
        self._members, self._weights = members, [m.measure.weight / widest for m in members]
        self._known: list[dict[Number, Cut]] = [{} for _ in members]

    def _own(self, index: int, cut: Cut) -> Cut:
        law, known = self._members[index].law, self._known[index]
        if cut.u in (0, 1):
            return law.top if cut.u else law.bottom
        if cut.u not in known:
            known[cut.u] = law.split(cut.u, next(reversed(known.values()), None))
        return known[cut.u]

    def errors(self, left: Cut, right: Cut) -> list[Number]:
        return [
            weight * member.error(self._own(i, left), self._own(i, right))
            for i, (member, weight) in enumerate(zip(self._members, self._weights, strict=True))
        ]

    def worst(self, left: Cut, right: Cut) -> int:
        """The first member with the largest error."""
        errors = self.errors(left, right)
        return errors.index(max(errors))

    def worst_members(self, coordinates: Sequence[Number]) -> set[int]:
        edges = self.layout.edges(self.law, list(map(self.cut, coordinates)))
        return {self.worst(left, right) for left, right in pairwise(edges)}

    def cut(self, coordinate: Number) -> Cut:
        if not 0 < coordinate < 1:
            raise StalledError
        return Cut(self.law.zero, coordinate, self.law.zero)

    def error_scale(self) -> Number:
        return max(w * m.error_scale() for m, w in zip(self._members, self._weights, strict=True))

    def error(self, left: Cut, right: Cut) -> Number:
        return max(self.errors(left, right))

    def gradient(self, left: Cut, right: Cut) -> Gradient:
        if not right.u > left.u:
            raise StalledError
        i = self.worst(left, right)
        error, weight, pull, push = self._members[i].gradient(
            self._own(i, left), self._own(i, right)
        )
        return Gradient(error * self._weights[i], weight / self._weights[i], pull, push)

    def next_cut(self, line: Cut | None, error: Number, direction: Direction) -> Cut | None:
        reached = []
        for i, (member, weight) in enumerate(zip(self._members, self._weights, strict=True)):
            if cut := member.next_cut(line and self._own(i, line), error / weight, direction):
                self._known[i][cut.u] = cut
                reached.append(cut.u)
        if not reached:
            return None
        return Cut(self.law.zero, min(reached) if direction > 0 else max(reached), self.law.zero)
