import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, stats
from support import mp, real

import pwlgen
from pwlgen.distributions import FAMILIES
from pwlgen.numbers.arithmetic import FLOATS
from pwlgen.numbers.balls import ball, rigorous
from pwlgen.numbers.multiprecision import multiprecision

SIGMA = math.sqrt(math.log(1.25))
PAIRS = [
    (pwlgen.Normal(mean=20, sd=5), stats.norm(20, 5)),
    (pwlgen.Gamma(shape="0.7", scale=3), stats.gamma(0.7, scale=3)),
    (pwlgen.Gamma(mean=100, sd=10), stats.gamma(100)),
    (pwlgen.Exponential(mean=4), stats.expon(scale=4)),
    (pwlgen.Lognormal(mu=1, sigma="0.8"), stats.lognorm(0.8, scale=math.e)),
    (pwlgen.Lognormal(mean=10, sd=5), stats.lognorm(SIGMA, scale=10 / math.sqrt(1.25))),
    (pwlgen.Logistic(location=-2, scale=3), stats.logistic(-2, 3)),
    (pwlgen.Logistic(mean=5, sd=2), stats.logistic(5, 2 * math.sqrt(3) / math.pi)),
    (pwlgen.Uniform(low=2, high=9), stats.uniform(2, 7)),
    (pwlgen.Uniform(mean=0, sd=1), stats.uniform(-math.sqrt(3), 2 * math.sqrt(3))),
    (pwlgen.Poisson(mean="7.5"), stats.poisson(7.5)),
    (pwlgen.Poisson(mean=900), stats.poisson(900)),
    (pwlgen.Binomial(n=31, p="0.5"), stats.binom(31, 0.5)),
    (pwlgen.Binomial(mean=20, sd=4), stats.binom(100, 0.2)),
    (pwlgen.NegativeBinomial(n="0.6", p="0.1"), stats.nbinom(0.6, 0.1)),
    (pwlgen.NegativeBinomial(mean=12, sd=6), stats.nbinom(6, 1 / 3)),
    (pwlgen.Normal(mean=3, variance=2), stats.norm(3, math.sqrt(2))),
    (pwlgen.Gamma(mean=6, variance=8, shift=-2), stats.gamma(4.5, -2, 4 / 3)),
    (pwlgen.Lognormal(median=3, sigma="0.5", shift=1), stats.lognorm(0.5, 1, 3)),
    (pwlgen.TruncatedNormal(mu=10, sigma=8, low=0), stats.truncnorm(-1.25, np.inf, 10, 8)),
    (pwlgen.TruncatedNormal(mu=10, sigma=8, high=2), stats.truncnorm(-np.inf, -1, 10, 8)),
    (pwlgen.TruncatedNormal(mu=1, sigma=2, low=-2, high=4), stats.truncnorm(-1.5, 1.5, 1, 2)),
    (pwlgen.TruncatedNormal(mu=0, sigma=1, low=6, high=9), stats.truncnorm(6, 9)),
    (pwlgen.Beta(a=2, b=5, low=10, high=40), stats.beta(2, 5, 10, 30)),
    (pwlgen.Beta(a="0.5", b="0.5"), stats.beta(0.5, 0.5)),
    (pwlgen.Beta(a="0.3", b=2), stats.beta(0.3, 2)),
    (pwlgen.Beta(mean="0.25", sd="0.1"), stats.beta(4.4375, 13.3125)),
    (pwlgen.StudentT(df=6), stats.t(6)),
    (pwlgen.StudentT(df="2.5", location=1, scale=3), stats.t(2.5, 1, 3)),
    (pwlgen.StudentT(df=300, mean=1, sd=3), stats.t(300, 1, 3 * math.sqrt(298 / 300))),
    (pwlgen.ChiSquared(df=3), stats.chi2(3)),
    (pwlgen.Geometric(p="0.2"), stats.geom(0.2)),
    (pwlgen.Geometric(mean=3), stats.geom(1 / 3)),
    (pwlgen.Hypergeometric(M=20, n=7, N=12), stats.hypergeom(20, 7, 12)),
    (pwlgen.Hypergeometric(M=50, n=40, N=25), stats.hypergeom(50, 40, 25)),
    (pwlgen.Hypergeometric(M=9000, n=7000, N=2500), stats.hypergeom(9000, 7000, 2500)),
]
each_pair = pytest.mark.parametrize(("ours", "theirs"), PAIRS, ids=[str(d) for d, _ in PAIRS])


