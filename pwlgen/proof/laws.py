"""A law's values in balls."""

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.law import Law
from pwlgen.distributions.units import Units
from pwlgen.errors import UndecidedError
from pwlgen.numbers.arithmetic import Number
from pwlgen.numbers.balls import arb, ball, interval, is_ball
from pwlgen.partition.measure import ErrorMeasure


def units_of(distribution: Distribution, law: Law) -> Units:
    factor = distribution.irrational_factor(law.arithmetic)
    mean = distribution.irrational_mean(law.arithmetic)
    return Units(distribution, *(None if v is None else interval(v) for v in (factor, mean)))


def point(law: Law, value: Number) -> Number:
    """The centre of a ball or an mpmath number, as an exact argument for the law."""
    return law.arithmetic.middle(value)


def height(law: Law, x: Number) -> Number:
    """C(x). Over a ball it moves no further than x does, since its slope is from 0 to 1."""
    if not is_ball(x):
        return law.complementary_loss(x)
    if not ball(x).is_finite():
        raise UndecidedError("A region is too narrow for the working precision.")
    return law.complementary_loss(point(law, x)) + arb(0, ball(x).rad())


class BallMeasure(ErrorMeasure):
    def height(self, x: Number) -> Number:
        return height(self.law, x)
