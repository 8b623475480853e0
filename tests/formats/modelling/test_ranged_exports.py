"""Tables with a range or a relative error, in models and in the programs that read them."""

import json
import re
import shlex
import subprocess
from fractions import Fraction

import highspy
import pytest
from support import corners, envelope, exact_lines, mp, real

import pwlgen

RELATIVE = "-s 12 --function loss --range=-1..99.9% --relative"


def normal_value(table, x):
    x = real(x) * (-1 if table.function == "loss" else 1)
    return mp.npdf(x) + x * mp.ncdf(x)


def assert_bounds(table, lower, upper, gap):
    """Bounds on the whole line, and within the gap on the range."""
    lower, upper = exact_lines(lower), exact_lines(upper)
    ends = [Fraction(end) for end in table.ends if end.is_finite()]
    for x in (*corners(lower), *corners(upper), *ends, *(Fraction(i, 8) for i in range(-80, 81))):
        under, over = envelope(lower, x), envelope(upper, x)
        assert real(under) <= normal_value(table, x) <= real(over)
        if table.ends[0] <= x <= table.ends[1]:
            assert over - under <= Fraction(gap) * (under if table.relative else 1)


def relative_table(segments=12, range=(-1, "99.9%"), **options):
    return pwlgen.solve(segments, function="loss", range=range, relative=True, **options)


@pytest.mark.parametrize("c_type", ["double", "float"])
def test_the_c_header_has_the_upper_slopes(run, folder, program, c_type):
    run(f"export {RELATIVE} --c-type {c_type} -o t.h")
    (folder / "t.c").write_text(
        r"""#include <stdio.h>
        #include "t.h"
        int main(void) {
            const pwl_table *t = pwl_find(12);
            printf("%a %a %a\n", t->gap, pwl_lower(t, 2), pwl_upper(t, 2));
            for (int i = 0; i < 12; i++)
                printf("%a %a %a %a\n", t->slopes[i], t->lower_intercepts[i],
                       t->upper_slopes[i], t->upper_intercepts[i]);
        }"""
    )
    subprocess.check_call([program("gcc"), "-std=c99", "-Wall", "-Werror", "t.c", "-o", "t"])
    printed = subprocess.check_output("./t", text=True).splitlines()
    (gap, *values), *rows = (list(map(float.fromhex, line.split())) for line in printed)
    table = relative_table()
    assert_bounds(table, [row[:2] for row in rows], [row[2:] for row in rows], gap)
    assert values == pytest.approx([table.lower(2), table.upper(2)], rel=1e-5)


@pytest.mark.parametrize("digits", [6, 17])
def test_python_and_opl_have_the_upper_slopes(digits):
    table, module = relative_table(digits=digits), {}
    exec(pwlgen.export(table, "python"), module)
    assert_bounds(table, *map(module["lines"], ("lower", "upper")), module["TABLES"][12]["gap"])
    text = pwlgen.export(table, "opl")
    data = {
        name: json.loads(value, parse_float=Fraction)
        for name, value in re.findall(r"^(\w+) = ([^;]*);", text, re.MULTILINE)
    }
    assert list(data) == re.findall(r"^//   (?:int|float) (\w+)", text, re.MULTILINE)
    lower = zip(data["slopes"], data["lower_intercepts"], strict=True)
    upper = zip(data["upper_slopes"], data["upper_intercepts"], strict=True)
    assert_bounds(table, lower, upper, data["gap"])


def test_glpsol_reads_the_upper_slopes(run, folder, program):
    run(f"export {RELATIVE} --format ampl -o t.dat")
    code = "\n".join(re.findall(r"^#   (.*)", (folder / "t.dat").read_text(), re.MULTILINE)[1:])
    code = code.replace(">= pwl_slope", ">= pwl_upper_slope").replace("+ pwl_lower", "+ pwl_upper")
    (folder / "t.mod").write_text(
        f'var x = 2; var y; {code} minimize cost: y; solve; printf "y %.12f\\n", y; end;'
    )
    printed = subprocess.check_output([program("glpsol"), "-m", "t.mod", "-d", "t.dat"], text=True)
    assert float(re.search(r"^y (\S+)", printed, re.MULTILINE)[1]) == pytest.approx(
        relative_table().upper(2)
    )


