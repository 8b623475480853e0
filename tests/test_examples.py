"""The examples' two objectives bracket optima that are found without pwlgen."""

import re
import subprocess
from functools import cache, reduce
from itertools import accumulate, combinations, pairwise
from math import hypot, log, sqrt
from statistics import NormalDist

import budget
import fill_rate
import knapsack
import lot_sizing
import newsvendor
import numpy as np
import order_cycles
import pytest
from scipy import stats
from scipy.optimize import brentq
from support import ROOT

import pwlgen

Z = NormalDist()


def period_cost(level, mean, sd, holding, penalty):
    z = (level - mean) / sd
    return holding * (level - mean) + (holding + penalty) * sd * (Z.pdf(z) - z * Z.cdf(-z))


def newsvendor_optimum():
    """Critical fractiles, with the budget priced so that it is just spent."""
    products = newsvendor.PRODUCTS

    def order(p, shadow):
        return p.mean + p.sd * Z.inv_cdf((p.penalty - shadow * p.price) / (p.penalty + p.holding))

    shadow = brentq(
        lambda s: sum(p.price * order(p, s) for p in products) - newsvendor.BUDGET, 0, 1.4
    )
    return sum(period_cost(order(p, shadow), p.mean, p.sd, p.holding, p.penalty) for p in products)


def lot_sizing_optimum():
    """Every set of order periods. Levels count all stock ever bought, so they may not fall."""
    holding, penalty, periods = lot_sizing.HOLDING, lot_sizing.PENALTY, len(lot_sizing.MEANS)
    totals = list(accumulate(lot_sizing.MEANS))

    def level(demands):
        fractile = penalty / (penalty + holding)
        return brentq(lambda y: sum(Z.cdf((y - m) / s) - fractile for m, s in demands), 0, 1e4)

    def cost(starts):
        pools = []
        for start, end in pairwise((*starts, periods)):
            pools.append(
                [(totals[t], hypot(*lot_sizing.SDS[start : t + 1])) for t in range(start, end)]
            )
            while len(pools) > 1 and level(pools[-2]) > level(pools[-1]):
                pools[-2:] = [pools[-2] + pools[-1]]
        stock = sum(period_cost(level(pool), *d, holding, penalty) for pool in pools for d in pool)
        return lot_sizing.ORDER_COST * len(starts) + stock

    later = range(1, periods)
    return min(cost((0, *rest)) for count in range(periods) for rest in combinations(later, count))


def knapsack_optimum():
    """Every set of jobs but the empty one."""
    jobs = knapsack.JOBS

    def cost(plan):
        mean, sd = sum(job.mean for job in plan), hypot(*(job.sd for job in plan))
        overtime = period_cost(knapsack.CAPACITY, mean, sd, 0, knapsack.PENALTY)
        return overtime + sum(job.reward for job in jobs if job not in plan)

    return min(cost(plan) for count in range(len(jobs)) for plan in combinations(jobs, count + 1))


@cache
def order_cycles_optimum():
    """Every set of order periods and every whole level, since the cost bends only there.

    Levels count all stock ever bought, so they may not fall.
    """
    means, holding, penalty = order_cycles.MEANS, order_cycles.HOLDING, order_cycles.PENALTY
    bought, demand = np.arange(250), np.arange(400)

    def cost(starts):
        best = np.zeros(len(bought))
        for start, end in pairwise((*starts, len(means))):
            left = bought[:, None] - sum(means[:start]) - demand
            costs = np.maximum(holding * left, -penalty * left)
            best = np.minimum.accumulate(best)
            for total in accumulate(means[start:end]):
                best = best + costs @ stats.poisson.pmf(demand, total)
        return order_cycles.ORDER_COST * len(starts) + best.min()

    later = range(1, len(means))
    return min(cost((0, *rest)) for n in range(len(means)) for rest in combinations(later, n))


@pytest.mark.parametrize(
    ("example", "optimum"),
    [
        (newsvendor, newsvendor_optimum),
        (lot_sizing, lot_sizing_optimum),
        (knapsack, knapsack_optimum),
        (order_cycles, order_cycles_optimum),
    ],
)
def test_the_bracket_holds_the_optimum_and_narrows(example, optimum):
    best, widths = optimum(), []
    for segments in (3, 6, 11, 41):
        low, high = (example.expected_cost(segments, bound) for bound in ("lower", "upper"))
        assert low <= best <= high
        widths.append(high - low)
    assert all(narrow < wide for wide, narrow in pairwise(widths))
    assert widths[-1] < best / 1000


