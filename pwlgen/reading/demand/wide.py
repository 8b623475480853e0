"""Which of a wide file's columns hold observations, as their headers show.

Periods have headers that form one series, such as Jan to Dec, w1 to w52, or dates.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from pwlgen import hooks
from pwlgen.errors import InputError, listed, quoted
from pwlgen.numbers.decimals import NUMBER
from pwlgen.reading.demand.amounts import amount, is_missing
from pwlgen.reading.demand.dates import MONTHS, WEEKDAY, written_date
from pwlgen.reading.demand.layout import Layout
from pwlgen.reading.demand.quantile_names import forecasters
from pwlgen.reading.demand.roles import ATTRIBUTE, LABEL, PERIOD, names_a, words
from pwlgen.reading.demand.total_rows import AVERAGE, is_total
from pwlgen.reading.text.numerals import looks_numeric, normalised
from pwlgen.reading.text.sheet import UNCALCULATED, name_key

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
