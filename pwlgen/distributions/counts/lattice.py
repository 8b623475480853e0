"""The law of a count, summed in whole numbers outward from its mode."""

import threading
from functools import lru_cache
from itertools import accumulate, islice
from operator import mul

from pwlgen.distributions.counts.count import Count
from pwlgen.distributions.summed import Summed, Sums, Weights, scale_bits
from pwlgen.errors import UndecidedError
from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.numbers.balls import rigorous, scaled_down

SLACK = 2**70
"""Away from the mode masses fall, so each step loses one more unit at most, and a mass that is
left out on the left is below the first one lost. That makes less than this in 2^34 steps."""


def _peak(count: Count, bits: int) -> int:
    with rigorous(bits + 64, exact=False) as arithmetic:
        return scaled_down(arithmetic.exp(count.log_mass(arithmetic, count.mode)), bits)


def _falling(count: Count, mass: int, steps: range) -> list[int]:
    """The masses that follow one, by the growths at these counts, until they vanish."""
    masses, growth, upward = [], count.growth, steps.step > 0
    for k in steps:
        top, bottom = growth(k)
        if not (mass := mass * top // bottom if upward else mass * bottom // top):
            break
        masses.append(mass)
    return masses


def count_weights(count: Count, bits: int, stop: int = 2**34) -> Weights:
    """The masses in units of 2^-bits, for the counts up to `stop`."""
    peak, mode = _peak(count, bits), count.mode
    left = _falling(count, peak, range(mode - 1, -1, -1))
    masses = [*reversed(left), peak, *_falling(count, peak, range(mode, stop))]
    return Weights(range(mode - len(left), mode - len(left) + len(masses)), masses, 1 << bits)


class _GrowingSums(Sums):
    """Goes no further right than it is asked to, since that tail can be very long."""

    def __init__(self, count: Count, bits: int) -> None:
        weights = count_weights(count, bits, count.mode)
        super().__init__(weights)
        self._count, self._mass, self._lock = count, weights.counts[-1], threading.Lock()
        self.values, self.slack = range(weights.values[0], 2**35), SLACK

    def holds(self, index: int, enough: int) -> bool:
        with self._lock:
            masses, moments = self.masses, self.moments
            while index >= len(masses) and self._mass and masses[-1] < enough:
                k = self.values[len(masses) - 1]
                steps = range(k, k + 16 + len(masses) // 16)
                more = _falling(self._count, self._mass, steps)
                self._mass = more[-1] if len(more) == len(steps) else 0
                products = map(mul, self.values[len(masses) :], more)
                moments += islice(accumulate(products, initial=moments[-1]), 1, None)
                masses += islice(accumulate(more, initial=masses[-1]), 1, None)
        return super().holds(index, enough)


_sums = lru_cache(maxsize=4)(_GrowingSums)


class Lattice(Summed):
    def __init__(self, arithmetic: Arithmetic, count: Count) -> None:
        sums = _sums(count, scale_bits(arithmetic))
        super().__init__(arithmetic, count, sums, count.exact_weights)
        self._count = count

    def tail(self, x: Number, *, upper: bool) -> Number:
        """Sums outward from x where the window's absolute accuracy is not enough."""
        a, count, negligible = self.arithmetic, self._count, self.arithmetic.negligible
        place = x + a.number(count.count_mean - count.standard_mean)
        if place <= 0 or (count.last is not None and place >= count.last):
            return self.zero
        if (value := super().tail(x, upper=upper)) > a.sqrt(negligible):
            return value
        k, step = (a.floor(place) + 1, 1) if upper else (-a.floor(-place) - 1, -1)
        total, mass = self.zero, a.exp(count.log_mass(a, k))
        if not mass > 0:
            raise UndecidedError("The mass of so distant an atom is lost in rounding.")
        while True:
            distance = abs(k - place)
            total += distance * mass
            if k == (count.last if upper else 0):
                return total
            ratio = a.ratio(*count.growth(k)) if upper else 1 / a.ratio(*count.growth(k - 1))
            # Later ratios move monotonically toward their limit, which downward is 0.
            bound = max(ratio, a.number(count.last_growth)) if upper else ratio
            if bound < 1:
                rest = mass * (distance + 1) / (1 - bound) ** 2
                if rest * bound < total * negligible:
                    return total + a.between(self.zero, rest * bound)
            mass, k = mass * ratio, k + step
