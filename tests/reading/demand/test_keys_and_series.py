import pytest
from reading_support import heard, items, refusal, said, sample, samples

from pwlgen import Empirical, Normal, Poisson, read_sample

STORES = "store,item,sales\n1,1,10\n1,2,20\n2,1,40\n1,1,12\n"


def test_a_repeated_by_is_a_compound_key(run):
    expected = {"1/1": Empirical([10, 12]), "1/2": Empirical([20]), "2/1": Empirical([40])}
    assert items(STORES, by=["store", "item"]) == expected
    assert "2/1" in run("solve -s 2 --data - --by store --by item", stdin=STORES).stdout
    assert "'item' names several items" in said(STORES, by="store", columns="sales")
    assert "'a/b/c'" in refusal("s,t,x\na/b,c,1\na,b/c,2\n", by=["s", "t"])


def test_by_names_the_rows_of_a_catalogue():
    content = "store,sku,mean,sd\nN,A,5,1\nS,A,7,2\n"
    assert "--by" in refusal(content)
    expected = {"N/A": Normal(mean=5, sd=1), "S/A": Normal(mean=7, sd=2)}
    assert items(content, by=["store", "sku"]) == expected
    assert items(content, by="sku", columns="mean") == samples(A=[5, 7])


@pytest.mark.parametrize("flag", ["--data", "--items"])
def test_a_second_file_is_not_dropped(refused, flag):
    assert "takes one file" in refused(f"solve {flag} a.csv {flag} b.csv")


def test_any_other_repeated_option_is_named(run):
    assert "--periods is given 2 times" in run("solve -s 2 --periods 2 --periods 3").stderr


def test_an_accent_is_one_letter_however_it_is_composed():
    content = "sku,qty\nCafe\u0301,1\nCaf\xe9,2\n"
    assert items(content, by="sku") == {"Cafe\u0301": Empirical([1, 2])}
    assert "same name" in refusal(content.replace("qty", "mean"), dist="poisson")
    assert sample("a,Quantite\u0301\n1,2\n", column="quantit\xe9") == Empirical([2])


def test_names_that_differ_only_in_case():
    found, notes = heard("sku,qty\nab1,1\nC,3\nAB1,2\n", by="sku")
    assert len(found) == 3 and "Warning: These names differ only in case" in notes
    assert "differ only" in said("sku,qty\n\uff11,1\n1,2\n", by="sku")
    assert "'a', 'A'" in said("sku,mean\na,1\nA,2\n", dist="poisson")


def test_a_sku_is_no_total():
    found, notes = heard("sku,mean\nSUM-100,1\nTOTAL-500,2\n", by="sku")
    assert list(found) == ["SUM-100", "TOTAL-500"] and "Warning" not in notes
    assert len(items("sku,mean\nSUM-100,1\nTOTAL-500,2\n", dist="poisson")) == 2
    assert "may sum up others" in said("sku,qty\nA,1\nTotal-2025,1\n", by="sku")


@pytest.mark.parametrize(
    "periods",
    [
        "jan,feb,mar",
        "Feb,Mär,Apr",
        "JAN25,FEB25,MAR25",
        "2025-01-06,2025-01-13,2025-01-20",
        "1/6/2025,1/13/2025,1/20/2025",
        "2023,2024,2025",
        "1,2,3",
        "1,2.0,\uff13",
        "d_9,d_10,d_11",
        "Week 1,Week 2,Week 3",
        "P1,P2,P3",
        "Q1,Q2,Q3",
        "Mon,Tue,Wed",
    ],
)
@pytest.mark.parametrize("by", ["sku", "1"])
def test_only_the_series_of_headers_is_read(periods, by):
    found, notes = heard(f"sku,actual,{periods},backlog\nA,90,1,2,4,70\n", by=by, all_columns=True)
    assert found == samples(A=[1, 2, 4])
    assert "not used: 'actual', 'backlog'" in notes and "Warning" not in notes


def test_headers_that_show_no_one_series():
    options = {"by": "sku", "all_columns": True}
    found, notes = heard("sku,spring,autumn\nA,1,2\n", **options)
    assert found == samples(A=[1, 2]) and "Warning: The headers 'spring', 'autumn'" in notes
    assert "'s1..s2', 't1..t2'" in refusal("sku,s1,s2,t1,t2\nA,1,2,3,4\n", **options)
    assert "Warning: Only the series" in said("sku,jan,fbe,mar\nA,1,2,3\n", **options)
    assert "column 'w2'" in refusal("sku,w1,w2,w3\nA,1,closed,3\n", **options)


