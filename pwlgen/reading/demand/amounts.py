"""Cells of observations: missing values, accountants' brackets, currency signs and units."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from pwlgen.errors import InputError, quoted
from pwlgen.numbers.decimals import NUMBER, ZERO
from pwlgen.reading.demand.roles import MONTH
from pwlgen.reading.text import numerals

MISSING = frozenset(("", "na", "n/a", "#n/a", "<na>", "n.a.", "nan", "null"))
SIGNS = "$\xa2-\xa5\u20a0-\u20bf"
CURRENCY = rf"[A-Z]{{0,2}}[{SIGNS}]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN"
AMOUNT = re.compile(
    rf"(?P<open>\()?(?P<sign>[+-])?(?:(?P<before>{CURRENCY}) *)?(?P<inner>\()?"
    r"(?P<number>[+-]?[0-9.,](?:[0-9.,' ]*[0-9])?(?:[eE][+-]?[0-9]+)?) *(?P<early>\))? *"
    rf"(?P<after>[%{SIGNS}]|[^\W\d_]+(?:/[^\W\d_]+|\.)?)?(?P<close>\))?"
)
NO_UNIT = re.compile(rf"(?i:{MONTH.pattern})|[A-KM-Zk]|bn|mn")
"""`6 Jan` is a date, `10A` a code, and `5k` is not 5."""
DASH = re.compile(rf"(?:{CURRENCY})? *- *[{SIGNS}]?")


class Amount(NamedTuple):
    number: str
    unit: str


def is_missing(cell: str) -> bool:
    return numerals.normalised(cell).lower() in MISSING


def amount(cell: str) -> Amount | None:
    """The cell's number, as plain text, and its unit; None if it is no number."""
    if numerals.looks_numeric(text := numerals.normalised(cell)):
        return Amount(text, "")
    if len(text) > 100 or not (match := AMOUNT.fullmatch(text)):
        return None
    opened, closed = text.count("("), text.count(")")
    number = "-" * opened + (match["sign"] or "") + match["number"]
    unit = (match["before"] or "") + (match["after"] or "")
    if opened != closed or not numerals.looks_numeric(number) or NO_UNIT.fullmatch(unit):
        return None
    return Amount(number, unit)


def unit_key(unit: str) -> str:
    """The same for `1 Unit` and `2 units`, but not for `m` and `ms`, or `mg` and `Mg`."""
    return re.sub(r"(?<=..)(?:es|s|e)?\.?$", "", unit.lower()) if len(unit) > 2 else unit


def commonest_unit(cells: Iterable[str]) -> tuple[str, int]:
    units = Counter(unit_key(found.unit) for found in map(amount, cells) if found)
    return units.most_common(1)[0] if units else ("", 0)


class Spellings:
    """The distinct cells of one column. Each is read once."""

    def __init__(self, cells: list[str]) -> None:
        self.numbers: list[Decimal] = []
        """One for each of `cells`, once they are read."""
        self.faults: dict[str, str] = {}
        self.missing: set[str] = set()
        self.unit = ""
        self.cells = self.texts = cells
        if not all(map(NUMBER.fullmatch, cells)):
            self._strip(cells)

    def _strip(self, cells: list[str]) -> None:
        found: dict[str, Amount] = {}
        for cell in cells:
            if parts := amount(cell):
                found[cell] = parts
            elif is_missing(cell):
                self.missing.add(cell)
            elif DASH.fullmatch(text := numerals.normalised(cell)):
                self.faults[cell] = (
                    f": {quoted(text)} may mean zero or a missing value. Write 0, or leave a blank."
                )
            else:
                self.faults[cell] = f": {numerals.why_no_number(text)}"
        units = Counter(parts.unit for parts in found.values())
        self.unit = max(units, key=units.__getitem__, default="")
        if others := {unit for unit in units if unit_key(unit) != unit_key(self.unit)}:
            example = next(cell for cell, parts in found.items() if parts.unit == self.unit)
            for cell in [cell for cell, parts in found.items() if parts.unit in others]:
                del found[cell]
                self.faults[cell] = (
                    f": {quoted(cell.strip())} is not in the unit of {quoted(example.strip())}. "
                    "Write them all one way."
                )
        self.cells, self.texts = list(found), [parts.number for parts in found.values()]

    def read(self, mark: str) -> None:
        plain = mark == "." and numerals.read_plain_numbers(self.texts)
        self.numbers = plain or [
            self._number(cell, text, mark)
            for cell, text in zip(self.cells, self.texts, strict=True)
        ]

    def _number(self, cell: str, text: str, mark: str) -> Decimal:
        try:
            return numerals.read_number(text, mark, "")
        except InputError as error:
            self.faults[cell] = str(error)
            return ZERO

    def of(self, cells: Sequence[str]) -> Sequence[Decimal | None]:
        """The numbers of a column that has these spellings; None where one is missing."""
        if len(cells) == len(self.cells):
            return self.numbers
        return list(map(dict(zip(self.cells, self.numbers, strict=True)).get, cells))
