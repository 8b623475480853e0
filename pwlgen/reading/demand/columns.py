"""Which columns hold the observations, and which their items, dates, weights and lead times.

Which of a wide file's columns hold observations, as their headers show.

Periods have headers that form one series, such as Jan to Dec, w1 to w52, or dates.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from pwlgen import hooks
from pwlgen.errors import InputError, listed, quoted
from pwlgen.numbers.decimals import NUMBER
from pwlgen.reading.demand.amounts import amount, is_missing
from pwlgen.reading.demand.dates import MONTHS, WEEKDAY, holds_dates, written_date
from pwlgen.reading.demand.forecasts import forecasters
from pwlgen.reading.demand.layout import Layout
from pwlgen.reading.demand.options import Finder, Options, option
from pwlgen.reading.demand.roles import (
    ATTRIBUTE,
    AVERAGE,
    COUNT,
    ITEM,
    LABEL,
    LEVEL,
    MEAN,
    PERIOD,
    PROBABILITY,
    SHARE,
    SPREAD,
    is_total,
    names_a,
    words,
)
from pwlgen.reading.text.numerals import looks_numeric, normalised
from pwlgen.reading.text.sheet import UNCALCULATED, name_key

CODE = re.compile(r"[0-9][^\W\d]+$")
"""`10A` is more often a shelf than an amount."""
AT_MOST_ONE = re.compile(r"0|0?[.,][0-9]+|1(?:[.,]0*)?|.*%|.*[eE]-[0-9]+")
ITEM_CODE = re.compile(r"(?![WQM]\d|wk|week|FY)[A-Z]{1,4}[-_]?[0-9]{2,}[-\w]*", re.IGNORECASE)
COLUMNS_SAMPLED = 50
CELLS_SAMPLED = 50_000


class Choice(NamedTuple):
    """The position, from 0, of each column that has a part to play.

    `many` says that there are to be many items, and not one sample. `possible_keys` are unused
    columns that look like the names of items, and are scanned to see whether they vary.
    """

    values: list[int]
    many: bool = False
    by: Sequence[int] = ()
    weights: int | None = None
    date: int | None = None
    periods: int | None = None
    levels: int | None = None
    possible_keys: Sequence[int] = ()

    @property
    def across(self) -> bool:
        """Whether each row is an item, with its observations side by side."""
        return bool(self.by) and len(self.values) > 1

    @property
    def numeric(self) -> list[int]:
        """The columns that are to hold numbers."""
        return [i for i in (*self.values, self.weights, self.periods) if i is not None]

    @property
    def columns(self) -> list[int]:
        """Every column that has to be scanned."""
        others = (*self.by, self.date, self.levels, *self.possible_keys)
        return [*self.numeric, *(i for i in others if i is not None)]


def _numeric_share(layout: Layout, column: int, *, codes: bool = False) -> float:
    sample = layout.opening_cells(column)[: CELLS_SAMPLED // len(layout.names) + 20]
    cells = [cell for cell in sample if not is_missing(cell)]
    numbers = [cell for cell in cells if amount(cell) and (codes or not CODE.search(cell))]
    return (len(numbers) + cells.count(UNCALCULATED)) / (len(cells) or 1)


def columns_named(layout: Layout, *roles: re.Pattern[str]) -> list[int]:
    """Return the columns whose names give them any of these roles."""
    return [i for i, name in enumerate(layout.names) if any(names_a(r, name) for r in roles)]


def possible_weights(layout: Layout, *roles: re.Pattern[str]) -> list[int]:
    """Return those of `columns_named` that hold numbers."""
    return [i for i in columns_named(layout, *roles) if _numeric_share(layout, i) >= 0.5]


def _holds_codes(layout: Layout, column: int) -> bool:
    cells = layout.opening_cells(column)
    repeated = bool(cells) and min(Counter(cells).values()) > 1
    return repeated and all(map(ITEM_CODE.fullmatch, cells)) and not layout.holds_periods(column)


def _numeric_columns(layout: Layout, free: list[int]) -> list[int]:
    shares = {i: _numeric_share(layout, i) for i in free}
    found = [i for i in free if shares[i] >= 0.5] or [i for i in free if shares[i]]
    # A column of weights in kg must not lose silently to one of week numbers.
    if len(found) < 2 and set(found) <= set(columns_named(layout, PERIOD, LABEL)):
        return [i for i in free if i in found or _numeric_share(layout, i, codes=True)]
    return found


def _only_numeric_column(layout: Layout, free: list[int], by: Sequence[int]) -> int:
    found = free if len(free) == 1 else _numeric_columns(layout, free)
    if len(found) == 1:
        return found[0]
    names = listed([layout.names[i] for i in found or free])
    if not found:
        raise InputError(f"None of the columns {names} holds numbers. Choose one with --column.")
    refuse_quantiles(layout, found)
    advice = "Choose one with --column."
    counts = [i for i in possible_weights(layout, COUNT, SHARE) if i in found]
    levels = [layout.names[i] for i in columns_named(layout, LEVEL)]
    keys = list(zip(*(layout.opening_cells(i) for i in by), strict=False))
    if columns_named(layout, MEAN) and columns_named(layout, SPREAD):
        advice += " If each row is a distribution, use --items in place of --data."
    elif levels:
        advice += f" If the rows are quantiles, add {option('--levels', levels[0])}."
    elif counts:
        name = layout.names[counts[0]]
        advice = (
            f"If {quoted(name)} says how often each value occurs, add {option('--weights', name)}. "
            f"If it holds the observations, add {option('--column', name)}."
        )
    elif by and len(set(keys)) == len(keys) and layout.header and series_in(layout.header, found):
        advice += " If they are the periods of each row's item, add --all-columns."
    elif not layout.header and len(found) == len(layout.names):
        advice += " If all the numbers are one sample, put them in [ ]."
    raise InputError(f"Several columns hold numbers: {names}. {advice}")


def _date_column(layout: Layout, per: str | None, free: list[int]) -> int | None:
    cells = {i: layout.opening_cells(i) for i in free[:COLUMNS_SAMPLED]}
    found = [i for i in cells if holds_dates(layout.names[i], cells[i])]
    found = found or [i for i in cells if holds_dates(layout.names[i], cells[i], per)]
    if per and len(found) > 1:
        names = listed([layout.names[i] for i in found])
        raise InputError(f"Several columns hold dates: {names}. Choose one with --date.")
    if per and not found:
        raise InputError(
            "--per needs a column of dates such as 2025-03-01, and none shows. Name it with "
            "--date, or leave --per out."
        )
    return found[0] if found else None


def _probabilities(layout: Layout, free: list[int], values: list[int]) -> int | None:
    """Return the one unnamed column that seems to hold each value's probability."""
    # A column named p may hold prices, or be one more item.
    found = [
        i
        for i in possible_weights(layout, PROBABILITY)
        if i in free
        and (len(layout.names[i]) > 2 or all(map(AT_MOST_ONE.fullmatch, layout.opening_cells(i))))
    ]
    if len(found) == 1 and (values or set(_numeric_columns(layout, free)) - set(found)):
        return found[0]
    return None


