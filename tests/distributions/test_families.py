"""Other names, SciPy's objects, and the families at the edges of their limits."""

import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats
from support import mp, real

import pwlgen
from pwlgen.distributions import named
from pwlgen.distributions.counts.count import SLACK, count_weights
from pwlgen.numbers.balls import arb, centre, kummer_sum, rigorous


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("nbinom --param r=3 --param p=0.4", "negative-binomial(n=3 p=0.4)"),
        ("Poisson --param Lambda=3", "poisson(mean=3)"),
        ("t --param nu=5 --param loc=2", "student-t(df=5 location=2 scale=1)"),
        ("Student's_t --param df=5", "student-t(df=5 location=0 scale=1)"),
        ("gaussian --param mu=1 --param sigma=2", "normal(mean=1 sd=2)"),
        ("chi-square --param df=2 --param loc=1", "chi-squared(df=2 shift=1)"),
        ("gamma --mean 2 --sd 1 --param shift=0", "gamma(mean=2 sd=1)"),
        (
            "hypergeom --param M=20 --param n=7 --param N=12",
            "hypergeometric(population=20 successes=7 draws=12)",
        ),
    ],
)
@pytest.mark.parametrize("format", ["csv", "json"])
def test_other_names_are_saved_as_our_own(run, typed, expected, format):
    run(f"export -s 4 -o saved.{format} --dist {typed}")
    assert str(pwlgen.load(f"saved.{format}")[0].distribution) == expected
    run(f"verify saved.{format}")


@pytest.mark.parametrize(
    ("name", "parameters", "version"),
    [
        ("nbinom", {"r": 2, "p": 0.5}, 1),
        ("lognormal", {"mu": 0, "sigma": 1, "shift": 0}, 1),
        ("lognormal", {"median": 2, "sigma": 1}, 2),
        ("poisson", {"mean": 2, "shift": 1}, 2),
        ("normal", {"variance": 2}, 2),
        ("chi2", {"df": 2}, 2),
        ("geom", {"p": 0.5}, 2),
    ],
)
def test_what_the_release_cannot_read_is_version_2(name, parameters, version):
    assert named(name, parameters).format_version == version


@pytest.mark.parametrize(
    "frozen",
    [
        stats.norm(20, scale=5),
        stats.truncnorm(-10 / 3, np.inf, loc=100, scale=30),
        stats.truncnorm(a=-np.inf, b=np.inf),
        stats.truncnorm(-1, 2, 5, 3),
        stats.halfnorm(1, 2),
        stats.t(5, 1, 2),
        stats.gamma(2.5, 3, 4),
        stats.erlang(2, scale=4),
        stats.expon(2, 3),
        stats.chi2(3, loc=1),
        stats.chi2(3, 1, 5),
        stats.lognorm(0.5),
        stats.lognorm(s=np.float64(0.5), loc=-1, scale=np.exp(2)),
        stats.logistic(1, 2),
        stats.uniform(0.1, 0.2),
        stats.beta(2, 3, 10, 5),
        stats.poisson(mu=4, loc=2),
        stats.bernoulli(0.3),
        stats.binom(np.int64(10), 0.5, -3),
        stats.nbinom(2.5, 0.3, loc=1),
        stats.geom(0.3, loc=-1),
        stats.hypergeom(M=30, n=20, N=15, loc=2),
    ],
    ids=lambda frozen: f"{frozen.dist.name}{frozen.args}",
)
def test_a_frozen_scipy_distribution(frozen):
    for x in frozen.ppf([0.2, 0.9]):
        expected = frozen.expect(lambda v, x=x: np.maximum(v - x, 0), lb=x)
        assert float(pwlgen.loss(x, distribution=frozen)) == pytest.approx(expected, abs=1e-6)
    assert float(pwlgen.solve(2, distribution=frozen).means[0]) == pytest.approx(frozen.mean())


def test_scipy_objects_wherever_a_distribution_is_taken(folder):
    frozen = stats.truncnorm((0 - 100) / 30, np.inf, 100, 30)
    table = pwlgen.solve(3, distribution=frozen)
    assert table.distribution == pwlgen.TruncatedNormal(mu=100, sigma=30, low=0)
    (folder / "t.csv").write_text(pwlgen.export(table, "csv"))
    assert pwlgen.load("t.csv", distribution=frozen) == [table]
    assert pwlgen.verify("t.csv", distribution=frozen).ok
    assert pwlgen.complementary_loss(0, distribution=frozen) == 0
    assert pwlgen.Sum([stats.poisson(1), stats.poisson(2)]) == pwlgen.Poisson(mean=3)


