"""Reports, values and pictures of ranged, relative and many tables."""

import csv
import io
import json
from dataclasses import replace
from decimal import Decimal

import pytest
from support import changed, mp, real

import pwlgen
from pwlgen.formats.display.report import page
from pwlgen.formats.display.table import plain

NAMES = ["$\\frac$", "=1+1", "gasket, red"]
RELATIVE = {"function": "loss", "range": (None, 3), "relative": True}


@pytest.fixture
def items(folder):
    rows = (f'"{name}",poisson,{mean}\n' for mean, name in enumerate(NAMES, 3))
    (folder / "items.csv").write_text("item,dist,mean\n" + "".join(rows))
    return "--items items.csv"


def test_the_report_states_the_problem(run, items):
    line = f"verify {items} -s 5 --shared --relative --range 1..6"
    assert "'gasket, red'), complementary, relative error on 1..6, shared prob" in run(line).stdout
    tables = json.loads(run(f"{line} --format json").stdout)["tables"]
    assert [(t["item"], t["range"], t["relative"], t["partition"]) for t in tables] == [
        (name, ["1", "6"], True, "shared") for name in NAMES
    ]


def test_the_report_on_a_catalogue_is_short_and_names_its_failures():
    table = pwlgen.solve(21)
    ruined = replace(table, means=tuple(2 * mean for mean in table.means))
    good, bad, worse = pwlgen.verify([table, changed(table, "means", 1, 5), ruined]).tables
    kinds = [worse, good, *[bad, good] * 9999]
    report = pwlgen.Report(tuple(replace(t, item=f"\x1b{i}") for i, t in enumerate(kinds)))
    text = plain(page([("all.json", report)], 200))
    assert text.startswith("Not verified: 10,000 of 20,000 tables.")
    assert "Item '\\x1b2', 21 segments, row 2, rounding: mean is" in text
    assert "Least accurate: Item '\\x1b0', 21 segments." in text
    assert len(text.splitlines()) < 30
    assert "\x1b" not in text


@pytest.mark.parametrize("x", ["-8", "-1", "0.3", "2.9", "3"])
def test_relative_errors_are_correctly_rounded(x):
    table = pwlgen.solve(6, **RELATIVE)
    (found,), x = pwlgen.evaluate(table, [x]), real(x)
    exact = mp.npdf(x) - x * mp.ncdf(-x)
    lower, upper = (
        max(real(slope) * x + real(c) for slope, c in zip(*lines, strict=True))
        for lines in (
            (table.slopes, table.lower_intercepts),
            (table.upper_slopes, table.upper_intercepts),
        )
    )
    assert found.lower_error == Decimal(mp.nstr(exact / lower - 1, 17))
    assert found.upper_error == Decimal(mp.nstr(upper / exact - 1, 17))
    assert 0 <= min(found[4:]) <= max(found[4:]) <= table.gap


def test_relative_errors_where_a_bound_or_the_function_is_zero():
    table = pwlgen.solve(3, distribution=pwlgen.Empirical([0, 1, 2, 4, 9]), **RELATIVE)
    near, far = pwlgen.evaluate(table, ["8.9", 10])
    assert (near.lower, near.lower_error) == (0, Decimal("inf"))
    assert (far.exact, far.lower_error, far.upper_error) == (0, 0, Decimal("inf"))


def test_eval_says_where_the_error_holds(run):
    line = "eval --function loss --relative --range ..3 3 4"
    assert "for x from -inf to 3" in run(line).stdout
    rows = csv.DictReader(io.StringIO(run(f"{line} --format csv").stdout))
    assert [(r["in_range"], r["relative"]) for r in rows] == [("true", "true"), ("false", "true")]
    document = json.loads(run(f"{line} --format json").stdout)
    assert [point["in_range"] for point in document["points"]] == [True, False]


def test_eval_takes_many_items(run, items):
    rows = list(csv.DictReader(io.StringIO(run(f"eval {items} -s 3,4 --format csv 0").stdout)))
    assert [row["item"] for row in rows[::2]] == ["'$\\frac$", "'=1+1", "gasket, red"]
    document = json.loads(run(f"eval {items} --function loss --format json 0").stdout)
    assert [(p["item"], float(p["exact"])) for p in document["points"]] == list(
        zip(NAMES, (3, 4, 5), strict=True)
    )
    assert "Item 'gasket, red'" in run(f"eval {items} 0").stdout
    tables = pwlgen.solve_many({n: pwlgen.Poisson(mean=n) for n in (2, 3)}, 3, function="loss")
    assert {k: v[0].exact for k, v in pwlgen.evaluate(tables, [0]).items()} == {2: 2, 3: 3}
    with pytest.raises(pwlgen.InputError, match="one table"):
        pwlgen.evaluate(list(tables.values()), [0])


def test_a_relative_picture_is_logarithmic_and_shades_what_is_outside_the_range():
    table = pwlgen.solve(6, **RELATIVE)
    top, bottom = pwlgen.plot(table).axes
    assert (top.get_yscale(), bottom.get_ylabel()) == ("log", "relative error")
    assert len(top.patches) == len(bottom.patches) == 1
    for line in bottom.lines[:2]:
        x, y = line.get_data()
        assert y[x <= 3].max() == pytest.approx(float(table.error))


def test_a_few_items_get_a_panel_each(run, refused, items, folder):
    for kind in ("bounds --probabilities equal", "error --range 2..7 -s 3,4", "convergence"):
        run(f"plot {items} --kind {kind} -o p.svg")
        assert "Item '$\\\\frac$'" in (folder / "p.svg").read_text()
    with (folder / "items.csv").open("a") as file:
        file.write("more,poisson,2\n")
    assert "room for 6 items, not 10" in refused(f"plot {items} --cycles -o p.svg")


def test_a_picture_says_what_it_cannot_show(run):
    assert "too small for a picture" in run("plot --range 9..10 -s 3 -o p.svg").stderr


def test_evaluate_drops_no_table_and_splits_no_number():
    table = pwlgen.solve(3)
    for point in (110, "110"):
        with pytest.raises(pwlgen.InputError, match="as a list"):
            pwlgen.evaluate(table, point)
    with pytest.raises(pwlgen.InputError, match="one table"):
        pwlgen.evaluate([table, pwlgen.solve(4)], [0])


@pytest.mark.parametrize("name", ["python", "ampl", "opl"])
def test_an_export_of_items_is_not_judged_as_the_standard_normal(run, refused, items, name):
    run(f"export {items} -s 3 --format {name} -o model.txt")
    assert "Only pwlgen's JSON and CSV" in refused("verify model.txt")


def test_a_pdf_has_no_type_3_font(run, folder):
    run("plot -s 3 --relative -o command.pdf")
    pwlgen.plot(pwlgen.solve(3)).savefig("python.pdf")
    for name in ("command.pdf", "python.pdf"):
        content = (folder / name).read_bytes()
        assert b"/FontFile2" in content and b"/Type3" not in content
