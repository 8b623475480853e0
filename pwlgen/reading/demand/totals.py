"""Rows that sum up other rows, and so are no observations."""

import re
from collections.abc import Iterable, Iterator

from pwlgen import hooks
from pwlgen.errors import InputError, quoted
from pwlgen.reading.demand.roles import MONTH, PERIODS, words
from pwlgen.reading.text.sheet import Row, tidy

TOTAL = re.compile(
    r"\b(?:(?:grand|sub|sous|running) ?)?tota(?:l[se]?|al)\b"
    r"|\b(?:sum|somme|(?:zwischen|gesamt)?summe|gesamt(?:ergebnis)?)\b"
)
AVERAGE = re.compile(r"average|avg|mean")
STEMS = ("tota", "sum", "somme", "gesamt", "average", "avg", "mean")
QUALIFIER = re.compile(
    rf"(?:{'|'.join(PERIODS)})(?:ly|s)?|[a-z]{{0,2}}[0-9]+|{MONTH.pattern}"
    "|for|of|all|annual|ytd|sales|sold|units|qty|quantity|demand|orders|items"
)
"""Words that leave `Total` a total, where others may make it a product's name."""


def is_total(label: str, above: Iterable[str] = ()) -> bool:
    """`Total`, `Total Q1`, or `A Total` under a row of `A`; but not `Total Care Shampoo`."""
    rest, found = TOTAL.subn("", words(label), count=1)
    return bool(found) and (
        all(map(QUALIFIER.fullmatch, rest.split())) or rest.strip() in map(words, above)
    )


def refusal(number: int, label: str) -> InputError:
    return InputError(
        f"Row {number:,}, {quoted(tidy(label))}, sums up other rows and is not an observation. "
        "Remove it, and any like it."
    )


def may_hold_totals(text: str) -> bool:
    """A quick look that spares most files the slow one."""
    return any(map(text.lower().__contains__, STEMS))


def without_totals(rows: Iterable[Row]) -> Iterator[Row]:
    """The same rows, but an error at a total, or at the end if the last row is an average."""
    above: Row = (0, [])
    doubted = False
    for number, cells in rows:
        for cell in filter(may_hold_totals, cells) if may_hold_totals(" ".join(cells)) else ():
            if is_total(cell, above[1]):
                raise refusal(number, cell)
            if not doubted and (TOTAL.search(words(cell)) or AVERAGE.fullmatch(words(cell))):
                doubted = True
                hooks.note(
                    f"Row {number:,}, {quoted(tidy(cell))}, is read as an observation. "
                    "If it sums up other rows, remove it."
                )
        if any(cells):
            above = number, cells
        yield number, cells
    if AVERAGE.fullmatch(words(label := next(filter(tidy, above[1]), ""))):
        raise refusal(above[0], label)
