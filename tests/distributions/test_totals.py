import copy
import itertools
import json
import pickle
import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from itertools import product

import numpy as np
import pytest
from scipy import stats
from support import changed, mp, real

import pwlgen
from pwlgen import (
    Binomial,
    ChiSquared,
    Empirical,
    Exponential,
    Gamma,
    Geometric,
    NegativeBinomial,
    Normal,
    Poisson,
    Sum,
)
from pwlgen.distributions.sums import Sums, Weights
from pwlgen.distributions.totals import convolution

LUMPY = Empirical([0, 0, 1, 4, 4, 9])
NONE, FIVE = Empirical([0]), Empirical([5])
MIXED = Sum([LUMPY, LUMPY, Poisson(mean=3), Geometric(p="0.4"), Empirical(["-0.5"])])


@pytest.mark.parametrize(
    ("parts", "expected", "version"),
    [
        ([Normal(mean=1, sd=3), Normal(mean=2, sd=4)], "normal(mean=3 sd=5)", 1),
        ([Normal(mean=1, sd=3)] * 2, "normal(mean=2 variance=18)", 2),
        ([Sum([Normal()] * 2), Normal(variance=2), FIVE], "normal(mean=5 sd=2)", 1),
        ([Poisson(mean="0.1"), NONE, Poisson(mean="0.2")], "poisson(mean=0.3)", 1),
        ([Poisson(mean=2), FIVE], "poisson(mean=2 shift=5)", 2),
        ([Poisson(mean=2, shift=-5), FIVE], "poisson(mean=2)", 1),
        (
            [Exponential(mean=2), Gamma(shape=3, scale=2), ChiSquared(df=1)],
            "gamma(shape=4.5 scale=2)",
            1,
        ),
        ([Gamma(mean=3, sd=2)] * 4, "gamma(mean=12 sd=4)", 1),
        ([Gamma(mean=10, sd=2)] * 2, "gamma(shape=50 scale=0.4)", 1),
        ([Gamma(mean=3, sd=2)] * 2, "gamma(mean=6 variance=8)", 2),
        ([Binomial(n=3, p="0.2"), Binomial(mean=20, sd=4)], "binomial(n=103 p=0.2)", 1),
        ([Binomial(mean=6, sd=2)] * 2, "binomial(mean=12 variance=8)", 2),
        ([NegativeBinomial(n=2, p="0.3")] * 3, "negative-binomial(n=6 p=0.3)", 1),
        ([NegativeBinomial(mean=12, sd=6)] * 2, "negative-binomial(mean=24 variance=72)", 2),
        ([Geometric(p="0.3")] * 3, "negative-binomial(n=3 p=0.3 shift=3)", 2),
        ([pwlgen.Uniform(low=0, high=1), FIVE], "uniform(low=5 high=6)", 1),
        ([pwlgen.Lognormal(mu=0, sigma=1), NONE], "lognormal(mu=0 sigma=1)", 1),
        ([Poisson(mean=1), LUMPY, Poisson(mean=1), LUMPY, NONE], None, 2),
    ],
)
def test_closed_forms(parts, expected, version):
    total = Sum(parts)
    assert str(total) == (expected or f"sum(2*{LUMPY} + poisson(mean=2))")
    assert total.format_version == version
    assert total == Sum(reversed(parts))
    mean = sum(pwlgen.solve(2, distribution=part).means[0] for part in parts)
    assert float(pwlgen.solve(2, distribution=total).means[0]) == pytest.approx(float(mean))


def test_constants_move_a_sample():
    assert Sum([NONE, FIVE, FIVE]) == Empirical([10])
    assert Sum([LUMPY, FIVE]) == Empirical([5, 5, 6, 9, 9, 14])


@pytest.mark.parametrize(
    "samples",
    [
        [[0, 0, 1, 4, 4, 9]] * 3,
        [["-1.5", 0, "1.5"], [2, 4], [7]],
        [[0, 1, 1], [0, 0, 1]],
        [[0, "1.234567", "9.87654321", 100]] * 3,
        [["1e20", "3e20"], [0, 1, 5]],
    ],
)
@pytest.mark.parametrize("segments", [2, 3, 7, 200])
def test_a_total_of_samples_is_the_sample_of_every_combination(samples, segments):
    listed = Empirical(Counter(sum(map(Decimal, each)) for each in product(*samples)))
    table = pwlgen.solve(segments, distribution=Sum(map(Empirical, samples)), function="loss")
    expected = pwlgen.solve(segments, distribution=listed, function="loss")
    assert replace(table, distribution=listed) == expected
    assert pwlgen.verify(table).ok


