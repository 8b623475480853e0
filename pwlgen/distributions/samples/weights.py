"""From counts, probabilities or percentages to whole counts in the same proportions."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from pwlgen.limits import MAX_COUNT
from pwlgen.numbers.decimals import (
    ONE,
    ZERO,
    as_short_text,
    context,
    digit_count,
    exactly,
    last_place,
    power_of_ten,
)

HUNDRED = Decimal(100)
LARGEST_MISS = Decimal("0.02")
"""Rounding could explain 0.2 + 0.5 + 0.2, but a slip is far more likely."""
SOUND_DIGITS = 13
"""Of a float that has been through some arithmetic."""
FLOAT_DIGITS = range(15, 18)
LARGEST_DENOMINATOR = 10**6


@exactly
def nearest_whole(weights: Sequence[Decimal]) -> Decimal:
    """Return what the weights should add up to if they are shares: 1 or 100."""
    return HUNDRED if sum(weights) > 10 else ONE


@exactly
def add_up(weights: Sequence[Decimal], whole: Decimal) -> bool:
    """Tell whether rounding, to decimals or to digits, explains any miss of the whole."""
    digits = min(max(map(digit_count, weights)), SOUND_DIGITS)
    finest = power_of_ten(min(w.adjusted() - digit_count(w) + 1 for w in weights))
    rounding = sum((max(finest, last_place(weight, digits)) for weight in weights), ZERO)
    return 2 * abs(sum(weights) - whole) <= min(rounding, 2 * LARGEST_MISS * whole)


@exactly
def sum_text(weights: Sequence[Decimal]) -> str:
    """Return the sum of the weights as text, for a message."""
    return as_short_text(context(17).plus(sum(weights, ZERO)))


def are_whole(weights: Sequence[Decimal]) -> bool:
    """Tell whether the weights can be counts as they stand."""
    return all(weight == weight.to_integral_value() for weight in weights)


def _float_ratios(weights: Sequence[Decimal]) -> list[Fraction] | None:
    """The counts over their total that floats such as 0.3333333333333333 stand for, if any."""
    if max(map(digit_count, weights)) not in FLOAT_DIGITS:
        return None
    ratios, whole = [], Fraction(nearest_whole(weights))
    for share in (Fraction(weight) / whole for weight in weights):
        ratios.append(share.limit_denominator(LARGEST_DENOMINATOR))
        if abs(ratios[-1] - share) * 10**14 > share:
            return None
    return ratios if sum(ratios) == 1 else None


def lowest_counts(weights: Sequence[Fraction]) -> list[int]:
    """Return the least whole numbers in these proportions.

    If they would pass the limit, each share is cut off after 300 decimal places, so that one below
    1e-300 is zero.
    """
    scale = math.lcm(*(weight.denominator for weight in weights))
    counts = [weight.numerator * (scale // weight.denominator) for weight in weights]
    common = math.gcd(*counts) or 1
    if max(counts) > common * MAX_COUNT:
        total = sum(counts)
        return [count * MAX_COUNT // total for count in counts]
    return [count // common for count in counts]


def scaled_counts(weights: Sequence[Decimal]) -> list[int]:
    """Return whole counts in the proportions of probabilities or percentages."""
    return lowest_counts(_float_ratios(weights) or list(map(Fraction, weights)))
