"""The mean and sd of every kind of demand, and the ways to state an sd."""

import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import pwlgen
from pwlgen import Empirical, Gamma, InputError, Normal, Poisson, Sum
from pwlgen.distributions import FAMILIES, as_distribution, family_named
from pwlgen.distributions.law import Continuous
from pwlgen.numbers.arithmetic import FLOATS

HISTORY = [0, 0, 1.5, 3, 3, 12]
TAKE_SD = [name for name in FAMILIES if any("sd" in form for form in family_named(name).forms)]


@pytest.mark.parametrize(
    "frozen",
    [
        stats.norm(-3, 2),
        stats.truncnorm(-1, 2, 5, 3),
        stats.truncnorm(-2, 2, 5, 3),
        stats.truncnorm(3, math.inf, 5, 3),
        stats.truncnorm(-math.inf, 0.5, 5, 3),
        stats.t(5, 1, 2),
        stats.t(1.5, 1, 2),
        stats.gamma(2.5, 1, 3),
        stats.expon(1, 4),
        stats.chi2(7),
        stats.lognorm(0.5, 2, 10),
        stats.logistic(3, 2),
        stats.uniform(2, 5),
        stats.beta(2, 5, 1, 10),
        stats.beta(3, 3, 1, 10),
        stats.poisson(4.5, 2),
        stats.binom(10, 0.5),
        stats.nbinom(3, 0.2),
        stats.geom(0.3),
        stats.hypergeom(30, 20, 15),
    ],
    ids=lambda frozen: frozen.dist.name,
)
def test_a_family_has_scipys_mean_and_sd(frozen):
    ours = as_distribution(frozen)
    assert (ours.mean, ours.sd) == pytest.approx((frozen.mean(), frozen.std()), rel=1e-11)
    assert ours.observations is None


@pytest.mark.parametrize("name", TAKE_SD)
def test_cv_is_the_same_demand_as_its_sd(name):
    others = {"student-t": {"df": 5}, "beta": {"high": 100}}.get(name, {})
    cv, sd = ("0.2", 4) if name == "binomial" else (0.35, 7)
    by_cv, by_sd = (family_named(name)(mean=20, **s, **others) for s in ({"cv": cv}, {"sd": sd}))
    assert (by_cv, str(by_cv), by_cv.format_version) == (by_sd, str(by_sd), by_sd.format_version)
    assert (by_cv.mean, by_cv.sd) == (20, sd)


@pytest.mark.parametrize(
    ("family", "parameters", "cause"),
    [
        (Normal, {"cv": 1}, "with the mean"),
        (Normal, {"mean": 1, "sd": 1, "cv": 1}, "in place of the sd"),
        (Normal, {"mean": -5, "cv": 1}, "mean > 0 and cv > 0"),
        (Gamma, {"mean": 5, "cv": 0}, "mean > 0 and cv > 0"),
        (Poisson, {"mean": 5, "cv": 1}, "Unknown poisson parameter 'cv'"),
    ],
)
def test_a_cv_that_gives_no_sd(family, parameters, cause):
    with pytest.raises(InputError, match=cause):
        family(**parameters)


def test_samples_and_totals():
    sample = Empirical(HISTORY)
    assert (sample.mean, sample.sd) == pytest.approx((np.mean(HISTORY), np.std(HISTORY)))
    total = Sum([sample] * 3 + [Poisson(mean=2), Empirical([7] * 9)])
    assert total.mean == 3 * sample.mean + 9
    assert total.sd == pytest.approx(math.sqrt(3 * np.var(HISTORY) + 2))
    assert sample.observations == total.observations == 6
    assert (Empirical([-7, 3, 4]).mean, Empirical([4, 4]).sd) == (0, 0)


def test_a_new_family_must_say_how_its_loss_is_found():
    with pytest.raises(TypeError, match="loss"):
        Continuous(FLOATS, 1.0, Normal().law(FLOATS).at, low=0)


def test_parameters_without_names_get_a_sentence():
    with pytest.raises(InputError, match=r"by name, as in Normal\(mean=..., sd=...\)"):
        pwlgen.Normal(100, 20)


def test_a_distribution_is_the_same_key_in_another_process():
    keyed = pickle.dumps({Normal(mean=3): "found"})
    code = "import pickle, pwlgen, sys; print(pickle.load(sys.stdin.buffer)[pwlgen.Normal(mean=3)])"
    output = subprocess.check_output([sys.executable, "-c", code], input=keyed)
    assert output.strip() == b"found"


def test_a_standard_key_is_shared_only_by_the_same_standardised_law():
    groups = [
        [Normal(), Normal(mean=5, variance=2)],
        [Gamma(mean=10, cv=0.5), Gamma(shape=4, scale=7, shift=1), pwlgen.ChiSquared(df=8)],
        [Gamma(mean=10, cv=0.4)],
        [pwlgen.Lognormal(mu=1, sigma=0.5), pwlgen.Lognormal(median=3, sigma=0.5)],
        [pwlgen.Lognormal(mean=2, cv=0.5), pwlgen.Lognormal(mean=9, cv=0.5)],
        [pwlgen.TruncatedNormal(mu=mu, sigma=mu, low=0) for mu in (1, 2)],
        [pwlgen.TruncatedNormal(mu=1, sigma=1, high=0)],
        [Poisson(mean=4)],
        [Poisson(mean=5)],
    ]
    keys = [{member.standard_key for member in group} for group in groups]
    assert len(set.union(*keys)) == sum(map(len, keys)) == len(groups)
