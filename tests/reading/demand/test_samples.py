import gzip
import json
from decimal import Decimal

import pytest

import pwlgen


@pytest.fixture
def observations(run):
    def read(content, options=""):
        result = run(f"solve -s 2 --format json --data - {options}", stdin=content)
        values, counts = json.loads(result.stdout)["distribution"]["parameters"].values()
        return " ".join(v for v, n in zip(values, counts, strict=True) for _ in range(int(n)))

    return read


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("3\n1\n2\n", "", "1 2 3"),
        ("# orders\norder,qty\n#1,5\n# 2,7\n# the end\n", "", "5 7"),
        ("units\n0.10\n.1\n-2e1\n", "", "-20 0.1 0.1"),
        ("Demand, by week\nunits\n1,5\n2\n", "", "1.5 2"),
        ("week,item,units\n2025-01-06,A-1,4\n2025-01-13,A-1,0\n", "", "0 4"),
        ("Sales 2025;;\n\nday;kg;\nMo;1.234,5;\nDi;\u22122;\n", "", "-2 1234.5"),
        ('day,kg\nMo,"1,234"\nTu,2.5\n', "", "2.5 1234"),
        ("kg\n1 234,5\n2\n", "", "2 1234.5"),
        ("kg\n1,234\n2\n", "--decimal-mark comma", "1.234 2"),
        ("kg\n1,234\n2\n", "--decimal-mark point", "2 1234"),
        ("a,b\n1,5\n2,7\n", "--column B", "5 7"),
        ("1.5 10\n2.5 20\n", "--column 2", "10 20"),
        ("x\nNA\n1\nN/A\n#N/A\nNaN\nnull\n2\n", "", "1 2"),
        ('net\n(5)\n3\n"(1,200.50)"\n', "", "-1200.5 -5 3"),
        ("Tag;Menge\nMo;1.200,5-\nDi;3\n", "", "-1200.5 3"),
        ("2-\n3\n", "", "-2 3"),
        ("(5)\n3\n(2)\n", "", "-5 -2 3"),
        ('day,sales\nMo,"$1,200.50"\nTu,($3)\nWe,-$4\nTh,$(6)\n', "", "-6 -4 -3 1200.5"),
        ("$1,200.50\n$3,400.00\n", "", "1200.5 3400"),
        ("Tag;Umsatz\nMo;1.200,50 \u20ac\nDi;3 \u20ac\n", "", "3 1200.5"),
        ("qty\n1 unit\n5 units\n", "", "1 5"),
        ("5 boxes\nNA\n1 box\n", "", "1 5"),
        ("day,mass\nMo,5kg\nTu,6kg\n", "", "5 6"),
        ("2024 sales\n1\n2\n", "", "1 2"),
        ("bin,qty\n10A,5\n11A,6\n", "", "5 6"),
        ("product,qty\nTotal Care,2\nTotal Care,5\n", "", "2 5"),
        ("rating,qty\naverage,2\ngood,5\n", "", "2 5"),
        ("week,total\n1,2\n2,5\n", "--column total", "2 5"),
        ("3, 1, 2", "", "1 2 3"),
        ("3,1,2\n", "", "1 2 3"),
        ("3 1 2.5\n", "", "1 2.5 3"),
        ("3,5; 1; 2\n", "", "1 2 3.5"),
        ("3,5 1 2\n", "", "1 2 3.5"),
        ("3\t1\t\t2\n", "", "1 2 3"),
        ("[120,135]", "", "120 135"),
        ("demand = [\n  3, 1,\n  2, null,\n];\n", "", "1 2 3"),
        ("array([3., 1.,\n       2., nan])", "", "1 2 3"),
        ("[3 1\n 2 4]", "", "1 2 3 4"),
        ("x <- c(3, 1, NA)", "", "1 3"),
        ("12 15 9\n22 18\n41 7 16 25\n", "", "7 9 12 15 16 18 22 25 41"),
        ("(3, 1)", "", "1 3"),
        ("# weekly\n12, 15, 9,\n22, 18, 41,\n16\n", "", "9 12 15 16 18 22 41"),
        ("9,8,7,\n6,5,4,\n3,2,1\n", "", "1 2 3 4 5 6 7 8 9"),
        ("demand\n9 8 7\n6 5 4\n3\n", "", "3 4 5 6 7 8 9"),
        ("x,count\n0,2\n1,0\n5,1.0\n0,2\n", "--weights count", "0 0 0 0 5"),
        ("x,Probability\n0,0.25\n1,0\n5,0.75\n", "", "0 5 5 5"),
        ("x,Probability\n0,0.25\n5,0.5\n0,0.25\n", "--column x", "0 0 5 5"),
        ("P(X=x);x\n25 %;0\n75 %;1,5\n", "", "0 1.5 1.5 1.5"),
        ("x,prob (%)\n0,33\n1,33\n2,33\n", "", "0 1 2"),
        ("x,weight\n0,1.5\n1,0.5\n", "--weights weight", "0 0 0 1"),
        ("x,n\n0,1\nNA,7\n,\n2,1\n", "--weights n", "0 2"),
        ("day,count\nMo,4\nTu,2\n", "", "2 4"),
        ("qty,p\n1,45\n2,55\n", "--column qty", "1 2"),
        ("qty,probability\n1,0.9\n2,0.8\n", "--column qty", "1 2"),
        ("shop,2024,2025\nA,1,5\nB,2,7\n", "--column 2025", "5 7"),
        (
            "x\n0.1000000000000000000000000000000000001\n",
            "",
            "0.1000000000000000000000000000000000001",
        ),
    ],
)
def test_columns_are_read_exactly(observations, content, options, expected):
    assert observations(content, options) == expected
    assert observations(content.replace("\n", "\r\n").encode("utf-16"), options) == expected


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("a,b\n1,5\n2,7\n", "", "Several columns hold numbers: 'a', 'b'"),
        ("day,units\nMo,1\n", "--column unit", "Did you mean units?"),
        ("week,sales\n1,$5.00\n2,$6.50\n", "", "'week', 'sales'"),
        ("a,a\n1,2\n", "--column a", "Two columns"),
        ("units\n1\n\n#REF!\n3\n", "", "Row 4, column 'units': '#REF!'"),
        ("units\n1\n-\n3\n", "", "Row 3, column 'units': '-' may mean zero or a missing value"),
        ("d,sales\nMo, $5 \nTu, $-  \n", "", "zero or a missing value"),
        ("mass\n1 kg\n2 kg\n500 g\n", "", "Row 4, column 'mass': '500 g' is not in the unit"),
        ("1 kg\n2 kg\n500 g\n", "", "not in the unit"),
        ("sales\n$1\n$2\n3\n", "", "not in the unit"),
        ("sales\n(-5)\n2\n", "", "Row 2"),
        ("sales\n-5-\n2\n", "", "Row 2"),
        ("size\n6-pack\n12-pack\n", "", "not a number"),
        (gzip.compress(b"1\n2\n", mtime=0), "", "through a pipe"),
        (b"PAR1\x15\x04\x15", "", "as a frame"),
        ("sales\n(5\n2\n", "", "Row 2"),
        ("due\n6 Jan\n13 Jan\n", "", "Row 2"),
        ("week,mass\n1,5kg\n2,6kg\n", "", "'week', 'mass'"),
        ("week,net\n1,(5)\n2,(6)\n", "", "'week', 'net'"),
        ("week,qty\n1,NA\n2,NA\n3,4\n", "", "'week', 'qty'"),
        ("week,qty\n1,2\nSubtotal,2\n2,5\n", "--column qty", "Row 3, 'Subtotal'"),
        ("week,qty\nTOTAL:,7\n1,2\n2,5\n", "--column qty", "Row 2, 'TOTAL:'"),
        ("qty,what\n2,Mo\n5,Tu\n7,Grand total\n", "", "Row 4, 'Grand total'"),
        ("shop,qty\nYork,2\nYork,5\nYork Total,7\nHull,1\n", "", "Row 4, 'York Total'"),
        ("month,qty\nJan,2\nTotal for Q1 2025,2\nApr,1\n", "", "Row 3"),
        ("day,qty\nMo,2\nTu,4\nAverage,3\n", "", "Row 4, 'Average'"),
        ("Tag;Menge\nMo;1\nDi;9\nGesamtergebnis;10\n", "", "Row 4"),
        ("x,count\n0,5\n1,3\n", "", "with --column, and any counts"),
        ("x,probability\n0,0.2\n1,0.5\n2,0.2\n", "", "add up to 0.9"),
        ("x,probability\n0,0.1\n1,0.1\n", "", "add up to 0.2"),
        ("x,w\n0,20%\n1,50%\n2,20%\n", "--weights w", "add up to 90"),
        ("x,w\n0,2\n1,-1\n", "--weights w", "Row 3, column 'w': the weight is negative"),
        ("x,w\n0,2\n1,\n", "--weights w", "Row 3, column 'w': the weight is missing"),
        ("x,w\n0,0\n1,0\n", "--weights w", "above zero"),
        ("x,w\n0,1\n", "--weights w --column 2", "named twice"),
        ("w\n1\n", "--weights w", "No column is left"),
        ("x\n5k\n7k\n", "", "'5k' is not a number"),
        ("2,648,17,9.46\n278,4,43.43\n", "", "Several columns"),
        ("1 735  27.7\n811  11.4\n", "", "Several columns"),
        ("1; 2.5; 3,5", "", "Number 3 of the list"),
        ("[1, 2, ..., 9]", "", "Number 3 of the list"),
        ("1,5, 2,5, 3", "", "one number or two"),
        ("120,135,150", "", "put a list of numbers in [ ]"),
        ("1 12 5\n2 7\n3 4 4\n", "", "Row 2 has too few cells"),
        ("1,12,\n2,5,\n3,7,9\n", "", "Several columns"),
        ("1\n2\n", "--sheet 2", "no sheets"),
        (",".join(f"c{i}" for i in range(42)) + "\n" + "1," * 41 + "1", "", "'c29' and 12 more"),
        (",".join(f"c{i}x" for i in range(42)) + "\n" + "1," * 41 + "1", "--column c41", "c41x?"),
        ("units\nclosed\n1\n3\n", "", "Row 2, column 'units': 'closed'"),
        ("units sold\nabout 3\n1\n3\n", "", "Row 2"),
        ("day,units\nMo,closed\nTu,1\nWe,2\n", "", "Row 2, column 'units': 'closed'"),
        ("units\n1\n1e999999999\n", "", "Row 3"),
        ("units\n1\n1_000\n", "", "Row 3"),
        ("units\n1,234\n17\n", "", "'1,234' could be 1234 or 1.234"),
        ("day;units\nMo;1.234\nDi;17\n", "", "could be 1234 or 1.234"),
        ("day,units\nMo,1,234\nTu,17\nWe,3\n", "", "Row 2 has more cells"),
        ("1,5\n2,7\n", "", "one number or two columns"),
        ("kg\n1.5\n2,5\n", "", "decimal mark"),
        ("day,units\nMo,1\nTu,2\nTotal,3\n", "", "not an observation"),
        ("units\n", "", "no numbers"),
        ("1\n", "--mean 3", "Leave out"),
    ],
)
def test_doubt_is_an_error(refused, content, options, expected):
    assert expected in refused(f"solve --data - {options}", stdin=content)


