"""Which columns hold the observations, and which their items, dates, weights and lead times."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from pwlgen.errors import InputError, listed, quoted
from pwlgen.reading.demand.amounts import amount, is_missing
from pwlgen.reading.demand.dates import mostly_dates
from pwlgen.reading.demand.finder import Finder
from pwlgen.reading.demand.layout import Layout
from pwlgen.reading.demand.options import Options, option
from pwlgen.reading.demand.roles import (
    COUNT,
    ITEM,
    LABEL,
    LEVEL,
    MEAN,
    PERIOD,
    PROBABILITY,
    SHARE,
    SPREAD,
    names_a,
)
from pwlgen.reading.demand.wide import all_columns, refuse_quantiles, series_in
from pwlgen.reading.text.sheet import UNCALCULATED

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


def _date_column(layout: Layout, options: Options, free: list[int], *, across: bool) -> int | None:
    if across:
        return None
    found = [i for i in free[:COLUMNS_SAMPLED] if mostly_dates(layout.opening_cells(i))]
    if options.per and len(found) > 1:
        names = listed([layout.names[i] for i in found])
        raise InputError(f"Several columns hold dates: {names}. Choose one with --date.")
    if options.per and not found:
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
        for name in (options.weights, options.date, options.periods, options.levels)
    )
    named = Counter(i for i in (*values, *by, weights, date, periods, levels) if i is not None)
    for column, times in named.items():
        if times > 1:
            name = quoted(layout.names[column])
            raise InputError(f"The column {name} is named twice. Name it once.")
    free = [i for i in range(len(layout.names)) if i not in named]
    across = bool(by) and (options.all_columns or len(values) > 1)
    # Alone in a file, 20250301 is an observation.
    if date is None and (values or len(free) > 1 or options.per):
        date = _date_column(layout, options, free, across=across)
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
    for key in choice.by:
        if options.per and layout.holds_periods(key):
            raise InputError(
                f"--by {quoted(layout.names[key])} parts the rows by period, but --per adds up "
                "every item over the file's whole span. Leave one of the two out."
            )
    if options.paths and choice.by and not choice.across:
        raise InputError(
            "--paths needs the periods side by side with a row for each path, or the paths side "
            "by side with a row for each period. Pivot the file to one of these."
        )