class norm_gen(stats.rv_continuous):
    def _pdf(self, x):
        return np.exp(-abs(x)) / 2


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (stats.weibull_min(2), "weibull_min. Put it on a grid"),
        (norm_gen(name="norm")(), "no family"),
        (stats.norm, "frozen"),
        (stats.norm([1, 2], 1), "array"),
        (stats.uniform(0, -1), "above 0"),
        (stats.norm(np.nan), "not a number"),
        ("normal", "as an object"),
    ],
)
def test_what_is_not_one_of_ours_is_refused(given, expected):
    with pytest.raises(pwlgen.InputError, match=expected):
        pwlgen.solve(distribution=given)


def test_scipy_is_not_imported_for_a_normal_table():
    code = "import sys, pwlgen; pwlgen.solve(); assert not {'scipy', 'numpy'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_fractions_that_are_exact_decimals():
    assert pwlgen.Binomial(n=Fraction(8), p=Fraction(3, 8)) == pwlgen.Binomial(n=8, p="0.375")
    assert pwlgen.loss(Fraction(1, 2**70)) == pwlgen.loss(Decimal(2.0**-70))
    with pytest.raises(pwlgen.InputError, match=r"no exact decimal. Round it, as 0\.333"):
        pwlgen.Poisson(mean=Fraction(1, 3))


def normal_shape(x):
    return mp.exp(-x * x / 2)


def beta_shape(a, b):
    return lambda x: x ** (real(a) - 1) * (1 - x) ** (real(b) - 1)


def t_shape(df):
    return lambda x: (1 + x * x / real(df)) ** (-(real(df) + 1) / 2)


@pytest.mark.parametrize(
    ("distribution", "shape", "knots", "x"),
    [
        (pwlgen.TruncatedNormal(mu=0, sigma=1, low=50), normal_shape, [50, 50.5, 51, 54], "50.01"),
        (pwlgen.TruncatedNormal(mu=0, sigma=1, low=-9), normal_shape, [-9, 0, 9, 21, 25], "20"),
        (
            pwlgen.TruncatedNormal(mu=0, sigma=1, low=3, high="3.000001"),
            normal_shape,
            [3, "3.000001"],
            "3.0000009",
        ),
        (pwlgen.Beta(a="2.5", b="3.5"), beta_shape("2.5", "3.5"), [0, 1], "0.999999999999"),
        (pwlgen.Beta(a=300, b=700), beta_shape(300, 700), [0, 0.25, 0.3, 0.35, 0.45, 1], "0.4"),
        (pwlgen.StudentT(df=3), t_shape(3), ["-inf", -1, 1, 30, 1e3, 1e5, "inf"], "1000"),
        (pwlgen.StudentT(df=10**6), t_shape(10**6), [-20, -5, 0, 5, 31, 35], "30"),
    ],
    ids=lambda value: str(value) if isinstance(value, pwlgen.Distribution) else "",
)
def test_far_tails_against_quadrature(distribution, shape, knots, x):
    with mp.workdps(45):
        start, knots = real(x), list(map(mp.mpf, knots))
        top = max(shape(knot) for knot in [start, *knots])
        area = mp.quad(lambda v: shape(v) / top, knots) * top
        beyond = [start, *(knot for knot in knots if knot > start)]
        moment = mp.quad(lambda v: (v - start) * shape(v) / shape(start), beyond) * shape(start)
        ours = real(pwlgen.loss(x, distribution=distribution))
        assert abs(ours / (moment / area) - 1) < 1e-14


@pytest.mark.parametrize(
    "distribution",
    [
        pwlgen.TruncatedNormal(mu=0, sigma=1, high=-(10**6)),
        pwlgen.TruncatedNormal(mu=100, sigma=1, low=0),
        pwlgen.TruncatedNormal(mu=0, sigma=1, low=0, high=10**6),
        pwlgen.Beta(a="0.01", b="0.01"),
        pwlgen.Beta(a="0.01", b=10**6),
        pwlgen.Beta(a=10**6, b="0.01"),
        pwlgen.StudentT(df="1.05"),
        pwlgen.StudentT(df=10**6),
        pwlgen.ChiSquared(df="0.0002"),
        pwlgen.Geometric(p="0.0001"),
        pwlgen.Geometric(p="0.999999"),
        pwlgen.Hypergeometric(population=10**9, successes=3, draws=10**9 - 1),
    ],
    ids=str,
)
def test_the_edges_are_solved_and_proved(distribution):
    assert pwlgen.verify(pwlgen.solve(6, distribution=distribution, function="loss")).ok


