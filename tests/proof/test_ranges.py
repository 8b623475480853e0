"""Tables for a range of x, and with relative error."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest
from oracle import assert_bounds
from support import ARRAYS, changed, mp, real, rows
from twins import LAWS, SAMPLE, proved

import pwlgen
from pwlgen.distributions import named


@pytest.mark.parametrize("row", rows("range-errors.csv"), ids=lambda row: " ".join(row.values()))
def test_reference_errors(row):
    name, _, parameters = row["distribution"].rstrip(")").partition("(")
    table = proved(
        int(row["segments"]),
        distribution=named(name, dict(pair.split("=") for pair in parameters.split())),
        function=row["function"],
        range=(row["low"], row["high"]),
        relative=row["measure"] == "relative",
    )
    assert float(table.error) == pytest.approx(float(row["error"]), rel=1e-7)


@pytest.mark.parametrize("ends", [(-3, 3), (-3, 5), (None, "99.9%")])
@pytest.mark.parametrize("segments", [6, 11])
def test_a_range_that_holds_every_mean_gives_the_whole_line_table(segments, ends):
    ranged, whole = proved(segments, range=ends, digits=40), pwlgen.solve(segments, digits=40)
    assert all(getattr(ranged, name) == getattr(whole, name) for name in ("error", *ARRAYS))


@pytest.mark.parametrize("segments", [2, 3, 11, 40])
@pytest.mark.parametrize(
    "law", [pwlgen.Normal(mean=5, sd=2), pwlgen.Binomial(n=201, p="0.5")], ids=str
)
def test_half_of_a_symmetric_law_takes_half_the_segments(segments, law):
    half = proved(segments, range=(law.location, None), digits=30, distribution=law)
    assert half.error == pwlgen.solve(2 * segments - 2, digits=30, distribution=law).error


def test_segments_for_one_percent():
    assert pwlgen.solve(max_error="1%", function="loss", range="..3").segments == 29
    table = pwlgen.solve(max_error="1%", function="loss")
    assert (table.segments, table.range, table.relative) == (38, ("-inf", "99.99%"), True)
    assert pwlgen.solve(max_error="0.01", relative=True).range == ("0.01%", "inf")
    assert pwlgen.solve(max_error="1%", function="loss", range="..-3").segments == 2


@pytest.mark.parametrize("seed", range(66))
def test_random_problems_on_a_grid_against_scipy(seed):
    choose, (ours, law) = random.Random(seed), LAWS[seed % len(LAWS)]
    function, relative = choose.choice(["loss", "complementary"]), choose.random() < 0.6
    low = choose.choice([None, "0.5%", "30%", round(law.quantile(0.2) + 0.25, 2)])
    high = choose.choice([None, "99.9%", "97%", round(law.quantile(0.93) - 0.25, 2)])
    table = proved(
        choose.choice([3, 4, 7, 11]),
        distribution=ours,
        function=function,
        range=(low, high),
        relative=relative,
    )
    assert_bounds(table, law, points=12 if law.atoms is None else 200)


@pytest.mark.parametrize(("ours", "law"), LAWS, ids=[str(ours) for ours, _ in LAWS])
def test_max_error_takes_the_fewest_segments(ours, law):
    options = {"distribution": ours, "function": "loss", "range": "..99.9%"}
    table = proved(max_error="5%", **options)
    assert (
        table.error
        <= Decimal("0.05")
        < pwlgen.solve(table.segments - 1, relative=True, **options).error
    )
    assert float(table.ends[1]) == pytest.approx(law.quantile(0.999))


@pytest.mark.parametrize(
    ("distribution", "ends", "relative", "segments"),
    [
        (pwlgen.Gamma(shape=2, scale=3), (-5, "-0.1"), False, 2),
        (pwlgen.Gamma(shape=2, scale=1), (-5, 0), True, 2),
        (pwlgen.Uniform(low=0, high=1), (1, 3), False, 2),
        (pwlgen.Poisson(mean=900), (-3, -1), False, 2),
        (pwlgen.Empirical(SAMPLE), (14, 20), False, 3),
        (pwlgen.Poisson(mean=20), ("20.2", "20.7"), True, 3),
        (pwlgen.Poisson(mean=20), (20, 23), True, 5),
        (pwlgen.Poisson(mean=2), (None, 3), False, 5),
        (pwlgen.Poisson(mean="0.3"), ("80%", "90%"), False, 3),
        (pwlgen.Empirical([7, 7]), None, True, 2),
    ],
    ids=str,
)
def test_a_range_with_few_atoms_or_none_is_exact(distribution, ends, relative, segments):
    table = proved(11, distribution=distribution, function="loss", range=ends, relative=relative)
    assert (table.error, table.segments) == (0, segments)
    assert table.gap < 1e-13


@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize("segments", [3, 11, 101])
@pytest.mark.parametrize(
    ("distribution", "ends"),
    [
        (pwlgen.Normal(), ("1", "1.000001")),
        (pwlgen.Normal(), (-8, 8)),
        (pwlgen.Normal(), (7, 8)),
        (pwlgen.Normal(), (None, "99.9999%")),
        (pwlgen.Lognormal(mu=0, sigma=2), (None, "99.9999%")),
        (pwlgen.Gamma(mean=1, sd=3), (0, "99.9999%")),
        (pwlgen.Poisson(mean=400), (380, 560)),
        (pwlgen.Uniform(low=0, high=10), (1, 9)),
    ],
    ids=str,
)
def test_edges(distribution, ends, segments, relative):
    table = proved(
        segments,
        distribution=distribution,
        function="loss",
        range=ends,
        relative=relative,
        digits=30,
    )
    assert table.segments == segments
    assert table.error <= table.gap <= table.error * Decimal("1.0001")


def test_a_quantile_too_small_to_write_still_ends_the_range():
    spiky = pwlgen.Gamma(mean="1.8", sd="13.29")
    assert proved(9, distribution=spiky, range=("0.0001%", "99%")).ends[0] == 0
    assert proved(3, distribution=spiky, range=("1e-8%", None)).ends[0] == 0


def test_1001_segments():
    assert proved(1001, function="loss", relative=True).gap < 2e-5


def test_far_in_the_tail_the_floats_are_still_bounds():
    table = pwlgen.solve(max_error="5%", function="loss", range=(0, 8))
    for x in (mp.mpf(k) / 16 for k in range(-20, 200)):
        exact = mp.npdf(x) - x * mp.ncdf(-x)
        lower, upper = (
            max(real(s) * x + real(c) for s, c in table.lines(b)) for b in ("lower", "upper")
        )
        assert lower <= exact <= upper
        assert not 0 <= x <= 8 or upper <= 1.05 * lower


def test_too_few_digits_can_leave_no_relative_gap():
    table = proved(5, digits=1, distribution=LAWS[0][0], function="loss", relative=True)
    assert table.gap.is_infinite()


@pytest.mark.parametrize("ours", [LAWS[0][0], LAWS[6][0]], ids=str)
def test_one_unit_in_any_last_place_fails(ours):
    table = pwlgen.solve(5, distribution=ours, function="loss", range="30%..99%", relative=True)
    cells = [("error", None), ("gap", None), ("ends", 0), ("ends", 1)]
    cells += [(f, i) for f in (*ARRAYS, "scaled_slopes") for i in range(len(getattr(table, f)))]
    wrong = [changed(table, field, index, units) for field, index in cells for units in (1, -1)]
    wrong += [replace(table, relative=False), replace(table, range=("30%", "98%"))]
    for report in pwlgen.verify(wrong).tables:
        assert "failed" in {check.status for check in report.checks}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--range 3..1", "runs backward"),
        ("--range 1..1", "is empty"),
        ("--range 90%..10%", "runs backward"),
        ("--range 90%..0", "runs backward"),
        ("--range inf..", "is empty"),
        ("--range 1-3", "LOW..HIGH"),
        ("--range 1...3", "LOW..HIGH"),
        ("--range ..101%", "0% to 100%"),
        ("--range a..3", "not a number"),
        ("--range 50..60 --function loss --relative", "far into the tail"),
        ("--relative -s 2", "Use more segments"),
        ("--relative --range 0..5 --dist gamma --mean 3 --sd 1", "falls to zero"),
        ("--relative --range ..100% --function loss", "falls to zero"),
        ("--relative --range ..9 --function loss --dist uniform --mean 5 --sd 1", "..99.9%"),
        ("--max-error 0%", "above zero"),
    ],
)
def test_a_range_without_an_answer_gets_one_message(run, options, expected):
    result = run(f"solve {options}", code=2)
    (message,) = [line for line in result.stderr.splitlines() if not line.startswith("Note")]
    assert expected in message


def test_a_huge_relative_error_still_needs_a_positive_lower_bound():
    terms = {"function": "loss", "relative": True, "range": (0, 9)}
    assert proved(max_error="1e60", distribution=pwlgen.Poisson(mean=5), **terms).segments == 3


def test_on_a_range_the_optimum_is_claimed_only_with_the_asymptotes(run):
    assert "both asymptotes among them" in run("verify -s 4 --range 1..3").stdout
    assert "asymptotes" not in run("verify -s 4").stdout
