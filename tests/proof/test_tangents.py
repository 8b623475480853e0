"""A tangent is below the function for every x, as floats and as printed, and touches it."""

import random
from fractions import Fraction

import pytest
import tangents
from scipy import optimize, stats
from support import mp, real
from twins import LAWS

import pwlgen


def readings(line):
    slope, intercept = line
    return [(Fraction(read(slope)), Fraction(read(intercept))) for read in (float, repr)]


@pytest.mark.parametrize("function", ["loss", "complementary"])
@pytest.mark.parametrize(("ours", "law"), LAWS, ids=[str(ours) for ours, _ in LAWS])
def test_it_touches_the_function(ours, law, function):
    for level in (0.03, 0.5, 0.98):
        x = float(law.quantile(level)) + 0.01
        slope, intercept = pwlgen.tangent(x, distribution=ours, function=function)
        assert slope * x + intercept == pytest.approx(law.value(function, x), rel=1e-8, abs=1e-13)


def test_a_samples_tangents_are_below_in_exact_arithmetic():
    choose = random.Random(1)
    values = [f"{choose.uniform(-5, 900):.2f}" for _ in range(13)]
    atoms, sample = list(map(Fraction, values)), pwlgen.Empirical(values)
    for function, sign in (("loss", 1), ("complementary", -1)):
        for x in (*values, -1e9, 1e9, *(choose.uniform(0, 900) for _ in range(20))):
            for slope, intercept in readings(
                pwlgen.tangent(x, distribution=sample, function=function)
            ):
                assert -1 <= sign * slope <= 0
                for t in atoms:
                    assert slope * t + intercept <= sum(max(sign * (a - t), 0) for a in atoms) / 13


def test_a_normals_tangents_are_below_where_they_come_nearest():
    demand = pwlgen.Normal(mean=1000, variance=7)
    for k in range(-70, 70, 3):
        line = pwlgen.tangent(1000 + k / 3, distribution=demand, function="loss", min_slope=0)
        for slope, intercept in readings(line):
            z = mp.sqrt(2) * mp.erfinv(1 + 2 * real(slope))
            assert real(intercept) <= mp.sqrt(7) * mp.npdf(z) - 1000 * real(slope)


def test_a_tiny_slope_becomes_the_flat_line():
    assert pwlgen.tangent(6, function="loss") == (0, 0)
    assert pwlgen.tangent(6, function="loss", min_slope=0)[0] == pytest.approx(-stats.norm.sf(6))
    assert pwlgen.tangent(1e300, function="loss", min_slope=0) == (0, 0)


def test_a_solvers_denormal_counts_as_zero():
    assert pwlgen.tangent(5e-324) == pwlgen.tangent(0)


def test_the_example_closes_on_the_optimum_that_scipy_finds():
    laws = [stats.gamma(6.25, scale=16), stats.norm(60, 12), stats.poisson(25)]

    def plan(price):
        return [law.isf(price / p) for law, p in zip(laws, tangents.PENALTIES, strict=True)]

    # The dual value at the best price is the optimum.
    def dual(price):
        costs = (
            p * law.expect(lambda v, x=x: v - x, lb=x) + price * x
            for law, p, x in zip(laws, tangents.PENALTIES, plan(price), strict=True)
        )
        return sum(costs) - price * tangents.BUDGET

    price = optimize.brentq(lambda price: sum(plan(price)) - tangents.BUDGET, 0.01, 3.9, xtol=1e-13)
    rounds = list(tangents.brackets())
    assert all(lower - 1e-7 <= dual(price) <= upper + 1e-7 for lower, upper in rounds[::4])
    assert rounds[-1][1] - rounds[-1][0] <= 1e-6 < rounds[0][1] - rounds[0][0]