def test_counts_and_samples_against_numpy():
    counts, lumpy = np.arange(200), np.bincount([0, 0, 1, 4, 4, 9]) / 6
    masses = np.convolve(stats.poisson.pmf(counts, 3), stats.geom.pmf(counts, 0.4))
    masses = np.convolve(masses, np.convolve(lumpy, lumpy))
    values = np.arange(len(masses)) - 0.5
    table = pwlgen.solve(9, distribution=MIXED, function="loss")
    for x in map(float, table.means):
        exact = np.maximum(values - x, 0) @ masses
        assert float(pwlgen.loss(x, distribution=MIXED)) == pytest.approx(exact)
        lower = max(slope * x + intercept for slope, intercept in table.lines("lower"))
        assert exact - lower == pytest.approx(float(table.error))
    assert pwlgen.verify(table).ok
    assert not pwlgen.verify(changed(table, "means", 3, 1)).ok


def test_the_tails_of_a_convolution():
    total = Sum([Poisson(mean=2), Empirical([0, 1])])
    terms = ((k - 199.5) * mp.exp(-2) * mp.mpf(2) ** k / mp.factorial(k) for k in range(200, 300))
    assert abs(real(pwlgen.loss(200, distribution=total)) / mp.fsum(terms) - 1) < 1e-16
    assert pwlgen.complementary_loss(0, distribution=total) == 0
    with pytest.raises(pwlgen.SolverError, match="nearer the mean"):
        pwlgen.loss(10**9, distribution=Sum([Geometric(p="0.1"), LUMPY]))


def test_rounded_masses_give_the_tables_of_exact_ones(monkeypatch):
    history = Empirical(random.Random(1).choices(range(30), k=104))
    exact = pwlgen.solve(8, distribution=Sum([history] * 100), digits=40)
    monkeypatch.setattr(convolution, "MAX_EXACT_BITS", 0)
    monkeypatch.setattr(convolution, "remembered", lambda key, make: make())
    total = Sum([history] * 100)
    assert total.atom_count is None
    assert pwlgen.solve(8, distribution=total, digits=40) == exact


def test_an_endless_total_keeps_its_exact_fractions():
    total, notes = Sum([Geometric(p="0.5"), Empirical([0, 1])]), []
    with pwlgen.watch(note=notes.append):
        # C(2.5) = 1.5/4 + 0.5 * 3/8
        assert pwlgen.solve(2, distribution=total).upper_intercepts[0] == Decimal("0.5625")
    assert not notes


@pytest.mark.parametrize("format", ["json", "csv"])
@pytest.mark.parametrize(
    "total", [MIXED, Sum([Normal()] * 3), Sum([Empirical([0, 1e30])] * 2)], ids=str
)
def test_a_saved_total_verifies_alone(folder, format, total):
    table = pwlgen.solve(4, distribution=total)
    (path := folder / f"total.{format}").write_text(pwlgen.export(table, format))
    assert pwlgen.load(path) == [table]
    assert pwlgen.verify(path).ok


def test_a_total_can_be_copied_and_sent_to_another_process():
    assert pickle.loads(pickle.dumps(MIXED)) == copy.deepcopy(MIXED) == MIXED


def test_periods_on_the_command_line(run, folder):
    same = run("solve --dist poisson --mean 12 --format json").stdout
    assert run("solve --dist poisson --mean 3 --periods 4 --format json").stdout == same
    assert "normal(mean=0 sd=3)" in run("solve --periods 9 -s 3").stdout
    (folder / "FILE").write_text("\n".join(map(str, range(0, 600, 2))))
    header = run("export --data FILE --periods 3 -s 4 --format c").stdout
    (command,) = (line for line in header.splitlines() if "pwlgen export" in line)
    assert run(command.partition("pwlgen ")[2]).stdout == header
    assert "too large" in run("export --data FILE --periods 3 -s 4 -o t.csv").stderr
    assert "--periods" in run("verify t.csv", code=2).stderr
    run("verify t.csv --data FILE --periods 3")
    run("verify t.csv --data FILE --periods 2", code=1)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--periods 0", "from 1 to 1,000,000"),
        ("--periods 1.5", "whole number"),
        ("--dist lognormal --mean 3 --sd 1 --periods 2", "Add --step auto"),
        ("--dist logistic --mean 3 --sd 1 --periods 2", "Add --step auto"),
        ("--dist poisson --mean 1e8 --periods 2", "100,000,000"),
    ],
)
def test_periods_that_are_refused(refused, options, expected):
    assert expected in refused(f"solve {options}")


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([], "at least one"),
        (LUMPY, "list of distributions"),
        ([LUMPY, 3], "as an object"),
        ([Normal(), Poisson(mean=1)], "normal and poisson distributions has no closed form"),
        ([Exponential(mean=1), Exponential(mean=2)], "scales differ"),
        ([Empirical([0, "0.000001", 9]), Poisson(mean=9)], "steps of 0.000001. Add --step auto"),
    ],
)
def test_totals_that_are_refused(parts, expected):
    with pytest.raises(pwlgen.InputError, match=expected):
        Sum(parts)


