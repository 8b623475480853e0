"""How long it takes until a plan is within 0.5% of the optimum, in each of three ways.

1,000 gamma items share a stock budget, and HiGHS minimises the expected shortage cost over lower
lines. Run as: budget.py WAY. It prints, as JSON, the seconds of CPU with the LPs, how far the
plan's true cost is above the optimum, and how far it is proved to be at most.
"""

import json
import sys
import time

import highspy
import numpy as np
from scipy import optimize, stats

import pwlgen

ITEMS = 1000
generator = np.random.default_rng(1)
means = generator.uniform(20, 200, ITEMS).round(2)
sds = (means * generator.uniform(0.2, 0.8, ITEMS)).round(2)
penalties, prices = generator.uniform(1, 20, ITEMS), generator.uniform(1, 5, ITEMS)
shapes, scales = (means / sds) ** 2, sds**2 / means
budget = prices @ (means + sds)


def true_cost(stocks):
    beyond = (stats.gamma.sf(stocks, shapes + k, scale=scales) for k in (1, 0))
    return penalties @ (means * next(beyond) - stocks * next(beyond))


def least_cost():
    """At the optimum every item that is stocked saves the same for its last unit of budget."""

    def stocks(saving):
        return stats.gamma.isf(np.minimum(saving * prices / penalties, 1), shapes, scale=scales)

    return true_cost(stocks(optimize.brentq(lambda s: prices @ stocks(s) - budget, 1e-6, 20)))


class Model:
    """The LP, whose columns are the stocks and then the shortages. It keeps its last basis."""

    def __init__(self):
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.addVars(2 * ITEMS, np.zeros(2 * ITEMS), np.full(2 * ITEMS, np.inf))
        self.highs.changeColsCost(ITEMS, np.arange(ITEMS, 2 * ITEMS), penalties)
        self.highs.addRow(-np.inf, budget, ITEMS, np.arange(ITEMS), prices)

    def solve_with(self, slopes, intercepts):
        """Add a row of lines for each item, and return the stocks and the least cost."""
        rows, items = slopes.size, np.repeat(np.arange(ITEMS), slopes.shape[1])
        columns, values = np.c_[items, ITEMS + items], np.c_[-slopes.ravel(), np.ones(rows)]
        limits, starts = (intercepts.ravel(), np.full(rows, np.inf)), 2 * np.arange(rows)
        self.highs.addRows(rows, *limits, 2 * rows, starts, columns.ravel(), values.ravel())
        self.highs.run()
        return np.array(self.highs.getSolution().col_value[:ITEMS]), self.highs.getObjectiveValue()


def gammas():
    return [pwlgen.Gamma(mean=mean, sd=sd) for mean, sd in zip(means, sds, strict=True)]


def proved_cost(demands, stocks):
    pairs = zip(stocks.tolist(), demands, strict=True)
    return penalties @ [float(pwlgen.loss(x, distribution=demand)) for x, demand in pairs]


def equal_masses():
    levels = np.arange(41) / 40
    cuts = stats.gamma.ppf(levels, shapes[:, None])
    intercepts = means[:, None] * stats.gamma.sf(cuts, shapes[:, None] + 1)
    return Model().solve_with(np.broadcast_to(levels - 1, intercepts.shape), intercepts)[0], None


def tangents():
    demands, model = gammas(), Model()

    def touching(points):
        pairs = zip(points.tolist(), demands, strict=True)
        return np.array([pwlgen.tangent(x, distribution=d, function="loss") for x, d in pairs])

    lines = np.stack([touching(means + z * sds) for z in (-1, 0, 1, 2)], axis=1)
    stocks, lower = model.solve_with(lines[..., 0], lines[..., 1])
    # Each round leaves about a quarter of the gap.
    for _ in range(3):
        slopes, intercepts = touching(stocks).T
        stocks, lower = model.solve_with(slopes[:, None], intercepts[:, None])
    return stocks, proved_cost(demands, stocks) / lower - 1


def tables():
    demands = gammas()
    found = pwlgen.solve_many(demands, function="loss", max_error="1%")
    stocks, lower = Model().solve_with(*pwlgen.arrays(found, "lower"))
    return stocks, proved_cost(demands, stocks) / lower - 1


# One way is timed in each process, so that none finds what another left in a cache.
way = {way.__name__: way for way in (equal_masses, tangents, tables)}[sys.argv[1]]
start = time.process_time()
stocks, proved = way()
print(json.dumps([time.process_time() - start, true_cost(stocks) / least_cost() - 1, proved]))
