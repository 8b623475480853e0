"""The shooting method: find the error at which greedy cuts use up exactly the given regions."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Number, StalledError, approach_root
from pwlgen.solver.cutters.base import Cutter

# An error within this many bits of the last one of the arithmetic is noise.
NOISE_BITS = 8
# A search whose best trial has not halved its miss in this many sweeps has met a jump.
MOST_IDLE_SWEEPS = 24


class Trial(NamedTuple):
    """A partition whose regions all have one error, except the pivot."""

    error: Number
    cuts: list[Cut]
    pivot: int
    """The region, counted from 0, where the cuts from the left and from the right meet."""
    miss: Number
    """How far the pivot's error is from the others."""


def trials(
    cutter: Cutter, *, floor: Number | None = None, first: float | None = None
) -> Iterator[Trial]:
    """Yield ever better trials, searching the logarithm of the error. The caller stops.

    The optimal error is known to lie above `floor`, and `first` is a guess at it.
    """
    law, layout = cutter.law, cutter.layout
    a, wanted, start = law.arithmetic, layout.computed, layout.start(cutter.measure)
    relative, noise = cutter.measure.problem.relative, law.one / 2 ** (a.bits - NOISE_BITS)
    best: Trial | None = None

    def error_between(left: Cut, right: Cut | None) -> Number:
        right = right or layout.end(cutter.measure, left)
        return max(cutter.error(left, right), law.zero) if right.u > left.u else law.zero

    def closest(error: Number, cuts: list[Cut]) -> tuple[Trial, Number] | None:
        """Join these cuts to a sweep from the right, where the two agree best."""
        lefts = [start, *cuts]
        rights = [None, *islice(cutter.sweep(error, -1), wanted - 1 if cutter.two_sided else 0)]
        errors = {
            pivot: error_between(lefts[pivot], rights[wanted - 1 - pivot])
            for pivot in range(wanted - len(rights), min(wanted, len(lefts)))
        }
        if not errors:
            return None
        # Keeping the pivot unless another is far better keeps the function smooth.
        kept = best.pivot if best else None
        pivot = min(errors, key=lambda i: abs(errors[i] - error) * (1 if i == kept else 8))
        right = [cut for cut in reversed(rights[: wanted - pivot]) if cut]
        return Trial(error, cuts[:pivot] + right, pivot, abs(errors[pivot] - error)), errors[pivot]

    def surplus(log_error: Number) -> tuple[Number, None]:
        """Return the logarithm of the regions wanted over those that this error takes."""
        nonlocal best
        # 1 - lower/f crowds toward 1, so the search is over the logarithm of f/lower - 1.
        error = 1 / (1 + a.exp(-log_error)) if relative else a.exp(log_error)
        sweep = cutter.sweep(error, 1)
        cuts = list(islice(sweep, wanted - 1))
        rest = error_between(cuts[-1] if cuts else start, None)
        # Cutting a rest that is only just too large would walk far out into the tail.
        if rest > 2 * error:
            cuts += islice(sweep, 3 * wanted)
            rest = error_between(cuts[-1] if cuts else start, None)
        elif error < noise:
            raise StalledError
        # A region's error grows like the square of its width.
        count = len(cuts) + min(law.one, a.sqrt(rest / error))
        if abs(count - wanted) <= 2 and (found := closest(error, cuts)):
            trial, pivot_error = found
            count = wanted - 1 + min(3 * law.one, a.sqrt(pivot_error / error))
            if best is None or trial.miss / error < best.miss / best.error:
                best = trial
        return a.log(law.one * wanted / count), None

    if first and first < 1:
        guess = law.one * (first / (1 - first) if relative else first)
    else:
        guess = cutter.error_scale() / layout.regions**2
        if relative and not cutter.measure.end_atom:
            fall = cutter.measure.instance.fall_bits * math.log(2) / max(layout.regions - 1, 1)
            # Where the function falls this steeply, the error grows like its fall in one region.
            guess = max(guess, a.exp(law.one * fall - 1) / fall - 1) if fall > 3 else guess
    # One region has the largest error, and a relative one cannot be resolved past the noise.
    largest = 1 / noise if relative else 2 * cutter.error(law.bottom, law.top)
    origin, low, high = a.log(max(guess, floor or law.zero)), floor and a.log(floor), a.log(largest)
    idle, record = 0, None
    for _ in approach_root(surplus, origin, 2 * law.one, low, high, steps=100 + 2 * a.bits):
        if best:
            yield best
        idle += 1
        if best and (record is None or 2 * best.miss < record):
            idle, record = 0, best.miss
        if idle > MOST_IDLE_SWEEPS:
            return