def reference_loss(theirs, x):
    if hasattr(theirs.dist, "pmf"):
        counts = np.arange(3000)
        return np.maximum(counts - x, 0) @ theirs.pmf(counts)
    return integrate.quad(theirs.sf, x, theirs.support()[1], epsabs=1e-12)[0]


def test_every_family_is_compared():
    assert {ours.name for ours, _ in PAIRS} == set(FAMILIES)


@each_pair
def test_loss_functions_against_quadrature(ours, theirs):
    for x in theirs.ppf([0.01, 0.3, 0.5, 0.9, 0.999]) + 0.001:
        expected = reference_loss(theirs, x)
        assert float(pwlgen.loss(x, distribution=ours)) == pytest.approx(expected, abs=1e-8)
        complement = float(pwlgen.complementary_loss(x, distribution=ours))
        assert complement == pytest.approx(expected + x - theirs.mean(), abs=1e-8)


@each_pair
def test_tables_against_scipy(ours, theirs):
    table = pwlgen.solve(7, distribution=ours, function="loss")
    cuts = np.array(table.slopes, dtype=float)[1:-1] + 1
    assert np.array(table.boundaries, dtype=float) == pytest.approx(
        theirs.ppf(cuts - 1e-13), abs=1e-8
    )
    for mean in map(float, table.means):
        lower = max(slope * mean + intercept for slope, intercept in table.lines("lower"))
        assert reference_loss(theirs, mean) - lower == pytest.approx(float(table.error), abs=1e-8)
    assert pwlgen.verify(table).ok


@each_pair
def test_the_three_arithmetics_agree(ours, theirs):
    z = Fraction(ours.law(FLOATS).mean).limit_denominator(1000) + Fraction(1, 7)
    expected = ours.law(FLOATS).at(FLOATS.number(z))
    for active in (multiprecision(100), rigorous(100, exact=ours.rational)):
        with active as arithmetic:
            cut = ours.law(arithmetic).at(arithmetic.number(z))
            assert [float(ball(value)) for value in cut] == pytest.approx(expected, rel=1e-9)
    if not ours.discrete:
        left, right = (ours.law(FLOATS).at(float(z) + step).u for step in (-1e-6, 1e-6))
        assert (right - left) / 2e-6 == pytest.approx(expected.density, rel=1e-6)


@pytest.mark.parametrize(
    ("x", "expected"),
    [(3, "3.8215431704772360e-4"), (10, "7.4745602545893280e-25"), (40, "9.1283447229129724e-352")],
)
def test_both_normal_tails(x, expected):
    assert pwlgen.loss(x) == pwlgen.complementary_loss(-x) == Decimal(expected)


def poisson_sum(mean, x, counts):
    return mp.fsum(
        abs(k - x) * mp.exp(k * mp.log(mean) - mean - mp.loggamma(k + 1)) for k in counts
    )


@pytest.mark.parametrize(
    ("function", "distribution", "x", "expected"),
    [
        (pwlgen.loss, pwlgen.Normal(), 1500, mp.npdf(1500) - 1500 * mp.ncdf(-1500)),
        (pwlgen.loss, pwlgen.Normal(), 10**8, mp.npdf(10**8) - 10**8 * mp.ncdf(-(10**8))),
        (pwlgen.loss, pwlgen.Exponential(mean=1), 10**6, mp.exp(-(10**6))),
        (pwlgen.loss, pwlgen.Gamma(shape=2, scale=1), 5000, 5002 * mp.exp(-5000)),
        (pwlgen.loss, pwlgen.Logistic(location=0, scale=1), 9000, mp.log1p(mp.exp(-9000))),
        (pwlgen.loss, pwlgen.Poisson(mean=100), 1000, poisson_sum(100, 1000, range(1000, 1100))),
        (pwlgen.loss, pwlgen.NegativeBinomial(n=1, p="0.5"), 4000, mp.mpf(2) ** -4000),
        (pwlgen.complementary_loss, pwlgen.Poisson(mean=10**5), 9, poisson_sum(10**5, 9, range(9))),
        (pwlgen.complementary_loss, pwlgen.Exponential(mean=1), "1e-200", real("1e-400") / 2),
        (pwlgen.complementary_loss, pwlgen.Normal(), 10**6, mp.mpf(10**6)),
        (pwlgen.complementary_loss, pwlgen.Poisson(mean=7), "1e80", mp.mpf(10**80)),
        (pwlgen.loss, pwlgen.Normal(mean=1000, sd="1e-9"), 0, mp.mpf(1000)),
    ],
)
def test_far_tails(function, distribution, x, expected):
    assert function(x, distribution=distribution, digits=30) == Decimal(mp.nstr(expected, 30))


