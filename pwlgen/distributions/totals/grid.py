"""The evenly spaced values that a total of counts and samples can take, and how many matter."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from operator import mul
from typing import NamedTuple

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.counts.count import Count
from pwlgen.distributions.summed import LEAST_SCALE_BITS, Weights
from pwlgen.errors import InputError
from pwlgen.numbers.decimals import ONE, as_short_text, exact_decimal

MAX_POINTS = 1_000_000
MAX_SPARSE_WORK = 5_000_000


class Part(NamedTuple):
    """One period's demand, in its own steps from its least value."""

    source: Count | Weights
    step: Fraction
    span: int | None
    mean: Fraction
    variance: Fraction

    def tail(self, depth: int) -> int:
        """How much further than a normal's the masses above e^-depth may reach."""
        if isinstance(self.source, Count):
            return depth // (1 - self.source.last_growth)
        return self.source.values[-1]


def _common_step(steps: list[Fraction]) -> Fraction:
    top = math.gcd(*(step.numerator for step in steps))
    return Fraction(top, math.lcm(*(step.denominator for step in steps)))


@lru_cache(maxsize=64)
def _part(distribution: Distribution) -> Part:
    if isinstance(count := distribution, Count):
        return Part(count, Fraction(1), count.last, count.count_mean, count.variance)
    values, counts = distribution.parameters.values()
    distances = [Fraction(value - values[0]) for value in values]
    step, common = _common_step(distances), math.gcd(*counts)
    places, counts = [int(d / step) for d in distances], [count // common for count in counts]
    moments, size = list(map(mul, places, counts)), sum(counts)
    mean, square = Fraction(sum(moments), size), Fraction(sum(map(mul, places, moments)), size)
    return Part(Weights(places, counts, size), step, places[-1], mean, square - mean**2)


class Grid:
    """Counts in steps from the least value of the total."""

    def __init__(self, parts: Mapping[Distribution, int]) -> None:
        own = [(_part(part), n) for part, n in parts.items() if part.atom_count != 1]
        step = _common_step([part.step for part, _ in own])
        self.step: Decimal = exact_decimal(step) or ONE
        self.terms = [(part, int(part.step / step), n) for part, n in own]
        """Each part, the steps of the grid in one of its own, and its number of periods."""
        self.periods = sum(n for _, n in own)
        self.mean = Fraction(sum(n * stride * part.mean for part, stride, n in self.terms))
        self.variance = Fraction(sum(n * stride**2 * p.variance for p, stride, n in self.terms))
        spans = [n * stride * part.span for part, stride, n in self.terms if part.span]
        self.span = sum(spans) if len(spans) == len(own) else None
        self.unit: int = 10 ** Decimal(self.span or 1).adjusted()
        """The steps in one standardised unit."""
        points = self.points(LEAST_SCALE_BITS)
        self.sparse = self._sparse_work() < min(MAX_SPARSE_WORK, 4 * points)
        if not self.sparse and points > MAX_POINTS:
            raise InputError(
                f"This total spreads over more than the limit of {MAX_POINTS:,} steps of "
                f"{as_short_text(self.step)}. Round the values to a coarser unit, or use a normal "
                "or gamma distribution with the total's mean and sd."
            )

    def points(self, bits: int) -> int:
        """About how far the values with masses above 2^-bits spread."""
        depth = bits * 7 // 10
        tail = max(stride * part.tail(depth) for part, stride, _ in self.terms)
        width = math.isqrt(8 * depth * math.ceil(self.variance)) + tail
        return min(width, self.span or width)

    def _sparse_work(self) -> float:
        """The products that it takes to list every combination of the samples' values."""
        log_ways = bits = 0.0
        for part, _, n in self.terms:
            if not isinstance(part.source, Weights):
                return math.inf
            size = len(part.source.values)
            log_ways += math.lgamma(size + n) - math.lgamma(size) - math.lgamma(n + 1)
            bits += n * math.log2(part.source.total)
        return math.exp(min(log_ways, 99)) * self.periods * max(1, bits / 2000)
