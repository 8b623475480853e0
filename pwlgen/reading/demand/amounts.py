"""Cells of observations: missing values, accountants' brackets, currency signs and units."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from pwlgen.errors import InputError, quoted
from pwlgen.numbers.decimals import NUMBER, SMALLEST, ZERO
from pwlgen.reading.demand.roles import MONTH
from pwlgen.reading.text import numerals

MISSING = frozenset(("", "na", "n/a", "#n/a", "<na>", "n.a.", "nan", "null"))
SIGNS = "$\xa2-\xa5\u20a0-\u20bf"
CURRENCY = rf"[A-Z]{{0,2}}[{SIGNS}]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN"
AMOUNT = re.compile(
    rf"(?P<open>\()?(?P<sign>[+-])?(?:(?P<before>{CURRENCY}) *)?(?P<inner>\()?"
    r"(?P<number>[+-]?[0-9.,](?:[0-9.,' ]*[0-9])?(?:[eE][+-]?[0-9]+)?)"
    r"(?P<minus>-(?!\S))? *(?P<early>\))? *"
    rf"(?P<after>[%{SIGNS}]|[^\W\d_]+(?:/[^\W\d_]+|\.)?)?(?P<close>\))?"
)
NO_UNIT = re.compile(rf"(?i:{MONTH.pattern})|[A-KM-Zk]|bn|mn")
"""`6 Jan` is a date, `10A` a code, and `5k` is not 5."""
TINY = re.compile(r"[0-9]+(?:\.[0-9]*)?[eE]-[0-9]+")
DASH = re.compile(rf"(?:{CURRENCY})? *- *[{SIGNS}]?")


class Amount(NamedTuple):
    """A number as plain text, and the currency or unit that stood beside it."""

    number: str
    unit: str


def is_missing(cell: str) -> bool:
    """Tell whether a cell is blank, or says that there is no value."""
    return numerals.normalised(cell).lower() in MISSING


def amount(cell: str) -> Amount | None:
    """Return the cell's number and unit, or None if it holds no number. `(5)` and `5-` are -5."""
    text = numerals.normalised(cell)
    if numerals.looks_numeric(text):
        return Amount(text, "")
    match = AMOUNT.fullmatch(text) if len(text) <= 100 else None
    if not match:
        return None
    opened, closed = text.count("("), text.count(")")
    number = (
        ("-" if opened else "") + (match["sign"] or "") + (match["minus"] or "") + match["number"]
    )
    unit = (match["before"] or "") + (match["after"] or "")
    if not opened == closed < 2 or not numerals.looks_numeric(number) or NO_UNIT.fullmatch(unit):
        return None
    return Amount(number, unit)


def unit_key(unit: str) -> str:
    """Return the same for `1 Unit` and `2 units`, but not for `m` and `ms`, or `mg` and `Mg`."""
    return re.sub(r"(?<=..)(?:es|s|e)?\.?$", "", unit.lower()) if len(unit) > 2 else unit


def commonest_unit(cells: Iterable[str]) -> tuple[str, int]:
    """Return the key of the unit that most cells have, and how many have it."""
    units = Counter(unit_key(found.unit) for found in map(amount, cells) if found)
    return units.most_common(1)[0] if units else ("", 0)


class Spellings:
    """The distinct cells of one column of numbers. Each is read once.

    `texts` are the numbers without their common `unit`. `faults` says what is wrong with a cell.
    `weights` that are too small to hold, as in the tail of a computed pmf, are zero.
    """

    def __init__(self, cells: list[str], *, weights: bool = False) -> None:
        self._weights = weights
        self.faults: dict[str, str] = {}
        self.missing: set[str] = set()
        self.unit = ""
        self._all = self._numeric = self.texts = cells
        self._numbers: Sequence[Decimal | None] = []
        if not all(map(NUMBER.fullmatch, cells)):
            self._strip(cells)

    def _strip(self, cells: list[str]) -> None:
        found: dict[str, Amount] = {}
        for cell in cells:
            parts, text = amount(cell), numerals.normalised(cell)
            if parts:
                found[cell] = parts
            elif is_missing(cell):
                self.missing.add(cell)
            elif len(text) < 100 and DASH.fullmatch(text):
                self.faults[cell] = (
                    f"{quoted(text)} may mean zero or a missing value. Write 0, or leave a blank."
                )
            else:
                self.faults[cell] = numerals.why_no_number(text)
        units = Counter(parts.unit for parts in found.values())
        self.unit = max(units, key=units.__getitem__, default="")
        others = {unit for unit in units if unit_key(unit) != unit_key(self.unit)}
        example = next((cell for cell, parts in found.items() if parts.unit == self.unit), "")
        for cell in [cell for cell, parts in found.items() if parts.unit in others]:
            del found[cell]
            self.faults[cell] = (
                f"{quoted(cell.strip())} is not in the unit of {quoted(example.strip())}. "
                "Write them all one way."
            )
        self._numeric, self.texts = list(found), [parts.number for parts in found.values()]

    def read(self, mark: str, blank: Decimal | None) -> Sequence[Decimal | None]:
        """Return the number in each cell, with `blank` where it is missing and None where bad."""
        plain = numerals.read_plain_numbers(self.texts) if mark == "." else None
        self._numbers = plain or [
            self._number(cell, text, mark)
            for cell, text in zip(self._numeric, self.texts, strict=True)
        ]
        if len(self._numeric) == len(self._all):
            return self._numbers
        number_in = dict(zip(self._numeric, self._numbers, strict=True))
        return list(map((dict.fromkeys(self.missing, blank) | number_in).get, self._all))

    def _number(self, cell: str, text: str, mark: str) -> Decimal | None:
        plain = text.replace(mark, ".")
        if self._weights and TINY.fullmatch(plain) and float(plain) < float(SMALLEST):
            return ZERO
        try:
            return numerals.read_number(text, mark, "")
        except InputError as error:
            self.faults[cell] = str(error).lstrip(": ")
            return None

    @property
    def negative(self) -> list[str]:
        """The cells whose numbers, once read, are below zero."""
        pairs = zip(self._numeric, self._numbers, strict=True)
        return [cell for cell, number in pairs if number and number < 0]
