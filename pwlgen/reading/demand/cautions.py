"""Notes on a reading of observations that is possible, but may not be the one that was meant."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from pwlgen import hooks
from pwlgen.errors import InputError, quoted
from pwlgen.reading.demand.choice import Choice, Wanted, columns_named, option, possible_weights
from pwlgen.reading.demand.layout import Layout
from pwlgen.reading.demand.lists import as_list
from pwlgen.reading.demand.roles import (
    COUNT,
    ITEM,
    LABEL,
    LEVEL,
    PERIOD,
    PROBABILITY,
    SHARE,
    names_a,
)
from pwlgen.reading.text.sheet import SAMPLE_CHARACTERS, tidy

ITEM_CODE = re.compile(r"(?![WQM]\d|wk|week|FY)[A-Z]{1,4}[-_]?[0-9]{2,}[-\w]*", re.IGNORECASE)
LEVEL_TEXT = re.compile(r"(?P<share>0?[.,][0-9]+)|[PQpq](?P<p>[0-9]{1,2})|(?P<percent>[0-9.]+) ?%")
COLUMNS_SAMPLED = 50


def _level(cell: str) -> float | None:
    match = LEVEL_TEXT.fullmatch(cell)
    if not match or cell.count(".") > 1:
        return None
    share = float(match[match.lastgroup or 0].replace(",", ".").rstrip(".") or 0)
    return share if match["share"] else share / 100


def _holds_levels(layout: Layout, column: int) -> bool:
    cells = layout.opening_cells(column)
    levels = [level for level in map(_level, cells) if level is not None]
    # The lowest and highest levels may be written 0 and 1, or min and max.
    rising = len(levels) >= max(3, len(cells) - 2) and all(a < b for a, b in pairwise(levels))
    return names_a(LEVEL, layout.names[column]) or (rising and levels[0] < 0.5 < levels[-1] <= 1)


def _holds_item_codes(layout: Layout, column: int) -> bool:
    cells = layout.opening_cells(column)
    repeated = bool(cells) and min(Counter(cells).values()) > 1
    return names_a(ITEM, layout.names[column]) or (
        repeated
        and not names_a(PERIOD, layout.names[column])
        and all(map(ITEM_CODE.fullmatch, cells))
    )


def _varies(text: str, layout: Layout, column: int) -> bool:
    """A sorted file may show its second item only far down."""
    labels = filter(None, (tidy(cells[column]) for _, cells in layout.body(text)))
    first = next(labels, None)
    return any(label != first for label in labels)


def _is_list(text: str) -> bool:
    try:
        return bool(as_list(text[:SAMPLE_CHARACTERS]))
    except InputError:
        return False


def _on_chosen(layout: Layout, wanted: Wanted, column: int) -> Iterator[str]:
    name, cells = layout.names[column], layout.opening_cells(column)
    serial = len(cells) > 2 and len(set(map(len, cells))) == 1 and all(map(str.isdigit, cells))
    coded = serial and (len(cells[0]) > 7 or any(re.match("0[0-9]{3}", cell) for cell in cells))
    if names_a(LABEL, name) or coded:
        yield f"Column {quoted(name)} looks like item codes or row numbers, not observations."
    elif names_a(PERIOD, name) and len(layout.names) > 1 and not wanted.columns:
        yield f"Column {quoted(name)} looks like periods, not observations."
    elif len(layout.names) > 1 and not wanted.columns and column in _weight_like(layout):
        yield (
            f"Each cell of {quoted(name)} is read as one observation. If they are weights, write "
            f"the values beside them as plain numbers, and add {option('--weights', name)}."
        )


def _weight_like(layout: Layout) -> list[int]:
    return possible_weights(layout, COUNT, SHARE, PROBABILITY)


def _repeated_period(layout: Layout, unused: list[int], by: int | None) -> str | None:
    """A period with two rows in succession for one item, as in a list of orders."""
    if not (periods := [i for i in columns_named(layout, PERIOD) if i in unused]):
        return None
    # Only an item column could explain it, and an unused one has a warning of its own.
    items = [i for i in unused if _holds_item_codes(layout, i)] if by is None else [by]
    latest: dict[tuple[str, ...], list[str]] = {}
    for _, cells in layout.opening:
        if len(cells) > max(periods + items):
            item, period = tuple(cells[i] for i in items), [cells[i] for i in periods]
            if all(period) and latest.get(item) == period:
                return " ".join(period)
            latest[item] = period
    return None


def _warnings(text: str, layout: Layout, wanted: Wanted, choice: Choice) -> Iterator[str]:
    if len(choice.values) == 1 and not wanted.all_columns:
        yield from _on_chosen(layout, wanted, choice.values[0])
    if not layout.header and len(layout.names) > 1 and _is_list(text):
        yield "The file looks like one list of numbers. To read them all, leave --column out."
    used = {*choice.values, choice.weights, choice.by}
    unused = [i for i in range(min(len(layout.names), COLUMNS_SAMPLED)) if i not in used]
    if choice.weights is None and (period := _repeated_period(layout, unused, choice.by)):
        yield (
            f"The period {quoted(period)} has several rows, and each is read as one observation. "
            "For demand a period, add them up first, and give each period without any a 0."
        )
    weights = set()
    if unused and choice.weights is None:
        weights = {*_weight_like(layout), *columns_named(layout, PROBABILITY, COUNT)}
    for column in unused:
        name = layout.names[column]
        if _holds_levels(layout, column) and choice.weights is None:
            yield (
                f"Column {quoted(name)} looks like quantile levels, but each row is read as one "
                "equally likely observation. Give each value's own probability with --weights."
            )
        elif column in weights:
            yield (
                f"Column {quoted(name)} is not used: each row counts once. If it says how often "
                f"each value occurs, add {option('--weights', name)}."
            )
        elif (
            choice.by is None
            and _holds_item_codes(layout, column)
            and _varies(text, layout, column)
        ):
            yield (
                f"Column {quoted(name)} names several items, and their rows are pooled. "
                f"For a table of each, add {option('--by', name)}."
            )


def caution(text: str, layout: Layout, wanted: Wanted, choice: Choice) -> None:
    headed = bool(layout.header)
    guessed = len(layout.names) > 1 and not (headed and wanted.columns)
    if len(choice.values) == 1 and (guessed or layout.first_row > 1 + headed):
        name, header = quoted(layout.names[choice.values[0]]), "" if headed else ", with no header"
        hooks.note(f"Reading column {name} from row {layout.first_row} on{header}.")
    for message in _warnings(text, layout, wanted, choice):
        hooks.warning(message)
