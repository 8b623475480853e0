import random
from decimal import Decimal
from fractions import Fraction

import pytest
from support import assert_normal_bounds, corners, envelope, exact_lines, mp, real, written_lines

import pwlgen
from pwlgen.numbers.arithmetic import StalledError
from pwlgen.solver import driver, greedy, newton


def test_every_digit_against_a_dense_root_finder():
    def mean(a, b):
        return (mp.npdf(a) - mp.npdf(b)) / (mp.ncdf(b) - mp.ncdf(a))

    def error(a, b):
        m = mean(a, b)
        return mp.npdf(m) + m * mp.ncdf(m) - mp.ncdf(b) * m - mp.npdf(b)

    outer, inner = mp.findroot(
        lambda a, b: (error(mp.ninf, a) - error(a, b), error(a, b) - error(b, -b)), (-1.1, -0.3)
    )
    table = pwlgen.solve(6, digits=100)
    ours = table.error, *table.boundaries[:2], table.probabilities[0], table.means[1]
    theirs = error(outer, inner), outer, inner, mp.ncdf(outer), mean(outer, inner)
    assert ours == tuple(Decimal(mp.nstr(value, 100)) for value in theirs)


@pytest.mark.parametrize("segments", [4, 7, 100, 101])
def test_mirror_symmetry_and_zeros_are_exact(segments):
    table = pwlgen.solve(segments, digits=25)
    assert table.means == tuple(-mean for mean in reversed(table.means))
    assert table.boundaries == tuple(-boundary for boundary in reversed(table.boundaries))
    assert table.probabilities == table.probabilities[::-1]
    assert "0" in map(str, table.boundaries if segments % 2 else table.means)


@pytest.mark.parametrize("digits", [1, 3, 6, 17, 30])
@pytest.mark.parametrize("segments", [2, 5, 12, 60])
def test_lines_are_bounds_as_written_and_as_floats(segments, digits):
    table = pwlgen.solve(segments, digits=digits)
    assert_normal_bounds(*written_lines(table), table.gap)
    assert_normal_bounds(table.lines("lower"), table.lines("upper"))


@pytest.mark.parametrize("function", ["complementary", "loss"])
@pytest.mark.parametrize(("segments", "digits"), [(2, 2), (4, 3), (6, 17), (9, 30), (40, 5)])
def test_a_samples_lines_are_bounds_in_exact_arithmetic(function, segments, digits):
    values = ["-7.5", "-1", "0", "0", "0.1", "2", "2", "3", "8", "13.25", "1000000"]
    sample = pwlgen.Empirical(values)
    table = pwlgen.solve(segments, digits=digits, distribution=sample, function=function)
    atoms, sign = list(map(Fraction, values)), -1 if function == "loss" else 1
    for lower, upper in (written_lines(table), (table.lines("lower"), table.lines("upper"))):
        lower, upper = exact_lines(lower), exact_lines(upper)
        for x in (*atoms, *corners(lower), *corners(upper), -(10**30), 10**30):
            exact = sum(max(sign * (x - atom), Fraction(0)) for atom in atoms) / len(atoms)
            assert envelope(lower, x) <= exact <= envelope(upper, x)


def test_the_loss_function_is_the_complement_tilted():
    normal = pwlgen.Normal(mean=20, sd=5)
    table, tilted = (
        pwlgen.solve(7, distribution=normal, function=f) for f in ("complementary", "loss")
    )
    assert (tilted.error, tilted.means) == (table.error, table.means)
    for (s, c), (t, d) in zip(table.lines("upper"), tilted.lines("upper"), strict=True):
        assert (t, d) == pytest.approx((s - 1, c + 20), abs=1e-13)


@pytest.mark.parametrize("regions", [1, 2, 3, 8, 40, 1000])
def test_the_uniforms_closed_form(regions):
    table = pwlgen.solve(regions=regions, distribution=pwlgen.Uniform(low=-1, high=17), digits=50)
    assert Fraction(table.error) == Fraction(18, 8 * regions**2)
    assert pwlgen.verify(table).ok


def test_a_tie_rounds_to_even_and_a_near_tie_does_not():
    assert pwlgen.solve(2, digits=2, distribution=pwlgen.Uniform(low=0, high=1)).error == Decimal(
        "0.12"
    )
    wider = pwlgen.Uniform(low=0, high="1." + "0" * 90 + "1")
    assert pwlgen.solve(2, digits=2, distribution=wider).error == Decimal("0.13")
    narrow = pwlgen.solve(3, digits=2, distribution=pwlgen.Normal(mean="1.25", sd="1e-200"))
    assert narrow.means == (Decimal("1.2"), Decimal("1.3"))


