import datetime
import io
import random

import pytest
from reading_support import heard, items, refusal, said, sample, samples

import pwlgen
from pwlgen import Empirical, read_sample
from pwlgen.errors import PwlgenWarning

ORDERS = (
    "Order,Code,Units,Placed\n"
    "1,A,4,2025-03-03 09:10:00\n2,A,6,2025-03-03 14:30:00\n"
    "3,B,1,2025-03-04 10:00:00\n4,A,2,2025-03-05 11:00:00\n"
)


def dated(days):
    return "when,qty\n" + "".join(f'"{day}",{i + 1}\n' for i, day in enumerate(days))


def days_from(start, steps):
    return [datetime.date.fromisoformat(start) + datetime.timedelta(days=step) for step in steps]


def said_of(days, **options):
    return heard(dated(days), read_sample, **options)[1]


def test_rows_are_added_up_over_the_whole_span():
    found, notes = heard(ORDERS, by="Code", columns="Units", per="day")
    assert found == samples(A=[10, 0, 2], B=[0, 1, 0])
    assert (
        "3 days, weekends included, for 2025-03-03 to 2025-03-05" in notes
        and "not used: 'Order'." in notes
    )


def test_order_lines_are_a_python_warning_that_offers_the_option():
    with pytest.warns(
        PwlgenWarning, match="2025-03-03 has several rows for 'A'.*--per .*--levels "
    ):
        pwlgen.read_items(io.BytesIO(ORDERS.encode()), by="Code", columns="Units")


@pytest.mark.parametrize(("per", "rule"), [("day", "D"), ("week", "W-SUN"), ("month", "MS")])
def test_totals_agree_with_pandas(library, monkeypatch, per, rule):
    monkeypatch.setattr("pwlgen.reading.text.source.BLOCK_BYTES", 501)
    pandas, rng = library("pandas"), random.Random(per)
    start = datetime.datetime(2023, 12, 20)
    rows = [
        (rng.choice("ABCé"), start + datetime.timedelta(minutes=rng.randrange(10**6)), q)
        for q in rng.choices(range(-2, 9), k=2000)
    ]
    frame = pandas.DataFrame(rows, columns=["sku", "at", "qty"])
    wide = frame.pivot_table("qty", "at", "sku", "sum").resample(rule).sum()
    expected = {sku: Empirical(wide[sku].to_list()) for sku in wide}
    assert items(frame.to_csv(index=False, lineterminator="\r\n"), by="sku", per=per) == expected


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y-%m-%dT23:30:00-08:00", "%Y-%m-%dT00:10:00.123Z"),
        *("%d/%m/%Y", "%m/%d/%Y", "%m/%d/%y 1:05 PM", "%d.%m.%Y", "%d.%m.%Y 08:15", "%d-%m-%Y"),
        *("%d-%b-%y", "%d %B %Y", "%b %d, %Y", "%A, %B %d, %Y", "%d%b%Y:10:00:00"),
        *("%Y年%m月%d日", "%Y년 %m월 %d일 10:30", "%Y%m%d", "%Y%m%dT101500Z"),
    ],
)
def test_dates_as_exports_write_them(form):
    days = [day.strftime(form) for day in days_from("2025-02-27", (0, 0, 3))]
    assert sample(dated(days), per="day") == Empirical([3, 0, 0, 3])


@pytest.mark.parametrize(
    ("days", "per"),
    [
        (["2024-12", "2025-02"], "month"),
        (["202412", "202502"], "month"),
        (["2024年12月", "2025年2月"], "month"),
        (["Dec-24", "Feb-25"], "month"),
        (["1. Dez 2024", "3. Feb 2025"], "month"),
        (["2024-W52", "2025-W02"], "week"),
        (["2024-12-29", "2025-01-06"], "week"),
    ],
)
def test_weeks_and_months_over_a_new_year(days, per):
    assert sample(dated(days), per=per) == Empirical([1, 0, 2])


