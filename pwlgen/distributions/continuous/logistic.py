"""The logistic family."""

from decimal import Decimal
from types import MappingProxyType

from pwlgen.distributions.family import Family
from pwlgen.distributions.law import Continuous, Cut, Law
from pwlgen.numbers.arithmetic import Arithmetic, Number


class Logistic(Family):
    """The logistic distribution, which is like a normal with heavier tails.

    Density: e^-z / (scale (1 + e^-z)^2), where z = (x - location)/scale.

    Parameters, by name:
        location, scale: The mean, and sd * sqrt(3)/pi.
        mean, sd: In their place. `cv`, for sd/mean, may stand for the sd.

    Raises InputError for parameters that give no such distribution.

    >>> round(Logistic(location=50, scale=5).sd, 4)
    9.069
    """

    name = "logistic"
    forms = (("location", "scale"), ("mean", "sd"))
    other_names = MappingProxyType({"loc": "location"})
    positions = ("location", "mean")
    symmetric = one_shape = True

    def standardise(self, **given: Decimal) -> None:
        self.location, self.scale = given.values()

    def irrational_factor(self, arithmetic: Arithmetic) -> Number | None:
        if "sd" not in self._parameters:
            return None
        return arithmetic.sqrt(arithmetic.number(3)) / arithmetic.pi

    def standard_variance(self, arithmetic: Arithmetic) -> Number:
        return arithmetic.pi**2 / 3

    def law(self, arithmetic: Arithmetic) -> Law:
        def at(x: Number) -> Cut:
            # Either branch holds for every x; the choice avoids overflow.
            right = x > 0
            t = -x if right else x
            odds = arithmetic.exp(t)
            tail = odds / (1 + odds)
            partial = t * tail - arithmetic.log1p(odds)
            return Cut(x, 1 - tail if right else tail, partial, tail / (1 + odds))

        return Continuous(arithmetic, self.standard_mean, at, loss="symmetric")