def test_shared_probabilities_bracket_the_cycles_more_tightly_than_equal_ones():
    best = order_cycles_optimum()
    assert best == pytest.approx(140.2092, abs=5e-5)
    equal, shared = (
        [order_cycles.expected_cost(11, bound, masses) for bound in ("lower", "upper")]
        for masses in ("equal", None)
    )
    assert equal[0] == pytest.approx(139.77, abs=0.005)
    assert max(equal[0], shared[0]) < best < shared[1] < equal[1]
    assert shared[1] - shared[0] < equal[1] - equal[0]


@pytest.mark.parametrize("bound", ["lower", "upper"])
@pytest.mark.parametrize("masses", [None, "equal"])
def test_glpsol_agrees_with_highs_on_the_cycles(run, folder, program, bound, masses):
    model = (ROOT / "examples" / "order_cycles.mod").read_text()
    (folder / "t.mod").write_text(model.replace("pwl_upper[", f"pwl_{bound}["))
    (folder / "forecast.csv").write_text((ROOT / "examples" / "forecast.csv").read_text())
    run(re.search(r"pwlgen (export .*)", model)[1] + " --probabilities equal" * bool(masses))
    printed = subprocess.check_output([program("glpsol"), "-m", "t.mod", "-d", "cycles.dat"])
    cost = float(re.search(rb"expected cost (\S+)", printed)[1])
    assert cost == pytest.approx(order_cycles.expected_cost(11, bound, masses), abs=1e-5)


@pytest.mark.parametrize(
    ("index", "law", "published"),
    [
        (0, stats.norm(100, 20), 143.84),
        (1, stats.gamma(4, scale=25), 289.79),
        (2, stats.poisson(20), 30.90),
        (3, stats.lognorm(sqrt(log(2)), scale=100 / sqrt(2)), 1224.73),
    ],
)
def test_a_relative_table_meets_the_fill_rate_with_little_more_stock(index, law, published):
    demand, mean = fill_rate.DEMANDS[index]

    def excess(stock):
        start = np.ceil(stock) if hasattr(law, "pmf") else stock
        return law.expect(lambda x: x - stock, lb=start) - (1 - fill_rate.FILL_RATE) * law.mean()

    exact = brentq(excess, 0.9 * published, 1.1 * published)
    assert exact == pytest.approx(published, abs=0.005)
    table = fill_rate.relative_table(demand)
    assert table.ends[0] < exact < table.ends[1]
    assert exact - 1e-9 <= fill_rate.least_stock(table, mean) < 1.01 * exact
    absolute = pwlgen.solve(11, distribution=demand, function="loss")
    assert fill_rate.least_stock(absolute, mean) is None


def lead_time_survivals():
    """P(demand > k) for each SKU and whole k, from the order lines by pandas and NumPy alone."""
    weeks = budget.orders["date"].dt.isocalendar()["week"].to_numpy(int)
    weekly = budget.orders.pivot_table("qty", "sku", weeks, "sum", fill_value=0)
    for sku, lead_time in zip(budget.skus["sku"], budget.skus["lead time"], strict=True):
        masses = np.bincount(weekly.loc[sku]) / weekly.shape[1]
        yield sku, 1 - reduce(np.convolve, [masses] * lead_time).cumsum()


def test_the_budget_is_bracketed_and_its_plan_costs_no_more_than_stated():
    survivals = dict(lead_time_survivals())
    # Money saves most on the units that are likeliest to be sold, whatever their price.
    units = sorted((-p, budget.prices[sku]) for sku, each in survivals.items() for p in each)
    chances, prices = -np.array(units)[:, 0], np.array(units)[:, 1]
    best = budget.PENALTY * chances @ np.clip(prices.cumsum() - budget.BUDGET, 0, prices)
    tables = pwlgen.solve_many(budget.demands, function="loss", max_error="5%")
    (low, _), (high, plan) = (budget.best_plan(tables, bound) for bound in ("lower", "upper"))
    cost = budget.PENALTY * sum(
        budget.prices[sku] * each @ np.clip(np.arange(len(each)) + 1 - plan[sku], 0, 1)
        for sku, each in survivals.items()
    )
    assert low <= best <= cost <= high <= 1.05 * low
