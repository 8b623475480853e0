"""The evenly spaced values that a total of counts and samples can take, and how many matter."""

import itertools
import math
from collections.abc import Iterator, Mapping
from decimal import ROUND_FLOOR, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.counts.count import Count
from pwlgen.distributions.sums import Weights
from pwlgen.distributions.totals.rounded import GridPeriod
from pwlgen.errors import InputError
from pwlgen.limits import MAX_CYCLE_PERIODS
from pwlgen.numbers.decimals import ONE, as_short_text, context, exact_decimal

# The values that count toward the limit are those with masses above 2^-512.
COUNTED_BITS = 512
MAX_POINTS = 1_000_000
MAX_SPARSE_WORK = 5_000_000
ROUNDED_SDS, ROUNDED_DEPTH = 22, 56
"""A total on a grid is convolved down to masses of e^-56, which a normal has 11 sd either side."""
GRID_ADVICE = (
    "Add --step auto to put the demand on a grid; in Python, wrap each part in pwlgen.OnGrid."
)


class Part(NamedTuple):
    """One period's demand, in its own steps from its least value."""

    source: Count | Weights
    step: Fraction
    span: int | None
    mean: Fraction
    variance: Fraction

    def tail(self, depth: int) -> int:
        """Return how much further than a normal's the masses above e^-depth may reach."""
        if isinstance(self.source, Count):
            return depth // (1 - self.source.last_growth)
        return self.source.values[-1]


def common_step(steps: list[Fraction]) -> Fraction:
    """Return the largest step of which all these are multiples."""
    top = math.gcd(*(step.numerator for step in steps))
    return Fraction(top, math.lcm(*(step.denominator for step in steps)))


@lru_cache(maxsize=2 * MAX_CYCLE_PERIODS)
def part_of(distribution: Distribution) -> Part:
    """Return a count, a sample of several values, or a demand on a grid, as a part of a total."""
    if isinstance(distribution, Count):
        count = distribution
        return Part(count, Fraction(1), count.last, count.count_mean, count.variance)
    if isinstance(distribution, GridPeriod):
        step, weights = Fraction(distribution.step), distribution.weights
    else:
        values, counts = distribution.parameters.values()
        distances = [Fraction(value - values[0]) for value in values]
        step, common = common_step(distances), math.gcd(*counts)
        counts = [count // common for count in counts]
        weights = Weights([int(distance / step) for distance in distances], counts, sum(counts))
    return Part(weights, step, weights.values[-1], *weights.moments())


def round_steps_from(least: Fraction) -> Iterator[Decimal]:
    """Return the numbers 1, 2 and 5 times a power of ten, from `least` upward."""
    exponent = context(1, ROUND_FLOOR).divide(least.numerator, least.denominator).adjusted()
    for places in itertools.count(exponent):
        steps = (Decimal(as_short_text(Decimal((0, (digit,), places)))) for digit in (1, 2, 5))
        yield from (step for step in steps if step >= least)


def total_width(variance: Fraction) -> Fraction:
    """Return how far a total on a grid may spread, apart from one part's tail."""
    spread = context(6).divide(variance.numerator, variance.denominator).sqrt(context(6))
    return ROUNDED_SDS * Fraction(spread)


def too_fine(step: Decimal, finest: Fraction) -> InputError:
    """Return the refusal of a step, which names one from `finest` on."""
    return InputError(
        f"In steps of {as_short_text(step)}, this demand spreads over more than the limit of "
        f"{MAX_POINTS:,} values. Use a step of {as_short_text(next(round_steps_from(finest)))} or "
        "more, or --step auto."
    )


class Grid:
    """The values of a total, counted in steps from its least one.

    Raises InputError if there are too many of them to convolve.
    """

    def __init__(self, parts: Mapping[Distribution, int]) -> None:
        self.parts = {part: n for part, n in parts.items() if part.atom_count != 1}
        """Those that are not certain."""
        self.key = frozenset(self.parts.items())
        """The same for totals that differ only by a constant."""
        own = [(part_of(part), n) for part, n in self.parts.items()]
        step = common_step([part.step for part, _ in own])
        self.step: Decimal = exact_decimal(step) or ONE
        self.terms = [(part, int(part.step / step), n) for part, n in own]
        """Each part, the steps of the grid in one of its own, and its number of periods."""
        self.periods = sum(n for _, n in own)
        self.mean = Fraction(sum(n * stride * part.mean for part, stride, n in self.terms))
        self.variance = Fraction(sum(n * stride**2 * p.variance for p, stride, n in self.terms))
        spans = [n * stride * part.span for part, stride, n in self.terms if part.span]
        self.span = sum(spans) if len(spans) == len(own) else None
        self.sparse = False
        if any(part.step for part in parts):
            self._check_rounded_width()
            return
        points = self.points(COUNTED_BITS)
        self.sparse = self._sparse_work() < min(MAX_SPARSE_WORK, 4 * points)
        if not self.sparse and points > MAX_POINTS:
            raise InputError(
                f"This total spreads over more than the limit of {MAX_POINTS:,} steps of "
                f"{as_short_text(self.step)}. {GRID_ADVICE}"
            )

    def _check_rounded_width(self) -> None:
        tail = max(stride * part.tail(ROUNDED_DEPTH) for part, stride, _ in self.terms)
        width = total_width(self.variance) + tail
        # The margin lets a step pass that was judged before its masses were known.
        if min(width, self.span or width) > 1.1 * MAX_POINTS:
            raise too_fine(self.step, Fraction(self.step) * width * 2 / MAX_POINTS)

    def points(self, bits: int) -> int:
        """Return about how far the values with masses above 2^-bits spread."""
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