def test_outside_the_support_the_functions_are_exact():
    uniform = pwlgen.Uniform(low=2, high=9)
    assert pwlgen.loss(9, distribution=uniform) == 0
    assert pwlgen.loss(-1, distribution=uniform) == Decimal("6.5")
    assert pwlgen.complementary_loss(0, distribution=pwlgen.Lognormal(mu=0, sigma=1)) == 0
    assert pwlgen.complementary_loss(-3, distribution=pwlgen.Poisson(mean=2)) == 0


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--dist poison --mean 3", "Did you mean poisson?"),
        ("--dist gamma --param shap=2 --param scale=1", "Did you mean shape?"),
        ("--dist gamma --mean 3", "takes shape and scale, or mean and sd; got mean"),
        ("--dist gamma --mean 3 --sd 1 --param shape=2", "takes shape and scale, or mean and sd"),
        ("--dist gamma --param shape=1e7 --param scale=1", "1,000,000"),
        ("--dist poisson --mean 3 --sd 2", "Choose from: mean"),
        ("--dist poisson --mean 0", "above 0"),
        ("--dist poisson --mean 100 -s 1001", "Use at most 661 segments"),
        ("--dist binomial --param n=2.5 --param p=0.5", "a whole n"),
        ("--dist binomial --param n=5 --param p=1", "0 < p < 1"),
        ("--dist binomial --mean 10 --sd 2", "a whole n"),
        ("--dist negative-binomial --mean 10 --sd 2", "sd^2 > mean"),
        ("--dist uniform --param low=2 --param high=2", "low < high"),
        ("--dist lognormal --param mu=0 --param sigma=9", "sigma from"),
        ("--dist exponential --mean -1", "mean > 0"),
        ("--mean 1 --param mean=1", "given twice"),
        ("--sd 1 --sd 2", "given twice"),
        ("--sd 0", "sd > 0"),
        ("--param shape", "KEY=VALUE"),
        ("--param self=1", "Unknown normal parameter"),
        ("--dist truncated-normal --mean 5 --sd 2 --param low=0", "before truncation"),
        ("--dist truncnorm --param mu=5 --param sigma=2", "low, high or both; got mu, sigma"),
        ("--dist truncnorm --param mu=5 --param sigma=2 --param low=1e9", "within 1,000,000 sigma"),
        ("--dist beta --param a=0 --param b=1", "a and b from 0.01"),
        ("--dist beta --mean 5 --sd 1", "sd^2 < (mean - low)(high - mean)"),
        ("--dist beta --param a=1 --param b=1 --param low=1", "low < high"),
        ("--dist t --param df=1", "df above 1"),
        ("--dist t --param df=2 --mean 0 --sd 1", "df > 2"),
        ("--dist geometric --param p=1", "p < 1"),
        ("--dist geometric --mean 0.5", "counts from 1"),
        ("--dist chi2 --param df=0", "df from"),
        ("--dist hypergeom --param M=7 --param n=3 --param N=20", "below the population"),
        ("--dist hypergeom --param M=7.5 --param n=3 --param N=2", "whole numbers"),
        ("--dist exponential --param lambda=2", "1/rate"),
        ("--dist nbinom --param r=2 --param n=3 --param p=0.5", "given twice"),
        ("--dist half-normal", "'half-normal'. Choose from"),
        ("--dist beta-binomial", "'beta-binomial'. Choose from"),
        ("--dist truncated-nromal", "Did you mean truncated-normal?"),
        ("--sd 1e-300", "1e-300 to 1e+300"),
    ],
)
def test_bad_parameters_say_what_is_allowed(refused, options, expected):
    assert expected in refused(f"solve {options}")
