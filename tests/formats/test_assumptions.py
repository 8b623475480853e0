"""Every output says what was assumed of the demand: its tails, and its grid."""

import io
import re
import zipfile

import pytest
from scipy import stats

import pwlgen
from pwlgen.formats import FORMATS

FORECAST = pwlgen.Quantiles({0.1: 10, 0.5: 20, 0.9: 45}, tails="exponential")
GAMMAS = pwlgen.Sum([pwlgen.OnGrid(pwlgen.Gamma(mean=m, cv=0.3), step=1) for m in (20, 40, 60, 40)])


def words_of(tables, name):
    """What a user reads in a file and in the notes on it, without comment marks."""
    notes = []
    with pwlgen.watch(note=notes.append):
        content = pwlgen.export(tables, name)
    if name == "xlsx":
        content = zipfile.ZipFile(io.BytesIO(content)).read("xl/drawings/drawing1.xml").decode()
    return " ".join(re.sub(r"(?m)^(#|//| \*)|[$\\]", "", " ".join([content, *notes])).split())


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("demand", [FORECAST, pwlgen.Sum([pwlgen.OnGrid(FORECAST)] * 2)], ids=str)
def test_quantiles_name_their_tails(name, demand):
    table = pwlgen.solve(3, distribution=demand)
    text = words_of(table, name)
    assert text.count("above the 90% one, demand is assumed to have exponential tails") == 1


@pytest.mark.parametrize("name", FORMATS)
def test_a_grid_states_its_step_and_its_distance(name):
    text = words_of(pwlgen.solve(3, distribution=GAMMAS), name)
    assert re.search(r"proved for demand on a grid of step 1, .* within delta ?= ?0.0403 ", text)
    assert "SciPy" not in text


@pytest.mark.parametrize("name", [name for name in FORMATS if FORMATS[name].many_items])
def test_a_catalogue_speaks_for_all_its_items(name):
    other = pwlgen.Quantiles({0.25: 1, 0.75: 3})
    demands = {
        "a": GAMMAS,
        "b": pwlgen.OnGrid(other, 0.5),
        "c": pwlgen.OnGrid(FORECAST),
        "d": pwlgen.Normal(),
    }
    text = words_of(pwlgen.solve_many(demands, segments=3), name)
    assert "(step 0.5 to 1)" in text and "exponential or normal tails" in text
    assert f"largest delta is {max(d.delta or 0 for d in demands.values())}." in text
    assert name in ("lines", "points", "xlsx") or "0.0403" in text


@pytest.mark.parametrize("name", ["table", "latex", "c"])
def test_a_distance_from_scipy_is_not_called_proved(name):
    table = pwlgen.solve(3, distribution=pwlgen.OnGrid(stats.weibull_min(2, scale=10)))
    assert "delta is an estimate and is not proved" in words_of(table, name)
    assert "delta about" in repr(table)


@pytest.mark.parametrize(
    "command",
    ["solve", "solve -o t.json", "solve -o t.csv", "eval 3 --format json", "verify", "export FILE"],
)
def test_each_way_from_a_forecast_says_its_assumptions_once(run, folder, command):
    (folder / "q.csv").write_text("item,p10,p50,p90\nA,10,20,45\n")
    options = "--items q.csv --step 1 -s 3"
    run(f"solve {options} --format json -o FILE")
    result = run(f"{command} {'--format lines' if 'FILE' in command else options}")
    text = " ".join(result.output.split())
    assert text.count("assumed to have normal tails") == text.count("grid of step 1") == 1


def test_a_watched_solve_says_its_assumptions_once():
    notes = []
    with pwlgen.watch(note=notes.append):
        items = pwlgen.read_items(io.BytesIO(b"item,p10,p90\nA,10,45\nB,2,9\n"), step=1)
        pwlgen.solve_many(items, 3)
        pwlgen.solve(3, distribution=items["A"])
    assert ["normal tails" in note and "step 1" in note for note in notes] == [False, True, True]


def test_pictures_and_notebooks_say_it_too():
    table = pwlgen.solve(3, distribution=pwlgen.OnGrid(FORECAST, 2))
    for text in (repr(table), table._repr_html_(), pwlgen.plot(table).get_suptitle()):
        assert f"exponential tails assumed, step 2, delta {table.distribution.delta}" in text


def test_the_caption_of_a_grid_compiles(folder, pdflatex):
    table = pwlgen.solve(3, distribution=GAMMAS)
    (folder / "t.tex").write_text(pwlgen.export(table, "latex", standalone=True))
    assert "Overfull" not in pdflatex("t")


@pytest.mark.parametrize("name", ["table", "csv", "json"])
def test_eval_states_the_step_and_the_distance(run, name):
    result = run(f"eval 20 --dist gamma --mean 20 --sd 6 --step 2 --format {name}")
    delta = pwlgen.OnGrid(pwlgen.Gamma(mean=20, sd=6), 2).delta
    assert re.search(rf"(?s)step\W+2\b.*delta\W+{delta}", result.stdout + result.stderr)


@pytest.mark.parametrize(
    "options",
    [
        "--dist lognormal --mean 20 --sd 6 --periods 2 --step 2",
        "--data FILE --levels COLUMN --tails exponential",
    ],
)
def test_the_command_in_a_comment_makes_the_file_again(run, folder, options):
    (folder / "FILE").write_text("COLUMN,demand\n0.1,10\n0.5,20\n0.9,45\n")
    text = run(f"export -s 3 {options} --format python").stdout
    assert run(re.search(r"pwlgen (export .*)", text)[1]).stdout == text
