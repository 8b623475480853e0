"""Discrete laws held as whole numbers, which one table serves in all three arithmetics.

Each count/total is at most the true mass. What the counts lack of the total then bounds the error
of every sum, whether it was lost in rounding or in a tail.
"""

import threading
from array import array
from bisect import bisect_left, bisect_right
from collections import OrderedDict
from collections.abc import Callable, Hashable, MutableSequence, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate
from operator import mul
from typing import Any, NamedTuple, TypeVar
from weakref import WeakValueDictionary

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.discrete import Discrete
from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Arithmetic

GUARD_BITS = 128
"""Covers the units lost in a sum, times the values that they are multiplied by."""
LEAST_SCALE_BITS = 512
REMEMBERED_BYTES = 100 * 2**20


def scale_bits(arithmetic: Arithmetic) -> int:
    """Rounded up so far that the arithmetics of an ordinary table share their sums."""
    return max(LEAST_SCALE_BITS, -(-(arithmetic.bits + GUARD_BITS) // 128) * 128)


class Weights(NamedTuple):
    values: Sequence[int]
    """Rising, and none below zero."""
    counts: Sequence[int]
    total: int

    def moments(self) -> tuple[Fraction, Fraction]:
        """The mean and the variance."""
        products = list(map(mul, self.values, self.counts))
        mean = Fraction(sum(products), self.total)
        return mean, Fraction(sum(map(mul, self.values, products)), self.total) - mean**2


class Sums:
    """Running sums of weights. A true probability is at most `slack` units above its sum."""

    def __init__(self, weights: Weights) -> None:
        values, counts, self.total = weights
        # Machine integers take a fifth of the room.
        store: Callable[[list[int]], MutableSequence[int]] = list
        if self.total * (values[-1] + 1) < 2**63:
            store = partial(array, "q")
        self.values: Sequence[int] = array("q", values) if values[-1] < 2**63 else values
        self.masses = store(list(accumulate(counts)))
        self.moments = store(list(accumulate(map(mul, values, counts))))
        self.slack = self.total - self.masses[-1]

    @property
    def size(self) -> int:
        """About how many bytes it takes."""
        each = 24 if isinstance(self.masses, array) else 88 + self.total.bit_length() // 4
        return 1000 + each * len(self.masses)

    def is_symmetric(self) -> bool:
        """Whether the masses are the same from either end. They must be exact."""
        values, masses, last = self.values, self.masses, len(self.values) - 1
        return all(
            values[i] + values[last - i] == values[0] + values[last]
            and masses[i] + masses[last - i - 1] == self.total
            for i in range(last)
        )

    def holds(self, index: int, enough: int) -> bool:
        """Whether there is such an atom before the masses have come to `enough`."""
        return index < len(self.masses) and (not index or self.masses[index - 1] < enough)


S = TypeVar("S", bound=Sums)

_recent: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
_recent_bytes = 0
_recent_lock = threading.Lock()
_in_use: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()


def remembered(key: Hashable, make: Callable[[], S]) -> S:
    """The sums with this key, which are made only if they are neither in use nor recent.

    Items that share their probabilities are all visited in turn, many times over.
    """
    global _recent_bytes
    sums: S = _in_use.get(key) or make()
    with _recent_lock:
        _in_use[key] = sums
        size = sums.size
        _recent_bytes += size - _recent.pop(key, (None, 0))[1]
        _recent[key] = sums, size
        while _recent_bytes > REMEMBERED_BYTES and len(_recent) > 2:
            _recent_bytes -= _recent.popitem(last=False)[1][1]
    return sums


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
        if not slack:
            return Cut(x, a.ratio(mass, total), a.ratio(moment, total * unit))
        # The slack could lie anywhere before the next atom. At zero it adds nothing to the moment.
        values = self._sums.values
        following = values[min(bisect_left(values, value + 1), len(values) - 1)]
        reach = slack * max(2 * value, 2 * following - 2, centre)
        return Cut(x, a.near(mass, slack, total), a.near(moment, reach, total * unit))

    def _index_near(self, x: float) -> int:
        value = (x * self._twice_unit + self._twice_centre) / 2
        return bisect_right(self._sums.values, value, hi=len(self._sums.masses))

    def _index_reaching(self, u: float) -> int:
        top, bottom = u.as_integer_ratio()
        return bisect_left(self._sums.masses, top * self._sums.total // bottom)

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
        if (place := self._place_in_head(index)) is not None:
            head = self._head
            return self._cut(value, head.masses[place], head.moments[place], head.total, 0)
        return self._cut(value, sums.masses[index], sums.moments[index], sums.total, sums.slack)

    def _place_in_head(self, index: int) -> int | None:
        """Fractions decide the ties that balls cannot, so an exact arithmetic gets them."""
        values = self._sums.values
        if not self._exact_weights or index + 1 >= len(values):
            return None
        if values[index + 1] >= self._head_size:
            size = values[index + 1] * 3 // 2 + 8
            # Long fractions are slow, so they wait until a rising precision hints at a tie.
            if size > self.arithmetic.bits**2 // 1000 or not (weights := self._exact_weights(size)):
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
