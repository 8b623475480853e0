"""The normal family."""

import math
from decimal import Decimal
from statistics import NormalDist
from types import MappingProxyType

from pwlgen.distributions.family import Family
from pwlgen.distributions.law import Continuous, Cut, Law
from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.numbers.decimals import ONE, exact_square_root


class Normal(Family):
    """The normal distribution.

    Density: exp(-z^2/2) / (sd sqrt(2 pi)), where z = (x - mean)/sd.

    Parameters, by name:
        mean: 0 by default.
        sd: 1 by default. `variance`, or `cv` for sd/mean, may stand for it.

    Raises InputError for parameters that give no such distribution.

    >>> Normal(mean=100, cv=0.2)
    <normal(mean=100 sd=20)>
    """

    name = "normal"
    aliases = ("norm", "gaussian")
    forms = (("mean", "sd"),)
    defaults = MappingProxyType({"mean": 0, "sd": 1})
    takes_variance = True
    other_names = MappingProxyType({"mu": "mean", "loc": "mean", "sigma": "sd", "scale": "sd"})
    positions = ("mean",)
    symmetric = one_shape = True
    noise_bits = 6

    def standardise(self, mean: Decimal, **spread: Decimal) -> None:
        self._sd = spread.get("sd") or exact_square_root(spread["variance"])
        self.location, self.scale = mean, self._sd or ONE

    def irrational_factor(self, arithmetic: Arithmetic) -> Number | None:
        if self._sd:
            return None
        return arithmetic.sqrt(arithmetic.number(self._parameters["variance"]))

    def standard_variance(self, arithmetic: Arithmetic) -> Number:
        return arithmetic.number(1)

    def law(self, arithmetic: Arithmetic) -> Law:
        erfc, exp, half = arithmetic.erfc, arithmetic.exp, arithmetic.ratio(1, 2)
        slant, peak = -arithmetic.sqrt(half), arithmetic.sqrt(half / arithmetic.pi)

        def at(x: Number) -> Cut:
            t = x * slant
            density = exp(-t * t) * peak
            return Cut(x, erfc(t) * half, -density, density)

        return Continuous(arithmetic, self.standard_mean, at, loss="symmetric")

    def guess(self, regions: int, count: int) -> list[float]:
        # Boundaries spread like the square root of the density; the offsets fit the tails.
        quantile = NormalDist(0, math.sqrt(2)).inv_cdf
        return [quantile((i + 0.15) / (regions + 0.3)) for i in range(1, count + 1)]
