"""The upper envelope of some lines, which is what a bound is: the maximum of its lines."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from pwlgen.errors import InputError, quoted
from pwlgen.numbers.decimals import exactly

Line = tuple[Decimal, Decimal]
"""A slope and an intercept."""
FloatLine = tuple[float, float]
Ratio = tuple[Decimal, Decimal]
"""A numerator and a positive denominator."""


def envelope(lines: Iterable[Line]) -> tuple[list[Line], list[Ratio]]:
    """Return the lines that are the highest somewhere, from left to right, and where they meet.

    The result is exact under `decimals.exactly`.
    """
    kept: list[Line] = []
    for slope, intercept in dict(sorted(lines)).items():
        while len(kept) > 1:
            (s, c), (t, d) = kept[-2:]
            if (c - d) * (slope - t) < (d - intercept) * (t - s):
                break
            kept.pop()
        kept.append((slope, intercept))
    return kept, [(c - d, t - s) for (s, c), (t, d) in pairwise(kept)]


class Curve:
    """The envelope of lines in floats, as a function of x.

    `lines[i]` is the highest between `corners[i - 1]` and `corners[i]`.
    """

    @exactly
    def __init__(self, lines: Iterable[FloatLine]) -> None:
        highest, corners = envelope((Decimal(s), Decimal(c)) for s, c in lines)
        self.lines = [(float(s), float(c)) for s, c in highest]
        self.corners = [Fraction(top) / Fraction(bottom) for top, bottom in corners]
        self._float_corners = list(map(float, self.corners))

    def line_at(self, x: Fraction) -> FloatLine:
        """Return the line that is the highest at x."""
        return self.lines[bisect_left(self.corners, x)]

    def heights(self, xs: list[Any]) -> list[float]:
        """Return the curve's value at each of a user's numbers."""
        return list(map(self._height, xs))

    def _height(self, number: Any) -> float:
        try:
            x = float(number)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"x: {quoted(str(number))} is not a number. For a model's variable, use "
                "constraints."
            ) from None
        slope, intercept = self.lines[bisect_left(self._float_corners, x)]
        return intercept if math.isinf(x) and not slope else slope * x + intercept
