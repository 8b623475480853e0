"""Days, weeks and months: adding up dated rows, and seeing when they need it.

A day is its number, as `date.toordinal` counts. Day 1 was a Monday.

Whether periods follow one another, as far as their names show. Cycles take them as given.
"""

import datetime
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from math import remainder
from operator import sub
from typing import NamedTuple

from pwlgen import hooks
from pwlgen.errors import counted, listed, quoted
from pwlgen.numbers.decimals import ZERO
from pwlgen.reading.demand import dates
from pwlgen.reading.demand.dates import iso

FRIDAY, SATURDAY, SUNDAY = 4, 5, 6
DAYS_IN_A_MONTH = 365.25 / 12
TWO_WORKING_WEEKS = 10
LONG_SILENCE_DAYS = 180


def _weekday(day: int) -> int:
    return (day - 1) % 7


def _month(day: int) -> int:
    date = datetime.date.fromordinal(day)
    return 12 * date.year + date.month


PERIOD_OF: dict[str, Callable[[int], int]] = {
    "day": lambda day: day,
    "week": lambda day: (day - 1) // 7,
    "month": _month,
}
"""For each unit, the number of the period that holds a day."""


def _closed_weekdays(days: Sequence[int]) -> set[int]:
    """The days of the weekend on which there is never a row, among these distinct days."""
    unused = set(range(7)) - set(map(_weekday, days))
    if SUNDAY in unused:
        return unused & {SATURDAY, SUNDAY}
    # Some countries rest on Friday and Saturday, but a few days could miss those by chance.
    return unused & {FRIDAY, SATURDAY} if len(days) > TWO_WORKING_WEEKS else set()


def _unit_of(distances: set[int]) -> str:
    """The unit in which days at these distances seem to have been recorded.

    Months differ in length, and a holiday may move a weekly date by a day.
    """
    exact_weeks = all(distance % 7 == 0 for distance in distances)
    months = all(d >= 28 and abs(remainder(d, DAYS_IN_A_MONTH)) < 4 for d in distances)
    if distances and months and distances != {28}:
        return "month"
    weeks = exact_weeks or (7 in distances and all(d > 5 and d % 7 in (6, 0, 1) for d in distances))
    return "week" if distances and weeks else "day"


def own_unit(days: Sequence[int]) -> str:
    """Return "day", "week" or "month": the unit that distinct, rising days were recorded in."""
    return _unit_of(set(map(sub, days[1:], days)))


class Span:
    """The periods from a file's first date to its last, over which every item is added up."""

    def __init__(self, days: Iterable[int], unit: str) -> None:
        self._days, self._unit = sorted(set(days)), unit
        self._period_of = {day: PERIOD_OF[unit](day) for day in self._days}
        self.count = self._period_of[self._days[-1]] - self._period_of[self._days[0]] + 1

    def totals(self, days: Sequence[int], values: Sequence[Decimal]) -> Counter[Decimal]:
        """Return how many periods have each total. A period with no value has a total of zero."""
        sums: dict[int, Decimal] = {}
        for period, value in zip(map(self._period_of.__getitem__, days), values, strict=True):
            sums[period] = sums[period] + value if period in sums else value
        totals = Counter(sums.values())
        totals[ZERO] += self.count - len(sums)
        return totals

    def describe(self, dates: str) -> None:
        """State the span, and warn of what may distort it. `dates` says where the dates stand."""
        unit, days, own = self._unit, self._days, own_unit(self._days)
        start = ", each from Monday" if unit == "week" else ""
        hooks.note(
            f"Adding up by {dates}: {counted(self.count, unit)}{start}, for {iso(days[0])} to "
            f"{iso(days[-1])}. A {unit} with no row, or only blanks, counts as zero."
        )
        if len(days) > 3 and own not in ("day", unit):
            fault = "hold four or five of them" if unit == "month" else "between them count as zero"
            hooks.warning(
                f"The dates are whole {own}s apart, and the {unit}s {fault}. If each row is a "
                f"{own}'s demand, use --per {own}."
            )
        elif unit == "day" and len(days) > TWO_WORKING_WEEKS and _closed_weekdays(days):
            hooks.note("Days of the weekend count too, so give lead times in calendar days.")
        if own == "day":
            self._warn_of_partial_ends()
        before, after = max(pairwise(days), key=lambda pair: pair[1] - pair[0], default=(0, 0))
        if len(days) > 3 and after - before > max(LONG_SILENCE_DAYS, (days[-1] - days[0]) / 2):
            hooks.warning(
                f"No item has a row between {iso(before)} and {iso(after)}, which is most of the "
                "span. If one of these dates is a slip, correct it."
            )

    def _warn_of_partial_ends(self) -> None:
        period_of, closed = PERIOD_OF[self._unit], _closed_weekdays(self._days)
        partial = []
        for which, end, outward in (("first", self._days[0], -1), ("last", self._days[-1], 1)):
            beyond = end + outward
            while _weekday(beyond) in closed:
                beyond += outward
            if period_of(beyond) == period_of(end):
                partial.append(f"the {which} {self._unit} ({iso(end)} is its {which} date)")
        if partial:
            hooks.warning(
                f"The file covers only part of {' and of '.join(partial)}. A part counts as a "
                f"whole {self._unit}, so its demand may be too low. Remove such rows, or complete "
                "them."
            )


def warn_of_negative_totals(names: Sequence[str], unit: str) -> None:
    """Warn that these items have a period in which returns exceed sales."""
    if names:
        hooks.warning(
            f"Returns exceed sales in some {unit} of {listed(names)}. Such a total is kept as "
            "negative demand. If returns should not count, remove their rows."
        )


