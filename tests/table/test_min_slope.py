"""Flattened lines and polylines are still bounds."""

import csv
import re
import shlex
import subprocess
from fractions import Fraction
from itertools import pairwise
from operator import mul

import pytest
from support import corners, envelope, exact_lines, mp, real

import pwlgen

SLOW = "--dist poisson --mean 0.3 --function loss"
SIZES = [("0.3", 11), ("1", 31), ("0.05", 8), ("8", 45)]


def poisson_table(mean, segments, function="loss", **options):
    return pwlgen.solve(
        segments, distribution=pwlgen.Poisson(mean=mean), function=function, **options
    )


def poisson_value(table, x):
    """The table's function, as a finite sum. Where that is rational, so is the result."""
    mean, x = Fraction(table.distribution.parameters["mean"]), Fraction(x)
    terms = ((x - k) * mean**k / int(mp.factorial(k)) for k in range(int(x) + 1) if k < x)
    return mp.exp(-real(mean)) * real(sum(terms)), (x - mean) * (table.function == "loss")


def excess(table, x, y):
    """How far y is above the function at x."""
    leftover, shift = poisson_value(table, x)
    return real(Fraction(y) + shift) - leftover


def assert_poisson_bounds(table, lower, upper, gap):
    lower, upper = exact_lines(lower), exact_lines(upper)
    for x in (*range(-2, 60), *(x for x in corners(lower) + corners(upper) if abs(x) < 60)):
        under, over = envelope(lower, x), envelope(upper, x)
        assert excess(table, x, under) <= 0 <= excess(table, x, over)
        assert over - under <= Fraction(gap)


def noted(call):
    notes = []
    with pwlgen.watch(note=notes.append):
        return call(), notes


@pytest.mark.parametrize(("mean", "segments"), SIZES)
@pytest.mark.parametrize("digits", [4, 17, 40])
@pytest.mark.parametrize("least", [1e-8, 1e-3, 0.9])
def test_flattened_lines_are_bounds_within_the_gap_that_is_reported(mean, segments, digits, least):
    table = poisson_table(mean, segments, digits=digits)
    (lower, upper), notes = noted(
        lambda: [table.lines(bound, min_slope=least) for bound in ("lower", "upper")]
    )
    for lines in (lower, upper):
        assert len(set(lines)) == len(lines) < segments
        assert all(slope == 0 or abs(slope) >= least for slope, _ in lines)
    assert lower == [line for line in table.lines("lower") if not 0 < abs(line[0]) < least]
    assert_poisson_bounds(table, lower, upper, re.search(r"Their gap is (\S+),", notes[0])[1])


def test_the_flat_line_is_no_higher_than_it_must_be():
    table = poisson_table(1, 31)
    *_, last, flat = upper = table.lines("upper", min_slope=1e-8)
    (corner,) = corners(exact_lines([last, flat]))
    assert 0 <= excess(table, corner, flat[1]) < 1e-20
    assert upper[:-1] == table.lines("upper")[: len(upper) - 1]


def test_the_complementary_function_is_flattened_on_the_left():
    table = poisson_table(30, 101, "complementary")
    (lower, upper), notes = noted(
        lambda: [table.lines(bound, min_slope=0.01) for bound in ("lower", "upper")]
    )
    assert [slope for slope, _ in upper if slope < 0.01] == [0]
    assert_poisson_bounds(table, lower, upper, re.search(r"Their gap is (\S+),", notes[0])[1])


def test_lines_without_tiny_slopes_are_left_alone():
    table = pwlgen.solve(11)
    assert noted(lambda: table.lines("upper", min_slope=1e-8)) == (table.lines("upper"), [])


def test_a_default_that_costs_accuracy_is_a_python_warning():
    table = pwlgen.solve(31, distribution=pwlgen.Lognormal(mu=0, sigma=5), function="loss")
    with pytest.warns(UserWarning, match="Their gap is .* min_slope=0") as caught:
        table.constraints(0, 0, "upper")
    assert caught[0].filename == __file__
    assert len(table.constraints(0, 0, "upper", min_slope=0)) == 31


@pytest.mark.parametrize("least", ["-1e-8", "1", "nan", "small"])
def test_a_bad_least_slope_is_refused(refused, least):
    assert "slope" in refused(f"export --format ampl --min-slope {least}")
    with pytest.raises(pwlgen.InputError, match="least slope"):
        pwlgen.solve(3).lines("lower", min_slope=least)


def test_the_option_is_for_modelling_formats(refused):
    assert "only to: c, python, ampl, opl, points" in refused("solve --min-slope 0")


@pytest.mark.parametrize("name", ["c", "python", "ampl", "opl", "json", "csv"])
def test_an_export_with_a_tiny_slope_warns(run, name):
    assert "--min-slope 1e-08" in run(f"export {SLOW} -s 11 --format {name}").stderr
    assert run(f"export {SLOW} -s 6 --format {name}").stderr == ""


