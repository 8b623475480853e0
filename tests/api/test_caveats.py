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
    return result, [note for note in notes if "never falls below" in note]


def level_in(note):
    return float(re.search(r"below (\S+),", note)[1])


@pytest.mark.parametrize(
    ("demand", "ends", "further"),
    [
        (pwlgen.Normal(mean=20, sd=9), "..95%", "..99.9%"),
        (pwlgen.Normal(mean=20, sd=9), "10..30", "10..50"),
        (pwlgen.Poisson(mean="0.01"), "..99.9%", "..99.9999%"),
        (pwlgen.Empirical([0] * 5 + [2, 3, 9]), "..80%", "..100%"),
        (pwlgen.Lognormal(mu=0, sigma=2), None, "..99.99999%"),
    ],
    ids=str,
)
def test_the_level_of_the_upper_bound_is_told_and_a_wider_range_lowers_it(demand, ends, further):
    table, (note,) = heard(pwlgen.solve, distribution=demand, range=ends, **RELATIVE)
    assert level_in(note) <= table.upper(1e15) < 1.01 * level_in(note)
    better, notes = heard(pwlgen.solve, distribution=demand, range=further, **RELATIVE)
    assert better.upper(1e15) <= 0.001 * demand.mean and not notes


def test_the_level_against_quadrature():
    law = stats.gamma(2, scale=10)
    demand = pwlgen.Gamma(shape=2, scale=10)
    _, (note,) = heard(pwlgen.solve, distribution=demand, range="..90%", **RELATIVE)
    assert level_in(note) == pytest.approx(integrate.quad(law.sf, law.ppf(0.9), 1000)[0], rel=0.01)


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
def test_a_catalogue_gets_one_note(options):
    items = {"a": pwlgen.Poisson(mean=9), "b": pwlgen.Poisson(mean="0.05")}
    tables, (note,) = heard(pwlgen.solve_many, items, range="..96%", **RELATIVE, **options)
    named = tables[re.search(r"Item '(.*?)'", note)[1]]
    assert level_in(note) <= named.upper(1e15) < 1.01 * level_in(note)
    assert f"{len(tables) - 1} more item" in note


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
    with pytest.warns(PwlgenWarning, match=r"^Item '2': The step 10 .* finer step"):
        pwlgen.solve_many([fine, coarse], **options)


def test_verify_claims_no_more_than_the_demand_on_the_grid(run):
    demand = OnGrid(pwlgen.Gamma(mean=40, sd=12), step=1)
    text = pwlgen.export(pwlgen.solve(4, distribution=demand), "json")
    for line in ("verify -", "verify - --digits 6"):
        verdict = run(line, stdin=text).stdout.splitlines()[1]
        assert "grid of step 1" in verdict and f"within {demand.delta} " in verdict
    table = pwlgen.solve(4, distribution=OnGrid(stats.triang(0.3, scale=50)))
    assert "if SciPy's floats are right" in pwlgen.verify(table).tables[0].verdict
