"""The least stock that meets 99.9% of one period's demand from the shelf, as an LP. Needs highspy.

The expected shortage may be only 0.1% of the mean. An upper bound of absolute error never falls
below that error, so a small table cannot promise this. One of relative error can.

There is no lead time here. With one, the table and the cap differ: see docs/service-levels.md.
"""

import highspy

import pwlgen

FILL_RATE = 0.999
DEMANDS = [
    pwlgen.Normal(mean=100, sd=20),
    pwlgen.Gamma(mean=100, sd=50),
    pwlgen.Poisson(mean=20),
    pwlgen.Lognormal(mean=100, sd=100),
]


def relative_table(demand: pwlgen.Distribution) -> pwlgen.Table:
    """The range has to hold the answer, or the plan is safe but may be wasteful."""
    return pwlgen.solve(distribution=demand, function="loss", max_error="1%", range="..99.999%")


def least_stock(table: pwlgen.Table) -> float | None:
    """None if the table is too coarse to promise the fill rate with any stock."""
    model = highspy.Highs()
    model.silent()
    stock, shortage = model.addVariable(), model.addVariable()
    model.addConstrs(table.constraints(stock, shortage, "upper"))
    model.addConstr(shortage <= (1 - FILL_RATE) * table.distribution.mean)
    model.minimize(stock)
    if model.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return float(model.val(stock))


def described(table: pwlgen.Table) -> str:
    stock = least_stock(table)
    return f"{table.segments} segments, " + ("infeasible" if stock is None else f"{stock:.2f}")


if __name__ == "__main__":
    for demand in DEMANDS:
        absolute = described(pwlgen.solve(11, distribution=demand, function="loss"))
        relative = described(relative_table(demand))
        print(f"{demand.name:>9}: absolute: {absolute}; relative: {relative}")
