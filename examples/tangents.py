"""Share a stock budget among items, and add tangents until the optimum is known to 1e-6.

The model's cost is a lower bound of the optimum, and the true cost of its plan an upper bound.
"""

import highspy

import pwlgen

DEMANDS = [pwlgen.Gamma(mean=100, sd=40), pwlgen.Normal(mean=60, sd=12), pwlgen.Poisson(mean=25)]
PENALTIES = [4, 9, 6]
BUDGET = 230


def brackets(tolerance=1e-6):
    """Yield the lower and the upper bound of each round."""
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("primal_feasibility_tolerance", 1e-10)
    stocks = [model.addVariable() for _ in DEMANDS]
    shortages = [model.addVariable(obj=penalty) for penalty in PENALTIES]
    model.addConstr(sum(stocks) <= BUDGET)
    tables = pwlgen.solve_many(DEMANDS, 11, function="loss")
    for table, stock, shortage in zip(tables, stocks, shortages, strict=True):
        model.addConstrs(table.constraints(stock, shortage, "lower"))
    lower, upper = 0, float("inf")
    while upper - lower > tolerance:
        model.run()
        lower, plan, cost = model.getObjectiveValue(), list(model.vals(stocks)), 0
        for i, (demand, x) in enumerate(zip(DEMANDS, plan, strict=True)):
            cost += PENALTIES[i] * float(pwlgen.loss(x, distribution=demand))
            slope, intercept = pwlgen.tangent(x, distribution=demand, function="loss")
            model.addConstr(shortages[i] >= slope * stocks[i] + intercept)
        upper = min(upper, cost)
        yield lower, upper


if __name__ == "__main__":
    for number, (lower, upper) in enumerate(brackets(), 1):
        print(f"Round {number}: the least cost is between {lower:.7f} and {upper:.7f}.")
