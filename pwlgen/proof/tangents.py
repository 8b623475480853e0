"""A proved lower line that touches the function at a given point."""

from decimal import ROUND_FLOOR, Decimal
from functools import lru_cache

from pwlgen.distributions.base import Distribution
from pwlgen.numbers.arithmetic import Number
from pwlgen.numbers.balls import hull, interval, rigorous
from pwlgen.numbers.binary import DOUBLE
from pwlgen.numbers.decimals import SMALLEST, context, exactly
from pwlgen.partition.measure import ErrorMeasure
from pwlgen.partition.ranges import Instance
from pwlgen.problem import Function, Problem

# Beyond what the formulas lose, this keeps a double's digits in a slope of 1e-20.
TANGENT_BITS = 128


@lru_cache(maxsize=256)
def _measure(distribution: Distribution, bits: int) -> ErrorMeasure:
    with rigorous(bits, exact=distribution.rational) as arithmetic:
        return ErrorMeasure(Instance(Problem(distribution)), arithmetic)


def _below(value: Number) -> float:
    """Return a double that is at most the value, both as stored and as printed."""
    ends = interval(value)
    low = context(40, ROUND_FLOOR).divide(ends.low, ends.over)
    if abs(low) < SMALLEST:
        return 0.0 if low >= 0 else DOUBLE.down(-SMALLEST)
    DOUBLE.check_range(low)
    return DOUBLE.down(low)


@exactly
def tangent_line(
    distribution: Distribution, function: Function, x: Decimal, min_slope: float
) -> tuple[float, float]:
    """Return the slope and the intercept of the tangent at x, as doubles that keep it below.

    The tangent of C at x is F(x) t - M(x), with M the partial mean (Lemma 11). The function is
    never negative, so any share of a lower line is one too. The share is chosen to make the slope a
    double, and the intercept is then rounded down.
    """
    bits = TANGENT_BITS + distribution.noise_bits
    measure = _measure(distribution, bits)
    with rigorous(bits, exact=distribution.rational) as arithmetic:
        law, number, z = measure.law, arithmetic.number, measure.standardised(x)
        # The tangent at any point is a lower line, so an inexact point does no harm.
        cut = law.at(z if arithmetic.fraction(z) is not None else arithmetic.middle(z))
        slope, intercept = cut.u, -cut.partial
        if function.first_slope:
            slope, intercept = slope - 1, intercept + law.mean
        intercept = intercept * measure.scale - slope * number(distribution.location)
        size = -slope if function.first_slope else slope
        rounded = _below(size) if float(size) > 1e-300 else 0.0
        if rounded <= 0 or rounded < min_slope:
            return 0.0, 0.0
        stored, printed = map(number, DOUBLE.readings(rounded))
        lowest = _below(hull(stored, printed) / size * intercept)
    return -rounded if function.first_slope else rounded, lowest
