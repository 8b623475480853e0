"""Several distributions cut at the same probabilities. A region has their largest error."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from pwlgen import hooks
from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Number, StalledError
from pwlgen.partition.regions import Layout
from pwlgen.solver.cutters.base import Cutter, Direction, Gradient, LawCutter


class SharedCutter(Cutter):
    """Cuts several laws at once. Its cuts hold only a probability, and `unit` is the widest's."""

    def __init__(self, members: Sequence[LawCutter], layout: Layout) -> None:
        super().__init__(members[0].measure, layout)
        self.unit = max(member.unit for member in members)
        self._members, self._weights = members, [member.unit / self.unit for member in members]
        self._known: list[dict[Number, Cut]] = [{} for _ in members]
        self._levels: list[list[Number]] = [[] for _ in members]
        """For each member, the rising probabilities of the cuts that it had to search for."""

    def _own(self, index: int, cut: Cut) -> Cut:
        """Return one member's cut at a shared probability."""
        law, known = self._members[index].law, self._known[index]
        if cut.u not in known:
            if cut.u in (0, 1):
                return law.top if cut.u else law.bottom
            levels = self._levels[index]
            place = bisect_left(levels, cut.u)
            beside = levels[max(place - 1, 0) : place + 1]
            near = known[min(beside, key=lambda u: abs(u - cut.u))] if beside else None
            known[cut.u] = law.split(cut.u, near)
            levels.insert(place, cut.u)
        return known[cut.u]

    def _error_of(self, index: int, left: Cut, right: Cut) -> Number:
        error = self._members[index].error(self._own(index, left), self._own(index, right))
        return self._weights[index] * error

    def worst(self, left: Cut, right: Cut) -> int:
        if len(self._members) == 1:
            return 0
        return max(range(len(self._members)), key=lambda i: self._error_of(i, left, right))

    def widest_first(self) -> list[int]:
        """Return the members' numbers, those that are likely to set the error first."""
        sizes = [w * m.error_scale() for m, w in zip(self._members, self._weights, strict=True)]
        return sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True)

    def worse_members(self, coordinates: Sequence[Number], binding: Sequence[int]) -> list[int]:
        """Return the member with the largest error in each region, unless a binding one has it."""
        law, worse = self.law, []
        cuts = [self.cut(float(u) if isinstance(law.one, float) else u) for u in coordinates]
        # Members that are the same but for rounding noise need only one of them solved.
        margin = 1 + law.one / 2 ** (law.arithmetic.bits * 3 // 5)
        for left, right in hooks.along(list(pairwise(self.layout.edges(self.measure, cuts)))):
            errors = [self._error_of(i, left, right) for i in range(len(self._members))]
            if max(errors) > margin * max(law.zero, *(errors[i] for i in binding)):
                worse.append(errors.index(max(errors)))
        return list(dict.fromkeys(worse))

    def cut(self, coordinate: Number) -> Cut:
        if not 0 < coordinate < 1:
            raise StalledError
        return Cut(self.law.zero, coordinate, self.law.zero)

    def error_scale(self) -> Number:
        return max(w * m.error_scale() for m, w in zip(self._members, self._weights, strict=True))

    def error(self, left: Cut, right: Cut) -> Number:
        return max(self._error_of(i, left, right) for i in range(len(self._members)))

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
            cut = member.next_cut(line and self._own(i, line), error / weight, direction)
            if cut:
                self._known[i][cut.u] = cut
                reached.append(cut.u)
        if not reached:
            return None
        return Cut(self.law.zero, min(reached) if direction > 0 else max(reached), self.law.zero)