@pytest.mark.parametrize("name", ["c", "c --c-type float", "python", "ampl", "opl"])
def test_a_flattened_export_says_what_is_left_and_how_to_make_it(run, name):
    result = run(f"export {SLOW} -s 11 --format {name} --min-slope 1e-8")
    assert "9 of 11 segments are left" in result.stderr
    assert "Solvers may" not in result.stderr
    words = shlex.split(re.search(r"pwlgen (export .*)", result.stdout)[1])
    assert run("", *words).stdout == result.stdout


def test_zero_keeps_every_line_without_a_warning(run):
    plain, kept = (run(f"export {SLOW} --format opl {o}") for o in ("", "--min-slope 0"))
    assert kept.stderr == ""
    assert kept.stdout.replace(" --min-slope 0.0", "") == plain.stdout


@pytest.mark.parametrize("digits", [6, 17])
def test_a_flattened_export_is_a_whole_smaller_table(run, digits):
    module = {}
    exec(
        run(f"export {SLOW} -s 3,10,11 -d {digits} --format python --min-slope 1e-3").stdout, module
    )
    assert list(module["TABLES"]) == [3, 5]
    left, table = module["TABLES"][5], poisson_table("0.3", 11)
    lower, upper = (module["lines"](bound) for bound in ("lower", "upper"))
    assert_poisson_bounds(table, lower, upper, left["gap"])
    assert left["error"] == pytest.approx(left["gap"], rel=1e-5)
    assert [len(left[name]) for name in ("boundaries", "probabilities", "means")] == [3, 4, 4]
    for x in range(6):
        jensen = sum(map(mul, left["probabilities"], (max(m - x, 0) for m in left["means"])))
        assert jensen == pytest.approx(module["lower"](x), abs=1e-5)


def test_glpsol_finds_the_optimum_of_a_slow_mover(run, folder, program):
    problem = "--dist poisson --mean 1 --function loss -s 31"
    run(f"export {problem} --min-slope 1e-8 --format ampl -o t.dat")
    code = "\n".join(re.findall(r"^#   (.*)", (folder / "t.dat").read_text(), re.MULTILINE)[1:])
    (folder / "t.mod").write_text(
        f"""var x >= 0; var y; {code} minimize cost: x + 10 * y; solve;
        printf "cost %.9f\\n", x + 10 * y; end;"""
    )
    command = [program("glpsol"), "--nopresol", "-m", "t.mod", "-d", "t.dat"]
    cost = re.search(r"cost (\d\S+)", subprocess.check_output(command, text=True))[1]
    assert float(cost) == pytest.approx(2 + 10 * (3 / float(mp.e) - 1), abs=1e-7)


def polyline_at(xs, ys, x):
    for (a, u), (b, v) in pairwise(zip(map(Fraction, xs), map(Fraction, ys), strict=True)):
        if a <= x <= b:
            return u + (v - u) * (x - a) / (b - a)


def assert_polyline(table, bound, xs, ys):
    assert all(a < b for a, b in pairwise(map(Fraction, xs)))
    atoms = range(int(Fraction(xs[0])) + 1, int(Fraction(xs[-1])))
    for x in (*map(Fraction, xs), *atoms):
        over = excess(table, x, polyline_at(xs, ys, x)) * (1 if bound == "upper" else -1)
        assert 0 <= over <= float(table.gap) * 1.001 + 1e-7


@pytest.mark.parametrize(("mean", "segments"), [*SIZES, ("20", 2), ("20", 11)])
@pytest.mark.parametrize("function", ["loss", "complementary"])
@pytest.mark.parametrize("digits", [3, 17])
def test_polylines_are_bounds_as_stored_and_as_printed(mean, segments, function, digits):
    table = poisson_table(mean, segments, function, digits=digits)
    for bound in ("lower", "upper"):
        for ends in ((), (0, 50), (0.25, 2.5)):
            xs, ys = table.points(bound, *ends)
            assert not ends or (xs[0], xs[-1]) == ends
            assert_polyline(table, bound, xs, ys)
    header, *rows = csv.reader(pwlgen.export(table, "points").splitlines())
    assert header == ["x", "lower", "upper"]
    xs, *columns = zip(*rows, strict=True)
    for bound, ys in zip(header[1:], columns, strict=True):
        assert_polyline(table, bound, xs, ys)


def test_points_are_the_means_and_two_ends_on_the_asymptotes(run):
    table = pwlgen.solve(distribution=pwlgen.Normal(mean=100, sd=20), function="loss")
    for bound in ("lower", "upper"):
        xs, ys = table.points(bound)
        assert xs[1:-1] == pytest.approx(list(map(float, table.means)))
        assert ys[-2] == ys[-1] >= 0
        assert (ys[1] - ys[0]) / (xs[1] - xs[0]) == pytest.approx(-1)
    assert len(run("export --mean 100 --sd 20 --format points").stdout.splitlines()) == 13
    assert table.points("lower", 500)[1] == [0, 0]


def test_bad_points_are_refused(refused):
    table = pwlgen.solve(3)
    for arguments in (("lower", 1, 1), ("lower", 2, 1), ("lower", 0, float("inf")), ("both",)):
        with pytest.raises(pwlgen.InputError):
            table.points(*arguments)
    assert "holds one table" in refused("export -s 3,4 --format points")
