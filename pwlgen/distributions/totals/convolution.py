"""The law of a total, as a product of polynomials with whole coefficients.

A product of lower bounds of the masses is a lower bound too, so rounding down and dropping the
tails lose no rigour.
"""

import math
import threading
from bisect import bisect_right
from collections import Counter, deque
from functools import lru_cache, partial
from itertools import compress
from typing import NamedTuple

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.counts.count import SLACK, Count, count_weights
from pwlgen.distributions.summed import Summed, scale_bits
from pwlgen.distributions.sums import Sums, Weights, remembered
from pwlgen.distributions.totals.grid import Grid, part_of
from pwlgen.distributions.totals.spreading import WHOLE
from pwlgen.errors import SolverError
from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.numbers.packed import PackedMasses
from pwlgen.numbers.series import Series, product

MAX_EXACT_BITS = 2**27
MAX_ROUNDED_BITS = 2**30
"""Of all the coefficients of a polynomial together."""
MAX_POSSIBLE_VALUES = 2**22
FIRST_TAIL_BITS, DEEPEST_TAIL_BITS = 6, 4096
PACKED_BITS = (80, 160, 400)
"""A rounding that the last of these leaves in doubt counts as a tie."""


def _exact_weights(grid: Grid, size: int) -> Weights | None:
    """The true masses of the values below `size`, if they are fractions and not too long."""
    powers, bits = [], 0.0
    for (source, *_), stride, n in grid.terms:
        weights = source.exact_weights(size // stride + 1) if isinstance(source, Count) else source
        if not weights:
            return None
        bits += n * math.log2(weights.total)
        if size * bits > MAX_EXACT_BITS:
            return None
        powers.append((Series.of(*weights, stride), n))
    return Weights(*product(powers, lambda series: series.below(size)).terms())


def _listed_weights(grid: Grid) -> Weights:
    """For samples whose few values lie far apart on the grid."""
    masses, total = Counter({0: 1}), 1
    for (source, *_), stride, n in grid.terms:
        assert isinstance(source, Weights)
        total *= source.total**n
        for _ in range(n):
            earlier, masses = masses, Counter()
            for value, count in zip(source.values, source.counts, strict=True):
                for start, mass in earlier.items():
                    masses[start + stride * value] += count * mass
    values = sorted(masses)
    return Weights(values, [masses[value] for value in values], total)


class _TooLongError(Exception):
    """The exact masses of a total would take too much room."""


class WholeSums(Sums):
    """The exact sums over every atom of a total."""

    def __init__(self, grid: Grid) -> None:
        if grid.sparse:
            weights: Weights | None = _listed_weights(grid)
        else:
            weights = _exact_weights(grid, grid.span + 1) if grid.span else None
        if weights is None:
            raise _TooLongError
        super().__init__(weights)
        self.least_count = min(weights.counts)


def whole_sums(grid: Grid) -> WholeSums | None:
    """Return the exact sums over every atom of a total, or None if there are too many."""
    try:
        return remembered(grid.key, partial(WholeSums, grid))
    except _TooLongError:
        return None


def _lower_weights(grid: Grid, bits: int, size: int) -> Weights:
    """Lower bounds of the masses of the values below `size`."""
    powers = []
    for (source, *_), stride, n in grid.terms:
        stop = size // stride + 1
        weights = count_weights(source, bits, stop) if isinstance(source, Count) else source
        powers.append((Series.of(*weights, stride), n))
    return Weights(*product(powers, lambda series: series.below(size).rounded_down(bits)).terms())


@lru_cache(maxsize=2)
def _possible_values(grid: Grid, size: int) -> list[int]:
    """Those below `size` that have any mass, however small."""
    powers = []
    for (source, _, span, *_), stride, n in grid.terms:
        values = range(min(span or size, size // stride) + 1)
        listed = values if isinstance(source, Count) else source.values
        powers.append((Series.of(listed, [1] * len(listed), 1, stride), n))
    return product(powers, lambda series: series.below(size).signs()).terms()[0]


class _EndlessSums(Sums):
    """Convolves no further right than it is asked to, since that tail can be very long."""

    def __init__(self, grid: Grid, bits: int) -> None:
        self._grid, self._bits, self._reach = grid, bits, grid.points(FIRST_TAIL_BITS)
        self._lock = threading.Lock()
        super().__init__(self._weights())
        # The losses of factors add up, and each product loses less than a unit a value more.
        self.slack = 2 * grid.periods * SLACK

    def _weights(self) -> Weights:
        return _lower_weights(self._grid, self._bits, math.ceil(self._grid.mean) + self._reach)

    def holds(self, index: int, enough: int) -> bool:
        with self._lock:
            # An atom's sums hold up to the next one, so that must be known too.
            while index + 1 >= len(self.masses) and self.masses[-1] < enough:
                self._reach *= 3
                longer, slack = Sums(self._weights()), self.slack
                # In one step, since another thread may be reading.
                vars(self).update(vars(longer), slack=slack)
        return super().holds(index, enough)


def _bounding_sums(grid: Grid, bits: int) -> Sums:
    """The sums of lower bounds of the masses, in units of 2^-bits."""
    if grid.points(bits) * bits > MAX_ROUNDED_BITS:
        raise SolverError(
            "This takes more precision than so wide a total can be held to. Ask for fewer digits "
            "or segments, or for a point nearer the mean."
        )
    if grid.span is None:
        return _EndlessSums(grid, bits)
    return Sums(_lower_weights(grid, bits, grid.span + 1))


class _Factor(NamedTuple):
    """One period, as it enters the product of a total on a grid."""

    demand: Distribution
    stride: int
    bits: int


# Each cycle is the one before it and one more period.
_recent_products: deque[tuple[Counter[_Factor], PackedMasses]] = deque(maxlen=1)


@lru_cache(maxsize=32)
def _packed(factor: _Factor) -> PackedMasses:
    source = part_of(factor.demand).source
    weights = count_weights(source, factor.bits + 64) if isinstance(source, Count) else source
    return PackedMasses.of(*weights, factor.stride, factor.bits)


def _packed_product(grid: Grid, bits: int) -> PackedMasses:
    wanted = Counter(
        {
            _Factor(demand, stride, bits): n
            for demand, (_, stride, n) in zip(grid.parts, grid.terms, strict=True)
        }
    )
    factors, lacking = [], wanted
    for held, masses in list(_recent_products):
        if held <= wanted:
            factors, lacking = [masses], wanted - held
    factors += [_packed(factor).power(n) for factor, n in lacking.items()]
    # First in, first out, so that factors of like size meet.
    while len(factors) > 1:
        factors.append(factors.pop(0).times(factors.pop(0)))
    _recent_products.append((wanted, factors[0]))
    return factors[0]


class RoundedSums(Sums):
    """The sums of a total whose cumulative masses are correctly rounded to 12 decimal places.

    Its values count steps from `start`, which is the least that keeps a mass.
    """

    def __init__(self, grid: Grid) -> None:
        for bits in PACKED_BITS:
            self.start, counts, certain = _packed_product(grid, bits).rounded_counts(WHOLE)
            if certain:
                break
        values = list(compress(range(len(counts)), counts))
        super().__init__(Weights(values, list(filter(None, counts)), WHOLE))


class Convolved(Summed):
    """The law of a total. Z counts `unit` steps of its grid as 1."""

    def __init__(self, arithmetic: Arithmetic, total: Distribution, grid: Grid, unit: int) -> None:
        sums: Sums | None = whole_sums(grid) if total.atom_count else None
        if sums is None:
            bits = scale_bits(arithmetic)
            sums = remembered((grid.key, bits), partial(_bounding_sums, grid, bits))
        super().__init__(arithmetic, total, sums, partial(_exact_weights, grid), unit)
        self._grid, self._unit = grid, unit
        self._support = [v if v is None else arithmetic.number(v) for v in total.standard_support]

    def skips_after(self, index: int) -> bool:
        if not (self._sums.slack and self.atom(index + 1)):
            return False
        value, following = self._sums.values[index : index + 2]
        if following == value + 1:
            return False
        if following >= MAX_POSSIBLE_VALUES:
            return True
        possible = _possible_values(self._grid, 1 << following.bit_length())
        return possible[bisect_right(possible, value)] < following

    def tail(self, x: Number, *, upper: bool) -> Number:
        low, high = self._support
        if (low is not None and x <= low) or (high is not None and x >= high):
            return self.zero
        grid = self._grid
        reach = self.arithmetic.ratio(grid.points(DEEPEST_TAIL_BITS), self._unit)
        if self._sums.slack and abs(x - self.mean) > reach:
            raise SolverError(
                "A point is too far into the total's tail. Choose one nearer the mean."
            )
        return super().tail(x, upper=upper)
