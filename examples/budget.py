"""Spend a stock budget on 300 SKUs for the least expected shortage cost. Needs highspy, pandas."""

import highspy
import numpy
import pandas

import pwlgen

BUDGET, PENALTY = 60_000, 3  # A unit that is short costs three times its price.

# Half a year of order lines. RandomState gives the same numbers in every version of NumPy.
random = numpy.random.RandomState(1)
skus = pandas.DataFrame({"sku": [f"S{n:03}" for n in range(300)]})
skus["price"], skus["lead time"] = random.randint(2, 30, 300), random.randint(1, 5, 300)
orders = skus.sample(12_000, replace=True, weights=random.uniform(1, 9, 300), random_state=random)
orders["date"] = random.choice(pandas.date_range("2025-01-06", periods=26 * 7), len(orders))
orders["qty"] = random.geometric(0.3, len(orders))

# Each SKU's demand over its lead time: the total of that many of its weeks.
demands = pwlgen.read_items(orders, by="sku", columns="qty", per="week", periods="lead time")
prices = dict(zip(skus["sku"], skus["price"].tolist(), strict=True))


def best_plan(tables: dict[str, pwlgen.Table], bound: str) -> tuple[float, dict[str, float]]:
    model = highspy.Highs()
    model.silent()
    stock, short = ({sku: model.addVariable() for sku in tables} for _ in range(2))
    for sku, table in tables.items():
        model.addConstrs(table.constraints(stock[sku], short[sku], bound))
    model.addConstr(sum(prices[sku] * stock[sku] for sku in tables) <= BUDGET)
    model.minimize(sum(PENALTY * prices[sku] * short[sku] for sku in tables))
    return model.getObjectiveValue(), model.vals(stock)


if __name__ == "__main__":
    tables = pwlgen.solve_many(demands, function="loss", max_error="1%")
    (low, _), (high, plan) = best_plan(tables, "lower"), best_plan(tables, "upper")
    print(f"The least expected shortage cost is from {low:,.0f} to {high:,.0f}.")
