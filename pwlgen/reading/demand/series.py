"""Headers that form one series of periods, such as Jan to Dec, w1 to w52, or dates."""

import re
from collections.abc import Iterable, Sequence

from pwlgen.reading.demand.dates import MONTHS, WEEKDAY, written_date
from pwlgen.reading.text.numerals import looks_numeric, normalised
from pwlgen.reading.text.sheet import name_key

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
