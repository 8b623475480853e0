"""One sweep sizes a table, and one enclosure serves every item of a standardised problem."""

from decimal import Decimal

import pytest

import pwlgen
from pwlgen import solver
from pwlgen.minimax import tables


@pytest.fixture(autouse=True)
def forget():
    tables._memory.cache_clear()


@pytest.mark.parametrize("factor", [0.6, 1.7])
@pytest.mark.parametrize("demand", [pwlgen.Gamma(mean=9, sd=4), pwlgen.Poisson(mean=30)], ids=str)
@pytest.mark.parametrize("limit", ["0.05", "5%"])
def test_a_wrong_sweep_cannot_change_the_count(monkeypatch, demand, limit, factor):
    right, sweep = pwlgen.solve(max_error=limit, distribution=demand), solver.greedy_partitions
    tables._memory.cache_clear()
    monkeypatch.setattr(
        solver,
        "greedy_partitions",
        lambda instances, error, most: sweep(instances, error * type(error)(factor), most),
    )
    assert pwlgen.solve(max_error=limit, distribution=demand) == right


@pytest.mark.parametrize(
    "options", [{}, {"max_error": "2%"}, {"max_error": "0.1"}, {"range": "10%..99%"}]
)
@pytest.mark.parametrize(
    "items",
    [
        [pwlgen.Normal(mean=5, sd=2), pwlgen.Normal(mean="-1e6", variance=3)],
        [pwlgen.Gamma(shape=3, scale=2), pwlgen.Gamma(shape=3, scale="2.1", shift=7)],
        [pwlgen.Uniform(low=0, high=8), pwlgen.Uniform(mean=3, sd="2.3")],
    ],
    ids=["normal", "gamma", "uniform"],
)
def test_a_remembered_enclosure_gives_the_same_table(items, options):
    first, second = items
    fresh = pwlgen.solve(distribution=second, function="loss", **options)
    tables._memory.cache_clear()
    pwlgen.solve(distribution=first, function="loss", **options)
    assert pwlgen.solve(distribution=second, function="loss", **options) == fresh


def test_many_normals_are_solved_once(monkeypatch):
    calls, candidates = [], solver.candidates
    monkeypatch.setattr(
        solver, "candidates", lambda *a, **k: calls.append(a) or candidates(*a, **k)
    )
    items = [pwlgen.Normal(mean=10 * k, sd=k) for k in range(1, 9)]
    found = pwlgen.solve_many(items, function="loss", max_error="1%")
    assert len(calls) == 1
    assert pwlgen.verify(found).ok


def test_a_range_in_numbers_is_never_taken_from_another_item():
    narrow, wide = (pwlgen.solve(distribution=pwlgen.Normal(sd=sd), range=(0, 1)) for sd in (1, 2))
    assert wide.error < narrow.error < Decimal("0.001")
