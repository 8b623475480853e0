"""Notes on tables that are right, but may not do what was hoped."""

import re

import pytest
from scipy import integrate, stats

import pwlgen
from pwlgen.distributions.forecasts.quantiles import Quantiles
from pwlgen.distributions.totals.on_grid import OnGrid
from pwlgen.errors import PwlgenWarning

RELATIVE = {"function": "loss", "relative": True}


def heard(call, *arguments, **options):
    notes = []
    with pwlgen.watch(note=notes.append):
        result = call(*arguments, **options)
    return result, [note for note in notes if "levels off" in note]


def highest_fill_rate(table):
    return 1 - table.upper(1e15) / table.distribution.mean


def advised(note):
    (ends,) = set(re.findall(r'(?:--range |range=")([^\s"]+)', note))
    return ends


@pytest.mark.parametrize(
    ("demand", "ends"),
    [
        (pwlgen.Normal(mean=20, sd=9), "..95%"),
        (pwlgen.Normal(mean=20, sd=9), "10..30"),
        (pwlgen.Poisson(mean="0.01"), "..99.9%"),
        (pwlgen.Empirical([0] * 5 + [2, 3, 9]), "..80%"),
        (pwlgen.Lognormal(mu=0, sigma=2), None),
    ],
    ids=str,
)
def test_the_fill_rate_is_rounded_down_and_the_advised_range_goes_higher(demand, ends):
    table, (note,) = heard(pwlgen.solve, distribution=demand, range=ends, **RELATIVE)
    said = float(re.search(r"up to ([\d.]+)%", note)[1]) / 100
    assert said <= highest_fill_rate(table) + 1e-12 < said + 0.001
    better, notes = heard(pwlgen.solve, distribution=demand, range=advised(note), **RELATIVE)
    assert highest_fill_rate(better) >= 0.999 and not notes


def test_the_fill_rate_against_quadrature():
    law = stats.gamma(2, scale=10)
    rate = 1 - integrate.quad(law.sf, law.ppf(0.9), 1000)[0] / law.mean()
    demand = pwlgen.Gamma(shape=2, scale=10)
    _, (note,) = heard(pwlgen.solve, distribution=demand, range="..90%", **RELATIVE)
    assert f"up to {int(1000 * rate) / 10}%" in note


@pytest.mark.parametrize(
    "options",
    [
        {"distribution": pwlgen.Normal(mean=100, sd=20), **RELATIVE},
        {"range": "..90%", **RELATIVE},
        {"distribution": pwlgen.Poisson(mean=5), "range": "50%..", "relative": True},
        {"distribution": pwlgen.Poisson(mean=5), "range": "..90%", "function": "loss"},
    ],
)
def test_no_note_without_a_positive_mean_and_a_relative_loss_that_stops_short(options):
    assert heard(pwlgen.solve, **options)[1] == []


@pytest.mark.parametrize("options", [{}, {"shared": True}, {"cycles": True}])
def test_a_catalogue_gets_one_note_and_a_range_that_serves_every_item(options):
    items = {"a": pwlgen.Poisson(mean=9), "b": pwlgen.Poisson(mean="0.05")}
    tables, (note,) = heard(pwlgen.solve_many, items, range="..99%", **RELATIVE, **options)
    worst = min(tables, key=lambda name: highest_fill_rate(tables[name]))
    assert f"for item {worst!r}" in note
    better, notes = heard(pwlgen.solve_many, items, range=advised(note), **RELATIVE, **options)
    assert min(map(highest_fill_rate, better.values())) >= 0.999 and not notes


def test_no_range_is_promised_for_a_tail_that_is_too_heavy():
    _, (note,) = heard(pwlgen.solve, distribution=pwlgen.Lognormal(mu=0, sigma=3), **RELATIVE)
    assert "--range" not in note


FORECAST = {"0.1": 10, "0.5": 20, "0.9": 45}


def on_grid(step):
    return OnGrid(Quantiles(FORECAST), step=step)


@pytest.mark.parametrize("ends", ["..99%", "5%..", "..46", "9..30", "50..60"])
def test_a_range_end_beyond_the_levels_of_a_forecast_gets_a_warning(ends):
    for demand in (Quantiles(FORECAST), on_grid("0.25")):
        with pytest.warns(PwlgenWarning, match="outside the forecast's quantiles, 10% to 90%"):
            pwlgen.solve(3, distribution=demand, range=ends)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "options", [{"range": "10%..90%"}, {"range": "10..45"}, RELATIVE, {"range": "20..", **RELATIVE}]
)
def test_ends_within_the_levels_and_default_ends_get_none(options):
    pwlgen.solve(3, distribution=Quantiles(FORECAST), **options)


@pytest.mark.filterwarnings("error")
def test_a_total_of_forecasts_is_held_to_its_own_quantiles():
    periods = [on_grid(1)] * 2
    pwlgen.solve(3, distribution=pwlgen.Sum(periods), range="30..60")
    with pytest.warns(PwlgenWarning, match=r"Item '1..1': The end 60 .* for 1 more item\."):
        pwlgen.solve_many(periods, 3, cycles=True, range="30..60")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("options", [{}, RELATIVE])
def test_a_step_that_outweighs_the_error_gets_a_warning(options):
    demand = pwlgen.Gamma(mean=40, sd=12)
    fine, coarse = (OnGrid(demand, step=step) for step in ("auto", 10))
    pwlgen.solve(distribution=fine, **options)
    with pytest.warns(PwlgenWarning, match=r"^Item '2': The step 10 .* finer --step"):
        pwlgen.solve_many([fine, coarse], **options)


def test_verify_claims_no_more_than_the_demand_on_the_grid(run):
    demand = OnGrid(pwlgen.Gamma(mean=40, sd=12), step=1)
    text = pwlgen.export(pwlgen.solve(4, distribution=demand), "json")
    for line in ("verify -", "verify - --digits 6"):
        verdict = run(line, stdin=text).stdout.splitlines()[1]
        assert "grid of step 1" in verdict and f"within {demand.delta} " in verdict
    table = pwlgen.solve(4, distribution=OnGrid(stats.triang(0.3, scale=50)))
    assert "if SciPy's floats are right" in pwlgen.verify(table).tables[0].verdict


@pytest.mark.parametrize(
    ("demand", "masses", "keeps_them"),
    [
        (pwlgen.Empirical([0, 0, 1, 2, 2, 3, 5, 8, 13, 21]), "equal", False),
        (pwlgen.Normal(mean=20, sd=9), "equal", False),
        (pwlgen.Normal(mean=20, sd=9), "0.5,0.4995,0.0005", True),
    ],
    ids=str,
)
def test_given_masses_are_advised_only_a_range_that_they_allow(demand, masses, keeps_them):
    options = {"distribution": demand, **RELATIVE}
    _, (note,) = heard(pwlgen.solve, probabilities=masses, range="..90%", **options)
    assert ("leave out --probabilities" not in note) == keeps_them
    masses = masses if keeps_them else None
    better = pwlgen.solve(probabilities=masses, range=advised(note), **options)
    assert highest_fill_rate(better) >= 0.999


def test_a_saved_file_is_not_told_to_change_its_range(run):
    options = "--mean 20 --sd 8 --function loss --relative --range ..90% -s 4"
    fresh = run(f"solve {options} --format json")
    again = run("export - --format lines", stdin=fresh.stdout)
    assert "use --range" in fresh.stderr and "fresh solve" not in fresh.stderr
    assert "in a fresh solve" in again.stderr
