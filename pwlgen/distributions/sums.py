"""Masses as whole numbers, and their running sums, which serve all three arithmetics.

Each count/total is at most the true mass. What the counts lack of the total then bounds the error
of every sum, whether it was lost in rounding or in a tail.
"""

import threading
from array import array
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from itertools import accumulate, islice
from operator import mul
from typing import Any, NamedTuple, TypeVar
from weakref import WeakValueDictionary

MOST_IN_LISTS = 500
MOMENT_EVERY = 16
REMEMBERED_BYTES = 100 * 2**20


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
            while self._bytes > REMEMBERED_BYTES and len(self._latest) > 2:
                self._bytes -= self._latest.popitem(last=False)[1][1]
        return sums


remembered = _Memory()
"""remembered(key, make) gives the sums with this key, and calls `make` only if it has to."""
