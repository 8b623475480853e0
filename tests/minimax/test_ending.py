"""Requests that are hard to solve still end, with an answer or with a way to get one."""

import random
from decimal import Decimal

import pytest
from oracle import Law, assert_bounds
from scipy import stats

import pwlgen
from pwlgen import solver


@pytest.mark.parametrize("options", ["-s 11", "--max-error 1%"])
def test_a_relative_error_that_would_be_astronomical_is_refused_unsolved(
    refused, monkeypatch, options
):
    monkeypatch.delattr(solver, "candidates")
    message = refused(f"solve --mean 20 --sd 5 --function loss --relative --range 0..200 {options}")
    assert "as ..99.99% does" in message


def test_a_short_range_deep_in_a_tail_is_solved():
    options = {"function": "loss", "relative": True, "distribution": pwlgen.Exponential(mean=1)}
    deep, near = (pwlgen.solve(5, range=(x, x + 1), digits=6, **options) for x in (250, 50))
    assert deep.error == near.error


@pytest.mark.parametrize(
    ("histories", "options"),
    [
        ([[19, 2, 28, 43], [7, 0, 9, 3, 32, 5, 25]], {"relative": True, "segments": 4}),
        ([[22, 8, 8, 13, 21, 0, 0, 21, 27], [2, 46, 2], [21, 33, 8, 14]], {"max_error": "50%"}),
    ],
)
def test_shared_histories_keep_their_first_atom_and_verify(histories, options):
    tables = pwlgen.solve_many(map(pwlgen.Empirical, histories), shared=True, **options)
    assert [table.ends[0] for table in tables] == list(map(min, histories))
    assert pwlgen.verify(tables).ok


def test_shared_cycles_on_such_a_range_are_pointed_to_quantile_ends(monkeypatch):
    periods = [pwlgen.Normal(mean=mean, sd=mean / 4) for mean in (20, 40, 60)]
    options = {"function": "loss", "relative": True, "cycles": True, "shared": True}
    with pytest.raises(pwlgen.InputError, match=r"1\.\.1.* quantile"):
        pwlgen.solve_many(periods, range="0..200", **options)
    assert pwlgen.verify(pwlgen.solve_many(periods, range="0..99.99%", **options)).ok


@pytest.mark.parametrize(
    ("items", "laws", "options"),
    [
        (
            [
                pwlgen.NegativeBinomial(mean=3, variance="21.7"),
                pwlgen.Lognormal(mean="33.5", sd=17),
            ],
            [stats.nbinom(9 / 18.7, 3 / 21.7)],
            {"max_error": "20%", "function": function},
        )
        for function in ("loss", "complementary")
    ]
    + [
        (
            [pwlgen.Geometric(p="0.5"), pwlgen.Normal(mean="32.4", sd=3)],
            [stats.geom(0.5), stats.norm(32.4, 3)],
            {"max_error": "5%", "range": "1..6", "function": "loss"},
        )
    ],
)
def test_unlike_items_share_their_slopes(items, laws, options):
    tables = pwlgen.solve_many(items, shared=True, **options)
    assert pwlgen.verify(tables).ok
    assert max(table.error for table in tables) <= Decimal(options["max_error"][:-1]) / 100
    for table, law in zip(tables, laws, strict=False):
        assert_bounds(table, Law(law), points=8)


def test_items_with_no_single_optimum_get_masses_within_a_proved_bracket():
    # One cut can lower the error of either item, but not of both.
    items, notes = [pwlgen.Normal(mean=mean, sd=1) for mean in (-2, 2)], []
    with pwlgen.watch(note=notes.append):
        tables = pwlgen.solve_many(items, 3, range=("-0.3", "0.3"), shared=True)
    assert pwlgen.verify(tables).ok
    floor = Decimal(notes[0].rpartition("none can reach ")[2].rstrip("."))
    untouched = pwlgen.loss("1.7")
    assert floor < untouched <= max(table.error for table in tables) < floor * Decimal("1.02")


@pytest.mark.parametrize("seed", range(4))
def test_histories_that_share_slopes_meet_the_error_and_reach_zero(seed):
    choose = random.Random(seed)
    histories = [[choose.randint(0, 9 * size) for _ in range(30)] for size in (1, 2, 3)]
    items = list(map(pwlgen.Empirical, histories))
    tables = pwlgen.solve_many(items, function="loss", max_error="5%", shared=True)
    assert pwlgen.verify(tables).ok
    for table, history in zip(tables, histories, strict=True):
        assert table.error <= Decimal("0.05") and table.upper(max(history) + 1) == 0
        assert_bounds(table, Law(values=history), points=60)
