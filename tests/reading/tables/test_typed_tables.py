"""Other people's tables, and files as people save them."""

import json
import re

import pytest
from support import DATA

import pwlgen

FIVE = """\
b_i,p_i,E
-0.886942,0.187555,-1.43535
0,0.312445,-0.415223
0.886942,0.312445,0.415223
inf,0.187555,1.43535
"""
SEVEN = """\
probability,conditional mean
0.0987769,-1.7608
0.182236,-0.896011
0.218987,-0.281889
0.218987,0.281889
0.182236,0.896011
0.0987769,1.7608
"""


@pytest.fixture
def judge(run):
    def report(content, options="", code=0):
        result = run(f"verify - --format json {options}", stdin=content, code=code)
        return json.loads(result.stdout)["tables"]

    return report


def statuses(table):
    return {check["name"]: check["status"] for check in table["checks"]}


def wrong_cells(table):
    failures = (failure for check in table["checks"] for failure in check["failures"])
    return [(f["row"], f["column"], f["expected"]) for f in failures if f["column"]]


def test_the_papers_row_passes_but_its_upper_bound_crosses(judge):
    (table,) = judge(FIVE)
    assert (table["digits"], table["digits_right"]) == (6, 6)
    assert "upper bound dips below the function by 7.9e-7" in table["notes"][0]


def test_probabilities_that_do_not_sum_to_one_cross_without_limit(judge):
    assert "without limit in a tail" in judge(SEVEN)[0]["notes"][0]


def test_a_typo_gets_its_right_value(judge):
    (table,) = judge(SEVEN.replace("-0.896011", "-0.890011"), code=1)
    assert wrong_cells(table) == [(2, "mean", "-0.896011")]
    assert table["digits_right"] == 2


def test_a_short_number_is_held_to_the_digits_of_its_column(judge):
    (table,) = judge(SEVEN.replace("0.218987,-", "0.2,-"), code=1)
    assert wrong_cells(table) == [(3, "probability", "0.218987")]


def test_within_one_unit_passes_and_two_do_not(judge):
    judge(SEVEN.replace("0.182236", "0.182237"))
    judge(SEVEN.replace("0.182236", "0.182238"), code=1)
    judge(SEVEN.replace("0.182236", "0.182238"), "--digits 5")


def test_equal_masses_are_valid_but_not_minimax(judge):
    means = ("-1.27111", "-0.324663", "0.324663", "1.27111")
    (table,) = judge("p,mean\n" + "".join(f"0.25,{mean}\n" for mean in means), code=1)
    found = statuses(table)
    assert (found["tangency"], found["equal error"]) == ("passed", "failed")
    assert "its error is 0.0484 where 0.0339 is possible" in table["notes"][0]


def test_published_constants(run):
    path = DATA / "published-normal.csv"
    run("verify --digits 8", path)
    assert "Least accurate: 6 segments" in run("verify", path, code=1).stdout


@pytest.mark.parametrize(
    "content",
    [
        "b\n-0.886942\n0\n0.886942\n",
        "Boundary\n-inf\n-0,886942\n0\n0,886942\n+\u221e\n",
        "b,p\n-inf,0.187555\n-0.886942,0.312445\n0,0.312445\n0.886942,0.187555\n",
        "p,m\n0.1876,-1.4354\n0.3124,-0.4152\n0.3124,0.4152\n0.1876,1.4354\n",
        "p,m\n0.187555,-1.43535\n0.312445,-0.41522\n0.312445,0.415223\n0.187555,1.435353\n",
        "p,m\n0.1876,-1.435353\n0.3124,-0.415223\n0.3124,0.415223\n0.1876,1.435353\n",
        FIVE.replace("inf", "1e20"),
    ],
)
def test_other_columns_and_widths(judge, content):
    assert judge(content)[0]["segments"] == 5


def test_wrong_boundaries_alone_fail(judge):
    assert wrong_cells(judge("b\n-0.674490\n0\n0.674490\n", code=1)[0])[0][2] == "-0.886942"
    assert wrong_cells(judge(FIVE.replace("inf", "1.2"), code=1)[0]) == [(4, "boundary", "inf")]


@pytest.mark.parametrize("options", ["--dist gamma --mean 9 --sd 4", "--dist poisson --mean 9"])
@pytest.mark.parametrize("columns", [(5, 6), (4, 5, 6, 7), (5, 6, 8, 9, 10)])
def test_options_name_the_distribution(run, judge, options, columns):
    lines = run(f"export -s 6 -d 7 --function loss --format csv {options}").stdout.splitlines()
    content = "\n".join(",".join(line.split(",")[i] for i in columns) for line in lines)
    judge(content, f"{options} --function loss")
    judge(content, code=1)


def semicolons(text):
    return text.replace(",", ";").replace(".", ",")


SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "code page": lambda text: ("Verlustfunktion f\xfcr Z\n" + text.replace("-0", "\u20130")).encode(
        "cp1252"
    ),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "semicolons": lambda text: "Table 1, row 5;;\n;;\n" + semicolons(text) + ";;\n",
    "declared separator": lambda text: "sep=;\n" + semicolons(text),
    "quoted commas": lambda text: (
        '"' + semicolons(text.strip()).replace(";", '","').replace("\n", '"\n"') + '"'
    ),
    "typography": lambda text: text.replace("-", "\u2212").replace("inf", "\u221e"),
    "capitals": lambda text: text.upper(),
    "spaces": lambda text: text.replace(",", " ,\xa0 ").replace("\n", " \n\n"),
    "reordered": lambda text: "".join(
        ",".join(["note", *line.split(",")[::-1]]) + "\n" for line in text.splitlines()
    ),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize(
    "text", [FIVE, pwlgen.export(pwlgen.solve(4), "csv")], ids=["typed", "own"]
)
def test_a_file_as_saved_gives_the_result_of_the_clean_one(judge, text, save):
    assert judge(save(text)) == judge(text)


def test_aligned_text(judge):
    assert judge(SEVEN.replace(",", "    ")) == judge(SEVEN)


def test_json_numbers_keep_their_digits(judge):
    text = pwlgen.export(pwlgen.solve(4, digits=30), "json")
    bare = re.sub(r'"(-?[0-9][0-9.e+-]*)"', r"\1", text).replace("{", '{"unknown": [],', 1)
    assert judge(bare.encode("utf-16")) == judge(text)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("p,E,mean\n1,0,0\n", "'E' and 'mean' both name the mean"),
        ("p,mean\n0,5,-0,797885\n", "Row 2 has more cells"),
        ("p,mean\n0.5,-0.797885\n0.5,\n", "Row 3 has no mean"),
        ("b\n1,234\n", "could be 1234 or 1.234"),
        ("x,y\n1,2\n", "No header row"),
        ("p,mean\n", "no numbers"),
        ("b\n-0.886942\n0\n0.886942\nRossi\n", "its size is in doubt"),
        (FIVE + "Total,1,0\n", "Row 6 is a total"),
        ("i,1,2,Total\np,0.5,0.5,1\nE,-0.797885,0.797885,0\n", "a column of totals"),
        ("p,mean\n1,1e999999999\n", "1e+300"),
        ("i,p,mean\n2,0.5,0.797885\n1,0.5,-0.797885\n", "Put the rows in order"),
        ("distribution,b\npoisson(mean=3),2\n", "needs probabilities"),
    ],
)
def test_unclear_tables_name_the_cause(refused, content, expected):
    assert expected in refused("verify -", stdin=content)


def test_probabilities_short_of_one_for_a_law_that_starts_at_zero(judge):
    rows = "0.3490,0.1993 0.2746,0.6783 0.2001,1.309 0.1257,2.233 0.05058,3.984"
    (table,) = judge("\n".join(["p,mean", *rows.split()]), "--dist exponential --mean 1")
    assert "without limit" in table["notes"][0]


def test_a_zero_computed_in_floats_passes(judge):
    judge("p,m\n0.287833,-1.18505\n0.424333,1.2E-16\n0.287833,1.18505")
    judge("p,m\n0.287833387,-1.18505443\n0.424333225,1.3e-17\n0.287833387,1.18505443", "-d 8")


@pytest.mark.parametrize("function", ["complementary", "loss"])
def test_intercepts_may_be_those_of_the_unrounded_slopes(judge, function):
    table = pwlgen.solve(6, distribution=pwlgen.Normal(mean=900, sd=7), function=function)
    columns = (0, *table.probabilities), (0, *table.means), table.slopes, table.lower_intercepts
    rows = [[f"{x:.6e}" for x in row] for row in zip(*columns, table.upper_intercepts, strict=True)]
    rows[0][:2] = "", ""
    options = f"--mean 900 --sd 7 --function {function}"
    judge("\n".join(["p,m,slope,lower,upper", *map(",".join, rows)]), options)
    right, rows[2][3] = rows[2][3], "1.234567e2"
    (report,) = judge("\n".join(["p,m,slope,lower,upper", *map(",".join, rows)]), options, code=1)
    ((row, column, expected),) = wrong_cells(report)
    assert (row, column, float(expected)) == (2, "lower_intercept", float(right))


def test_unchecked_columns_are_named(run):
    assert "'intercept'" in run("verify -", stdin="p,mean,intercept\n1,0,9\n").stderr


def test_the_advised_digits_pass(run):
    path = DATA / "published-normal.csv"
    run("verify", path, *re.search(r"--digits \d+", run("verify", path, code=1).stdout)[0].split())


def test_a_zero_among_huge_numbers_is_held_to_one_digit(judge):
    right, wrong = judge("segments,i,b\n3,1,0\n4,1,-0.5e300\n4,2,0.5e300", code=1)
    assert (right["ok"], wrong["ok"]) == (True, False)


@pytest.mark.parametrize("options", ["-s 2..11", "-s 5,30 -d 12", "-s 4,7 -d 30"])
def test_a_printed_table_may_run_on_in_further_rows(run, options):
    lines = run(f"export {options} --format latex").stdout.splitlines()
    text = "\n".join(line for line in lines if not line.startswith("%"))
    assert run("verify -", stdin=text).stdout.startswith("Verified")
