"""The law of a count or a total, from the running sums of its masses."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from fractions import Fraction

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.discrete import Discrete
from pwlgen.distributions.law import Cut
from pwlgen.distributions.sums import Sums, Weights
from pwlgen.numbers.arithmetic import Arithmetic

LEAST_SCALE_BITS = 384
SUM_GUARD_BITS = 128
"""Covers the units lost in a sum, times the values that they are multiplied by."""


def scale_bits(arithmetic: Arithmetic) -> int:
    """The binary places that masses are held to, for use in this arithmetic.

    They are rounded up so far that the arithmetics of an ordinary table share their sums.
    """
    return max(LEAST_SCALE_BITS, -(-(arithmetic.bits + SUM_GUARD_BITS) // 128) * 128)


class Summed(Discrete):
    """Converts only the atoms that a search visits. Z is (value - centre) / unit."""

    def __init__(
        self,
        arithmetic: Arithmetic,
        distribution: Distribution,
        sums: Sums,
        exact_weights: Callable[[int], Weights | None] | None = None,
        unit: int = 1,
    ) -> None:
        """`exact_weights(size)` has the true masses of the values below `size`, if it can."""
        super().__init__(arithmetic, distribution.standard_mean, symmetric=distribution.symmetric)
        low, high = (None if v is None else Fraction(v) for v in distribution.standard_support)
        self._twice_centre, self._twice_unit = int(-2 * unit * (low or 0)), 2 * unit
        self._last = None if high is None else int((high - (low or 0)) * unit)
        self._sums, self._visited = sums, dict[int, Cut | None]()
        negligible = sums.total >> arithmetic.bits + 20
        self._enough = sums.total - negligible if sums.slack else sums.total
        self._exact_weights = exact_weights if arithmetic.exact and sums.slack else None
        self._head, self._head_size = sums, 0
        if sums.values[0]:
            self.before = self._cut(sums.values[0], 0, 0, sums.total, sums.slack)

    def _cut(self, value: int, mass: int, moment: int, total: int, slack: int) -> Cut:
        a, centre, unit = self.arithmetic, self._twice_centre, self._twice_unit
        x, moment = a.ratio(2 * value - centre, unit), 2 * moment - centre * mass
        if not (slack and a.rigorous):
            return Cut(x, a.ratio(mass, total), a.ratio(moment, total * unit))
        # The slack could lie anywhere before the next atom. At zero it adds nothing to the moment.
        values = self._sums.values
        following = values[min(bisect_left(values, value + 1), len(values) - 1)]
        reach = slack * max(2 * value, 2 * following - 2, centre)
        return Cut(x, a.near(mass, slack, total), a.near(moment, reach, total * unit))

    def _index_near(self, x: float) -> int:
        value = math.floor(x * self._twice_unit + self._twice_centre) // 2
        return bisect_right(self._sums.values, value, hi=len(self._sums.masses))

    def _index_reaching(self, u: float) -> int:
        top, bottom = u.as_integer_ratio()
        return bisect_left(self._sums.masses, top * self._sums.total // bottom)

    def _last_index(self) -> int | None:
        values = self._sums.values
        index = bisect_left(values, self._last or 0)
        return index if self.atom(index) and values[index] == self._last else None

    def atom(self, index: int) -> Cut | None:
        if index not in self._visited:
            held = self._sums.holds(index, self._enough)
            self._visited[index] = self._converted(index) if held else None
        return self._visited[index]

    def _converted(self, index: int) -> Cut:
        sums, value = self._sums, self._sums.values[index]
        if value == self._last:
            x = self.arithmetic.ratio(2 * value - self._twice_centre, self._twice_unit)
            return self.top._replace(x=x)
        place = self._place_in_head(index)
        if place is not None:
            head = self._head
            return self._cut(value, head.masses[place], head.moment(place), head.total, 0)
        return self._cut(value, sums.masses[index], sums.moment(index), sums.total, sums.slack)

    def _place_in_head(self, index: int) -> int | None:
        """Fractions decide the ties that balls cannot, so an exact arithmetic gets them."""
        values = self._sums.values
        if not self._exact_weights or index + 1 >= len(values):
            return None
        if values[index + 1] >= self._head_size:
            size = values[index + 1] * 3 // 2 + 8
            # Long fractions are slow, so they wait until a rising precision hints at a tie.
            weights = self._exact_weights(size) if size <= self.arithmetic.bits**2 // 1000 else None
            if not weights:
                return None
            self._head, self._head_size = Sums(weights), size
        place = bisect_left(self._head.values, values[index + 1]) - 1
        # A negligible atom may lie between this one and the next.
        return place if self._head.values[place] == values[index] else None

    def beyond(self) -> Cut:
        index = min(bisect_left(self._sums.masses, self._enough), len(self._sums.masses) - 1)
        if self._sums.values[index] == self._last:
            return self.top
        # A window ends where Z is positive, so both sums only rise.
        last, between = self.after(index), self.arithmetic.between
        return Cut(last.x, between(last.u, self.one), between(last.partial, self.mean))
