"""A catalogue under one budget, in the vector forms of three libraries."""

import sys

import numpy
import pandas
import pytest
from scipy import optimize, sparse, stats

import pwlgen

LAWS = {"a": stats.norm(100, 20), "b": stats.gamma(4, scale=10), "c": stats.expon(0, 5)}
TABLES = pwlgen.solve_many(LAWS, function="loss", max_error=0.01)
BUDGET = 170


# Each gives the least total shortage that the budget can buy.
def in_linopy(library, slopes, intercepts):
    linopy, xarray = library("linopy"), library("xarray")
    model, items = linopy.Model(), pandas.Index(list(TABLES), name="item")
    slopes, intercepts = (
        xarray.DataArray(array, {"item": items, "line": range(array.shape[1])})
        for array in (slopes, intercepts)
    )
    x, y = model.add_variables(0, coords=[items]), model.add_variables(coords=[items])
    model.add_constraints(y - slopes * x >= intercepts)
    model.add_constraints(x.sum() <= BUDGET)
    model.add_objective(y.sum())
    model.solve("highs", output_flag=False)
    return model.objective.value


def in_cvxpy(library, slopes, intercepts):
    cp = library("cvxpy")
    x, y = cp.Variable((len(slopes), 1), nonneg=True), cp.Variable((len(slopes), 1))
    constraints = [y >= cp.multiply(slopes, x) + intercepts, cp.sum(x) <= BUDGET]
    return cp.Problem(cp.Minimize(cp.sum(y)), constraints).solve(solver="HIGHS")


def in_linprog(library, slopes, intercepts):
    items, lines = slopes.shape
    own = sparse.kron(sparse.eye(items), numpy.ones((lines, 1)))
    rows = sparse.bmat([[sparse.diags(slopes.ravel()) @ own, -own], [numpy.ones((1, items)), None]])
    costs = numpy.repeat([0, 1], items)
    return optimize.linprog(costs, rows, [*-intercepts.ravel(), BUDGET]).fun


@pytest.mark.parametrize("least_shortage", [in_linopy, in_cvxpy, in_linprog])
def test_the_vector_recipes_bracket_the_optimum(library, least_shortage):
    # At the optimum every item runs out with the same probability.
    laws = LAWS.values()
    level = optimize.brentq(lambda u: sum(law.ppf(u) for law in laws) - BUDGET, 0.01, 0.99)
    stocks = {law: law.ppf(level) for law in laws}
    best = sum(law.expect(lambda d, x=x: d - x, lb=x) for law, x in stocks.items())
    low, high = (least_shortage(library, *pwlgen.arrays(TABLES, b)) for b in ("lower", "upper"))
    assert low < best < high < low + 0.03


@pytest.mark.parametrize("bound", ["lower", "upper"])
def test_a_shorter_table_repeats_its_last_line(bound):
    assert len({table.segments for table in TABLES.values()}) == 3
    for table, *row in zip(TABLES.values(), *pwlgen.arrays(TABLES, bound), strict=True):
        lines, pairs = table.lines(bound), list(zip(*row, strict=True))
        assert pairs == lines + lines[-1:] * (len(pairs) - len(lines))
    assert pwlgen.arrays(TABLES["a"], bound)[0].shape == (1, TABLES["a"].segments)


def test_tiny_slopes_are_dropped_with_one_note():
    slow = pwlgen.solve(distribution=pwlgen.Poisson(mean=0.3), function="loss")
    tables, notes = {"fast": TABLES["c"], "slow": slow, "slower": slow}, []
    with pwlgen.watch(note=notes.append):
        slopes, _ = pwlgen.arrays(tables, "upper")
    (note,) = notes
    assert "Item 'slow'" in note and "1 more item" in note
    assert abs(slopes[slopes != 0]).min() >= 1e-8
    assert 0 < -pwlgen.arrays(slow, "upper", min_slope=0)[0][0, -2] < 1e-8


@pytest.mark.parametrize(
    ("tables", "bound", "message"),
    [([], "lower", "tables"), ([TABLES["a"], None], "lower", "tables"), (TABLES, "uper", "upper")],
)
def test_bad_arguments_are_refused(tables, bound, message):
    with pytest.raises(pwlgen.InputError, match=message):
        pwlgen.arrays(tables, bound)


def test_a_missing_numpy_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "numpy", None)
    with pytest.raises(pwlgen.InputError, match="pip install numpy"):
        pwlgen.arrays(TABLES, "lower")
