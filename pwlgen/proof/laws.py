"""A law's values in balls."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.law import Law
from pwlgen.distributions.units import Units
from pwlgen.errors import UndecidedError
from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.numbers.balls import arb, interval, is_ball, rigorous
from pwlgen.partition.measure import ErrorMeasure
from pwlgen.partition.ranges import Instance

# A ball loses a few bits in each operation of a formula.
BALL_GUARD_BITS = 16


def lost_bits(instances: Sequence[Instance]) -> int:
    """Return the precision that the formulas of these instances may lose."""
    losses = (i.extra_bits + i.problem.distribution.noise_bits for i in instances)
    return BALL_GUARD_BITS + max(losses, default=0)


@contextmanager
def measures_in_balls(
    instances: Sequence[Instance], bits: int
) -> Iterator[Callable[[], list["BallMeasure"]]]:
    """Set Arb's precision, and give a function that builds each instance's measure, once.

    Building them can raise UndecidedError, which is the caller's to catch. A law whose results can
    be rational gets exact fractions for as long as they are.
    """
    with rigorous(bits, exact=False) as balls, rigorous(bits, exact=True) as fractions:
        yield cache(
            lambda: [
                BallMeasure(i, fractions if i.problem.distribution.rational else balls)
                for i in instances
            ]
        )


def units_of(distribution: Distribution, arithmetic: Arithmetic) -> Units:
    """Return the way from standardised intervals to the distribution's own units."""
    factor = distribution.irrational_factor(arithmetic)
    mean = distribution.irrational_mean(arithmetic)
    return Units(distribution, *(None if v is None else interval(v) for v in (factor, mean)))


def height(law: Law, x: Number) -> Number:
    """Return C(x). Over a ball it moves no further than x does, since its slope is from 0 to 1."""
    if not is_ball(x):
        return law.complementary_loss(x)
    radius = x.rad()
    if not x.is_finite():
        raise UndecidedError("A region is too narrow for the working precision.")
    return law.complementary_loss(law.arithmetic.middle(x)) + arb(0, radius)


class BallMeasure(ErrorMeasure):
    """An error measure whose results are balls that hold the true values."""

    def height(self, x: Number) -> Number:
        return height(self.law, x)
