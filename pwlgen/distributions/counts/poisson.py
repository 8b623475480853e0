"""The Poisson family."""

import math
from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType

from pwlgen.distributions.counts.count import MAX_SD, Count
from pwlgen.numbers.arithmetic import Arithmetic, Number


class Poisson(Count):
    """The Poisson distribution.

    Masses: P(k) = exp(-mean) mean^k / k!, for k = 0, 1, 2, ...

    Parameters, by name:
        mean: Above 0 and up to 100,000,000.
        shift: Added to every value, 0 by default.

    Raises InputError for parameters that give no such distribution.

    >>> Poisson(mean=16).sd
    4.0
    """

    name = "poisson"
    aliases = ("pois",)
    forms = (("mean",),)
    other_names = MappingProxyType(dict.fromkeys(("lambda", "lam", "mu", "rate"), "mean"))

    def standardise(self, mean: Decimal) -> None:
        self.require(0 < mean <= MAX_SD**2, f"a mean above 0 and up to {MAX_SD**2:,}")
        self.describe(Fraction(mean), Fraction(mean))
        self._top, self._bottom = mean.as_integer_ratio()

    @property
    def mode(self) -> int:
        return math.floor(self.count_mean)

    def growth(self, k: int) -> tuple[int, int]:
        return self._top, self._bottom * (k + 1)

    def log_mass(self, a: Arithmetic, k: int) -> Number:
        mean = a.number(self.count_mean)
        return k * a.log(mean) - mean - a.log_gamma(a.number(k + 1))