def test_members_whose_results_are_fractions():
    notes = []
    with pwlgen.watch(note=notes.append):
        flat = pwlgen.solve(11, distribution=pwlgen.Beta(a=1, b=1, low=2, high=9))
        assert flat.lines("upper") == pwlgen.solve(
            11, distribution=pwlgen.Uniform(low=2, high=9)
        ).lines("upper")
        half = Decimal("0.5")
        assert pwlgen.solve(2, distribution=pwlgen.StudentT(df=4)).upper_intercepts == (half, half)
    assert not notes
    # Halfway between two roundings: 0.25^2.5/2.5 = 0.0125 and 0.15^3/3 = 0.001125.
    root = pwlgen.Beta(a="1.5", b=1)
    assert pwlgen.complementary_loss("0.25", distribution=root, digits=2) == Decimal("0.012")
    square = pwlgen.Beta(a=2, b=1)
    assert pwlgen.complementary_loss("0.15", distribution=square, digits=3) == Decimal("0.00112")


def test_the_ends_of_a_support_are_exact():
    for bounded in (
        pwlgen.TruncatedNormal(mu=1, sigma=3, low="0.1", high="7.3"),
        pwlgen.Beta(a="0.7", b="2.2", low="0.1", high="7.3"),
    ):
        assert pwlgen.loss("7.3", distribution=bounded) == 0
        assert pwlgen.complementary_loss("0.1", distribution=bounded) == 0


@pytest.mark.parametrize(
    ("count", "mass"),
    [
        (pwlgen.Poisson(mean=900), lambda k: mp.exp(-900) * mp.mpf(900) ** k / mp.factorial(k)),
        (
            pwlgen.NegativeBinomial(n="0.5", p="0.25"),
            lambda k: mp.binomial(k - 0.5, k) * mp.mpf(0.75) ** k / 2,
        ),
        (
            pwlgen.Hypergeometric(population=900, successes=400, draws=300),
            lambda k: mp.binomial(400, k) * mp.binomial(500, 300 - k) / mp.binomial(900, 300),
        ),
    ],
)
def test_scaled_masses_are_lower_bounds_within_the_slack(count, mass):
    values, counts, total = count_weights(count, 200)
    for k, scaled in zip(values, counts, strict=True):
        assert -1e-30 <= mass(k) * total - scaled <= abs(k - count.mode) + 2
    assert 0 <= total - sum(counts) < SLACK


def test_a_line_through_a_count_of_zero_has_no_intercept():
    table = pwlgen.solve(3, distribution=pwlgen.Poisson(mean="0.01"), digits=3)
    assert (table.slopes[1], table.lower_intercepts[1]) == (Decimal("0.990"), 0)


@pytest.mark.parametrize(
    ("b", "x"), [("1", "30"), ("55.5", "0.001"), ("84.3", "190"), ("5000", "5100")]
)
def test_kummers_series_is_enclosed(b, x):
    scaled = int(Fraction(x) * 2**40)
    total, doubt = kummer_sum(Fraction(b), scaled, 40)
    assert 0 <= mp.hyp1f1(1, real(b), mp.mpf(scaled) / 2**40) * 2**40 / total - 1 <= doubt / 2**40
    with rigorous(80, exact=False) as arithmetic:
        wide = arithmetic.kummer(Fraction(b), arb(x, "1e-9"))
        for end in (real(x) - real("1e-9"), real(x) + real("1e-9")):
            assert (
                real(centre(wide.lower()))
                <= mp.hyp1f1(1, real(b), end)
                <= real(centre(wide.upper()))
            )
        assert wide.rad() < wide * 1e-6


@pytest.mark.parametrize(
    ("a", "b", "x"), [("0.5", "2", "0.9"), ("900", "1.5", "0.25"), ("3", "2", "0")]
)
def test_gausss_series_is_enclosed(a, b, x):
    with rigorous(80, exact=False) as arithmetic:
        value = arithmetic.gauss(arb(a), arb(b), arb(x))
        expected = mp.hyp2f1(1, real(a), real(b), real(x))
        assert real(centre(value.lower())) <= expected <= real(centre(value.upper()))
        assert value.rad() < value * 1e-18
