"""The uniform family."""

from decimal import Decimal
from types import MappingProxyType

from pwlgen.distributions.family import Family
from pwlgen.distributions.law import Continuous, Cut, Law
from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.numbers.decimals import ONE


class Uniform(Family):
    """The uniform distribution.

    Density: 1/(high - low), from low to high.

    Parameters, by name:
        low, high: The ends.
        mean, sd: In their place. `cv`, for sd/mean, may stand for the sd.

    Raises InputError for parameters that give no such distribution.

    >>> Uniform(low=10, high=30).mean
    20.0
    """

    name = "uniform"
    aliases = ("unif",)
    forms = (("low", "high"), ("mean", "sd"))
    other_names = MappingProxyType({"a": "low", "b": "high"})
    positions = ("low", "high", "mean")
    rational = True
    symmetric = one_shape = True
    standard_support = (Decimal(-1), ONE)

    def standardise(self, **given: Decimal) -> None:
        if "sd" in given:
            self.location, self.scale = given["mean"], given["sd"]
        else:
            self.require(given["low"] < given["high"], "low < high")
            self.scale = (given["high"] - given["low"]) * Decimal("0.5")
            self.location = given["low"] + self.scale

    def irrational_factor(self, arithmetic: Arithmetic) -> Number | None:
        return arithmetic.sqrt(arithmetic.number(3)) if "sd" in self._parameters else None

    def standard_variance(self, arithmetic: Arithmetic) -> Number:
        return arithmetic.ratio(1, 3)

    def law(self, arithmetic: Arithmetic) -> Law:
        half = arithmetic.ratio(1, 2)

        def at(x: Number) -> Cut:
            return Cut(x, (x + 1) / 2, (x * x - 1) / 4, half)

        return Continuous(arithmetic, self.standard_mean, at, loss="symmetric", low=-1, high=1)

    def guess(self, regions: int, count: int) -> list[float]:
        return [2 * i / regions - 1 for i in range(1, count + 1)]
