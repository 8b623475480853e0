"""The plain CSV of lines, as pandas and R read it."""

import csv
import io
from decimal import Decimal

import pandas
import pytest
from scipy import stats
from support import assert_normal_bounds

import pwlgen

HEADER = "i,lower_slope,lower_intercept,upper_slope,upper_intercept"


@pytest.mark.parametrize("digits", [4, 17, 30])
@pytest.mark.parametrize("number", [Decimal, float])
def test_the_lines_are_bounds_as_printed_and_as_doubles(run, digits, number):
    header, *rows = run(f"export -d {digits} --format lines").stdout.splitlines()
    cells = [list(map(number, row.split(","))) for row in rows]
    assert header == HEADER
    assert [row[0] for row in cells] == list(range(11))
    assert_normal_bounds([row[1:3] for row in cells], [row[3:5] for row in cells])


def test_pandas_reads_the_names_and_the_lines_exactly_with_the_options_in_the_manual():
    demands = {"007": pwlgen.Gamma(mean=50, sd=20), "NA": pwlgen.Poisson(mean=3)}
    tables = pwlgen.solve_many(demands, function="loss", max_error="10%")
    options = {"dtype": {"item": str}, "keep_default_na": False}
    if tuple(map(int, pandas.__version__.split(".")[:2])) < (3, 1):
        options["float_precision"] = "round_trip"
    frame = pandas.read_csv(io.StringIO(pwlgen.export(tables, "lines")), **options)
    assert ",".join(frame.columns) == f"item,{HEADER}"
    for item, table in tables.items():
        for bound in ("lower", "upper"):
            own = frame.loc[frame["item"] == item, [f"{bound}_slope", f"{bound}_intercept"]]
            assert list(own.itertuples(index=False, name=None)) == table.lines(bound)


def test_only_a_name_that_could_be_a_formula_is_guarded():
    plain = ["007", "1e5", "1/2", "true", "'a", '"b"', "(c), d", "#7", "a;=1", "x\ny", "\u4e2d"]
    formulas = ["=1+1", "+A1", "-2", "@SUM(A1)", " =1", "\t1", '=a,"b"', "\uff1d1"]
    text = pwlgen.export(dict.fromkeys(plain + formulas, pwlgen.solve(2)), "lines")
    names = [row[0] for row in csv.reader(io.StringIO(text, newline=""))][1::2]
    assert names == plain + [f"'{name}" for name in formulas]


def test_it_holds_one_size_and_minds_tiny_slopes(run, refused):
    assert "one number of segments" in refused("export -s 3,4 --format lines")
    slow = "export --dist poisson --mean 0.3 --function loss --format lines"
    assert "--min-slope" in run(slow).stderr
    assert len(run(slow, "--min-slope", "1e-8").stdout.splitlines()) == 1 + 9


R_MODEL = """
library(lpSolve)
lines <- read.csv("lines.csv", colClasses = c(item = "character"))
own <- lines[lines$item == "007", ]
for (bound in c("lower", "upper")) {
  rows <- cbind(-own[[paste0(bound, "_slope")]], 1)
  limits <- own[[paste0(bound, "_intercept")]]
  cat(lp("min", c(1, 10), rows, rep(">=", nrow(own)), limits)$objval, "")
}
"""


def test_lpsolve_in_r_brackets_the_newsvendor(run, folder, rscript):
    (folder / "items.csv").write_text("item,mean,sd\n7,50,5\n007,100,20\n")
    run("export --items items.csv --function loss --max-error 0.01 --format lines -o lines.csv")
    low, high = map(float, rscript("lpSolve", R_MODEL).split())
    assert low < 100 + 10 * 20 * stats.norm.pdf(stats.norm.ppf(0.9)) < high < low + 0.11
