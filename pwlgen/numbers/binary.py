"""Decimals as binary floating point, rounded a chosen way. Relies on `decimals.exactly`."""

import math
from decimal import ROUND_FLOOR, Decimal
from typing import NamedTuple

from pwlgen.errors import InputError
from pwlgen.numbers.decimals import context


class Binary(NamedTuple):
    """A floating-point type: the bits of its significand, and the range of its exponent."""

    name: str
    bits: int
    min_exponent: int
    max_exponent: int
    digits: int
    """A decimal with more digits than these gains nothing when it is rounded to this type."""

    def spacing(self, value: float) -> float:
        """Return the distance from `value` to the next number of this type, away from zero."""
        return math.ldexp(1, max(math.frexp(value)[1], self.min_exponent) - self.bits)

    def nearest(self, value: Decimal) -> float:
        """Return the number of this type that is nearest to `value`."""
        double = float(value)
        spacing = self.spacing(double)
        return round(double / spacing) * spacing

    def text(self, value: float) -> str:
        """Return a literal that reads back as `value`."""
        return repr(value if self.bits == 53 else float(f"{value:.9g}"))

    def readings(self, value: float) -> tuple[Decimal, Decimal]:
        """Return a float's exact value as it is stored, and as it is printed."""
        return Decimal(value), Decimal(self.text(value))

    def down(self, limit: Decimal) -> float:
        """Return a number of this type that is at most `limit`, both as stored and as printed."""
        value = self.nearest(limit)
        while max(self.readings(value)) > limit:
            value -= self.spacing(value)
        return value

    def up(self, limit: Decimal) -> float:
        """Return a number of this type that is at least `limit`, both as stored and as printed."""
        return 0.0 - self.down(-limit)

    def check_range(self, value: Decimal | float) -> None:
        """Refuse a number that would overflow this type, or lose digits by underflow."""
        if value and not self.min_exponent <= math.frexp(value)[1] < self.max_exponent:
            raise InputError(
                f"{value:.2e} is outside the range of a {self.name}. Use a wider type, or rescale."
            )


class Spreadsheet(Binary):
    """The doubles that are written with 15 significant digits, which is all that a cell keeps."""

    def nearest(self, value: Decimal) -> float:
        return float(context(self.digits).plus(value))

    def down(self, limit: Decimal) -> float:
        value = context(self.digits, ROUND_FLOOR).plus(limit)
        while max(self.readings(float(value))) > limit:
            value = context(self.digits).next_minus(value)
        return float(value)


SPREADSHEET = Spreadsheet("spreadsheet's number", 53, -1021, 1024, 15)
DOUBLE = Binary("double", 53, -1021, 1024, 16)
SINGLE = Binary("float", 24, -125, 128, 8)
BINARIES = {binary.name: binary for binary in (DOUBLE, SINGLE)}