EDGES = [
    (pwlgen.Gamma(mean=100, sd=1), 41),
    (pwlgen.Gamma(mean=1, sd=5), 1001),
    (pwlgen.Gamma(shape=10**6, scale=1), 3),
    (pwlgen.Gamma(shape="0.0001", scale=1), 11),
    (pwlgen.Lognormal(mu=0, sigma=3), 1001),
    (pwlgen.Lognormal(mu=0, sigma=5), 11),
    (pwlgen.Lognormal(mean=1, sd="1e-6"), 11),
    (pwlgen.Logistic(mean=0, sd=1), 1001),
    (pwlgen.Poisson(mean="0.01"), 80),
    (pwlgen.Poisson(mean=100_000), 1001),
    (pwlgen.Binomial(n=30_001, p="0.5"), 11),
    (pwlgen.NegativeBinomial(mean=100, sd=300), 11),
    # A sweep from one side is exponentially unstable for these.
    (pwlgen.Poisson(mean=100), 201),
    (pwlgen.Binomial(n=200, p="0.5"), 101),
    (pwlgen.Empirical(random.Random(1).sample(range(10**6), 400)), 201),
    (pwlgen.Empirical([0, 1, 2, 3, 5, "1e200"]), 4),
    (pwlgen.Empirical([-9, -4, -4, "-0.5"]), 3),
]


@pytest.mark.parametrize(("distribution", "segments"), EDGES, ids=str)
def test_edges_solve_and_verify_at_50_digits(distribution, segments):
    for count in (2, segments):
        table = pwlgen.solve(count, digits=50, distribution=distribution)
        assert table.segments == count
        assert pwlgen.verify(table).ok


@pytest.mark.parametrize(
    ("distribution", "means"),
    [
        (pwlgen.Empirical([7, 7, 7]), [7]),
        (pwlgen.Empirical([-2, 5, 5]), [-2, 5]),
        (pwlgen.Binomial(n=3, p="0.3"), [0, 1, 2, 3]),
    ],
)
def test_enough_segments_give_the_exact_table(distribution, means):
    table = pwlgen.solve(11, distribution=distribution)
    assert (table.error, list(table.means), table.segments) == (0, means, len(means) + 1)
    assert pwlgen.verify(table).ok


def test_a_cut_on_the_edge_of_an_atom_with_an_irrational_error():
    cluster = [0, 1, 4, 5, 8]
    table = pwlgen.solve(5, distribution=pwlgen.Empirical(cluster + [100 + x for x in cluster]))
    assert (table.slopes[2], table.boundaries[1]) == (Decimal("0.5"), 8)
    assert pwlgen.verify(table).ok


def test_5000_digits_are_written_read_and_proved(run):
    run("solve -s 3 -d 5000 -o table.json")
    run("verify table.json")
    (table,) = pwlgen.load("table.json")
    assert len(table.error.as_tuple().digits) == 5000
    assert str(table.means[1])[:100] == mp.nstr(mp.sqrt(2 / mp.pi), 110)[:100]


@pytest.mark.parametrize(
    ("distribution", "max_error", "segments"),
    [
        (pwlgen.Normal(), "1e300", 2),
        (pwlgen.Normal(), "0.0339052", 5),
        (pwlgen.Normal(), "0.0339051", 6),
        (pwlgen.Normal(mean=20, sd=5), "0.169526", 5),
        (pwlgen.Uniform(low=0, high=1), "0.00125", 11),
        (pwlgen.Uniform(low=0, high=1), "0.00124999999999999999999999", 12),
        (pwlgen.Empirical([0, 1]), "0.25", 2),
        (pwlgen.Empirical([0, 1]), "1e-200", 3),
    ],
)
def test_max_error_takes_the_fewest_segments(distribution, max_error, segments):
    assert pwlgen.solve(max_error=max_error, distribution=distribution).segments == segments


def test_max_error_costs_one_solve(monkeypatch):
    calls, find = [], driver.rough_steps
    monkeypatch.setattr(driver, "rough_steps", lambda *a: calls.append(a) or find(*a))
    table = pwlgen.solve(max_error="1e-6", digits=16)
    assert len(calls) == 1
    assert table.error <= Decimal("1e-6") < pwlgen.solve(table.segments - 1).error


def test_a_solver_that_stalls_says_so(run, monkeypatch):
    def stall(*_, **__):
        raise StalledError

    monkeypatch.setattr(greedy, "approach_root", stall)
    monkeypatch.setattr(newton, "newton_step", stall)
    result = run("solve -s 5 --dist gamma --mean 7 --sd 3.21", code=1)
    assert "did not converge" in result.stderr
    assert result.stdout == ""


def test_the_error_approaches_its_asymptote_from_below():
    scaled = real(pwlgen.solve(regions=2000).error) * 2000**2
    assert 0.999 < scaled / (mp.sqrt(8 * mp.pi) / 8) < 1


@pytest.mark.parametrize("segments", [2001, 2002])
def test_many_segments_at_30_digits_take_three_steps_in_mpmath(monkeypatch, segments):
    steps, step = [], newton.newton_step
    monkeypatch.setattr(newton, "newton_step", lambda *args: steps.append(args[0]) or step(*args))
    table = pwlgen.solve(segments, digits=30)
    assert sum(cutter.law.arithmetic.bits > 53 for cutter in steps) <= 3
    assert pwlgen.verify(table).ok
