"""Reading a catalogue or a forecast: one distribution a row."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from pwlgen import hooks
from pwlgen.distributions import FAMILIES, family_named
from pwlgen.distributions.base import COMMON_NAMES, Distribution
from pwlgen.distributions.certain import certain_value
from pwlgen.distributions.continuous.normal import Normal
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.errors import InputError, quoted
from pwlgen.numbers.decimals import exactly
from pwlgen.reading.demand.amounts import is_missing
from pwlgen.reading.demand.faults import check_item_count, notes_on_success, together
from pwlgen.reading.demand.roles import ITEM, PERIOD, PERIODS, names_a, words
from pwlgen.reading.demand.totals import is_total
from pwlgen.reading.text import numerals
from pwlgen.reading.text.sheet import (
    Row,
    check_width,
    delimiters,
    is_decoration,
    listed,
    opening_rows,
    rows,
    tidy_name,
)
from pwlgen.reading.text.source import Source, named_in_errors, read_text

SYNONYMS = {
    "dist": re.compile("dist|distribution|family|dist(?:ribution)? (?:name|type)"),
    "mean": re.compile("(?:mean|average|avg|expected)(?: demand)?|demand mean"),
    "sd": re.compile("(?:demand )?(?:s ?d|std|std? ?dev|standard deviation)(?: demand)?"),
}
MEAN_IF_NO_OTHER = re.compile("forecast|demand")
NAME = re.compile("name|id|code|label")
ROWS_SEARCHED = 50


class Header(NamedTuple):
    delimiter: str
    row: int
    cells: list[str]
    keys: dict[int, str]
    """The columns that name the family or hold a parameter."""


def _keys(cells: list[str], parameters: set[str]) -> dict[int, str]:
    keys = {}
    for i, cell in enumerate(cells[:1000]):
        if known := [key for key, names in SYNONYMS.items() if names_a(names, cell)]:
            keys[i] = known[0]
        elif cell in parameters or cell.lower() in parameters:
            keys[i] = cell if cell in parameters else cell.lower()
    means = [i for i, cell in enumerate(cells[:1000]) if names_a(MEAN_IF_NO_OTHER, cell)]
    return keys if "mean" in keys.values() or len(means) != 1 else {**keys, means[0]: "mean"}


def _parameters_of(family: type[Distribution]) -> set[str]:
    own = {key for form in family.forms for key in form}
    return own.union(["variance"] * family.takes_variance, ["shift"] * (not family.positions))


def _columns_for(family: type[Distribution], filled: dict[int, str]) -> dict[int, str]:
    """Which parameter each column gives. Other names, such as `size`, only fill a gap."""
    own, names = _parameters_of(family), {**COMMON_NAMES, **family.other_names}
    direct = {i: key for i, key in filled.items() if key in own}
    if set(direct.values()) in map(set, family.forms):
        return direct
    renamed = {i: names.get(key, key.lower()) for i, key in filled.items()}
    return {i: key for i, key in renamed.items() if key in own}


def _find_header(text: str) -> Header:
    parameters = set(COMMON_NAMES).union(
        *({*_parameters_of(family), *family.other_names} for family in map(family_named, FAMILIES))
    )
    headers = [
        Header(delimiter, row, cells, _keys(cells, parameters))
        for delimiter in delimiters(text)
        for row, cells in opening_rows(text, delimiter, ROWS_SEARCHED)
        # Split at its spaces, any title could pass for a header.
        if len(delimiter) == 1 or not re.search("[,;]", "".join(cells))
    ]
    # An item named A, beside its numbers, does not head a column of the beta's a.
    headers = [
        header
        for header in headers
        if any(header.cells[i][1:] for i in header.keys)
        or not any(map(numerals.looks_numeric, header.cells[:1000]))
    ]
    best = max(headers, key=lambda header: len(header.keys), default=None)
    if best is None or not set(best.keys.values()) - {"dist"}:
        raise InputError(
            "No header row names the parameters. Name the columns item, dist, mean and sd, with "
            "one row for each item. For observations, use --data with --by or --all-columns."
        )
    seen: dict[str, int] = {}
    for i, key in best.keys.items():
        if (other := seen.setdefault(key, i)) != i:
            both = f"{quoted(best.cells[other])} and {quoted(best.cells[i])}"
            raise InputError(f"{both} both name the {key}. Rename one.")
    return best


def _body(text: str, header: Header) -> Iterator[Row]:
    width = len(header.cells)
    for number, cells in islice(rows(text, header.delimiter), header.row, None):
        if not is_decoration(cells):
            yield number, [*map(tidy_name, cells), *[""] * (width - len(cells))]


def _name_column(header: Header, body: list[Row]) -> int | None:
    others = {i: cell for i, cell in enumerate(header.cells) if i not in header.keys}
    named = {i: cell for i, cell in others.items() if names_a(PERIOD, cell)}
    # The week tells rows apart where the year does not.
    periods = sorted(named, key=lambda i: [p not in words(named[i]).split() for p in PERIODS])
    found = [i for role in (ITEM, NAME) for i, cell in others.items() if names_a(role, cell)]
    if found and not (periods and len(body) > 1 == len({cells[found[0]] for _, cells in body})):
        return found[0]
    if periods:
        return periods[0]
    if 0 in others and not all(numerals.looks_numeric(c[0]) or not c[0] for _, c in body):
        hooks.note(f"Reading column {quoted(others[0] or '1')} as the items' names.")
        return 0
    return None


def _member(family: type[Distribution], parameters: dict[str, Decimal]) -> Distribution:
    if (value := certain_value(family, parameters)) is not None:
        return Empirical([value])
    # A blank cell is a gap in the file, and no wish for the standard normal's 0 or 1.
    if family is Normal and len(parameters) < 2:
        raise InputError(
            "The normal distribution takes mean and sd. Fill both in, or name another family "
            "in a dist column or with --dist."
        )
    return family(**parameters)


class _Catalogue:
    def __init__(self, header: Header, default: type[Distribution], mark: str) -> None:
        self._header, self._default, self._mark = header, default, mark
        self._dist = next((i for i, key in header.keys.items() if key == "dist"), None)
        self.notes: dict[str, None] = {}

    def distribution(self, cells: list[str]) -> Distribution:
        header = self._header
        name = "" if self._dist is None else cells[self._dist]
        family = family_named(name) if name else self._default
        filled = {i: k for i, k in header.keys.items() if k != "dist" and not is_missing(cells[i])}
        columns = _columns_for(family, filled)
        parameters: dict[str, Decimal] = {}
        for i in filled:
            where = f"Column {quoted(header.cells[i])}"
            if (key := columns.get(i)) is None:
                self.notes[f"{where} is not used in {family.name} rows."] = None
            elif key in parameters:
                raise InputError(f"{where} gives the {key} a second time. Leave one blank.")
            else:
                text = numerals.normalised(cells[i])
                parameters[key] = numerals.read_number(text, self._mark, where)
        if "shift" in parameters:
            self.notes["Column 'shift' is added to the demand. If it is a label, rename it."] = None
        return _member(family, parameters)


def _items(
    text: str, default: type[Distribution], chosen_mark: str | None
) -> dict[str, Distribution]:
    header = _find_header(text)
    body = list(_body(text, header))
    if not body:
        raise InputError("There are no rows under the header. Add one for each item.")
    check_item_count(len(body))
    numeric = [i for i, key in header.keys.items() if key != "dist"]
    texts = [numerals.normalised(cells[i]) for _, cells in body for i in numeric]
    mark = numerals.decimal_mark(texts, header.delimiter, chosen_mark)
    catalogue, column = _Catalogue(header, default, mark), _name_column(header, body)
    items, faults = {}, []
    first_rows: dict[str, int] = {}
    for position, (number, cells) in enumerate(body, 1):
        name = str(position) if column is None else cells[column]
        try:
            check_width(number, cells, len(header.cells))
            if not name:
                raise InputError("The item has no name. Give it one.")
            if (first := first_rows.setdefault(name, number)) != number:
                raise InputError(f"Row {first:,} has the same name. Rename or remove one.")
            if is_total(name):
                raise InputError("This sums up other rows, and is no item. Remove or rename it.")
            items[name] = catalogue.distribution(cells)
        except InputError as error:
            cause = str(error).replace(f"Row {number:,} has more", "It has more")
            item = f", item {quoted(name)}" if name and column is not None else ""
            faults.append(f"Row {number:,}{item}: {cause}")
    if faults:
        raise together(faults)
    if ignored := [c for i, c in enumerate(header.cells) if c and i not in (column, *header.keys)]:
        hooks.note(f"Columns not used, as their names are unknown: {listed(ignored)}.")
    for message in catalogue.notes:
        hooks.note(message)
    if not chosen_mark and header.delimiter != "," and numerals.points_may_group(texts):
        hooks.note(numerals.POINTS_NOTE)
    return items


@exactly
def read_catalogue(
    source: Source, sheet: str | None, dist: str | None, decimal_mark: str | None
) -> dict[str, Distribution]:
    default = family_named(dist or Normal.name)
    with named_in_errors(source), notes_on_success():
        return _items(read_text(source, sheet, names=True), default, decimal_mark)
