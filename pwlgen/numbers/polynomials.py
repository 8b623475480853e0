"""Polynomials in FLINT, which do the work of totals and grids on thousands of values at once.

If the coefficient of x^k is the mass of k, the law of a sum of independent variables is the product
of their polynomials. A `Series` does that exactly, and `PackedMasses` much faster to a fixed number
of bits. A `Taylor` polynomial gives a smooth function at many evenly spaced points.
"""

import struct
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import compress
from typing import Any, NamedTuple, TypeVar

import flint

from pwlgen.numbers.arithmetic import Number
from pwlgen.numbers.precision import TAYLOR_BITS

_flint: Any = flint

TERMS = 20
"""Of a Taylor polynomial."""


class Series(NamedTuple):
    """x^start * polynomial / total."""

    start: int
    polynomial: Any
    total: int

    @classmethod
    def of(cls, values: Sequence[int], counts: Sequence[int], total: int, stride: int) -> "Series":
        """The sum of count/total * x^(stride * value), for rising values."""
        coefficients = [0] * ((values[-1] - values[0]) * stride + 1)
        for value, count in zip(values, counts, strict=True):
            coefficients[(value - values[0]) * stride] = count
        return cls(values[0] * stride, _flint.fmpz_poly(coefficients), total)

    def times(self, other: "Series") -> "Series":
        """Return the product, which is the law of the sum of two independent variables."""
        product = self.polynomial * other.polynomial
        return Series(self.start + other.start, product, self.total * other.total)

    def terms(self) -> tuple[list[int], list[int], int]:
        """Return the exponents that have a coefficient, those coefficients, and the total."""
        counts = list(map(int, self.polynomial.coeffs()))
        values = compress(range(self.start, self.start + len(counts)), counts)
        return list(values), list(filter(None, counts)), self.total

    def below(self, size: int) -> "Series":
        """Return the terms whose exponents are below `size`."""
        return self._replace(polynomial=self.polynomial.truncate(size - self.start))

    def signs(self) -> "Series":
        """With 1 for every coefficient but zero."""
        signs = [int(count != 0) for count in self.polynomial.coeffs()]
        return Series(self.start, _flint.fmpz_poly(signs), 1)

    def rounded_down(self, bits: int) -> "Series":
        """Return the series over a total of at most 2^bits, each coefficient rounded down."""
        if self.total <= 1 << bits:
            return self
        total = _flint.fmpz(self.total)
        counts = [(count << bits) // total for count in self.polynomial.coeffs()]
        lost = next(compress(range(len(counts)), counts))
        return Series(self.start + lost, _flint.fmpz_poly(counts[lost:]), 1 << bits)


@lru_cache(maxsize=8)
def _many_ones(width: int, slots: int) -> Any:
    return _flint.fmpz(int.from_bytes((1).to_bytes(width // 8, "little") * slots, "little"))


def _ones(width: int, slots: int) -> Any:
    """A 1 in each of so many slots of `width` bits."""
    more = 1 << slots.bit_length()
    return _many_ones(width, more) >> width * (more - slots)


class PackedMasses(NamedTuple):
    """Lower bounds of the masses of start, start + 1, ..., in units of 2^-bits.

    Each has a slot of 2 * bits, so that a product fits. `bits` is a multiple of 4, and at least 48.
    No mass is 1.

    This is Kronecker substitution: the product of two such integers holds the convolution, and one
    shift or mask rounds every mass at once, with no loop in Python.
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
        return cls(values[0] * stride, _flint.fmpz(int.from_bytes(b"".join(slots), "little")), bits)

    def times(self, other: "PackedMasses") -> "PackedMasses":
        """The masses of the total of two independent variables."""
        bits, width = self.bits, 2 * self.bits
        packed = self._upper_halves(self.packed * other.packed)
        empty = ((packed & -packed).bit_length() - 1) // width
        return PackedMasses(self.start + other.start + empty, packed >> empty * width, bits)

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
        beyond, held = divmod(self.packed, (_flint.fmpz(1) << width) - 1)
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


Factor = TypeVar("Factor", Series, PackedMasses)


def product(
    powers: Sequence[tuple[Factor, int]], shorten: Callable[[Factor], Factor] = lambda whole: whole
) -> Factor:
    """Return the product of each factor to its power, with `shorten` applied at every step."""

    def power(factor: Factor, n: int) -> Factor:
        if n == 1:
            return shorten(factor)
        half = power(factor, n // 2)
        square = shorten(half.times(half))
        return shorten(square.times(factor)) if n % 2 else square

    factors = [power(*pair) for pair in powers]
    # First in, first out, so that factors of like size meet.
    while len(factors) > 1:
        factors.append(shorten(factors.pop(0).times(factors.pop(0))))
    return factors[0]


class Taylor(NamedTuple):
    """A function of t from -radius to radius, which is within `doubt` of a polynomial.

    Use it inside `balls.rigorous`.
    """

    polynomial: Any
    doubt: Any
    radius: int

    @classmethod
    def of_exponential(
        cls, exponent: Callable[[Any], Any], centre: Number, stride: Number, radius: int
    ) -> "Taylor":
        """exp(exponent(centre + t * stride) - exponent(centre)), with Lagrange's remainder.

        `exponent` may use the operators and the method `log`.
        """
        around = centre + stride * _flint.arb(0, radius)
        previous, _flint.ctx.cap = _flint.ctx.cap, TERMS + 1
        try:
            near, anywhere = (
                (exponent(_flint.arb_series([point, stride])) - exponent(centre)).exp()
                for point in (centre, around)
            )
        finally:
            _flint.ctx.cap = previous
        remainder = abs(anywhere[TERMS]) * radius**TERMS
        return cls(_flint.arb_poly(near.coeffs()[:TERMS]), remainder, radius)

    def integral(self, factor: Number, constant: Number) -> "Taylor":
        """constant + factor * (the integral from 0 to t)."""
        polynomial = self.polynomial.integral() * factor + constant
        return Taylor(polynomial, self.doubt * abs(factor) * self.radius, self.radius)

    def increments(self) -> tuple[list[Any], int] | None:
        """f(t + 1) - f(t) for each whole t from -radius to radius - 1, and a bound on their error.

        All are whole numbers of units of 2^-TAYLOR_BITS. None if the error is 1 or more.
        """
        scaled = self.polynomial * _flint.arb(2) ** TAYLOR_BITS
        doubt = _flint.arb(0)
        for coefficient in reversed(scaled.coeffs()):
            doubt = doubt * self.radius + coefficient.rad() + 1
        doubt = 2 * (doubt + self.doubt * 2**TAYLOR_BITS)
        if not doubt < 2**TAYLOR_BITS:
            return None
        whole = _flint.fmpz_poly([_floor(c.mid()) for c in scaled.coeffs()])
        difference = whole(_flint.fmpz_poly([1, 1])) - whole
        return list(map(difference, range(-self.radius, self.radius))), _floor(doubt.upper()) + 1


def _floor(exact: Any) -> Any:
    mantissa, exponent = exact.man_exp()
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent
