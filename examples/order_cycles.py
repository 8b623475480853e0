"""Stochastic lot sizing for any demand, as a MILP. Needs highspy.

The order periods are fixed in advance, and each order tops the stock up to a planned level. The
shortage in a period depends on all demand since the latest order, so each such cycle has a table.
Their slopes are the same, so the choice of cycle only picks an intercept: the loss needs no big-M.
Model: Rossi, Kilic and Tarim, Omega 50 (2015).

Gammas with a constant cv have no total in closed form, so they go on a grid. Each table is then
within its demand's delta of a bound for the gammas, and moving its lines by delta makes it one.
"""

from collections.abc import Sequence

import highspy

import pwlgen

MEANS = [10, 20, 30, 40]
DEMANDS = [pwlgen.Poisson(mean=mean) for mean in MEANS]
GAMMAS = [pwlgen.OnGrid(pwlgen.Gamma(mean=mean, cv=0.3), step=0.1) for mean in MEANS]
ORDER_COST, HOLDING, PENALTY = 30, 1, 5


def moved_lines(table: pwlgen.Table, bound: str) -> list[tuple[float, float]]:
    """The lines of a bound for the demand as it was before any grid."""
    delta = float(table.distribution.delta or 0)
    shift = delta if bound == "upper" else -delta
    return [(slope, intercept + shift) for slope, intercept in table.lines(bound, min_slope=1e-8)]


def expected_cost(
    segments: int,
    bound: str,
    probabilities: str | None = None,
    demands: Sequence[pwlgen.Distribution] = DEMANDS,
) -> float:
    tables = pwlgen.solve_many(
        dict(enumerate(demands)),
        segments,
        function="loss",
        cycles=True,
        shared=True,
        probabilities=probabilities,
    )
    lines = {name: moved_lines(table, bound) for name, table in tables.items()}
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    largest_order = 3 * sum(MEANS)
    orders = [model.addBinary() for _ in MEANS]
    model.addConstr(orders[0] == 1)
    stock, cost = 0, []  # the expected stock at the end of a period, net of backorders
    for t, mean in enumerate(MEANS):
        quantity, shortage = model.addVariable(), model.addVariable()
        model.addConstr(quantity <= largest_order * orders[t])
        stock = stock + quantity - mean
        # latest[j] is 1 if the most recent order was in period j.
        latest = {j: model.addVariable() for j in range(t + 1)}
        model.addConstr(sum(latest.values()) == 1)
        for j in latest:
            model.addConstr(latest[j] >= orders[j] - sum(orders[j + 1 : t + 1]))
        level = stock + sum(sum(MEANS[j : t + 1]) * latest[j] for j in latest)
        for i, (slope, _) in enumerate(lines["0..0"]):
            intercept = sum(lines[f"{j}..{t}"][i][1] * latest[j] for j in latest)
            model.addConstr(shortage >= slope * level + intercept)
        cost.append(ORDER_COST * orders[t] + HOLDING * (stock + shortage) + PENALTY * shortage)
    model.minimize(sum(cost))
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return float(model.getObjectiveValue())


if __name__ == "__main__":
    for name, probabilities, demands in (
        ("equal probabilities", "equal", DEMANDS),
        ("shared optimum", None, DEMANDS),
        ("gamma, cv 0.3", None, GAMMAS),
    ):
        low, high = (
            expected_cost(11, bound, probabilities, demands) for bound in ("lower", "upper")
        )
        print(f"{name:>19}: the least expected cost is from {low:.2f} to {high:.2f}")
