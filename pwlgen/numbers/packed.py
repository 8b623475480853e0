"""Probabilities on the whole numbers, packed side by side into one long integer.

This is Kronecker substitution: the product of two such integers holds the convolution, and one
shift or mask rounds every mass at once, with no loop in Python.
"""

import struct
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import flint

_fmpz: Any = flint.fmpz


@lru_cache(maxsize=8)
def _many_ones(width: int, slots: int) -> Any:
    return _fmpz(int.from_bytes((1).to_bytes(width // 8, "little") * slots, "little"))


def _ones(width: int, slots: int) -> Any:
    """A 1 in each of so many slots of `width` bits."""
    more = 1 << slots.bit_length()
    return _many_ones(width, more) >> width * (more - slots)


class PackedMasses(NamedTuple):
    """Lower bounds of the masses of start, start + 1, ..., in units of 2^-bits.

    Each has a slot of 2 * bits, so that a product fits. `bits` is a multiple of 4, and at least 48.
    No mass is 1.
    """

    start: int
    packed: Any
    bits: int

    @classmethod
    def of(
        cls, values: Sequence[int], counts: Sequence[int], total: int, stride: int, bits: int
    ) -> "PackedMasses":
        """The masses count/total at stride * value, for rising values."""
        size = bits // 4
        slots = [bytes(size)] * ((values[-1] - values[0]) * stride + 1)
        for value, count in zip(values, counts, strict=True):
            slots[(value - values[0]) * stride] = ((count << bits) // total).to_bytes(
                size, "little"
            )
        return cls(values[0] * stride, _fmpz(int.from_bytes(b"".join(slots), "little")), bits)

    def times(self, other: "PackedMasses") -> "PackedMasses":
        """The masses of the total of two independent variables."""
        bits, width = self.bits, 2 * self.bits
        packed = self._upper_halves(self.packed * other.packed)
        empty = ((packed & -packed).bit_length() - 1) // width
        return PackedMasses(self.start + other.start + empty, packed >> empty * width, bits)

    def power(self, n: int) -> "PackedMasses":
        """The masses of the total of n independent copies."""
        if n == 1:
            return self
        half = self.power(n // 2)
        square = half.times(half)
        return square.times(self) if n % 2 else square

    def _upper_halves(self, packed: Any) -> Any:
        """Each slot divided by 2^bits, and rounded down."""
        bits, width = self.bits, 2 * self.bits
        ones = _ones(width, packed.bit_length() // width + 1)
        return (packed >> bits) & ((ones << bits) - ones)

    def rounded_counts(self, whole: int) -> tuple[int, Sequence[int], bool]:
        """The masses in units of 1/whole, when their running sums are rounded to the nearest.

        Returns the first value, the counts from there on, and whether every rounding is certain.
        One that is not goes up, as a tie does.
        """
        bits, width = self.bits, 2 * self.bits
        # Division by 2^width - 1 leaves in each slot the sum of the slots after it.
        beyond, held = divmod(self.packed, (_fmpz(1) << width) - 1)
        slots, slack = self.packed.bit_length() // width + 1, (1 << bits) - held
        ones = _ones(width, slots)
        lowest = beyond * whole + ones * ((1 << bits - 1) - 1)
        rounded = self._upper_halves(lowest)
        certain = rounded == self._upper_halves(lowest + ones * (slack * whole))
        counts = whole + (rounded << width) - rounded
        empty = ((counts & -counts).bit_length() - 1) // width
        counts >>= empty * width
        slots = counts.bit_length() // width + 1
        layout = struct.Struct("<" + f"Q{width // 8 - 8}x" * slots)
        listed = layout.unpack(int(counts).to_bytes(layout.size, "little"))
        return self.start + empty, listed, bool(certain)
