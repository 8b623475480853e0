"""A law from quantiles, against quadrature of its definition and against SciPy."""

import pickle
import random
from contextlib import nullcontext
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, optimize, stats
from scipy.special import log_ndtr, ndtr, ndtri

import pwlgen
from pwlgen import Empirical, InputError
from pwlgen.distributions.forecasts.quantiles import Quantiles
from pwlgen.errors import PwlgenWarning
from pwlgen.numbers.arithmetic import FLOATS
from pwlgen.numbers.balls import arb, ball, rigorous
from pwlgen.numbers.multiprecision import multiprecision

THREE = {0.1: 10, 0.5: 20, 0.9: 45}
SLOW = {0.1: 0, 0.3: 0, 0.5: 0, 0.7: 2, 0.9: 7}
STEPS = {0.05: 10, 0.25: 18, 0.5: 18, 0.75: 28, 0.95: 50}


def random_case(seed):
    rng = random.Random(seed)
    levels = sorted(rng.sample(range(1, 100), rng.randint(2, 7)))
    values = sorted([0, 20, *(rng.choice([0, 3, 3, 7.5, 20]) for _ in levels[2:])])
    ends = rng.choice([{}, {"low": -1}, {"low": 3}, {"high": 30}, {"low": 1, "high": 7.5}])
    quantiles = {level / 100: value for level, value in zip(levels, values, strict=True)}
    return quantiles, {"tails": rng.choice(["normal", "exponential"]), **ends}


CASES = [
    (THREE, {}),
    (THREE, {"tails": "exponential"}),
    (THREE, {"low": 50}),
    (SLOW, {}),
    (STEPS, {"low": 0, "high": 60, "tails": "exponential"}),
    ({0.1: 80, 0.5: 100, 0.9: 120}, {"low": 70, "high": 130}),
    ({0.5: 100, 0.8: 120}, {}),
    *map(random_case, range(12)),
]


def by_score(quantiles, tails="normal", low=-np.inf, high=np.inf):
    """Demand as a function of the normal score, straight from the definition."""
    levels, values = list(quantiles), list(quantiles.values())
    scores = ndtri(levels)

    def demand(z):
        if scores[0] <= z <= scores[-1]:
            return min(max(np.interp(z, scores, values), low), high)
        end, inner, sign = (0, 1, 1) if z < scores[0] else (-1, -2, -1)
        curve = (lambda z: z) if tails == "normal" else (lambda z: log_ndtr(sign * z))
        slope = (values[inner] - values[end]) / (curve(scores[inner]) - curve(scores[end]))
        return min(max(values[end] + slope * (curve(z) - curve(scores[end])), low), high)

    def kinks(x):
        if demand(-12) < x - 1e-12 and demand(12) > x + 1e-12:
            yield optimize.brentq(lambda z: demand(z) - x, -12, 12, xtol=1e-14)

    def expected(function, *corners, top=12):
        inner = [*scores, *(z for x in (*corners, low + 1e-11, high - 1e-11) for z in kinks(x))]
        edges = sorted({-12, top, *(z for z in inner if z < top)})
        pieces = (
            integrate.fixed_quad(
                lambda zs: [function(demand(z)) for z in zs] * np.exp(-zs * zs / 2), a, b, n=60
            )[0]
            for a, b in pairwise(edges)
        )
        return sum(pieces) / np.sqrt(2 * np.pi)

    return demand, expected


@pytest.mark.parametrize(("quantiles", "rules"), CASES)
def test_the_law_in_every_arithmetic_matches_quadrature(quantiles, rules):
    ours, (demand, expected) = Quantiles(quantiles, **rules), by_score(quantiles, **rules)
    location, scale, mean = float(ours.location), float(ours.scale), expected(lambda x: x)
    sd = np.sqrt(expected(lambda x: (x - mean) ** 2))
    assert (ours.mean, ours.sd) == pytest.approx((mean, sd), rel=1e-8)
    levels = [Fraction(str(level)) for level in (0.001, 0.33, 0.62, 0.999, *quantiles)]
    partials = [expected(lambda x: x, top=ndtri(float(u))) for u in levels]
    points = [-3, 0.5, 3, 19, 55, *quantiles.values()]
    losses = [expected(lambda x, at=at: max(x - at, 0), at) for at in points]
    arithmetics = (multiprecision(120), rigorous(120, exact=True), rigorous(120, exact=False))
    for active in (nullcontext(FLOATS), *arithmetics):
        with active as a:
            law = ours.law(a)
            for u, partial in zip(levels, partials, strict=True):
                cut = law.split(a.number(u))
                found = location + scale * float(cut.x), location * u + scale * float(cut.partial)
                assert found == pytest.approx((demand(ndtri(float(u))), partial), abs=1e-7)
                assert not a.rigorous or ball(cut.x + cut.partial).rad() < 2.0**-90
                scored = law.cut(a.number(Fraction(ndtri(float(u)))))
                assert list(map(float, scored[:3])) == pytest.approx(list(map(float, cut[:3])))
            for x, loss in zip(points, losses, strict=True):
                z = a.number((Fraction(x) - Fraction(ours.location)) / Fraction(ours.scale))
                assert scale * float(law.tail(z, upper=True)) == pytest.approx(loss, abs=1e-7)
                for height in (law.complementary_loss(z), law.at(z).line(z)):
                    assert scale * float(height) == pytest.approx(loss + x - mean, abs=1e-7)