def choose(layout: Layout, options: Options) -> Choice:
    """Find the columns that the options name, and infer the others that are needed."""
    finder = Finder(layout.header or [""] * len(layout.names), layout.first_column)
    values = [column for name in options.columns for column in finder.run(name)]
    by = list(map(finder.key, options.by))
    weights, date, periods, levels = (
        None if name is None else finder.one(name)
        for name in (options.weights, options.date, options.periods_column, options.levels)
    )
    named = Counter(i for i in (*values, *by, weights, date, periods, levels) if i is not None)
    for column, times in named.items():
        if times > 1:
            name = quoted(layout.names[column])
            raise InputError(f"The column {name} is named twice. Name it once.")
    free = [i for i in range(len(layout.names)) if i not in named]
    across = bool(by) and (options.all_columns or len(values) > 1)
    # Alone in a file, 20250301 is an observation.
    if date is None and not across and (values or len(free) > 1 or options.per):
        date = _date_column(layout, options.per, free)
    if weights is None and not (options.per or options.levels or across):
        weights = _probabilities(layout, free, values)
    free = [i for i in free if i not in (weights, date)]
    if not values and not free:
        raise InputError("No column is left for the observations. Add one, or name fewer.")
    if options.all_columns:
        values = all_columns(layout, free, across=across)
    values = values or [_only_numeric_column(layout, free, by)]
    if layout.header:
        refuse_quantiles(layout, values)
    unused = [i for i in free[:COLUMNS_SAMPLED] if i not in values]
    # Beside a key, codes that are not named as items are more likely those of orders or customers.
    possible_keys = [
        i for i in unused if names_a(ITEM, layout.names[i]) or (not by and _holds_codes(layout, i))
    ]
    many = bool(by) or options.all_columns or len(values) > 1
    choice = Choice(values, many, by, weights, date, periods, levels, possible_keys)
    _check_shape(layout, choice, options)
    return choice


def _check_shape(layout: Layout, choice: Choice, options: Options) -> None:
    """Refuse the options that would misread a file of this shape."""
    for flag in ("--weights", "--levels", "--date"):
        if choice.across and flag in options.for_observations:
            raise InputError(
                f"{flag} needs the observations in one column. Choose it with --column."
            )
    if options.paths and choice.by and not choice.across:
        raise InputError(
            "--paths needs the periods side by side with a row for each path, or the paths side "
            "by side with a row for each period. Pivot the file to one of these."
        )


PART = re.compile(r"(?P<number>[0-9]+)|[^\W\d_]+")


