"""The lot-sizing example with gamma periods, against an optimum that uses no grid of ours."""

from itertools import combinations, pairwise

import numpy as np
import order_cycles
import pytest
from order_cycles import GAMMAS, HOLDING, MEANS, ORDER_COST, PENALTY
from scipy import signal, stats

LEVELS = np.linspace(0, 300, 60_001)


def shortage(means):
    """The loss of a total of gammas at each level, from their densities by the trapezoid rule."""
    h = LEVELS[1]
    densities = [stats.gamma.pdf(LEVELS, 1 / 0.09, scale=0.09 * mean) for mean in means]
    density = densities[0]
    for other in densities[1:]:
        density = signal.fftconvolve(density, other)[: len(LEVELS)] * h
    leftover = signal.fftconvolve(density, LEVELS)[: len(LEVELS)] * h
    return leftover - LEVELS + sum(means)


def optimum():
    """Over every set of order periods. Levels count all stock ever bought, so they never fall."""
    runs = combinations(range(len(MEANS) + 1), 2)
    shortages = {(start, end): shortage(MEANS[start:end]) for start, end in runs}

    def cost(starts):
        best = np.zeros(len(LEVELS))
        for start, end in pairwise((*starts, len(MEANS))):
            best, level = np.minimum.accumulate(best), LEVELS - sum(MEANS[:start])
            for t in range(start + 1, end + 1):
                short = np.interp(level, LEVELS, shortages[start, t]) - np.minimum(level, 0)
                best = best + HOLDING * (level - sum(MEANS[start:t]) + short) + PENALTY * short
        return ORDER_COST * len(starts) + best.min()

    later = range(1, len(MEANS))
    return min(cost((0, *rest)) for n in range(len(MEANS)) for rest in combinations(later, n))


def test_the_bracket_holds_the_optimum_of_the_gammas_themselves():
    best, widths = optimum(), []
    for segments in (4, 11, 41):
        low, high = (
            order_cycles.expected_cost(segments, bound, demands=GAMMAS)
            for bound in ("lower", "upper")
        )
        assert low < best < high
        widths.append(high - low)
    assert widths == sorted(widths, reverse=True)
    assert high == pytest.approx(low, rel=1e-3)
