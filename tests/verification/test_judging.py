"""Files that are judged on a range, by relative error, or for their own masses."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
from support import changed, mp

import pwlgen

QUARTERS = "p,mean\n0.25,-1.27111\n0.25,-0.324663\n0.25,0.324663\n0.25,1.27111\n"


@pytest.mark.parametrize("name", ["own.json", "own.csv"])
@pytest.mark.parametrize("option", ["--range 0..1", "--relative", "--probabilities equal"])
def test_options_that_contradict_our_own_file_are_refused(run, refused, name, option):
    run(f"solve -s 5 -o {name}")
    assert f"Leave {option.split()[0]} out." in refused(f"verify {name} {option}")


def test_equal_masses_are_verified_when_they_are_asked_for(run, folder):
    (folder / "t.csv").write_text(QUARTERS)
    run("verify t.csv", code=1)
    run("verify t.csv --probabilities equal")
    assert pwlgen.verify("t.csv", probabilities=[0.25] * 4).ok
    assert not pwlgen.verify("t.csv", probabilities=[0.2, 0.3, 0.3, 0.2]).ok


def test_given_needs_a_file_and_a_table_needs_no_options(refused):
    assert "takes them from a file" in refused("verify --probabilities given")
    with pytest.raises(pwlgen.InputError, match="Leave them out"):
        pwlgen.verify(pwlgen.solve(3), range=(0, 1))


def typed(table, names=("probabilities", "means"), places=6):
    """The columns of a table as someone would paste them."""
    words = {"probabilities": "probability", "means": "mean", "boundaries": "boundary"}
    texts = {name: ", ".join(f"{v:.{places}g}" for v in getattr(table, name)) for name in names}
    lines = (f"{words.get(name, name[:-1])} = [{text}]\n" for name, text in texts.items())
    Path("t.txt").write_text("".join(lines))
    return "t.txt"


GAMMA = pwlgen.Gamma(mean=3, sd=2)
LINES = ("probabilities", "means", "slopes", "lower_intercepts", "upper_intercepts")
PROBLEMS = [
    {"range": (0, 2)},
    {"range": ("50%", None), "function": "loss", "distribution": pwlgen.Normal(mean=20, sd=5)},
    {"range": (None, "99%"), "function": "loss", "relative": True},
    {"range": (-1, None), "relative": True},
    {"range": (2, 7), "function": "loss", "relative": True, "distribution": pwlgen.Poisson(mean=4)},
    {"range": (2, 6), "distribution": pwlgen.Empirical([1, 2, 2, 3, 4, 5, 7, 9])},
    {"probabilities": "equal", "distribution": pwlgen.Poisson(mean=4)},
    {"probabilities": "equal", "function": "loss"},
]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_typed_tables_of_the_new_problems_are_right_and_measured(folder, problem):
    table = pwlgen.solve(4, **problem)
    layouts = [LINES[:2], LINES[:4] if table.relative else LINES]
    for names in layouts + [("boundaries",)] * (not table.distribution.discrete):
        (report,) = pwlgen.verify(typed(table, names, 8), **problem).tables
        assert (report.ok, report.verdict) == (True, "")
        assert float(report.measured.error) == pytest.approx(float(table.error), rel=1e-4)
        assert float(report.measured.least_error) == pytest.approx(float(table.error), rel=1e-5)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_our_tables_can_be_held_to_fewer_digits(problem):
    table = pwlgen.solve(4, **problem)
    for field in ("error", "gap", "means", "lower_intercepts", "upper_intercepts"):
        index = None if field in ("error", "gap") else 2
        (report,) = pwlgen.verify(changed(table, field, index, 100), digits=10).tables
        assert (report.ok, report.verdict) == (True, "")
        assert report.measured.upper_crossing < 1e-12
        assert not pwlgen.verify(changed(table, field, index, 10**13), digits=10).ok


@pytest.mark.parametrize("ends", [(0.5, 1), (-3, 0.2), (-1, 1.2)])
@pytest.mark.parametrize("relative", [False, True])
def test_the_error_as_written_is_that_of_a_fine_grid(folder, ends, relative):
    (folder / "t.csv").write_text(QUARTERS)
    means = (-1.27111, -0.324663, 0.324663, 1.27111)
    errors = []
    for x in [*mp.linspace(*ends, 50), *(m for m in means if ends[0] < m < ends[1])]:
        exact, lower = mp.npdf(x) - x * mp.ncdf(-x), sum(max(m - x, 0) for m in means) / 4
        errors.append(exact / lower - 1 if relative else exact - lower)
    (report,) = pwlgen.verify("t.csv", function="loss", range=ends, relative=relative).tables
    assert float(report.measured.error) == pytest.approx(float(max(errors)), rel=1e-5)
    assert report.verdict.startswith("It is not the minimax table.")
    assert report.verdict.endswith("--probabilities given.")


@pytest.mark.parametrize("text", [QUARTERS, "boundary\n-0.674490\n0\n0.674490\n"])
def test_a_lower_bound_that_reaches_zero_has_no_relative_error(folder, text):
    (folder / "t.csv").write_text(text)
    (report,) = pwlgen.verify("t.csv", function="loss", range=(0, 2), relative=True).tables
    assert report.measured.error.is_infinite()
    assert "no fraction bounds its error" in report.verdict


def test_crossings_count_outside_the_range(folder):
    table = pwlgen.solve(4, range=(0, 1))
    lifted = tuple(c + table.error for c in table.lower_intercepts)
    path = typed(replace(table, upper_intercepts=lifted), LINES)
    (report,) = pwlgen.verify(path, range=(0, 1)).tables
    assert not report.ok
    assert report.measured.upper_crossing > table.error


def test_a_sound_table_is_judged_for_its_own_masses(run, folder):
    (folder / "t.csv").write_text(QUARTERS)
    assert "add --probabilities given" in run("verify t.csv", code=1).stdout
    text = run("verify t.csv --probabilities given").stdout
    assert "its error is 0.0484" in text
    assert "The optimal probabilities would give an error of 0.0339." in text


@pytest.mark.parametrize(
    "law", [pwlgen.Normal(mean=100, sd=20), pwlgen.Poisson(mean=4), pwlgen.Exponential(mean=1)]
)
@pytest.mark.parametrize("masses", ["equal", "1/3,1/7,2/7,1/14,1/6", None])
@pytest.mark.parametrize("places", [3, 6])
def test_the_means_belong_to_the_masses_before_rounding(folder, law, masses, places):
    table = pwlgen.solve(7 if masses == "equal" else 6, distribution=law, probabilities=masses)
    rounded = tuple(Decimal(f"{p:.{places}g}") for p in table.probabilities)
    table = replace(table, probabilities=rounded)
    path = typed(table, places=7)
    Path(path).write_text(Path(path).read_text() + f"error = {table.error:.6g}\n")
    assert pwlgen.verify(path, distribution=law, probabilities="given").ok
    path = typed(changed(table, "means", 3, -(10**14)), places=7)
    assert not pwlgen.verify(path, distribution=law, probabilities="given").ok


@pytest.mark.parametrize(
    ("sample", "masses", "places"),
    [
        # Rounding the masses takes a cut just past the end of its atom.
        ([5, 10, 23, 47, 51, 53, 59], "2/21,5/21,2/21,12/21", 2),
        ([14, 27, 35, 48, 52, 55, 58], "9/21,6/21,1/21,5/21", 3),
        # Rounding them moves a mean by exactly one unit.
        ([7, 10, 15, 19, 27, 32, 35, 42], "2/13,8/13,3/13", 2),
        ([10, 20, 21, 25, 30, 35, 51, 55], "16/23,3/23,3/23,1/23", 3),
    ],
)
def test_the_masses_of_a_sample_are_found_from_few_digits(folder, sample, masses, places):
    law, columns = pwlgen.Empirical(sample), ("probabilities", "means", "boundaries")
    table = pwlgen.solve(distribution=law, probabilities=masses)
    assert pwlgen.verify(typed(table, columns, places), distribution=law, probabilities="given")
    table = replace(table, boundaries=(table.boundaries[1], *table.boundaries[1:]))
    assert not pwlgen.verify(typed(table, columns, places), distribution=law, probabilities="given")


def test_a_typo_is_found_among_rounded_masses(run):
    typed(changed(pwlgen.solve(7), "means", 1, 6 * 10**14))
    text = run("verify t.txt --probabilities given", code=1).stdout
    assert "1 cell is wrong" in text
    assert "row 2, rounding: mean is -0.890011, should be -0.89601" in text


def test_means_that_are_too_low_are_no_bound_for_their_masses(run):
    table = pwlgen.solve(9, distribution=pwlgen.Poisson(mean=4), probabilities="equal")
    typed(replace(table, means=tuple(m - Decimal("0.004") for m in table.means)), places=10)
    line = "verify t.txt --dist poisson --mean 4"
    assert "--probabilities given" not in run(line, code=1).stdout
    assert "cross the function by 0.004" in run(f"{line} --probabilities given", code=1).stdout


def test_masses_that_cannot_be_used_are_refused(refused, folder):
    (folder / "t.csv").write_text(QUARTERS)
    assert "needs 4 probabilities, not 2" in refused("verify t.csv --probabilities 0.5,0.5")
    (folder / "t.csv").write_text(QUARTERS.replace("0.25", "-0.25", 1))
    assert "probabilities above zero" in refused("verify t.csv --probabilities given")


@pytest.mark.parametrize(
    ("masses", "law"),
    [("5/43,6/43,9/43,23/43", pwlgen.Normal(mean=100, sd=20)), ("7/84,25/84,29/84,23/84", GAMMA)],
)
def test_small_intercepts_tell_more_of_the_masses_than_their_own_digits(folder, masses, law):
    table = pwlgen.solve(distribution=law, probabilities=masses)
    assert pwlgen.verify(typed(table, LINES, 10), distribution=law, probabilities="given").ok


def test_given_masses_may_have_the_error_added_to_every_line(folder):
    table = pwlgen.solve(6, probabilities="equal")
    for share, ok in ((1, True), (Decimal("0.9"), False)):
        lifted = tuple(c + share * table.error for c in table.lower_intercepts)
        path = typed(replace(table, upper_intercepts=lifted), LINES)
        assert pwlgen.verify(path, probabilities="given").ok == ok


def test_a_typed_upper_bound_has_its_own_slopes(folder):
    table = pwlgen.solve(5, **PROBLEMS[2])
    (report,) = pwlgen.verify(typed(table, (*LINES, "upper_slopes")), **PROBLEMS[2]).tables
    assert report.ok
    assert report.measured.upper_crossing < 1e-5
    path = typed(changed(table, "scaled_slopes", 2, 10**14), (*LINES, "upper_slopes"))
    assert not pwlgen.verify(path, **PROBLEMS[2]).ok


def test_the_options_that_made_a_file_agree_with_it(run):
    options = "--function loss --relative --range 50%.."
    run(f"solve -s 4 {options} -o own.json")
    assert run(f"verify own.json {options} --digits 8").stdout.startswith("Verified 1 table.\n\n")


def test_a_table_is_exported_with_its_own_masses(run, folder):
    (folder / "t.csv").write_text(QUARTERS)
    run("export t.csv --probabilities given -o t.json")
    assert pwlgen.load("t.json") == [pwlgen.solve(5, probabilities="equal", digits=6)]


def test_masses_whose_lower_bound_is_zero_on_the_whole_range_are_refused(refused, folder):
    (folder / "t.csv").write_text(QUARTERS)
    assert "falls to zero" in refused(
        "verify t.csv --probabilities given --relative --range -4..-3"
    )
