"""Student's t family."""

import math
from collections.abc import Hashable
from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType

from pwlgen.distributions.continuous.incomplete_beta import (
    exact_incomplete_beta,
    incomplete_beta,
    log_beta,
    sums_from_left,
)
from pwlgen.distributions.family import Family
from pwlgen.distributions.law import Continuous, Cut, Law
from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.numbers.decimals import exact_power, exact_square_root
from pwlgen.numbers.precision import LONGEST_FRACTION_BITS

HALF = Fraction(1, 2)


class StudentT(Family):
    """Student's t distribution, for demand with heavy tails on both sides.

    Density: proportional to (1 + t^2/df)^(-(df + 1)/2), where t = (x - location)/scale.

    Parameters, by name:
        df: The degrees of freedom, above 1 and up to 1,000,000.
        location, scale: 0 and 1 by default.
        mean, sd: In their place, if df > 2. `cv`, for sd/mean, may stand for the sd.

    Raises InputError for parameters that give no such distribution.

    >>> StudentT(df=4, location=50, scale=5).mean
    50.0
    """

    name = "student-t"
    aliases = ("t", "student", "studentst")
    forms = (("df", "location", "scale"), ("df", "mean", "sd"))
    defaults = MappingProxyType({"location": 0, "scale": 1})
    other_names = MappingProxyType({"nu": "df", "loc": "location"})
    positions = ("location", "mean")
    format_version = 2
    symmetric = True

    def standardise(self, df: Decimal, **given: Decimal) -> None:
        """Z is t/sqrt(df), whose density is proportional to (1 + z^2)^(-(df + 1)/2)."""
        self.require(1 < df <= 10**6, "df above 1, to have a mean, and up to 1,000,000")
        self.require(df > 2 or "scale" in given, "df > 2 to have an sd, or else location and scale")
        self.location, self.scale = given.values()
        self._df, self._square = Fraction(df), df - 2 if "sd" in given else df
        self.rational = self._df % 2 == 0
        self._root = exact_square_root(self._square)
        self.scale *= self._root or 1

    def irrational_factor(self, arithmetic: Arithmetic) -> Number | None:
        return None if self._root else arithmetic.sqrt(arithmetic.number(self._square))

    @property
    def standard_key(self) -> Hashable:
        return self.name, self._df

    def standard_variance(self, arithmetic: Arithmetic) -> Number:
        return arithmetic.number(1 / (self._df - 2)) if self._df > 2 else math.inf

    def law(self, arithmetic: Arithmetic) -> Law:
        a, shape = arithmetic, self._df / 2
        power, less_one = a.number(shape + HALF), a.number(self._df - 1)
        log_area = log_beta(a, shape, HALF)

        def at(z: Number) -> Cut:
            exact = a.fraction(z)
            values = None if exact is None else self._exact(exact)
            if values:
                return Cut(z, *map(a.number, values))
            square = z * z
            density = a.exp(-power * a.log1p(square) - log_area)
            outer, inner = 1 / (1 + square), square / (1 + square)
            if sums_from_left(a, HALF, shape, inner, outer):
                u = (1 + incomplete_beta(a, HALF, shape, inner, z * density)) / 2
            else:
                tail = incomplete_beta(a, shape, HALF, outer, abs(z) * density) / 2
                u = tail if z < 0 else 1 - tail
            return Cut(z, u, -(1 + square) * density / less_one, density)

        return Continuous(a, self.standard_mean, at, loss="symmetric")

    def _exact(self, z: Fraction) -> tuple[Fraction, Fraction, Fraction] | None:
        """For an even df, the formulas are fractions wherever 1 + z^2 is a square."""
        df, outer = self._df, 1 / (1 + z * z)
        density = exact_power(outer, (df + 1) / 2) if df <= LONGEST_FRACTION_BITS // 10 else None
        if not density:
            return None
        middle = z and exact_incomplete_beta(HALF, df / 2, 1 - outer)
        if middle is None:
            return None
        for k in range(df.numerator // 2):
            density *= (k + HALF) / max(k, 1)
        return (1 + (middle if z > 0 else -middle)) / 2, -density / outer / (df - 1), density
