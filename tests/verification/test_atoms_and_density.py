"""Tables of a law that has both atoms and a density, and tables that run to the last atom."""

import pytest
from support import ARRAYS, changed

import pwlgen
from pwlgen.distributions.forecasts.quantiles import Quantiles

SLOW = Quantiles({"0.1": 0, "0.3": 0, "0.5": 0, "0.7": 2, "0.9": 7})
CLIPPED = Quantiles({"0.25": 5, "0.75": 15}, low=7, high=13)
STEPPED = Quantiles({"0.1": 1, "0.2": 4, "0.7": 4, "0.9": 9}, tails="exponential")
SAMPLE = pwlgen.Empirical([0, 0, 1, 2, 2, 3, 5, 8, 13, 21])
RELATIVE = {"function": "loss", "relative": True}
PROBLEMS = [
    *({"distribution": law} for law in (SLOW, CLIPPED, STEPPED)),
    {"distribution": SLOW, **RELATIVE},
    {"distribution": STEPPED, "probabilities": "equal"},
    {"distribution": SAMPLE, **RELATIVE},
    {"distribution": SAMPLE, "relative": True},
]


def typed(table, *fields):
    return "\n".join(f"{f} = [{', '.join(map(str, getattr(table, f)))}]" for f in fields)


@pytest.mark.parametrize("problem", PROBLEMS, ids=str)
def test_the_table_passes_and_any_altered_cell_fails(problem):
    table = pwlgen.solve(5, digits=8, **problem)
    assert pwlgen.verify(table).ok
    loosely = pwlgen.verify(table, digits=6).tables[0]
    assert loosely.ok and not loosely.verdict
    cells = [("error", None), *((f, i) for f in ARRAYS for i in range(len(getattr(table, f))))]
    wrong = [changed(table, field, index, 1) for field, index in cells]
    for cell, report in zip(cells, pwlgen.verify(wrong).tables, strict=True):
        assert "failed" in {check.status for check in report.checks}, cell


@pytest.mark.parametrize("problem", PROBLEMS, ids=str)
@pytest.mark.parametrize("partner", ["means", "boundaries"])
def test_typed_columns_pass_and_are_measured(folder, problem, partner):
    table = pwlgen.solve(5, digits=8, **problem)
    (folder / "t.py").write_text(typed(table, "probabilities", "means", "boundaries"))
    if partner == "boundaries":
        rows = zip(table.probabilities, (*table.boundaries, "inf"), strict=True)
        (folder / "t.py").write_text("p,b\n" + "".join(f"{p},{b}\n" for p, b in rows))
    (report,) = pwlgen.verify("t.py", **problem).tables
    assert report.ok and not report.verdict
    assert float(report.measured.error) == pytest.approx(float(table.error), rel=1e-3)


def test_masses_that_split_an_atom_are_found_from_the_table(folder):
    table = pwlgen.solve(distribution=STEPPED, probabilities="1/3,1/6,2/7,3/14", digits=5)
    (folder / "t.py").write_text(typed(table, "probabilities", "means", "boundaries"))
    assert pwlgen.verify("t.py", distribution=STEPPED, probabilities="given").ok
    assert not pwlgen.verify("t.py", distribution=STEPPED).ok


def test_boundaries_alone_do_not_say_how_an_atom_is_split(folder):
    (folder / "t.py").write_text(typed(pwlgen.solve(5, distribution=STEPPED), "boundaries"))
    with pytest.raises(pwlgen.InputError, match="needs probabilities"):
        pwlgen.verify("t.py", distribution=STEPPED)


def proved(table):
    return {check.name: check.detail for check in pwlgen.verify(table).tables[0].checks}


def test_the_sentences_claim_no_more_than_is_proved():
    to_zero = proved(pwlgen.solve(5, distribution=SAMPLE, **RELATIVE))
    assert to_zero["bounds"].endswith("but for the piece that falls to zero")
    far = proved(pwlgen.solve(distribution=pwlgen.Poisson(mean="0.05"), range="150..500"))
    assert "below 1e-300" in far["optimality"] and "below 1e-300" in far["rounding"]


def test_a_table_that_stops_short_of_the_last_atom_has_no_relative_error(folder):
    def measured(table):
        (folder / "t.py").write_text(typed(table, "probabilities", "means"))
        (report,) = pwlgen.verify("t.py", distribution=SAMPLE, **RELATIVE).tables
        assert not report.ok
        return report.measured.error

    assert measured(pwlgen.solve(3, distribution=SAMPLE)).is_infinite()
    # With a last region of its own for 21, the error is largest at the mean of 1 to 13.
    reaching = pwlgen.solve(distribution=SAMPLE, probabilities=[0.2, 0.7, 0.1])
    corner = 34 / 7
    exact = sum(max(value - corner, 0) for value in (5, 8, 13, 21)) / 10
    assert float(measured(reaching)) == pytest.approx(10 * exact / (21 - corner) - 1, rel=1e-5)
