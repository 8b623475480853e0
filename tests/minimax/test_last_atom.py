"""A relative error counts all the way to the atom at which the function reaches zero."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import highspy
import numpy as np
import pytest
from oracle import Law, assert_bounds
from scipy import stats
from support import ARRAYS, ROOT, changed, corners, envelope, exact_lines

import pwlgen

ORDERS = pwlgen.read_sample(ROOT / "examples" / "orders.csv")
VALUES = [0, 0, 0, 1, 1, 2, 3, 3, 5, 8, 9, 13, 21, 22, 30, 34, 40, 55, 70, 100]
SAMPLE = pwlgen.Empirical(VALUES)


def proved(*arguments, **options):
    table = pwlgen.solve(*arguments, relative=True, **options)
    assert pwlgen.verify(table).ok
    return table


@pytest.mark.parametrize(
    ("segments", "error"), [(3, 0.8830409), (5, 0.07748285), (7, 0.02146858), (8, 0.008713530)]
)
def test_the_least_errors_of_the_example(segments, error):
    table = proved(segments, distribution=ORDERS, function="loss")
    assert float(table.error) == pytest.approx(error, rel=1e-6)
    assert table.error <= table.gap < table.error * Decimal("1.000001")
    assert (table.upper_slopes[-1], table.upper_intercepts[-1]) == (0, 0)


@pytest.mark.parametrize("end", [None, "99%", "100%", 100, 250])
def test_an_end_on_or_past_the_last_atom_gives_one_table(end):
    table = proved(5, distribution=SAMPLE, function="loss", range=(None, end))
    assert table.ends[1] == (250 if end == 250 else 100)
    assert (table.probabilities[-1], table.means[-1]) == (Decimal("0.05"), 100)
    assert table.error == proved(5, distribution=SAMPLE, function="loss").error
    assert_bounds(table, Law(values=VALUES), points=200)


@pytest.mark.parametrize("segments", [3, 4, 9])
def test_the_leftover_mirrors_the_loss(segments):
    loss = proved(segments, distribution=SAMPLE, function="loss")
    mirrored = proved(segments, distribution=pwlgen.Empirical([-v for v in VALUES]))
    assert (mirrored.error, mirrored.probabilities) == (loss.error, loss.probabilities[::-1])
    assert mirrored.upper_intercepts == loss.upper_intercepts[::-1]


@pytest.mark.parametrize("digits", [2, 6, 17])
@pytest.mark.parametrize("function", ["loss", "complementary"])
def test_the_lines_are_bounds_in_exact_arithmetic(function, digits):
    values = ["0.7", "1.3", "1.3", "2.9", "7.77", "8", "123.456"]
    table = proved(4, distribution=pwlgen.Empirical(values), function=function, digits=digits)
    atoms, sign = list(map(Fraction, values)), -1 if function == "loss" else 1
    lower = exact_lines(zip(table.slopes, table.lower_intercepts, strict=True))
    upper = exact_lines(zip(table.upper_slopes, table.upper_intercepts, strict=True))
    for x in (*atoms, *corners(lower), *corners(upper), -1000, 1000):
        exact = sum(max(sign * (x - atom), Fraction(0)) for atom in atoms) / len(atoms)
        assert envelope(lower, x) <= exact <= envelope(upper, x)


def test_one_sale_is_exact_for_every_x():
    table = proved(max_error="1%", distribution=pwlgen.Empirical([0] * 51 + [6]), function="loss")
    assert (table.segments, table.error) == (3, 0)
    assert table.upper([0, 3, 6, 9]) == pytest.approx([6 / 52, 3 / 52, 0, 0], abs=1e-15)


def test_a_range_where_the_function_is_zero_needs_only_the_asymptotes():
    table = proved(distribution=SAMPLE, function="loss", range="99%..")
    assert (table.segments, table.error, table.upper(100)) == (2, 0, 0)


def test_given_masses_run_to_the_atom_only_if_they_can():
    def end(masses):
        return proved(distribution=SAMPLE, function="loss", probabilities=masses).ends[1]

    assert (end("0.5,0.46,0.04"), end("0.5,0.44,0.06")) == (100, 70)


def test_one_unit_in_any_last_place_fails():
    table = proved(5, distribution=SAMPLE, function="loss")
    wrong = [changed(table, "error", None, 1), replace(table, to_last_atom=False)]
    for field in (*ARRAYS, "scaled_slopes"):
        size = len(getattr(table, field))
        wrong += [changed(table, field, size - i, u) for i in (1, 2) for u in (1, -1)]
    for report in pwlgen.verify(wrong).tables:
        assert "failed" in {check.status for check in report.checks}


@pytest.mark.parametrize("function", ["loss", "complementary"])
@pytest.mark.parametrize("segments", [4, 12])
def test_shared_tables_all_reach_zero(function, segments):
    other = [2, 2, 4, 5, 5, 6, 9, 17]
    laws = [Law(values=VALUES), Law(values=other), Law(stats.gamma(4, scale=5))]
    items = [SAMPLE, pwlgen.Empirical(other), pwlgen.Gamma(shape=4, scale=5)]
    for count in (2, 3):
        tables = pwlgen.solve_many(
            items[:count], segments, function=function, relative=True, shared=True
        )
        assert pwlgen.verify(tables).ok
        for table, law in zip(tables, laws, strict=False):
            assert_bounds(table, law)
        beyond = 101 if function == "loss" else -1
        assert tables[0].upper(beyond) == tables[1].upper(beyond) == 0


def test_an_upper_line_that_is_the_functions_last_side_is_no_tie():
    items = [pwlgen.Empirical([0, 0, 0, 4]), pwlgen.Lognormal(mean="1.6", sd=1)]
    notes = []
    with pwlgen.watch(note=notes.append):
        table, _ = pwlgen.solve_many(items, function="loss", max_error="1%", shared=True)
    assert (Decimal("-0.25"), 1) in zip(table.upper_slopes, table.upper_intercepts, strict=True)
    assert table.partition == "shared" and "rounding boundary" not in "".join(notes)


def random_demand(choose):
    """Give a demand, and its atoms and their masses as NumPy finds them."""
    kind, size = choose.choice(["history", "total", "poisson", "binomial"]), choose.random()
    if kind == "poisson":
        mean = round(0.02 + 30 * size**3, 2)
        law = Law(stats.poisson(mean))
        return pwlgen.Poisson(mean=mean), law.atoms, law.masses
    if kind == "binomial":
        n, p = choose.randint(1, 12), round(0.05 + 0.9 * size, 2)
        return pwlgen.Binomial(n=n, p=p), np.arange(n + 1), stats.binom(n, p).pmf(range(n + 1))
    weeks = [choose.randint(1, 30) if choose.random() < size**2 else 0 for _ in range(51)]
    weeks.append(choose.randint(1, 30))
    periods = choose.randint(2, 4) if kind == "total" else 1
    masses = np.ones(1)
    for _ in range(periods):
        masses = np.convolve(masses, np.bincount(weeks) / len(weeks))
    return pwlgen.Sum([pwlgen.Empirical(weeks)] * periods), np.arange(len(masses)), masses


def least_stock(table, shortage_allowed):
    model = highspy.Highs()
    model.silent()
    stock, shortage = model.addVariable(), model.addVariable(ub=shortage_allowed)
    model.addConstrs(table.constraints(stock, shortage, "upper"))
    model.minimize(stock)
    feasible = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.val(stock) if feasible else None


@pytest.mark.parametrize("seed", range(6))
def test_the_fill_rate_recipe_is_feasible_and_right(seed):
    choose = random.Random(seed)
    for _ in range(50):
        demand, atoms, masses = random_demand(choose)
        mean, notes = atoms @ masses, []
        with pwlgen.watch(note=notes.append):
            table = pwlgen.solve(distribution=demand, function="loss", max_error="1%")
        if any("fill rate" in note for note in notes):
            # A very slow mover levels off, and needs a range that goes further.
            options = {"function": "loss", "max_error": "1%", "range": "..99.9999%"}
            table = pwlgen.solve(distribution=demand, **options)
        for rate in (0.9, 0.95, 0.999):
            stock = least_stock(table, (1 - rate) * mean)
            assert stock is not None, demand
            shortage = np.maximum(atoms - stock, 0) @ masses
            assert (1 - rate) * mean / 1.011 - 1e-7 <= shortage <= (1 - rate) * mean + 1e-7
