"""Finding the bad cells in a file of observations, and the items that they spoil."""

from collections import Counter
from collections.abc import Callable, Iterator
from heapq import merge

from pwlgen.errors import InputError, quoted
from pwlgen.reading.demand.cells import Cells
from pwlgen.reading.demand.dates import written_date
from pwlgen.reading.text.numerals import why_no_number
from pwlgen.reading.text.sheet import UNCALCULATED, tidy

NO_ITEM = "the item has no name. Fill it in on every row."
NO_WEIGHT = "the weight is missing. Fill it in, with 0 if need be."
NO_DATE = "the date is missing. Fill it in on every row."
NEGATIVE = "the weight is negative. Correct it."


def _date_fault(cell: str) -> str:
    if not tidy(cell):
        return NO_DATE
    return f"{quoted(tidy(cell))} is not a date. Write it like 2025-03-01."


def _bad_cells(cells: Cells, *, need_dates: bool) -> dict[int, dict[str, str]]:
    """Return, for each column, what is wrong with which of its distinct cells."""
    choice, columns = cells.choice, cells.columns
    bad = {i: dict(spellings.faults) for i, spellings in cells.spellings.items()}
    for key in choice.by:
        bad[key] = {cell: NO_ITEM for cell in columns[key].distinct if not tidy(cell)}
        if UNCALCULATED in columns[key].distinct:
            bad[key][UNCALCULATED] = why_no_number(UNCALCULATED)
    if choice.weights is not None:
        weights = cells.spellings[choice.weights]
        bad[choice.weights] |= dict.fromkeys(weights.negative, NEGATIVE)
        bad[choice.weights] |= dict.fromkeys(weights.missing, NO_WEIGHT)
    if need_dates and choice.date is not None:
        undated = (cell for cell in columns[choice.date].distinct if not written_date(cell))
        bad[choice.date] = {cell: _date_fault(cell) for cell in undated}
    return bad


def _located(cells: Cells, column: int, faults: dict[str, str]) -> Iterator[tuple[int, int, str]]:
    for row in cells.columns[column].rows_holding(faults):
        fault = faults[cells.columns[column][row]]
        if fault not in (NO_ITEM, NO_WEIGHT, NO_DATE) or cells.has_observation(row):
            yield row, column, fault


def _message(cells: Cells, row: int, column: int, fault: str) -> str:
    layout, number = cells.layout, cells.row_numbers[row]
    if layout.is_list:
        return f"Number {number:,} of the list: {fault}"
    if not layout.header and row == 0 and cells.columns[column][row][:1].isalpha():
        fault += " If it is a header, give it to --column."
    return f"Row {number:,}, column {quoted(layout.names[column])}: {fault}"


def errors_by_item(
    cells: Cells, item_at: Callable[[int, int], str], *, need_dates: bool
) -> dict[str, InputError]:
    """Return an error for each item that has bad cells, which names the first and counts the rest.

    `item_at(row, column)` is the item that a cell belongs to. A bad cell that belongs to no one
    item could spoil any, so its error is raised.
    """
    bad = _bad_cells(cells, need_dates=need_dates)
    messages: dict[str, str] = {}
    times: Counter[str] = Counter()
    for row, column, fault in merge(*(_located(cells, i, bad[i]) for i in bad if bad[i])):
        name = item_at(row, column)
        times[name] += 1
        if name not in messages:
            messages[name] = _message(cells, row, column, fault)
    for name in messages:
        if times[name] > 1:
            messages[name] += f" Bad cells after it: {times[name] - 1:,}."
    if "" in messages:
        raise InputError(messages[""])
    return {name: InputError(message) for name, message in messages.items()}
