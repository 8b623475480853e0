"""What verify says of other people's tables: no more than is so, and the verdict first."""

import json
import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise

import pytest
from support import changed, envelope, mp, real

import pwlgen


@pytest.fixture
def report(folder):
    def of(text, **options):
        (folder / "t.txt").write_text(text, "utf-8")
        return pwlgen.verify("t.txt", **options).tables[0]

    return of


def arrays(probabilities, means):
    return f"prob = [{', '.join(probabilities)}]\nmeans = [{', '.join(means)}]\n"


def wrong_cells(table):
    failures = (failure for check in table.checks for failure in check.failures)
    return [(f.row, f.column, str(f.expected)) for f in failures if f.column]


def equal_masses(regions):
    edges = [mp.sqrt(2) * mp.erfinv(mp.mpf(2 * i) / regions - 1) for i in range(regions + 1)]
    means = [f"{float((mp.npdf(a) - mp.npdf(b)) * regions):.6g}" for a, b in pairwise(edges)]
    return arrays([str(1 / regions)] * regions, means)


@pytest.mark.parametrize("function", ["complementary", "loss"])
@pytest.mark.parametrize(
    ("probabilities", "means"),
    [
        ("0.19 0.31 0.31 0.19", "12.8 17.9 22.1 27.2"),
        ("0.3 0.3 0.4", "13 21 24"),
        ("0.5 0.25 0.25", "25 14 21"),
    ],
)
def test_the_measurements_are_those_of_the_lines(report, function, probabilities, means):
    text = arrays(probabilities.split(), means.split()) + "error = 0.1"
    found = report(text, distribution=pwlgen.Normal(mean=20, sd=5), function=function).measured
    p, m = (list(map(Fraction, column.split())) for column in (probabilities, means))
    intercepts = accumulate((-a * b for a, b in zip(p, m, strict=True)), initial=0)
    lines = list(zip(accumulate(p, initial=0), intercepts, strict=True))
    # The loss function is less by x - 20, and its lines by the last of these.
    shift = real(-20 - lines[-1][1]) if function == "loss" else 0

    def excess(x):
        z = (real(x) - 20) / 5
        return 5 * (mp.npdf(z) + z * mp.ncdf(z)) - real(envelope(lines, x)) - shift

    kinks = [(c - d) / (t - s) for s, c in lines for t, d in lines if s < t]
    error = float(max(map(excess, kinks)))
    crossing = -float(min(excess(Fraction(x, 10)) for x in range(-200, 600)))
    assert float(found.error) == pytest.approx(error, rel=1e-5)
    assert float(found.lower_crossing) == pytest.approx(max(crossing, 0), abs=2e-4)
    assert float(found.upper_crossing) == pytest.approx(max(error - 0.1, 0), abs=1e-5)
    assert found.endless == ()


def test_each_column_has_its_own_digits(report, run):
    table = report("p,mean\n0.288,-1.18505442780686\n0.424,0\n0.288,1.18505442780686")
    assert table.ok
    assert (table.column_digits, table.digits_right) == ({"probability": 3, "mean": 15}, 3)
    page = run("verify t.txt").stdout
    assert page.endswith("The probabilities are right to 3 digits, the means to 15.\n")


def test_coarse_numbers_that_pass_show_their_real_error(run):
    page = run("verify - --mean 1000 --sd 5", stdin="boundary\n995\n1000\n1005").stdout
    assert "its error is 0.2073 where 0.1695 is possible" in page.splitlines()[1]
    assert "is the least" not in page


def test_lines_that_cross_are_no_bound(report):
    # The right means for these masses are 1.5, 3 and 4.
    table = report(
        arrays(["0.500", "0.250", "0.250"], ["1.500", "2.996", "4.000"]),
        distribution=pwlgen.Empirical([1, 2, 3, 4]),
    )
    assert "not a bound: its lines cross the function by 0.001" in table.verdict
    assert table.measured.lower_crossing == Decimal("0.001")