def test_an_item_that_is_named_like_a_corner_is_no_header():
    content = "kind,w1,w2\npart,1,2\nfig,3,4\ndate,5,6\nkiwi,7,8\n"
    assert list(items(content, by="1", all_columns=True)) == ["part", "fig", "date", "kiwi"]
    assert len(items(content.replace("kiwi", "K10"), by="1", all_columns=True)) == 4


def test_a_header_of_numbers_under_a_title_as_wide():
    content = "Sales,of,London\nweek,1001,1002\nW1,5,7\nW2,6,8\n"
    assert items(content, all_columns=True) == {
        "1001": Empirical([5, 6]),
        "1002": Empirical([7, 8]),
    }


def test_a_run_of_columns():
    content = "sku,a,b,c,d\nA,1,2,3,4\n"
    assert items(content, by="sku", columns="b..d") == samples(A=[2, 3, 4])
    assert items(content, columns=["2..3", "d"]) == samples(a=[1], b=[2], d=[4])
    assert sample("a,a..b,b\n1,2,3\n", column="a..b") == Empirical([2])
    assert "Write FIRST..LAST" in refusal(content, columns="d..b")
    assert "Write FIRST..LAST" in refusal(content, columns="b..")
    assert "use read_items" in refusal(content, read_sample, column="a..b")


def test_numbered_headers_with_an_empty_corner():
    content = ",1,2,3\n1,2,0,1\n2,0,7,3\n"
    assert items(content, by="1", all_columns=True) == {
        "1": Empirical([2, 0, 1]),
        "2": Empirical([0, 7, 3]),
    }
    assert items(content, by="1", columns="1..2")["2"] == Empirical([0, 7])
    assert len(items(content.replace("\n", ",\n"), by="1", all_columns=True)) == 2
    assert sample(",0\n0,5\n1,7\n", column="2") == Empirical([5, 7])
    assert sample(",5\nTu,7\n") == Empirical([5, 7])


@pytest.mark.parametrize(
    "levels", ["p10,p50,p90", "0.1,0.5,0.9", "m-lo-80,m,m-hi-80", "5%,50%,95%"]
)
@pytest.mark.parametrize("options", ["", "--all-columns", "--by sku --all-columns"])
def test_quantiles_are_not_taken_for_observations(refused, levels, options):
    assert "--items" in refused(f"solve --data - {options}", stdin=f"sku,{levels}\nA,10,20,45\n")


def test_products_that_are_named_like_quantiles():
    assert len(items("week,P10,P20,P30\n1,9,2,5\n2,8,3,1\n", all_columns=True)) == 3


def test_rows_and_columns_that_are_left_out_are_named():
    notes = said("Plan\n\nsku,mean,,memo\nA,1,9,x\n# old\nsku,mean,,memo\nB,2,,\n", dist="poisson")
    assert "header in row 3" in notes and "header: 5, 6" in notes and "'3', 'memo'" in notes
    assert "repeated header: 3" in said("sku,qty\nA,1\nsku,qty\nA,2\n", by="sku")


def test_a_dead_item_beside_a_shift():
    content = "sku,mean,shift\nA,0,0\nB,0,5\nC,2,1\n"
    expected = {**samples(A=[0], B=[5]), "C": Poisson(mean=2, shift=1)}
    assert items(content, dist="poisson") == expected


def test_keep_going_leaves_out_only_the_bad_items(run):
    content = "sku,qty\nA,1\nB,x\nB,2\nC,3\n"
    assert "--keep-going" in refusal(content, by="sku")
    found, notes = heard(content, by="sku", keep_going=True)
    assert found == samples(A=[1], C=[3]) and "Item 'B': Row 3" in notes
    assert list(items("sku,mean,sd\nA,1,1\nB,1,1\nA,2,1\n", keep_going=True)) == ["B"]
    result = run("solve -s 2 --data - --by sku --keep-going --format csv", stdin=content, code=1)
    assert "Item 'B'" in result.stderr and "C," in result.stdout and "B," not in result.stdout


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--per day", "--per is for demand from a file"),
        ("--tails normal", "--tails is for demand from a file"),
        ("--periods lead", "no file"),
        ("--periods 2.5", "whole number"),
        ("--items - --per day", "not --items"),
        ("--items - --tails normal", "this file has none"),
        ("--items - --column mean", "this file has none"),
        ("--items - --cv 1", "Leave out"),
        ("--data - --column mean --tails normal", "Add --levels"),
        ("--data - --column mean --level 80", "--levels"),
        ("--data - --column mean --cycles", "use --periods"),
        ("--data - --all-columns --paths", "Add --cycles"),
        ("--data -", "--items"),
    ],
)
def test_an_option_that_has_no_use_stops_the_command(refused, options, expected):
    assert expected in refused(f"solve {options}", stdin="mean,sd\n5,1\n")