@pytest.mark.parametrize("name", ["c", "python", "ampl", "opl", "latex --standalone"])
def test_a_file_says_where_its_error_holds_and_how_to_make_it(run, name):
    text = run(f"export {RELATIVE} --format {name}").stdout
    assert "relative to the function, for x from -1 to the" in text.replace("$", "")
    assert run("", *shlex.split(re.search(r"pwlgen (export .*)", text)[1])).stdout == text


def test_the_caption_of_a_range_compiles(run, pdflatex):
    run("export --function loss --max-error 5% --standalone -o t.tex")
    log = pdflatex("t")
    assert "Output written" in log


def test_the_terminal_shows_the_upper_slopes_with_enough_digits(run):
    result = run("solve --mean 1e6 --sd 10 --function loss --max-error 1%")
    assert float(re.search(r"segments, error \S+ gap (\S+)", result.stdout)[1]) <= 0.01
    assert "upper slope" in result.stdout
    assert "99.99%" in result.stdout and not result.stderr


def test_a_default_relative_table_keeps_every_line():
    table = relative_table(101, (None, "99.9999%"))
    assert len(table.constraints(0, 0, "upper")) == 101


def test_flattening_that_costs_the_relative_error_is_never_silent(run, refused):
    table = relative_table(60, (None, 7))
    with pytest.warns(UserWarning, match="relative gap is infinite"):
        lower, upper = (table.lines(bound, min_slope=1e-8) for bound in ("lower", "upper"))
    assert_bounds(pwlgen.solve(2, function="loss"), lower, upper, 1)
    options = "export -s 60 --function loss --range ..7 --relative"
    assert "Lower --min-slope" in refused(f"{options} --format ampl --min-slope 1e-8")
    assert "Warning: Without slopes" in run(f"{options} --format points").stderr


def test_an_infinite_gap_is_not_written(refused):
    problem = "--mean 1e6 --sd 1 -d 3 --function loss --relative --range ..99% -s 5"
    assert "Use more digits" in refused(f"export {problem} --format python")


@pytest.mark.parametrize("function", ["loss", "complementary"])
@pytest.mark.parametrize(
    "options",
    [
        {"range": (0.5, 3)},
        {"range": (-3, 3), "relative": True},
        {"range": (-1, 1), "relative": True, "probabilities": "equal"},
        {"probabilities": "equal"},
    ],
    ids=str,
)
def test_points_and_flattened_lines(function, options):
    table, module = pwlgen.solve(15, function=function, **options), {}
    for bound, side in (("lower", -1), ("upper", 1)):
        xs, ys = table.points(bound)
        assert "range" not in options or (xs[0], xs[-1]) == options["range"]
        for i in range(len(xs) - 1):
            for share in (Fraction(k, 8) for k in range(9)):
                x, y = (Fraction(v[i]) * (1 - share) + Fraction(v[i + 1]) * share for v in (xs, ys))
                assert side * (real(y) - normal_value(table, x)) >= 0
                assert float(y) == pytest.approx(getattr(table, bound)(x), abs=1e-12)
    if not table.relative:
        exec(pwlgen.export(table, "python", min_slope=0.75), module)
        (left,) = module["TABLES"].values()
        assert len(left["slopes"]) < 15
        assert_bounds(table, *map(module["lines"], ("lower", "upper")), left["gap"])


def test_a_scaled_relative_table_meets_a_fill_rate():
    table = pwlgen.solve(max_error="1%", function="loss")
    model = highspy.Highs()
    model.silent()
    stock, shortage = model.addVariable(), model.addVariable(0, 0.1)
    model.addConstrs(table.constraints(stock, shortage, "upper", mean=100, sd=20))
    model.minimize(stock)
    assert 0.099 <= 20 * normal_value(table, (model.val(stock) - 100) / 20) <= 0.1


def test_a_notebook_sees_the_range_and_the_upper_slopes():
    table = relative_table()
    assert re.search(r"relative error \S+ on -1\.\.99\.9%>", repr(table))
    assert [(r["upper_slope"], r["upper_intercept"]) for r in table.rows()] == table.lines("upper")
