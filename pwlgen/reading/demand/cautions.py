"""Saying what was read from a file of observations, and where that may not be what was meant."""

import re
from collections.abc import Iterator
from itertools import pairwise

from pwlgen import hooks
from pwlgen.errors import InputError, counted, listed, quoted
from pwlgen.reading.demand import dates, periods
from pwlgen.reading.demand.cells import Cells, Dated, Histories
from pwlgen.reading.demand.columns import (
    COLUMNS_SAMPLED,
    Choice,
    columns_named,
    possible_weights,
)
from pwlgen.reading.demand.forecasts import forecasters
from pwlgen.reading.demand.layout import Layout, as_list
from pwlgen.reading.demand.options import UNITS, Options, option
from pwlgen.reading.demand.roles import (
    COUNT,
    LABEL,
    LEVEL,
    PERIOD,
    PROBABILITY,
    SHARE,
    names_a,
    words,
)
from pwlgen.reading.text.sheet import SAMPLE_CHARACTERS, tidy

LEVEL_TEXT = re.compile(r"(?P<share>0?[.,][0-9]+)|[PQpq](?P<p>[0-9]{1,2})|(?P<percent>[0-9.]+) ?%")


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


def _is_list(text: str) -> bool:
    try:
        return bool(as_list(text[:SAMPLE_CHARACTERS]))
    except InputError:
        return False


def _on_chosen(layout: Layout, options: Options, column: int) -> Iterator[str]:
    name, cells = layout.names[column], layout.opening_cells(column)
    serial = len(cells) > 2 and len(set(map(len, cells))) == 1 and all(map(str.isdigit, cells))
    coded = serial and (len(cells[0]) > 7 or any(re.match("0[0-9]{3}", cell) for cell in cells))
    if names_a(LABEL, name) or coded:
        yield f"Column {quoted(name)} looks like item codes or row numbers, not observations."
    elif any(column == forecaster.point for forecaster in forecasters(layout.header)):
        yield (
            f"Column {quoted(name)} looks like a forecast with an interval, but each row is read "
            "as one observation. For a table of each row, use --items in place of --data."
        )
    elif names_a(PERIOD, name) and len(layout.names) > 1 and not options.columns:
        yield f"Column {quoted(name)} looks like periods, not observations."
    elif len(layout.names) > 1 and not options.columns and column in _weight_like(layout):
        yield (
            f"Each cell of {quoted(name)} is read as one observation. If they are weights, write "
            f"the values beside them as plain numbers, and add {option('--weights', name)}."
        )


def _weight_like(layout: Layout) -> list[int]:
    return possible_weights(layout, COUNT, SHARE, PROBABILITY)


def _unused(layout: Layout, options: Options, choice: Choice) -> list[int]:
    used = {*choice.values, *choice.by, choice.weights, choice.periods, choice.levels}
    if options.per:
        used.add(choice.date)
    return [i for i in range(len(layout.names)) if i not in used]


def say_what_is_read(layout: Layout, options: Options, choice: Choice) -> None:
    """Say which columns and rows hold the observations if that was inferred, and what is left."""
    first, last = (quoted(layout.names[choice.values[i]]) for i in (0, -1))
    start = f" from row {layout.first_row} on" + ("" if layout.header else ", with no header")
    inferred = len(layout.names) > 1 and not (layout.header and options.columns)
    sentences = []
    if len(choice.values) > 1:
        role = "each row's observations" if choice.across else "one item each"
        where = start if layout.titles else ""
        count = counted(len(choice.values), "column")
        sentences.append(f"Reading {count}, {first} to {last},{where} as {role}.")
    elif inferred or layout.first_row > 1 + bool(layout.header):
        sentences.append(f"Reading column {first}{start}.")
    unused = [
        layout.names[i]
        for i in _unused(layout, options, choice)
        if any(layout.header[i : i + 1]) or layout.opening_cells(i)
    ]
    if unused:
        sentences.append(f"Columns not used: {listed(unused)}.")
    if sentences:
        hooks.note(" ".join(sentences))


def _repeated_period(layout: Layout, options: Options, choice: Choice) -> str | None:
    """Return a period, such as a week number, that has two rows in succession for one item."""
    unused = _unused(layout, options, choice)
    named = [i for i in columns_named(layout, PERIOD) if i in unused]
    if not named:
        return None
    # An unused column of items would explain it, and has a warning of its own.
    keys = [*choice.by, *choice.possible_keys]
    latest: dict[tuple[str, ...], list[str]] = {}
    for _, cells in layout.opening:
        if len(cells) > max(named + keys):
            item, period = tuple(cells[i] for i in keys), [cells[i] for i in named]
            if all(period) and latest.get(item) == period:
                return " ".join(period)
            latest[item] = period
    return None


