"""How many digits someone's numbers were typed with.

A short number among long ones may have lost its trailing zeros, so it is held to the column's usual
precision. A column has a fixed count of digits, of decimals, or (in a spreadsheet) of characters,
and a number that is full by any of these counts is held to its own last place.
"""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from pwlgen.numbers.decimals import digit_count, power_of_ten

# A column of numbers as short as 0.25 says nothing of its precision.
TELLING_DIGITS = 3


class Precision(NamedTuple):
    """The length of a written number, counted in each of the three ways."""

    digits: int
    decimals: int
    characters: int

    @classmethod
    def of(cls, value: Decimal) -> "Precision":
        digits = digit_count(value)
        decimals = digits - 1 - value.adjusted()
        # Spreadsheets write very small numbers with an exponent of four characters.
        written = digits + 4 if value.adjusted() < -4 else max(digits, decimals + 1)
        return cls(digits, decimals, written + (value < 0))

    @classmethod
    def usual(cls, values: Iterable[Decimal]) -> "Precision":
        """Return the upper median of each count."""
        counts = [cls.of(value) for value in values if value] or [cls(1, 0, 1)]
        return cls(*(sorted(count)[len(counts) // 2] for count in zip(*counts, strict=True)))

    def unit(self, value: Decimal) -> Decimal:
        """Return one unit in the last place that a number in such a column is held to."""
        if not value:
            return power_of_ten(min(-self.decimals, 0))
        own = Precision.of(value)
        dropped = max(0, min(usual - count for usual, count in zip(self, own, strict=True)))
        return power_of_ten(-own.decimals - dropped)


def column_precisions(columns: dict[str, list[Decimal]]) -> dict[str, Precision]:
    """Return each column's usual precision, or the table's where a column tells nothing."""
    telling = {
        name: values
        for name, values in columns.items()
        if any(digit_count(value) >= TELLING_DIGITS for value in values)
    }
    overall = Precision.usual(v for values in (telling or columns).values() for v in values)
    return {
        name: Precision.usual(telling[name]) if name in telling else overall for name in columns
    }