class Spacing(NamedTuple):
    """How the dates of rows that are read as one observation each are spaced."""

    unit: str
    warning: str = ""
    note: str = ""


def positions(days: Sequence[int], unit: str) -> dict[int, int]:
    """Number the days so that neighbours in a regular series differ by one step."""
    if unit != "day":
        return {day: PERIOD_OF[unit](day) for day in days}
    working = sorted(set(range(7)) - _closed_weekdays(days))
    return {day: (day - 1) // 7 * len(working) + working.index(_weekday(day)) for day in days}


def spacing(days_of: Mapping[str, Sequence[int]]) -> Spacing:
    """Look for repeated dates and for gaps in each item's days. One without a name is the file.

    A daily, working-day, weekly, fortnightly, monthly, quarterly or yearly series has no gap.
    """
    everyday = sorted(set().union(*days_of.values()))
    distances: set[int] = set()
    for name, days in days_of.items():
        rising = sorted(days)
        distances.update(map(sub, rising[1:], rising))
        if 0 in distances:
            day = next(day for day, following in pairwise(rising) if day == following)
            unit, item = own_unit(everyday), f" for {quoted(name)}" if name else ""
            return Spacing(
                unit,
                f"The date {iso(day)} has several rows{item}, and each is read as one observation. "
                f"For the demand of a {unit}, add --per {unit}. If a column such as the store "
                "tells these rows apart, add it with --by.",
            )
    unit = _unit_of(distances)
    position = positions(everyday, unit)
    places = {name: sorted(map(position.__getitem__, days)) for name, days in days_of.items()}
    steps = set[int]().union(*(map(sub, found[1:], found) for found in places.values()))
    regular_steps = {"day": (1,), "week": (1, 2, 4), "month": (1, 2, 3, 6, 12)}[unit]
    if len(steps) <= 1 and steps <= set(regular_steps):
        start, end = position[everyday[0]], position[everyday[-1]]
        short = [name for name, found in places.items() if (found[0], found[-1]) != (start, end)]
        if not short:
            return Spacing(unit)
        return Spacing(
            unit,
            note=f"Item {quoted(short[0])} has no rows at the start or the end of the file's span. "
            f"If it had no demand then, add --per {unit}, which counts those periods as zero.",
        )
    for name, days in days_of.items():
        for before, after in pairwise(sorted(days)):
            if position[after] - position[before] > 1:
                item = f" for {quoted(name)}" if name else ""
                return Spacing(
                    unit,
                    f"There is no row{item} between {iso(before)} and {iso(after)}, and a {unit} "
                    f"without a row is left out. To count it as zero demand, add --per {unit}.",
                )
    return Spacing(unit)


NUMBERED = re.compile(r"(?P<stem>\D*)(?P<number>[0-9]{1,9})")
SHORTEST_YEAR = 4
"""In quarters. A numbering that has come this far may start again."""


def break_in(names: Sequence[str]) -> str | None:
    """Return a warning if the periods of one series are out of order or skip one, or else None.

    A name may have its series before it, as in `A/2025-03-03`.
    """
    parts = [name.split("/") for name in names]
    for start in range(len(parts[0])):
        labels = ["/".join(each[start:]) for each in parts]
        written = dates.dates_in(labels)
        if len(written) == len(labels):
            orders = dates.possible_orders(written)
            found = [_in_dates(labels, [getattr(written[t], o) for t in labels]) for o in orders]
            # Where the dates can be read in two ways, only what is odd in both is worth a warning.
            return found[0] if found and all(found) else None
    return _in_numbers([each[-1] for each in parts])


def _in_dates(labels: list[str], days: list[int]) -> str | None:
    if len(set(days)) < len(days):
        # These are hours, whose text shows their order if the year comes first.
        in_order = sorted(labels) == labels or not all(t[:4].isdigit() for t in labels)
        return None if in_order else _warning(labels, [-1, 1], "dates")
    position = positions(sorted(days), own_unit(sorted(days)))
    return _warning(labels, [position[b] - position[a] for a, b in pairwise(days)], "dates")


def _in_numbers(labels: list[str]) -> str | None:
    matches = list(filter(None, map(NUMBERED.fullmatch, labels)))
    if len(matches) == len(labels) and len({match["stem"] for match in matches}) == 1:
        numbers = [int(match["number"]) for match in matches]
    elif all(label.lower() in dates.MONTHS for label in labels):
        numbers = [dates.MONTHS[label.lower()] for label in labels]
    else:
        return None
    steps = [1 if _starts_again(a, b) else b - a for a, b in pairwise(numbers)]
    return _warning(labels, steps, "numbers")


def _starts_again(number: int, following: int) -> bool:
    """Whether a new year begins, as from week 52 to week 1, or from 202412 to 202501."""
    if number > 100_000:
        return following == (number // 100 + 1) * 100 + 1
    return following <= 1 and number >= SHORTEST_YEAR


def _warning(labels: list[str], steps: list[int], kind: str) -> str | None:
    """`steps` are the distances from each period to the next."""
    if any(step < 0 for step in steps):
        downward = len(steps) > 1 and max(steps) < 0
        fault = "count down" if downward else f"are not in the order of their {kind}"
        return f"The periods {fault}, but are taken in the order given."
    if len(set(steps)) < 2:
        return None
    before = steps.index(max(steps))
    return (
        f"The periods skip from {quoted(labels[before])} to {quoted(labels[before + 1])}, but "
        "these are taken as neighbours. If a period lies between them, add it."
    )