def _spacing(cells: Cells, histories: Histories) -> periods.Spacing:
    """Where the dates could be read in two ways, only what holds for both is worth a warning."""
    dated, found = Dated(cells, histories), []
    # Only in a long file of many items does each have dates of its own.
    own_dates = bool(cells.choice.by) and not cells.choice.across
    names = list(histories.rows)[: None if own_dates else 1]
    orders = dates.possible_orders(dated.written) or ["dmy"]
    # The reading with the shorter span is the likelier, so its warning comes first.
    spans = {order: dated.read_as(order) or [0] for order in orders}
    for order in sorted(orders, key=lambda order: max(spans[order]) - min(spans[order])):
        if dated.read_as(order):
            days = {name: list(filter(None, dated.days(name))) for name in names}
            named = {name if own_dates else "": each for name, each in days.items() if each}
            found.append(periods.spacing(named))
    return min(found, key=lambda each: bool(each.warning), default=periods.Spacing(""))


def _has_dates_of_periods(layout: Layout, choice: Choice) -> bool:
    """Whether each observation has a date, and --per would be a right way to use it."""
    if choice.across:
        return all(dates.written_date(layout.names[i]) for i in choice.values)
    # Such rows are parts of one period's distribution, or of one season.
    parts = columns_named(layout, LEVEL) or any(layout.holds_periods(key) for key in choice.by)
    return choice.date is not None and not parts


def _on_rows(cells: Cells, histories: Histories, options: Options) -> Iterator[str]:
    """Yield warnings that the rows may not be one period each, or not the lead time's period."""
    layout, choice, unit = cells.layout, cells.choice, options.per
    if not options.per and choice.weights is None and choice.levels is None:
        period = None if choice.across else _repeated_period(layout, options, choice)
        if _has_dates_of_periods(layout, choice):
            spacing = _spacing(cells, histories)
            unit = spacing.unit
            if spacing.note:
                hooks.note(spacing.note)
            if spacing.warning:
                yield spacing.warning
        elif period and choice.date is None:
            yield (
                f"The period {quoted(period)} has several rows, and each is read as one "
                "observation. For demand a period, add them up first, and give each period "
                "without any a 0."
            )
    if choice.periods is not None and unit:
        name = layout.names[choice.periods]
        said = words(f"{name} {cells.spellings[choice.periods].unit}")
        for other in UNITS:
            if other != unit and re.search(f"{other}s?\\b", said):
                yield (
                    f"Column {quoted(name)} seems to count {other}s, but is read as a number of "
                    f"{unit}s. Convert it, or use --per {other}."
                )


def _on_unused(cells: Cells, options: Options, pooling: list[int]) -> Iterator[str]:
    layout, choice = cells.layout, cells.choice
    unused = _unused(layout, options, choice)[:COLUMNS_SAMPLED]
    unweighted = choice.weights is None and choice.levels is None and not choice.across
    weights = set()
    if unused and unweighted and not options.per:
        weights = {*_weight_like(layout), *columns_named(layout, PROBABILITY, COUNT)}
    for column in unused:
        name = layout.names[column]
        if unweighted and _holds_levels(layout, column):
            yield (
                f"Column {quoted(name)} looks like quantile levels, but each row is read as one "
                f"equally likely observation. To read quantiles, add {option('--levels', name)}."
            )
        elif column in weights:
            yield (
                f"Column {quoted(name)} is not used: each row counts once. If it says how often "
                f"each value occurs, add {option('--weights', name)}."
            )
        elif column in pooling:
            yield (
                f"Column {quoted(name)} names several items, and their rows are pooled. "
                f"For a table of each, add {option('--by', name)}."
            )


def _pooling(cells: Cells, histories: Histories) -> list[int]:
    """Return the unused columns of item names that vary within one history."""
    found = []
    for position in cells.choice.possible_keys:
        column = cells.columns[position]
        names = list(map(tidy, column.distinct))
        if any(len(set(column.at(rows, names)) - {""}) > 1 for rows in histories.rows.values()):
            found.append(position)
    return found


def warn_of_misreadings(opening: str, cells: Cells, histories: Histories, options: Options) -> None:
    """Warn of each sign that the rows or columns are something other than they were taken for."""
    layout, choice, pooling = cells.layout, cells.choice, _pooling(cells, histories)
    warnings: list[str] = []
    if len(choice.values) == 1 and not options.all_columns and not layout.is_list:
        warnings += _on_chosen(layout, options, choice.values[0])
    if not layout.header and len(layout.names) > 1 and _is_list(opening):
        warnings.append(
            "The file looks like one list of numbers. To read them all, leave --column out."
        )
    warnings += _on_rows(cells, histories, options)
    warnings += _on_unused(cells, options, pooling)
    for text in warnings:
        hooks.warning(text)
    side_by_side = len(choice.values) > 1 and choice.levels is None and not options.per
    if options.cycles and side_by_side and not options.paths:
        path = "column" if choice.across else "row"
        hooks.note(
            f"The periods are taken as independent. If each {path} is one sample path, add --paths "
            "to keep their dependence."
        )