@pytest.mark.parametrize("content", ["x\n1\n\n \n2\n\n", "d,x\na,1\nb,\nc\n,\nd,2\n"])
def test_blank_cells_are_counted(run, content):
    assert "Skipped 2 blank cells" in run("solve -s 2 --data -", stdin=content).stderr


def test_lumpy_demand(run, folder):
    counts = {0: 4, 1: 3, 2: 3, 3: 2, 5: 1, 8: 1, 13: 1, 40: 1}
    (folder / "d.txt").write_text("".join(f"{value}\n" * n for value, n in counts.items()))
    result = run("solve --data d.txt -s 5,9..12 -d 8 -o t.json")
    assert "9 segments are exact" in result.stderr
    (folder / "d.txt").unlink()
    run("verify t.json")
    errors = {table.segments: table.error for table in pwlgen.load("t.json")}
    assert errors == {5: Decimal("0.14404093"), 9: 0}


def test_the_csv_of_a_large_sample_needs_its_data(run, refused, folder):
    (folder / "d.txt").write_text("".join(f"{k * k}\n" for k in range(300)))
    assert "too large" in run("solve --data d.txt -s 5 -o t.csv").stderr
    assert "Add --data" in refused("verify t.csv")
    run("verify t.csv --data d.txt")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("day,units\nMo,1\n", "Reading column 'units' from row 2"),
        ("sku,2024\na,1\nb,3\n", "Warning: Row 1 is read as observations"),
        ("Tag;Menge\nMo;1\nDi;9\nMi;4\n;14\n", "sum of the others"),
        ("x\n1\nNA\n\nNA\n2\n", "Skipped 3 blank or 'NA' cells"),
        ("x\n$1\n$2\n", "Dropped the unit '$'"),
        ("1, 2, 3", "the 3 entries as one sample"),
        ("x,probability\n0,0.5\n1,0.5\n", "'probability' as the probability"),
        ("x,probability\n0,0.33\n1,0.66\n", "add up to 0.99, by rounding"),
        ("shop,qty\nTotal Care,1\nHull,2\n", "'Total Care' in row 2"),
        ("sku,colour\n1001,red\n1002,blue\n", "'sku' is read as the observations, but"),
        ("size,count\n0-4,5\n5-9,2\n", "'count' is read as the observations, but"),
        ("sku,qty\n" + "A,1\n" * 2000 + "B,2\n", "'sku' names several items"),
        ("ref,qty\nAB-100,1\nAB-100,2\nAB-200,9\nAB-200,7\n", "'AB-200' 84%, 'AB-100' 16%"),
        ("level,qty\nP10,1\nP50,2\nP90,9\n", "name it with --levels"),
        ("Menge\n1.234\n987\n2.500\n", "--decimal-mark comma"),
    ],
)
def test_a_reading_that_could_be_wrong_gets_a_note(run, content, expected):
    assert expected in run("solve -s 2 --data -", stdin=content).stderr


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("x,frequency\n0,5\n1,3\n", "name it with --weights"),
        ("x,probability\n1,0.9\n2,0.8\n", "'probability' is not used"),
        ("x,probability\n1,1/6\n2,5/6\n", "'probability' is not used"),
        ("x,q\n10,0.05\n22,0.5\n50,0.95\n", "name it with --levels"),
        ("x,percentile\n10,5\n22,50\n", "name it with --levels"),
        ("x,probability\n0,0.2\n1,0.5\n2,0.2\n", "'probability' is not used"),
    ],
)
def test_a_column_that_is_left_unused_gets_a_warning(run, content, expected):
    lines = run("solve -s 2 --data - --column 1", stdin=content).stderr.splitlines()
    assert any(line.startswith("Warning: ") and expected in line for line in lines)


