"""1,000 gamma items share a stock budget: pwlgen's lines against equal masses from SciPy.

Prints, as JSON, each method's seconds for the lines and for the LP, and its plan's excess cost.
"""

import json
import time

import numpy as np
from scipy import optimize, sparse, stats

import pwlgen

ITEMS, REGIONS = 1000, 10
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


def equal_masses():
    levels = np.arange(REGIONS + 1) / REGIONS
    cuts = stats.gamma.ppf(levels, shapes[:, None])
    intercepts = means[:, None] * stats.gamma.sf(cuts, shapes[:, None] + 1)
    return np.broadcast_to(levels - 1, intercepts.shape), intercepts


def minimax(**size):
    demands = [pwlgen.Gamma(mean=mean, sd=sd) for mean, sd in zip(means, sds, strict=True)]
    return pwlgen.arrays(pwlgen.solve_many(demands, function="loss", **size), "lower")


def plan(slopes, intercepts):
    owner = sparse.kron(sparse.eye(ITEMS), np.ones((slopes.shape[1], 1)))
    rows = sparse.bmat([[sparse.diags(slopes.ravel()) @ owner, -owner], [prices[None], None]])
    costs, limits = np.r_[np.zeros(ITEMS), penalties], np.r_[-intercepts.ravel(), budget]
    return optimize.linprog(costs, A_ub=rows, b_ub=limits).x[:ITEMS]


def measured(method):
    start = time.process_time()
    lines = method()
    middle = time.process_time()
    stocks = plan(*lines)
    return middle - start, time.process_time() - middle, true_cost(stocks) / least_cost() - 1


METHODS = {
    "11 lines of equal masses, in SciPy": equal_masses,
    "11 lines from pwlgen": minimax,
    'pwlgen with `max_error="1%"`': lambda: minimax(max_error="1%"),
}
print(json.dumps({name: measured(method) for name, method in METHODS.items()}))
