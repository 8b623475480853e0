"""The law of a count or a total, from running sums of its masses in whole numbers.

One set of sums serves all three arithmetics. Each count/total is at most the true mass. What the
counts lack of the total then bounds the error of every sum, whether it was lost in rounding or in
a tail.
"""

import math
import threading
from array import array
from bisect import bisect_left, bisect_right
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from itertools import accumulate, islice
from operator import mul
from typing import Any, NamedTuple, TypeVar
from weakref import WeakValueDictionary

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.law import Cut, Discrete
from pwlgen.numbers.arithmetic import Arithmetic
from pwlgen.numbers.precision import LEAST_SCALE_BITS, SUM_GUARD_BITS

MOST_IN_LISTS = 500
MOMENT_EVERY = 16
REMEMBERED_BYTES = 100 * 2**20
# A catalogue of counts would otherwise fill all those bytes with sums that it never needs again.
MOST_REMEMBERED = 2500


class Weights(NamedTuple):
    """Whole values, each with the mass count/total."""

    values: Sequence[int]
    """Rising, and none below zero."""
    counts: Sequence[int]
    total: int

    def moments(self) -> tuple[Fraction, Fraction]:
        """Return the mean and the variance."""
        products = list(map(mul, self.values, self.counts))
        mean = Fraction(sum(products), self.total)
        return mean, Fraction(sum(map(mul, self.values, products)), self.total) - mean**2


class _LongIntegers(Sequence[int]):
    """Rising integers side by side in bytes, in a third of the room that a list takes."""

    def __init__(self, numbers: list[int]) -> None:
        self._width = width = numbers[-1].bit_length() // 8 + 1
        self._bytes = b"".join([number.to_bytes(width, "little") for number in numbers])
        self._starts = range(0, len(self._bytes), width)

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, index: Any) -> Any:
        start = self._starts[index]
        return int.from_bytes(self._bytes[start : start + self._width], "little")


class Sums:
    """Running sums of weights. A true probability is at most `slack` units above its sum.

    `masses[i]` is the sum of the counts up to the atom i, and `moment(i)` that of value * count.
    A long total holds only some of the moments, and works out the others when they are asked for.
    """

    masses: Sequence[int]

    def __init__(self, weights: Weights, *, growing: bool = False) -> None:
        """Sums that are `growing` stay in lists, to which more can be added."""
        values, counts, self.total = weights
        masses, moments = list(accumulate(counts)), accumulate(map(mul, values, counts))
        self.slack = self.total - masses[-1]
        self.values, self.masses, self._every = values, masses, 1
        if len(masses) > MOST_IN_LISTS and not growing:
            self.values = array("q", values) if values[-1] < 2**63 else values
            self.masses = array("q", masses) if self.total < 2**63 else _LongIntegers(masses)
            self._every = MOMENT_EVERY
        self._moments = list(islice(moments, 0, None, self._every))

    def moment(self, index: int) -> int:
        """Return the sum of value * count, up to the atom with this index."""
        held, beyond = divmod(index, self._every)
        moment: int = self._moments[held]
        masses = self.masses
        if beyond:
            before = masses[index - beyond]
            for i in range(index - beyond + 1, index + 1):
                mass = masses[i]
                moment, before = moment + self.values[i] * (mass - before), mass
        return moment

    @property
    def size(self) -> int:
        """About how many bytes it takes."""
        number = self.total.bit_length() // 8
        each = 100 + 2 * number if self._every == 1 else 16 + number
        return 2000 + each * len(self.masses)

    def is_symmetric(self) -> bool:
        """Tell whether the masses are the same from either end. They must be exact."""
        values, masses, last = self.values, self.masses, len(self.values) - 1
        return all(
            values[i] + values[last - i] == values[0] + values[last]
            and masses[i] + masses[last - i - 1] == self.total
            for i in range(last)
        )

    def holds(self, index: int, enough: int) -> bool:
        """Tell whether there is such an atom before the masses have come to `enough`."""
        return index < len(self.masses) and (not index or self.masses[index - 1] < enough)


S = TypeVar("S", bound=Sums)


class _Memory:
    """Keeps the latest sums, as many as fit into REMEMBERED_BYTES, and finds any still in use.

    Items that share their probabilities are all visited in turn, many times over, so a cache of a
    few would never have the one that is wanted.
    """

    def __init__(self) -> None:
        self._latest: OrderedDict[Hashable, tuple[Sums, int]] = OrderedDict()
        self._in_use: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()
        self._bytes, self._lock = 0, threading.Lock()

    def __call__(self, key: Hashable, make: Callable[[], S]) -> S:
        sums: S = self._in_use.get(key) or make()
        with self._lock:
            self._in_use[key], size = sums, sums.size
            self._bytes += size - self._latest.pop(key, (sums, 0))[1]
            self._latest[key] = sums, size
            while len(self._latest) > (2 if self._bytes > REMEMBERED_BYTES else MOST_REMEMBERED):
                self._bytes -= self._latest.popitem(last=False)[1][1]
        return sums


remembered = _Memory()
"""remembered(key, make) gives the sums with this key, and calls `make` only if it has to."""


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