def _placeholder(part: re.Match[str]) -> str:
    if part["number"]:
        return "<number>"
    if part[0] in MONTHS:
        return "<month>"
    return "<weekday>" if WEEKDAY.fullmatch(part[0]) else part[0]


def _pattern(name: str) -> str:
    """What the members of a series have in common: all but their numbers, months and days."""
    if written_date(name) and not name[:1].isalpha():
        return "<date>"
    if looks_numeric(name):
        return "<number>"
    return " ".join(map(_placeholder, PART.finditer(name_key(normalised(name[:100])))))


def series_in(header: Sequence[str], columns: Iterable[int]) -> list[list[int]]:
    """Return each series of two or more among these columns, the longest first."""
    alike: dict[str, list[int]] = {}
    for column in columns:
        alike.setdefault(_pattern(header[column]), []).append(column)
    series = [found for pattern, found in alike.items() if "<" in pattern and len(found) > 1]
    return sorted(series, key=len, reverse=True)


def refuse_quantiles(layout: Layout, columns: Sequence[int]) -> None:
    """Refuse to take these columns for observations if any is one of a forecast's quantiles."""
    header, rows = layout.header, [cells for _, cells in layout.opening[:100]]
    if not header:
        header, rows = rows[0], rows[1:]
    for forecaster in forecasters(header):
        quantiles = forecaster.columns
        if len(quantiles) > 1 and set(quantiles) & set(columns) and _mostly_rise(rows, quantiles):
            # Without a header, any row of small numbers would look like levels.
            if not layout.header and _mostly_rise(rows, quantiles, below=1):
                continue
            raise InputError(
                f"Columns {listed([header[i] for i in sorted(quantiles)])} are the quantiles or "
                "interval ends of a forecast, not observations. Read the file with --items in "
                "place of --data."
            )


def _mostly_rise(rows: list[list[str]], columns: list[int], below: float = float("inf")) -> bool:
    """Whether these columns rise in most rows, as quantiles do and the products P10, P20 do not."""
    rising = 0
    for cells in rows:
        texts = (cells[i].replace(",", ".") for i in columns if i < len(cells))
        numbers = [float(text) for text in texts if NUMBER.fullmatch(text)]
        rising += all(a <= b < below for a, b in pairwise(numbers))
    return 2 * rising > len(rows)


def _may_be_observations(layout: Layout, i: int) -> bool:
    name, cells = layout.header[i], layout.opening_cells(i)
    if is_total(name) or AVERAGE.fullmatch(words(name)):
        return False
    if len(name) > 1 and (names_a(PERIOD, name) or names_a(LABEL, name)):
        return False
    # A first column with no name, or named t, numbers the rows.
    if i == 0 and name.lower() in ("", "t", "#"):
        return False
    # An item may have no figures in the first rows.
    filled = any(amount(cell) or cell == UNCALCULATED for cell in cells)
    return filled or (bool(name) and all(map(is_missing, cells)))


def _periods_across(layout: Layout, free: list[int], numeric: list[int]) -> list[int]:
    """Return the longest series of headers, or with a warning all the columns that could be."""
    header = layout.header
    quantiles = {i for forecaster in forecasters(header) for i in forecaster.columns}
    numeric = [i for i in numeric if not names_a(ATTRIBUTE, header[i])]
    # A member of the series that holds no numbers is a fault to report, and not one to skip.
    candidates = set(numeric) - quantiles
    series = [found for found in series_in(header, free) if len(candidates.intersection(found)) > 1]
    if not series:
        if len(numeric) > 1:
            hooks.warning(
                f"The headers {listed([header[i] for i in numeric])} form no series of periods, "
                "but all are read as observations. To choose, use --column FIRST..LAST."
            )
        return numeric
    ranges = [f"{header[found[0]]}..{header[found[-1]]}" for found in series]
    if len(series) > 1 and len(series[0]) == len(series[1]):
        raise InputError(
            f"The headers form several series: {listed(ranges)}. Choose the periods with --column "
            "in place of --all-columns."
        )
    longest = series[0]
    rest = sorted(candidates.difference(longest))
    if (
        len(series) > 1
        or len(rest) > len(longest)
        or any(longest[0] < i < longest[-1] for i in rest)
    ):
        hooks.warning(
            f"Only the series {quoted(ranges[0])} is read as periods. If any of "
            f"{listed([header[i] for i in rest])} are periods too, choose them all with --column."
        )
    return longest


def all_columns(layout: Layout, free: list[int], *, across: bool) -> list[int]:
    """Return those of the free columns that hold items, or with `across`, each row's periods."""
    if not layout.header:
        refuse_quantiles(layout, free)
        raise InputError(
            "--all-columns needs a header that names the columns. Add one; if the names are "
            "numbers, head the first column 'period' or 'item'."
        )
    found = [i for i in free if _may_be_observations(layout, i)]
    if across:
        found = _periods_across(layout, free, found)
    if not found:
        raise InputError("No column holds an item's observations. Name them with --column.")
    return found
