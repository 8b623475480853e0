"""A file whose tables are each right, but stand under the wrong names."""

import pytest
from support import DATA

import pwlgen

PERIODS = {"a": pwlgen.Poisson(mean=3), "b": pwlgen.Poisson(mean=5)}


@pytest.mark.parametrize("format", ["json", "csv"])
@pytest.mark.parametrize("mean", [3, 5])
def test_two_items_of_one_name_are_refused(refused, format, mean):
    items = {"first": pwlgen.Poisson(mean=3), "second": pwlgen.Poisson(mean=mean)}
    text = pwlgen.export(pwlgen.solve_many(items, 3), format).replace("second", "first")
    for command in ("verify -", "export - --format csv"):
        assert "Two items are named 'first'" in refused(command, stdin=text)


@pytest.mark.parametrize("format", ["json", "csv"])
@pytest.mark.parametrize(
    "wrong", [pwlgen.Poisson(mean=9), pwlgen.Normal(mean=8, sd=3), pwlgen.Empirical([7, 9])]
)
def test_a_cycle_that_is_not_the_total_of_its_periods_gets_a_warning(run, format, wrong):
    tables = pwlgen.solve_many(PERIODS, 3, cycles=True)
    assert not run("verify -", stdin=pwlgen.export(tables, format)).stderr
    tables["a..b"] = pwlgen.solve(3, distribution=wrong)
    assert "'a..b' is not the total" in run("verify -", stdin=pwlgen.export(tables, format)).stderr


@pytest.mark.parametrize("format", ["json", "csv"])
def test_correlated_cycles_from_release_1_1_open_verify_and_export(run, format):
    path = DATA / f"version-2-correlated-cycles.{format}"
    assert [table.distribution.sd for table in pwlgen.load(path)] == [20, 45, 30]
    with pytest.warns(pwlgen.PwlgenWarning, match="'1..2' is not the total"):
        assert pwlgen.verify(path).ok
    result = run("export", path, "--format", format)
    assert result.stdout == path.read_text()
    assert "'1..2' is not the total" in result.stderr
    assert "CYCLES" in run("export", path, "--format", "ampl").stdout.upper()


def test_samples_may_move_together_but_their_means_should_add_up(run):
    def saved(both):
        samples = {"a..a": [1, 2, 6], "a..b": both, "b..b": [10, 20, 40]}
        items = {name: pwlgen.Empirical(values) for name, values in samples.items()}
        return pwlgen.export(pwlgen.solve_many(items, 3), "json")

    assert not run("verify -", stdin=saved([11, 22, 46])).stderr
    assert "not the total" in run("verify -", stdin=saved([11, 22, 47])).stderr


@pytest.mark.parametrize(
    "periods",
    [
        [pwlgen.Normal(mean=10, sd=sd) for sd in (1, 2, 3)],
        [pwlgen.Exponential(mean=4), pwlgen.Gamma(mean=8, variance=32), pwlgen.Empirical([2])],
        [pwlgen.Geometric(p="0.25"), pwlgen.Poisson(mean=2, shift=1), pwlgen.Empirical([0, 3])],
        [pwlgen.Sum([pwlgen.Empirical([0, 1, 4])] * 2), pwlgen.Binomial(n=3, p="0.5")],
    ],
)
def test_true_cycles_pass(run, periods):
    text = pwlgen.export(pwlgen.solve_many(periods, 3, cycles=True), "json")
    assert not run("verify -", stdin=text).stderr


def test_each_series_of_a_file_is_checked(run):
    tables = {}
    for product in "xy":
        periods = {f"{product}/{week}": pwlgen.Poisson(mean=week) for week in (1, 2, 3)}
        tables |= pwlgen.solve_many(periods, 3, cycles=True)
    assert not run("verify -", stdin=pwlgen.export(tables, "json")).stderr
    tables["y/2..y/3"] = tables["y/1..y/2"]
    result = run("verify -", stdin=pwlgen.export(tables, "json"))
    assert "'y/2..y/3' is not the total" in result.stderr