def test_one_item_and_its_weeks_get_no_warning(run):
    content = "week,sku,qty\nW01,A-100,1\nW02,A-100,5\nW01,A-100,2\nW02,A-100,9\n"
    stderr = run("solve -s 2 --data - --column qty", stdin=content).stderr
    assert stderr == "Note: Columns not used: 'week', 'sku'.\n"


def test_a_weighted_table_verifies_alone(run, folder):
    (folder / "d.csv").write_text("demand,probability\n0,0.05\n1,0.15\n2,0.50\n3,0.20\n10,0.10\n")
    run("solve --data d.csv -s 4 -o t.json")
    (folder / "d.csv").unlink()
    run("verify t.json")
    assert pwlgen.loss(2, distribution=pwlgen.load("t.json")[0].distribution) == 1


def test_a_plain_column_gets_no_note(run):
    assert run("solve -s 2 --data -", stdin="kg\n1.234\n2.5\n").stderr == ""


def test_a_mapping_gives_counts():
    assert pwlgen.Empirical({2: 1, "1.0": 3}) == pwlgen.Empirical([1, 1, 2, 1])


@pytest.mark.parametrize(
    ("content", "options", "warned"),
    [
        ("date,qty\n2025-01-06,3\n2025-01-06,4\n2025-01-09,2\n", "", True),
        ("week,sku,qty\n1,A,3\n1,B,4\n1,A,2\n", "--by sku", True),
        ("week,sku,qty\n1,A,3\n1,B,4\n2,A,2\n", "--by sku", False),
        ("year,week,qty\n2025,1,3\n2025,2,4\n", "", False),
        ("day,qty\nMon,3\nTue,4\nMon,2\n", "", False),
    ],
)
def test_orders_are_not_taken_for_periods_in_silence(run, content, options, warned):
    result = run(f"solve -s 2 --data - --column qty {options}", stdin=content)
    assert ("has several rows" in result.stderr) == warned