@pytest.mark.parametrize(
    "damage",
    [{"periods": []}, {"periods": ["0"]}, {"parts": ["poisson"]}, {"parts": [{"name": "sum"}]}],
)
def test_a_damaged_total_is_refused(refused, folder, damage):
    def damaged(entry):
        return {**entry, **damage} if "periods" in entry else entry

    text = pwlgen.export(pwlgen.solve(3, distribution=Sum([LUMPY] * 2)), "json")
    (folder / "t.json").write_text(json.dumps(json.loads(text, object_hook=damaged)))
    assert "t.json" in refused("verify t.json")


def test_a_convolution_grows_to_the_table_of_its_closed_form(monkeypatch):
    parts = [NegativeBinomial(n="0.7", p="0.05"), NegativeBinomial(n="2.1", p="0.05")]
    expected = pwlgen.solve(60, distribution=Sum(parts), digits=30)
    far = pwlgen.loss(3000, distribution=expected.distribution)
    monkeypatch.setattr("pwlgen.distributions.totals.total.merged", dict)
    total = Sum(parts)
    assert total.name == "sum"
    table = pwlgen.solve(60, distribution=total, digits=30)
    assert replace(table, distribution=expected.distribution) == expected
    assert pwlgen.loss(3000, distribution=total) == far


TWO_HUMPS = Sum([Poisson(mean=1), Empirical([0, 0, 1000])])


@pytest.mark.parametrize("digits", [6, 17])
def test_a_range_among_negligible_atoms_is_not_called_exact(digits):
    with pytest.raises(pwlgen.InputError, match="outside the limit"):
        pwlgen.solve(5, distribution=TWO_HUMPS, range=(500, 600), digits=digits)
    table = pwlgen.solve(9, distribution=TWO_HUMPS, range=(120, 123), digits=digits)
    assert (table.boundaries, table.error) == ((120, 121, 122), 0)
    assert pwlgen.verify(table).ok


def test_values_that_a_total_never_takes_are_not_negligible_atoms():
    gapped = Sum([Poisson(mean=3), Empirical(["0", "0.5", "0.6"])])
    table = pwlgen.solve(9, distribution=gapped, range=(2, 3))
    assert table.boundaries == (2, Decimal("2.5"), Decimal("2.6")) and table.error == 0
    even = Sum([Binomial(n=20001, p="0.5"), Empirical(["0", "0.1"])])
    halves = pwlgen.solve(3, distribution=even, digits=8)
    assert halves.boundaries == (Decimal("10000.1"),)
    assert pwlgen.verify([table, halves]).ok


def test_a_relative_range_runs_to_the_first_atom_however_rare_the_next():
    rare = Sum([Poisson(mean="1e-200"), Empirical([0, 5, 7])])
    table = pwlgen.solve(4, distribution=rare, range=("1%", None), relative=True, digits=6)
    assert table.ends[0] == 0
    assert pwlgen.verify(table).ok


@pytest.mark.parametrize(
    "periods",
    [
        [Empirical([0, 1, 300 + k, 301]) for k in range(4)],
        [NegativeBinomial(n=k, p=f"0.{k}1") for k in range(4, 8)],
    ],
)
def test_shared_cycles_convolve_each_total_once(monkeypatch, periods):
    made = []
    for name in ("WholeSums", "_bounding_sums"):
        make = getattr(convolution, name)
        monkeypatch.setattr(
            convolution,
            name,
            lambda grid, *more, f=make: (f(grid, *more), made.append(grid.key))[0],
        )
    pwlgen.solve_many(periods, 5, cycles=True, shared=True)
    assert len(made) == len(set(made)) == 6


@pytest.mark.parametrize("scale", [1, 10**40])
def test_long_sums_keep_every_mass_and_moment(scale):
    values, counts = range(3, 3000, 3), [scale * (k % 7 + 1) for k in range(999)]
    sums = Sums(Weights(values, counts, sum(counts)))
    assert list(sums.masses) == list(itertools.accumulate(counts))
    moments = itertools.accumulate(v * n for v, n in zip(values, counts, strict=True))
    assert list(map(sums.moment, range(999))) == list(moments)