def test_exact_quantities_get_no_tolerance(report):
    poisson = pwlgen.Poisson(mean=150)
    text = "p,mean,b\n0.296367,135.819,{}\n0.424006,150.124,{}\n0.279626,164.842,inf"
    assert report(text.format(143, 157), distribution=poisson).ok
    wrong = report(text.format(144, 156), distribution=poisson)
    assert wrong_cells(wrong) == [(1, "boundary", "143"), (2, "boundary", "157")]
    halves = report(arrays(["0.499999", "0.5"], ["-0.797885", "0.797885"]))
    assert wrong_cells(halves) == [(1, "probability", "0.500000")]
    uniform = pwlgen.Uniform(low=0, high=10)
    assert report("b\n2\n4\n6\n8", distribution=uniform).ok
    assert wrong_cells(report("b\n2\n4\n7\n8", distribution=uniform)) == [(3, "boundary", "6")]


def test_a_long_atom_may_be_rounded(report):
    sample = pwlgen.Empirical(["1.23456", "2.34567"])
    assert report("p,m,b\n0.5,1.235,1.235\n0.5,2.346,inf", distribution=sample).ok


def test_two_errors_never_look_the_same(run):
    text = "b\n-0.559700\n0.559700"
    found = run("verify - --format json", stdin=text, code=1).stdout
    assert re.search(r"its error is 0\.0578, or \d\.\de-6 more than the least possible", found)
    assert " where " not in found


def test_the_verdict_leads_a_short_page_and_json_has_the_rest(run):
    text = equal_masses(20)
    lines = run("verify -", stdin=text, code=1).stdout.splitlines()
    assert lines[0] == "Not verified: 1 of 1 table."
    assert lines[1].startswith("It is not the minimax table. As written its error is")
    assert len(lines) < 30
    assert max(map(len, lines)) > 80
    assert not any(line.startswith(" ") for line in lines)
    (table,) = json.loads(run("verify - --format json", stdin=text, code=1).stdout)["tables"]
    cells = [f for check in table["checks"] for f in check["failures"] if f["column"]]
    assert f"{len(cells) - 10} more, listed by --format json." in lines


@pytest.mark.parametrize(
    "text",
    [
        "p,mean\n0.287833,-1.18505\nO.424333,0\n0.287833,1.18550",
        "p,0.287833,n/a,0.287833\nmean,-1.18505,0,1.18550",
        "p = [0.287833, 1 - 2*a, 0.287833]\nmean = [-1.18505, 0, 1.18550]",
    ],
)
def test_a_cell_that_is_not_a_number_is_one_more_wrong_cell(report, text):
    table = report(text)
    assert sorted(wrong_cells(table)) == [(2, "probability", "0.424333"), (3, "mean", "1.18505")]
    assert table.measured is None


@pytest.mark.parametrize("column", range(4, 11))
def test_any_cell_of_our_csv_may_be_spoilt(report, column):
    text = pwlgen.export(pwlgen.solve(3, digits=6), "csv")
    rows = [row.split(",") for row in text.splitlines()]
    right, rows[2][column] = rows[2][column], "#REF!"
    ((row, name, due),) = wrong_cells(report("\n".join(map(",".join, rows))))
    assert (row, name) == (1, rows[0][column])
    assert float(due) == pytest.approx(float(right), abs=1.5e-6)
    with pytest.raises(pwlgen.InputError, match="#REF!"):
        pwlgen.load("t.txt")


def test_a_scanned_table_is_judged_to_its_end(folder):
    rows = [
        "Segments|Error|Parameters",
        "||i|1|2|3",
        "3|0.120656|b_i|0|\u221e",
        "||p_i|0.5|0.5",
        "||$E[\\omega \\Omega_i]$|-0.797885|0.797885",
        "4|0.0578441|o_i|-0.559725|0.559725|~",
        "||P_i|0 287833|0.424333|0.287833",
        "||$\\mathbf{E}[\\omega]_{2i}$|-1.18505|0|1.18505|20",
        "||bi|-0.886942|0.|0.886942|[\u221e]",
        "5|0.0339052|- i D:|0.187555|0.312445|0.312445|0.187555",
        "||E[w]|-1.43535|-0.415223|0.415223",
    ]
    (folder / "t.txt").write_text("\n".join(rows).replace("|", "\t"), "utf-8")
    assert [wrong_cells(table) for table in pwlgen.verify("t.txt").tables] == [
        [],
        [(3, "boundary", "Infinity"), (1, "probability", "0.287833"), (4, "mean", "None")],
        [(4, "mean", "1.43535")],
    ]