@pytest.mark.parametrize(
    ("quantiles", "tails", "x", "loss"),
    [
        (THREE, "normal", 45, "0.9235519"),
        (THREE, "exponential", 45, "1.553337"),
        (SLOW, "normal", 0, "2.052623"),
        (SLOW, "normal", 2, "1.257163"),
        ({**STEPS, 0.5: 22}, "normal", 50, "0.4736832"),
    ],
)
def test_the_losses_of_a_separate_prototype(quantiles, tails, x, loss):
    assert pwlgen.loss(x, distribution=Quantiles(quantiles, tails), digits=7) == Decimal(loss)


def test_a_normals_quantiles_give_it_back_far_into_the_tails():
    demand = Quantiles({level: stats.norm.ppf(level, 100, 20) for level in (0.1, 0.4, 0.975)})
    for x, function in ((700, pwlgen.loss), (-500, pwlgen.complementary_loss)):
        normal = function(x, distribution=pwlgen.Normal(mean=100, sd=20))
        assert float(function(x, distribution=demand) / normal) == pytest.approx(1, rel=1e-10)


def test_atoms_are_exact_and_a_value_takes_its_atom_in():
    demand = Quantiles(STEPS, high=50, low=0)
    with rigorous(100, exact=True) as a:
        law = demand.law(a)
        first, middle, last = law.atoms
        assert [a.fraction(u) for u in (*middle[1:], *last[1:])] == [0.25, 0.5, Fraction("0.95"), 1]
        slope = 8 / (ndtri(0.25) - ndtri(0.05))
        assert float(first.after) == pytest.approx(ndtr(ndtri(0.05) - 10 / slope))
        assert [law.at(atom.x).u for atom in (middle, last)] == [middle.after, 1]
        inside = law.split(a.ratio(1, 3))
        assert (inside.x, inside.density) == (middle.x, 0)
        assert law.split(middle.before).x == law.split(middle.after).x == middle.x
        # A ball around an atom holds F on both sides of it, and C stays narrow.
        around = arb(middle.x) + arb(0, 1e-25)
        assert all(law.at(around).u.contains(u) for u in middle[1:])
        assert law.complementary_loss(around).rad() < 1e-20
    assert pwlgen.loss(50, distribution=demand) == 0
    assert pwlgen.complementary_loss(0, distribution=demand) == 0


@pytest.mark.parametrize(
    ("quantiles", "rules", "symmetric"),
    [
        ({0.1: 80, 0.9: 120}, {"tails": "exponential"}, True),
        ({0.5: 100, 0.9: 120}, {}, True),
        ({0.2: 90, 0.5: 100}, {"low": 0, "high": 200}, True),
        ({0.1: 80, 0.5: 100, 0.9: 120}, {"low": 0}, False),
        ({0.5: 100, 0.9: 120}, {"tails": "exponential"}, False),
    ],
)
def test_a_symmetric_law_has_its_mean_exactly(quantiles, rules, symmetric):
    demand = Quantiles(quantiles, **rules)
    assert (demand.symmetric, demand.mean == 100) == (symmetric, symmetric)


@pytest.mark.parametrize(
    ("quantiles", "rules"),
    [
        ({0.1: 4, 0.9: 4}, {}),
        ({0.1: -2, 0.9: -2}, {"low": 4}),
        ({0.1: -2, 0.5: 0, 0.9: 0}, {"low": 4}),
        ({0.1: 5, 0.5: 5, 0.9: 9}, {"high": 4}),
        (THREE, {"low": 4, "high": 4}),
    ],
)
def test_a_law_of_one_value_is_a_certain_demand(quantiles, rules):
    assert Quantiles(quantiles, **rules) == Empirical([4])


def test_crossed_quantiles_are_sorted_with_a_warning():
    with pytest.warns(PwlgenWarning, match="20 at the level 0.1 is above 10 at 0.5"):
        assert Quantiles({"90%": 45, 0.1: 20, 0.5: 10}) == Quantiles(THREE)


@pytest.mark.parametrize(
    ("quantiles", "rules", "cause"),
    [
        ({0.5: 3}, {}, "two levels or more"),
        ({10: 3, 90: 5}, {}, "For the 10% quantile write 0.1"),
        ({0: 3, 0.5: 5}, {}, "as low or high"),
        ({-1: 3, 0.5: 5}, {}, "not between 0 and 1"),
        ({0.1: 3, "10%": 5}, {}, "given twice"),
        ({0.3: 3, 0.1 + 0.2: 5}, {}, "less than 1e-9 apart"),
        ({0.1: 3, 0.9: float("nan")}, {}, "quantile at 0.9: 'nan' is not a number"),
        ([10, 20], {}, "each level with its value"),
        (THREE, {"tails": "exponental"}, "Did you mean exponential"),
        (THREE, {"low": 5, "high": 4}, "low is above"),
    ],
)
def test_quantiles_that_make_no_law(quantiles, rules, cause):
    with pytest.raises(InputError, match=cause):
        Quantiles(quantiles, **rules)


def test_it_says_what_is_assumed():
    demand = Quantiles(THREE, low=0)
    assert str(demand) == "quantiles(0.1:10 0.5:20 0.9:45 tails=normal low=0)"
    assert "the 10% quantile and above the 90% one" in demand.assumption


def test_it_is_moved_and_pickled_whole():
    demand = Quantiles(THREE, "exponential", low=0)
    moved = Quantiles({level: value + 2 for level, value in THREE.items()}, "exponential", low=2)
    assert pwlgen.Sum([demand, Empirical([2])]) == moved == pickle.loads(pickle.dumps(moved))
