"""The fewest segments that reach a given error."""

import math
from decimal import Decimal
from fractions import Fraction

from pwlgen import hooks
from pwlgen.errors import EndlessError, InputError, OutOfRangeError
from pwlgen.limits import MAX_SEGMENTS
from pwlgen.minimax.method import Minimax
from pwlgen.numbers.decimals import INFINITY, ZERO, as_short_text, context
from pwlgen.solver import greedy_regions

MAX_REGIONS = MAX_SEGMENTS - 1
FIRST_TRY = 8


def fewest_segments(minimax: Minimax, max_error: Decimal) -> int:
    if max_error <= 0:
        raise InputError("The largest error must be above zero.")
    if minimax.problem.given:
        raise InputError(
            "--max-error sizes an optimal table. With --probabilities, give --segments."
        )
    too_many = InputError(
        f"An error of {as_short_text(max_error)} takes more than the limit of {MAX_SEGMENTS:,} "
        "segments. Allow a larger error."
    )
    # `missed` regions are too few and `enough` are not.
    missed, enough, regions = 0, MAX_REGIONS + 1, FIRST_TRY
    kinds = {instance.problem.distribution.discrete for instance in minimax.instances}
    if kinds == {True} and len(minimax.instances) == 1:
        # Unless the error is all but tied with a table's, these two agree and settle it.
        above, below = (Fraction(max_error) * (1 + Fraction(side, 2**32)) for side in (1, -1))
        if minimax.problem.relative:
            # A sweep cannot tell a far larger fraction from an endless one.
            below = min(below, Fraction(2**32))
        if (regions := greedy_regions(minimax.instances[0], above, enough)) == enough:
            raise too_many
        missed, enough = regions - 1, greedy_regions(minimax.instances[0], below, enough)
    left = 1.0
    while enough - missed > 1:
        if not missed <= regions <= enough and enough <= MAX_REGIONS:
            regions = (missed + enough) // 2
        regions = min(max(regions, missed + 1), enough - 1)
        regions = max(minimax.exact_regions(regions) or regions, missed + 1)
        # How many tries it takes is not known, so each counts as a third of what is left.
        with hooks.step("Sizing", 1 - left, left / 3):
            error = _error(minimax, regions, max_error)
        left *= 2 / 3
        missed, enough = (missed, regions) if error <= max_error else (regions, enough)
        # The error falls like 1/N^2: a little slower at first, and between atoms much faster.
        ratio = context(12).divide(_spread_out(minimax, error), _spread_out(minimax, max_error))
        most = 4 if True in kinds or error == INFINITY else INFINITY
        regions = math.ceil(regions * min(ratio.sqrt(context(12)), most))
        if regions > 2 * MAX_REGIONS and True not in kinds:
            raise too_many
    if enough > MAX_REGIONS:
        raise too_many
    return enough + 1


def _error(minimax: Minimax, regions: int, limit: Decimal) -> Decimal:
    try:
        return minimax.largest_error(regions, limit)
    except EndlessError:
        return INFINITY
    except OutOfRangeError:
        return ZERO


def _spread_out(minimax: Minimax, error: Decimal) -> Decimal:
    return (1 + error).ln(context(12)) if minimax.problem.relative else error