def test_day_and_month_are_never_guessed():
    content = dated(["1/2/2025 10:00", "3/2/2025 11:00"])
    message = refusal(content, read_sample, per="day")
    assert "'1/2/2025' could be 2025-02-01 (--date-order dmy) or 2025-01-02 (--" in message
    assert sample(content, per="day", date_order="dmy") == Empirical([1, 0, 2])
    assert sample(content, per="month", date_order="mdy") == Empirical([1, 0, 2])
    settled_late = "when,qty\n" + "1/2/2025,1\n" * 3000 + "13/2/2025,1\n"
    assert sample(settled_late, per="day") == Empirical([3000, 1] + [0] * 11)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (dated(["13/2/2025", "2/13/2025"]), {}, "Write all the dates one way"),
        (dated(["13/2/2025"]), {"date_order": "mdy"}, "no date in the order mdy"),
        (dated(["2025-01-01", "2025-02-30"]), {}, "Row 3, column 'when': '2025-02-30' is not a"),
        (dated(["2025-01-01", ""]), {}, "Row 3, column 'when': the date is missing"),
        (dated(["2025-01", "2025-02"]), {}, "Use --per month"),
        (dated([1, 2]), {"column": "qty"}, "needs a column of dates"),
        (dated([1, 2]), {"date": "when"}, "'1' is not a date"),
        ("a,b,qty\n2025-01-01,2025-01-02,1\n", {}, "'a', 'b'. Choose one with --date"),
        ("a,n,qty\n2025-01-01,2,1\n", {"weights": "n"}, "Leave one out"),
    ],
)
def test_dates_that_cannot_be_added_up(content, options, expected):
    assert expected in refusal(content, read_sample, per="day", **options)


def test_one_of_several_date_columns():
    content = "a,b,qty\n2025-01-01,2025-01-05,1\n2025-01-03,2025-01-05,2\n"
    assert sample(content, per="day", date="b") == Empirical([3])


def test_columns_and_dated_headers_are_added_up_too():
    wide = "day,A,B\n2025-03-03,1,2\n2025-03-09,3,\n2025-03-17,5,6\n"
    assert items(wide, all_columns=True, per="week") == samples(A=[4, 0, 5], B=[2, 0, 6])
    across = "sku,2025-03-03,2025-03-09,2025-03-17\nA,1,3,5\n"
    assert items(across, by="sku", all_columns=True, per="week") == samples(A=[4, 0, 5])


def test_returns_net_within_their_period():
    content = "when,qty\n2025-01-01,5\n2025-01-01,-2\n2025-01-02,1\n"
    assert "Warning" not in heard(content, read_sample, per="day")[1]
    found, notes = heard(content + "2025-01-02,-3\n", read_sample, per="day")
    assert found == Empirical([3, -2]) and "Warning: The total of some day is below" in notes


@pytest.mark.parametrize(
    ("start", "steps", "per", "expected"),
    [
        ("2025-03-03", range(14), "week", None),
        ("2025-03-03", (0, 1, 4, 7, 9, 11), "week", None),
        ("2025-03-05", (0, 7, 14, 28), "week", None),
        ("2025-03-01", range(61), "month", None),
        ("2025-03-05", range(12), "week", "part of the first week"),
        ("2025-03-03", range(10), "week", "part of the last week"),
        ("2025-03-01", range(40), "month", "part of the last month"),
        ("2025-03-03", (0, 7, 14, 21), "day", "whole weeks apart"),
        ("2025-03-03", (-30_000, 0, 1, 2), "day", "is a slip"),
    ],
)
def test_spans_that_may_distort(start, steps, per, expected):
    notes = said_of(days_from(start, steps), per=per)
    assert expected in notes if expected else "Warning" not in notes


@pytest.mark.parametrize(
    "days",
    [
        days_from("2025-03-03", range(9)),
        days_from("2025-03-03", range(70, 0, -7)),
        days_from("2025-03-03", range(0, 280, 14)),
        days_from("2025-03-03", range(0, 500, 28)),
        days_from("2025-03-03", [day for day in range(30) if day % 7 < 5]),
        days_from("2025-03-03", [day for day in range(30) if day % 7 < 6]),
        days_from("2025-03-02", [day for day in range(30) if day % 7 < 5]),
        ["2025-01-31", "2025-02-28", "2025-03-31", "2025-04-30"],
        ["2025-02-01", "2025-03-01"],
        ["2024-10-01", "2025-01-01", "2025-04-01"],
        ["1/1/2025", "2/1/2025", "3/1/2025"],
        ["2025-03-03"],
    ],
)
def test_a_regular_series_has_no_gap(days):
    assert "--per" not in said_of(days)


