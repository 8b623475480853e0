"""Exports say what their numbers are worth."""

import json
import re

import pytest


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("--mean 1e6 --sd 1000 -s 1001 --format c --c-type float", "Use --c-type double"),
        ("--mean 1e6 --sd 1000 -s 1001 --format c", None),
        ("--mean 1e6 --sd 1000 -s 101 -d 4 --format c --c-type float", "Raise --digits"),
        *(
            (f"--mean 1e15 --sd 1 -d 40 --format {name}", "measure x from the mean")
            for name in ("c", "python", "ampl", "opl", "points")
        ),
        ("--mean 1e15 --sd 1 -d 40 --format json", None),
        *(
            (f"-s 40 -d 3 --format {name}", "Raise --digits")
            for name in ("table", "json", "csv", "latex", "c", "python", "ampl", "opl", "points")
        ),
    ],
)
def test_the_gap_is_judged_as_exported(run, options, advice):
    said = run(f"export {options}").stderr
    assert said.count("Warning") == bool(advice)
    assert (advice or "") in said


def test_an_exact_table_can_have_too_few_digits(run, folder):
    (folder / "d.txt").write_text("1000000.5\n1000002\n1000000.5\n1000004\n")
    assert "Too few digits" in run("solve --data d.txt -s 4").stderr
    assert run("solve --data d.txt -s 4 -d 12").stderr == ""


@pytest.mark.parametrize(
    ("problem", "most"),
    [("--mean 1e6 --sd 1000", 0.5), ("--mean 200 --sd 40", 0.09406), ("", 1e-5), ("", 0.1)],
)
def test_a_table_for_the_terminal_takes_enough_digits(run, problem, most):
    result = run(f"solve {problem} --max-error {most}")
    segments, gap = re.search(r"(\d+) segments, .* gap (\S+)", result.stdout).groups()
    assert float(gap) <= most
    assert result.stderr == ""
    saved = json.loads(run(f"solve {problem} --max-error {most} --format json").stdout)
    assert int(segments) == saved["tables"][0]["segments"]


def test_digits_that_were_asked_for_or_are_enough_stay(run):
    assert "Too few digits" in run("solve --mean 1e6 --sd 1000 --max-error 0.5 -d 6").stderr
    assert run("solve --max-error 0.1").stdout == run("solve -s 4").stdout


def test_an_error_that_equals_the_limit_ends_the_search_for_digits(run):
    result = run("solve --dist uniform --param low=0 --param high=72 --max-error 1")
    assert "4 segments, error 1.0000" in result.stdout
    assert "rounding puts the gap above it" in result.stderr


def test_a_shared_relative_gap_is_held_to_the_largest_error(run):
    """The gamma's gap is over 1% above its own error at any digits, so more would never end."""
    items = "dist,mean,sd\nnormal,100,20\ngamma,50,60\n"
    line = "solve --items - --shared --function loss --max-error 1% --range ..99.99%"
    for options in ("--format ampl", "--format json", ""):
        assert run(f"{line} {options}", stdin=items).stderr == ""
    assert "Too few digits" in run(f"{line} --digits 4 --format json", stdin=items).stderr
