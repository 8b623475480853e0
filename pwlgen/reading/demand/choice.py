"""Which columns hold the observations, their weights and their items."""

import re
import shlex
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from pwlgen import hooks
from pwlgen.errors import InputError, quoted
from pwlgen.reading.demand.amounts import amount, is_missing
from pwlgen.reading.demand.layout import Layout
from pwlgen.reading.demand.roles import (
    ATTRIBUTE,
    COUNT,
    LABEL,
    PERIOD,
    PROBABILITY,
    SHARE,
    names_a,
    words,
)
from pwlgen.reading.demand.totals import AVERAGE, is_total
from pwlgen.reading.text.sheet import listed, position_of

CODE = re.compile(r"[0-9][^\W\d]+$")
"""`10A` is more often a shelf than an amount."""
AT_MOST_ONE = re.compile(r"0|0?[.,][0-9]+|1(?:[.,]0*)?|.*%|.*[eE]-[0-9]+")


class Wanted(NamedTuple):
    """The user's options."""

    columns: Sequence[str] = ()
    weights: str | None = None
    by: str | None = None
    all_columns: bool = False
    decimal_mark: str | None = None

    @property
    def many(self) -> bool:
        return bool(self.by) or self.all_columns or len(self.columns) > 1

    @property
    def names(self) -> list[str]:
        return [name for name in (*self.columns, self.weights, self.by) if name]


class Choice(NamedTuple):
    """Positions, from 0."""

    values: list[int]
    weights: int | None
    by: int | None


def option(flag: str, name: str) -> str:
    return f"{flag} {shlex.quote(quoted(name)[1:-1])}"


def numeric_share(layout: Layout, column: int, *, codes: bool = False) -> float:
    cells = [cell for cell in layout.opening_cells(column) if not is_missing(cell)]
    numbers = (cell for cell in cells if amount(cell) and (codes or not CODE.search(cell)))
    return sum(1 for _ in numbers) / (len(cells) or 1)


def columns_named(layout: Layout, *roles: re.Pattern[str]) -> list[int]:
    return [i for i, name in enumerate(layout.names) if any(names_a(r, name) for r in roles)]


def possible_weights(layout: Layout, *roles: re.Pattern[str]) -> list[int]:
    return [i for i in columns_named(layout, *roles) if numeric_share(layout, i) >= 0.5]


def _numeric_columns(layout: Layout, free: list[int]) -> list[int]:
    shares = {i: numeric_share(layout, i) for i in free}
    found = [i for i in free if shares[i] >= 0.5] or [i for i in free if shares[i]]
    # A column of weights in kg must not lose silently to one of week numbers.
    if len(found) < 2 and set(found) <= set(columns_named(layout, PERIOD, LABEL)):
        return [i for i in free if i in found or numeric_share(layout, i, codes=True)]
    return found


def _only_numeric_column(layout: Layout, free: list[int], by: int | None) -> int:
    if len(free) == 1:
        return free[0]
    found = _numeric_columns(layout, free)
    if len(found) == 1:
        return found[0]
    names = listed([layout.names[i] for i in found or free])
    if not found:
        raise InputError(f"None of the columns {names} holds numbers. Choose one with --column.")
    advice = "Choose one with --column."
    if counts := [i for i in possible_weights(layout, COUNT, SHARE) if i in found]:
        name = layout.names[counts[0]]
        advice = (
            f"If {quoted(name)} says how often each value occurs, add {option('--weights', name)}. "
            f"If it holds the observations, add {option('--column', name)}."
        )
    elif by is not None and len(set(cells := layout.opening_cells(by))) == len(cells):
        advice += " If they are the periods of each row's item, add --all-columns."
    elif not layout.header:
        advice += " If all the numbers are one sample, put them in [ ]."
    raise InputError(f"Several columns hold numbers: {names}. {advice}")


def _item_columns(layout: Layout, free: list[int], across: bool) -> list[int]:
    if not layout.header:
        raise InputError(
            "--all-columns needs a header that names the items. Add one; if the names are "
            "numbers, head the first column 'period'."
        )
    labels = set(columns_named(layout, PERIOD, LABEL, *[ATTRIBUTE] * across))

    def is_item(i: int) -> bool:
        name, cells = layout.header[i], layout.opening_cells(i)
        if (i in labels and len(name) > 1) or is_total(name) or AVERAGE.fullmatch(words(name)):
            return False
        # A first column with no name, or named t, numbers the rows.
        if i == 0 and name.lower() in ("", "t", "#"):
            return False
        # An item may have no figures in the first rows.
        return any(map(amount, cells)) or (bool(name) and all(map(is_missing, cells)))

    items = list(filter(is_item, free))
    if not items:
        raise InputError("No column holds an item's observations. Name them with --column.")
    if others := [
        layout.names[i] for i in sorted(set(free) - set(items)) if layout.opening_cells(i)
    ]:
        noun = "observations" if across else "items"
        hooks.note(f"Not read as {noun}: {listed(others)}. To choose, repeat --column.")
    return items


def _positions(layout: Layout, names: Sequence[str]) -> list[int]:
    """By lookup where it can be, since thousands may be named."""
    keys = [name.casefold() for name in layout.names]
    times = Counter(keys)
    unique = {key: i for i, key in enumerate(keys) if times[key] == 1}
    return [
        unique[key]
        if (key := name.strip().casefold()) in unique
        else position_of("column", name, layout.names)
        for name in names
    ]


def choose(layout: Layout, wanted: Wanted) -> Choice:
    positions = _positions(layout, wanted.names)
    if twice := [i for i, times in Counter(positions).items() if times > 1]:
        raise InputError(
            f"The column {quoted(layout.names[twice[0]])} is named twice. Name it once."
        )
    found = dict(zip(wanted.names, positions, strict=True))
    values = [found[name] for name in wanted.columns if name]
    weights, by = found.get(wanted.weights or ""), found.get(wanted.by or "")
    free = sorted(set(range(len(layout.names))) - set(positions))
    if weights is None:
        shares = [i for i in possible_weights(layout, PROBABILITY) if i in free]
        # A column named p may hold prices, or be one more item.
        shares = [
            i
            for i in shares
            if len(layout.names[i]) > 2 or all(map(AT_MOST_ONE.fullmatch, layout.opening_cells(i)))
        ]
        if len(shares) == 1 and (values or set(_numeric_columns(layout, free)) - set(shares)):
            weights = shares[0]
            free.remove(weights)
    if not values and not free:
        raise InputError("No column is left for the observations. Add one, or name fewer.")
    if wanted.all_columns:
        values = _item_columns(layout, free, across=by is not None)
    return Choice(values or [_only_numeric_column(layout, free, by)], weights, by)