@pytest.mark.parametrize(
    "days",
    [
        days_from("2025-03-03", (0, 1, 3)),
        days_from("2025-03-03", (0, 4, 8)),
        days_from("2025-03-03", (0, 9, 22, 40)),
        ["2025-01-05", "2025-02-20", "2025-03-30"],
        days_from("2025-03-03", (0, 7, 21)),
        ["2025-01-01", "2025-02-01", "2025-04-01"],
        ["01/01/2025", "01/02/2025", "01/05/2025"],
        ["20250303", "20250304", "20250306"],
    ],
)
def test_a_gap_gets_a_warning(days):
    assert "Warning: There is no row" in said_of(days)


def test_gaps_among_dated_headers():
    content = "sku,2025-03-03,2025-03-04,2025-03-07\nA,1,3,5\n"
    assert "between 2025-03-04 and 2025-03-07" in said(content, by="sku", all_columns=True)


def test_items_that_are_periods_are_not_added_up_over_the_span():
    content = "day,month,qty\n2025-02-27,Feb,1\n2025-02-28,Feb,2\n2025-03-01,Mar,3\n"
    assert "--per" not in said(content, by="month")


def test_a_date_order_needs_a_use():
    assert "Add --per" in refusal("qty\n1\n", read_sample, date_order="dmy")


def test_a_span_of_centuries_costs_nothing():
    found = sample(dated(["1000-01-01", "2999-12-31"]), per="day")
    assert found.observations == 730_485


def test_progress_moves_while_a_file_is_read(folder, monkeypatch):
    monkeypatch.setattr("pwlgen.reading.text.source.BLOCK_BYTES", 5000)
    (folder / "d.csv").write_text("when,qty\n" + "2025-03-03,1\n" * 20_000)
    shares = []
    with pwlgen.watch(progress=lambda task, share: shares.append(share)):
        read_sample("d.csv", per="day")
    assert shares == sorted(shares) and len(set(shares)) > 20 and shares[-1] == 1


def test_a_year_of_two_digits_that_could_come_first():
    content = dated(["25-01-06", "25-01-15", "25-01-26"])
    message = refusal(content, read_sample, per="week")
    assert "2006-01-25 (--date-order dmy) or 2025-01-06 (--date-order ymd)" in message
    assert sample(content, per="week", date_order="ymd") == Empirical([1, 2, 3])
    assert sample(content, per="month", date_order="dmy").observations == 241
    # Read year first, these would span more time, or only a leap day less.
    assert sample(dated(["13-01-25", "15-01-25"]), per="day") == Empirical([1, 0, 2])
    assert sample(dated(["15/01/24", "15/03/24"]), per="month") == Empirical([1, 0, 2])
    assert "--date-order" in refusal(dated(["13-02-25", "31-02-25"]), read_sample, per="day")


def test_six_digits_are_a_month_only_where_nothing_else_is():
    assert "needs a column of dates" in refusal(dated([202501, 202502]), read_sample, per="week")
    assert "'202513' is not a date" in refusal(
        dated([202512, 202513]), read_sample, per="month", date="when"
    )
    content = "order,day,qty\n202501,2025-03-01,1\n202512,2025-04-30,2\n"
    assert sample(content, per="month", column="qty") == Empirical([1, 2])
    across = "sku,202412,202502\nA,1,2\n"
    assert items(across, by="sku", all_columns=True, per="month") == samples(A=[1, 0, 2])


@pytest.mark.parametrize("key", ["sku", "Teil"])
def test_a_named_item_is_never_taken_for_a_month(key):
    content = f"day,{key},qty\n2025-03-03,SET-10,4\n2025-03-16,SET-10,6\n2025-03-03,OUT-12,2\n"
    found, notes = heard(content, by=key, per="week")
    assert found == {"SET-10": Empirical([4, 6]), "OUT-12": Empirical([2, 0])}
    assert "Warning" not in notes


def test_one_column_across():
    options = {"by": "sku", "all_columns": True, "per": "day"}
    assert items("sku,2025-03-03\nA,1\nA,2\n", **options) == samples(A=[3])
    assert "'qty' is not a date" in refusal("sku,qty\nA,1\n", **options)
