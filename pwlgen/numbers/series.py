"""Power series with whole coefficients over one denominator, multiplied by FLINT."""

from collections.abc import Callable, Sequence
from itertools import compress
from typing import Any, NamedTuple

import flint

_flint: Any = flint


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


def product(powers: list[tuple[Series, int]], shorten: Callable[[Series], Series]) -> Series:
    """Of each series to its power, with `shorten` applied at every step."""

    def power(series: Series, n: int) -> Series:
        if n == 1:
            return shorten(series)
        half = power(series, n // 2)
        square = shorten(half.times(half))
        return shorten(square.times(series)) if n % 2 else square

    factors = [power(*pair) for pair in powers]
    # First in, first out, so that factors of like size meet.
    while len(factors) > 1:
        factors.append(shorten(factors.pop(0).times(factors.pop(0))))
    return factors[0]
