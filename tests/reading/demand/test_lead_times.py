from decimal import Decimal

import pytest
from reading_support import heard, items, refusal, said, sample

import pwlgen
from pwlgen import Empirical, Gamma, Normal, OnGrid, Poisson, Sum

GAMMAS = "period,dist,mean,cv\n1,gamma,20,0.3\n2,gamma,40,0.3\n3,gamma,60,0.3\n4,gamma,40,0.3\n"
PATHS = "w1,w2,w3\n1,2,3\n10,20,30\n"


def test_each_item_has_its_own_lead_time():
    rows = "sku,mean,lead\nA,2,3\nB,5,1\nC,9,0\n"
    assert items(rows, dist="poisson", periods="lead") == {
        "A": Poisson(mean=6),
        "B": Poisson(mean=5),
        "C": Empirical([0]),
    }
    expected = {"A": Sum([Empirical([0, 4])] * 2), "B": Empirical([1, 3])}
    across = "sku,LT,jan,feb\nA,2,0,4\nB,1,1,3\n"
    assert items(across, by="sku", all_columns=True, periods="LT") == expected
    long = "sku,qty,LT\nA,0,2\nB,1,1\nA,4,2.0\nB,3,\n"
    assert items(long, by="sku", periods="LT") == expected
    assert (
        sample("qty,LT\n0,2\n4,2\n", periods="LT") == sample("0\n4\n", periods=2) == expected["A"]
    )


def test_a_whole_number_is_never_a_position(run):
    line, content = "solve -s 2 --items - --dist poisson --format json --periods 2", "mean,2\n5,7\n"
    assert '"mean": "10"' in run(line, stdin=content).stdout


def test_bad_lead_times_are_reported_together():
    message = refusal("sku,qty,LT\nA,1,2\nA,1,3\nB,1,\nC,1,1.5\nD,1,-1\n", by="sku", periods="LT")
    assert all(
        part in message for part in ("both 2 and 3", "no number", "1.5 periods", "-1 periods")
    )


def test_a_lead_time_in_another_unit_gets_a_warning():
    content = "day,sku,qty,lead (days)\n2025-03-03,A,1,14\n2025-03-10,A,2,14\n"
    options = {"by": "sku", "periods": "lead (days)"}
    assert "is read as weeks, but names another unit" in said(content, per="week", **options)
    assert "another unit" not in said(content, per="day", **options)


def test_paths_keep_the_dependence_between_periods():
    found, notes = heard(PATHS, all_columns=True, cycles=True)
    assert found["w1..w2"] == Sum([Empirical([1, 10]), Empirical([2, 20])]) and "--paths" in notes
    found, notes = heard(PATHS, all_columns=True, cycles=True, paths=True)
    sums = [[1, 10], [3, 30], [6, 60], [2, 20], [5, 50], [3, 30]]
    assert list(found.values()) == list(map(Empirical, sums)) and "independent" not in notes
    turned = "t,s1,s2\nw1,1,10\nw2,2,20\nw3,3,30\n"
    assert items(turned, by="t", all_columns=True, cycles=True, paths=True) == found
    weighted = "w1,w2,probability\n1,2,0.25\n10,20,0.75\n"
    found = items(weighted, all_columns=True, cycles=True, paths=True)
    assert found["w1..w2"] == Empirical({3: 1, 30: 3})


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("w1,w2\n1,\n2,3\n", {"all_columns": True}, "'w2' has a blank"),
        ("t,x\n1,1\n2,3\n", {"by": "t"}, "side by side"),
        (PATHS, {"all_columns": True, "periods": 2}, "--paths and --periods"),
    ],
)
def test_what_is_no_set_of_paths(content, options, expected):
    assert expected in refusal(content, cycles=True, paths=True, **options)


def test_cycles_stay_within_each_series():
    content = "sku,week,mean\nA,1,1\nB,1,10\nA,2,2\nB,2,20\n"
    found = items(content, dist="poisson", cycles=True)
    assert len(found) == 6 and found["B/1..B/2"] == Poisson(mean=30)
    years = "year,week,mean\n2024,52,1\n2025,1,2\n"
    assert len(items(years, dist="poisson", by=["year", "week"], cycles=True)) == 3


def test_a_bad_period_is_never_dropped():
    content = "week,mean,sd\n1,5,1\n2,5,-1\n3,5,1\n"
    assert "need every period" in refusal(content, cycles=True, keep_going=True)


def test_too_many_periods(refused):
    message = refused("solve --items - --cycles", stdin="mean,sd\n" + "5,1\n" * 121)
    assert "there are 121" in message and "limit is 120" in message


def test_periods_out_of_order():
    content = "day,mean\n2025-03-04,1\n2025-03-03,1\n2025-03-05,1\n"
    assert "not in the order of their dates" in said(content, dist="poisson", cycles=True)


@pytest.mark.parametrize(
    ("periods", "warning"),
    [
        ("W1 W10 W11 W2", "not in the order of their numbers"),
        ("1 10 2", "not in the order of their numbers"),
        ("Apr Feb Mar", "not in the order of their numbers"),
        ("W1 W2 W4", "skip from 'W2' to 'W4'"),
        ("2025-03-03 2025-03-10 2025-03-24", "skip from '2025-03-10' to '2025-03-24'"),
        ("3/3/2025 3/17/2025 3/24/2025", "skip from '3/3/2025'"),
        ("2025-01 2025-02 2025-04", "skip from '2025-02'"),
        ("2025-03-03T02 2025-03-03T01 2025-03-03T03", "not in the order of their dates"),
        ("W51 W52 W1", ""),
        ("Nov Dec Jan", ""),
        ("7 14 21", ""),
        ("202411 202412 202501", ""),
        ("2025-03-06 2025-03-07 2025-03-10", ""),
        ("2025-01-31 2025-02-28 2025-03-31", ""),
        ("1/11/2024 1/12/2024 1/1/2025", ""),
        ("2025-03-03T01 2025-03-03T02 2025-03-04T00", ""),
        ("spring summer autumn", ""),
    ],
)
@pytest.mark.parametrize("items", ["A", "AB"])
def test_periods_that_do_not_follow_one_another(items, periods, warning):
    rows = "".join(f"{item},{period},3\n" for item in items for period in periods.split())
    notes = said(f"item,period,mean\n{rows}", dist="poisson", cycles=True)
    assert warning in notes and notes.count("Warning") == bool(warning)


def test_a_repeated_name_needs_every_column_that_parts_it():
    content = "store,sku,week,mean,sd\nL,A,1,5,1\nL,A,2,5,1\nY,A,1,6,1\nY,B,2,6,1\n"
    assert "Row 4: Row 2 has the same name" in refusal(content)
    assert len(items(content, by=["store", "sku", "week"])) == 4


def test_cv_stands_for_the_sd(run):
    assert items(GAMMAS)["2"] == Gamma(mean=40, sd=12)
    found, notes = heard("mean,sd,CV\n10,2,0.9\n10,,0.5\n0,,0.5\n")
    assert list(found.values()) == [Normal(mean=10, sd=2), Normal(mean=10, sd=5), Empirical([0])]
    assert "'CV' is not used" in notes
    assert run("solve --mean 20 --cv 0.25").stdout == run("solve --mean 20 --sd 5").stdout


def test_a_step_gives_any_periods_a_total(run):
    assert "--step auto" in refusal(GAMMAS, cycles=True)
    whole = items(GAMMAS, cycles=True, step=1)["1..4"]
    assert round(pwlgen.loss(160, distribution=whole), 6) == Decimal("10.129754")
    assert len({cycle.step for cycle in items(GAMMAS, cycles=True, step="auto").values()}) == 1
    line = "solve -s 2 --dist lognormal --mean 20 --cv 0.3 --periods 2 --step 1"
    assert "sum(2*on-grid(lognormal(mean=20 sd=6) step=1))" in run(line).stdout


def test_the_step_comes_before_the_total():
    period = OnGrid(Empirical(["0.5", "1.25"]), step=1)
    assert sample("0.5\n1.25\n", periods=3, step=1) == Sum([period] * 3)
    assert items("sku,qty\nA,0.5\nA,1.25\n", by="sku", step=1) == {"A": period}
    assert "changes nothing" in said("mean\n3\n", dist="poisson", step=1)


def test_bad_rows_and_totals_are_reported_together():
    content = "sku,dist,mean,sd\nA,lognormal,5,1\nB,normal,5,-1\nC,normal,5,1\n"
    message = refusal(content, periods=2)
    assert "Item 'A'" in message and "Item 'B'" in message and "--keep-going" in message
    assert list(items(content, periods=2, keep_going=True)) == ["C"]


def test_a_total_knows_its_periods_and_their_unit():
    orders = "day,sku,qty,lead\n2025-03-03,A,1,2\n2025-03-10,A,2,2\n2025-03-10,B,2,0\n"
    found = items(orders, by="sku", per="week", periods="lead")
    assert [demand.lead_time for demand in found.values()] == [(2, "week"), (0, "week")]
    found = items("sku,mean,lead\nA,2,3\nB,6,1\n", dist="poisson", periods="lead")
    assert found["A"] == found["B"]
    assert [demand.lead_time for demand in found.values()] == [(3, ""), (1, "")]
    assert sample("1\n2\n", periods=2).lead_time == (2, "")
    assert sample("1\n2\n").lead_time is None
