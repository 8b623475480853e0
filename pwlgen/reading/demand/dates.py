"""Dates as exports and workbooks write them.

A date is the one that is written: a time or a zone after it moves it to no other day.
"""

import datetime
import re
from collections.abc import Iterable
from typing import NamedTuple

from pwlgen.errors import InputError, quoted
from pwlgen.reading.demand.roles import PERIOD, names_a
from pwlgen.reading.text.numerals import normalised

# In English, German, French, Spanish, Italian, Portuguese and Dutch.
MONTH_NAMES = (
    "jan january januar janv janvier ene enero gen gennaio janeiro januari",
    "feb february februar fév févr février febrero febbraio fev fevereiro februari",
    "mar march mär mrz märz mars marzo março mrt maart",
    "apr april avr avril abr abril aprile",
    "may mai mayo mag maggio maio mei",
    "jun june juni juin junio giu giugno junho",
    "jul july juli juil juillet julio lug luglio julho",
    "aug august août ago agosto augustus",
    "sep sept september septembre septiembre set settembre setembro",
    "oct october okt oktober octobre octubre ott ottobre out outubro",
    "nov november novembre noviembre novembro",
    "dec december dez dezember déc décembre dic diciembre dicembre dezembro",
)
MONTHS = {name: number for number, names in enumerate(MONTH_NAMES, 1) for name in names.split()}
WEEKDAY = re.compile(r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?")

_YEAR = "(?P<year>[12][0-9]{3})"
_ANY_YEAR = "(?P<year>[12][0-9]{3}|[0-9]{2})"
_MONTH, _DAY = "(?P<month>[0-9]{1,2})", "(?P<day>[0-9]{1,2})"
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_TIME = r"(?:(?:t|:|,? +)[0-9]{1,6}(?:[.:].*|z| ?[ap]m|[+-][0-9:]+)?|z|[+-][0-9]{2}(?::[0-9]{2})?)?"
_FORMS = (
    ("day", f"{_YEAR}[-/.]{_MONTH}[-/.]{_DAY}{_TIME}"),
    ("day", rf"(?P<first>[0-9]{{1,2}})[-/.] ?(?P<second>[0-9]{{1,2}})[-/.] ?{_ANY_YEAR}{_TIME}"),
    ("day", f"(?P<year>(?:19|20)[0-9]{{2}})(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}}){_TIME}"),
    ("day", rf"{_DAY}(?:st|nd|rd|th|\.)?[-/ ]?{_NAME}[-/ ,]{{0,2}}{_ANY_YEAR}{_TIME}"),
    ("day", f"{_NAME}[-/ ]{_DAY}(?:st|nd|rd|th)?[-/ ,]{{1,2}}{_ANY_YEAR}{_TIME}"),
    ("week", f"{_YEAR}[- ]?w(?P<week>[0-9]{{1,2}})"),
    # pandas writes a weekly period as its first and last day.
    ("week", f"{_YEAR}-{_MONTH}-{_DAY}/[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}"),
    ("month", f"{_YEAR}[-/m]{_MONTH}"),
    ("month", f"{_MONTH}/{_YEAR}"),
    ("month", f"{_NAME}[-/ ']?{_ANY_YEAR}"),
    ("month", f"{_YEAR}[-/ ]?{_NAME}"),
)
FORMS = [(unit, re.compile(f"(?:{WEEKDAY.pattern},? )?{form}")) for unit, form in _FORMS]


class WrittenDate(NamedTuple):
    """A date's day number, as `date.toordinal` counts, if read day first and if read month first.

    A reading that is no date is None. `unit` is `week` or `month` if it names no single day.
    """

    dmy: int | None
    mdy: int | None
    unit: str


def _day_number(year: int, month: int, day: int) -> int | None:
    try:
        return datetime.date(year, month, day).toordinal()
    except ValueError:
        return None


def _readings(parts: dict[str, str]) -> tuple[int | None, int | None]:
    year = int(parts["year"])
    if year < 100:
        year += 2000 if year < 69 else 1900
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        return _day_number(year, second, first), _day_number(year, first, second)
    if "week" in parts:
        try:
            day = datetime.date.fromisocalendar(year, int(parts["week"]), 1).toordinal()
        except ValueError:
            return None, None
        return day, day
    month = MONTHS.get(parts["name"], 0) if "name" in parts else int(parts["month"])
    number = _day_number(year, month, int(parts.get("day", 1)))
    return number, number


def written_date(cell: str) -> WrittenDate | None:
    """Return the date in a cell, or None if it holds none."""
    text = normalised(cell[:60]).lower()
    for unit, form in FORMS:
        match = form.fullmatch(text)
        if match:
            dmy, mdy = _readings(match.groupdict())
            return WrittenDate(dmy, mdy, unit) if dmy or mdy else None
    return None


def mostly_dates(cells: list[str]) -> bool:
    """Tell whether these filled cells are a column of dates, though a few may be spoilt."""
    sample = cells[:: len(cells) // 50 + 1]
    dates = sum(written_date(cell) is not None for cell in sample)
    # An order number of eight digits may be a date by chance.
    return bool(dates) and dates >= len(sample) / (1 if all(map(str.isdigit, sample)) else 2)


def are_periods(name: str, cells: list[str]) -> bool:
    """Tell whether a column with these filled cells is named as periods are, or holds dates."""
    return names_a(PERIOD, name) or mostly_dates(cells)


def possible_orders(dates: dict[str, WrittenDate]) -> list[str]:
    """Return which of `dmy` and `mdy` the dates allow: one, or both if the choice matters."""
    day_first = [cell for cell, date in dates.items() if date.mdy is None]
    month_first = [cell for cell, date in dates.items() if date.dmy is None]
    if day_first and month_first:
        return []
    if month_first:
        return ["mdy"]
    if day_first or all(date.dmy == date.mdy for date in dates.values()):
        return ["dmy"]
    return ["dmy", "mdy"]


def settled_order(dates: dict[str, WrittenDate], chosen: str | None) -> str:
    """Return `dmy` or `mdy`. It is an error if the dates do not show which, or contradict it."""
    orders = [chosen] if chosen else possible_orders(dates)
    if not orders:
        day_first = next(cell for cell, date in dates.items() if date.mdy is None)
        month_first = next(cell for cell, date in dates.items() if date.dmy is None)
        raise InputError(
            f"{_shown(day_first)} has the day first, and {_shown(month_first)} the month. "
            "Write all the dates one way."
        )
    for cell, date in dates.items():
        if len(orders) > 1 and date.dmy and date.mdy and date.dmy != date.mdy:
            raise InputError(
                f"{_shown(cell)} could be {iso(date.dmy)} or {iso(date.mdy)}. Say which with "
                "--date-order dmy or --date-order mdy."
            )
        if getattr(date, orders[0]) is None:
            raise InputError(
                f"{_shown(cell)} is no date in the order {orders[0]}. Correct it, or --date-order."
            )
    return orders[0]


def _shown(cell: str) -> str:
    """The columns of dates are cut at the first colon, which leaves an hour hanging."""
    return quoted(re.sub(r"(?<=[-/.][0-9]{4}) [0-9]{1,2}$", "", cell.strip()))


def dates_in(cells: Iterable[str]) -> dict[str, WrittenDate]:
    """Return the cells that hold a date, each with its date."""
    found = ((cell, written_date(cell)) for cell in cells)
    return {cell: date for cell, date in found if date}


def iso(day: int) -> str:
    """Return a day number as 2025-03-01."""
    return datetime.date.fromordinal(day).isoformat()