def test_tables_of_one_size_are_told_apart(run):
    text = "".join(arrays(["0.5", "0.5"], ["-0.797885", mean]) for mean in ("0.797885", "0.797785"))
    page = run("verify -", stdin=text, code=1).stdout
    assert "3 segments (prob@3, means@4), row 2, rounding: mean is 0.797785" in page


def test_doubles_are_told_first_how_many_digits_they_have_right(run):
    table = pwlgen.solve(11, digits=20)
    probabilities = [repr(float(p) * (1 + 2e-13)) for p in table.probabilities]
    text = arrays(probabilities, [repr(float(mean) * (1 - 1e-13)) for mean in table.means])
    lines = run("verify -", stdin=text, code=1).stdout.splitlines()
    assert lines[1].startswith("It is the minimax table to 12 digits.")
    assert lines[2].endswith("use --digits 12.")
    assert not any("should be" in line or "not the minimax" in line for line in lines)
    assert "should be" in run("verify - --format json", stdin=text, code=1).stdout
    run("verify - --digits 12", stdin=text)
    run("verify - --digits 14", stdin=text, code=1)


def test_one_wrong_cell_is_named_however_late_its_digit(run):
    text = arrays(["0.5", "0.5"], ["-0.79788456080286536", "0.79788456080826536"])
    assert "should be 0.79788456080286536" in run("verify -", stdin=text, code=1).stdout


def test_a_partition_alone_of_a_sample_is_measured_by_its_tangents(report):
    # A cut at 1/2 leaves the regions {0, 1} and {2, 9}. The error of the second is (9 - 2)/2 / 4.
    table = report("p,b\n0.500,1\n0.500,inf", distribution=pwlgen.Empirical([0, 1, 2, 9]))
    assert not table.ok
    assert table.measured.error == Decimal("0.875")
    assert (table.measured.lower_crossing, table.measured.upper_crossing) == (0, None)
    # A cut at 3/8 takes half of the atom 1, and leaves {1, 2, 2, 9, 9} in eighths, with mean 4.6.
    table = report("p,b\n0.375,1\n0.625,inf", distribution=pwlgen.Empirical([0, 1, 2, 9]))
    assert table.measured.error == Decimal("1.1")


def test_a_report_is_short_in_a_notebook():
    report = pwlgen.verify(pwlgen.solve_many([pwlgen.Poisson(mean=3)] * 2, 3))
    assert repr(report) == "<Report: 2 tables verified>"
    assert repr(report.tables[1]) == "<TableReport: 3 segments, item '2': ok>"


@pytest.mark.parametrize("factor", ["0", "-1", "1e-200", "0.5", "0.9999", "1.0001", "1e200"])
@pytest.mark.parametrize("demand", [pwlgen.Gamma(shape=3, scale=2), pwlgen.Poisson(mean=9)])
def test_a_wrong_error_does_not_mislead_the_search_for_the_right_one(demand, factor):
    table = pwlgen.solve(8, distribution=demand, function="loss", relative=True, digits=8)
    (report,) = pwlgen.verify(replace(table, error=table.error * Decimal(factor))).tables
    failures = [failure for check in report.checks for failure in check.failures]
    assert [(f.column, f.expected) for f in failures] == [("error", table.error)]


def test_items_that_differ_only_in_units_are_each_judged():
    tables = pwlgen.solve_many([pwlgen.Normal(mean=mean, sd=mean / 4) for mean in (8, 9, 10)], 6)
    tables[1] = changed(tables[1], "means", 1, 1)
    assert [report.ok for report in pwlgen.verify(tables).tables] == [True, False, True]


def test_an_error_below_the_limits_is_not_called_zero(report):
    options = {"probabilities": "equal", "function": "loss"}
    typed = "probability,mean\n0.5,-0.797885\n0.5,0.797885\n"
    near, far = (report(typed, range=ends, **options) for ends in ("1..2", "50..60"))
    assert any("optimal probabilities" in note for note in near.notes)
    assert not any("optimal probabilities" in note for note in far.notes)
