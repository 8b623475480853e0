"""The standard variables T whose pieces, moved and stretched, make up a law from quantiles."""

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import lru_cache
from statistics import NormalDist

from pwlgen.distributions.continuous.normal import Normal
from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import FLOATS, Arithmetic, Number


class Shape(ABC):
    """The formulas of T. Its partial means are known only up to a constant, which is chosen so
    that they vanish at an endless end."""

    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic

    @abstractmethod
    def at(self, t: Number) -> Cut:
        """The cut at a value."""

    @abstractmethod
    def split(self, u: Number) -> Cut:
        """The cut at a probability."""

    @abstractmethod
    def partial_square(self, cut: Cut) -> Number:
        """The integral of t^2 times the density, up to a cut."""

    def at_level(self, level: Fraction) -> Cut:
        """The cut at one of the levels that were given."""
        return self.split(self.arithmetic.number(level))


class NormalShape(Shape):
    """The standard normal."""

    def __init__(self, arithmetic: Arithmetic) -> None:
        super().__init__(arithmetic)
        self._law = Normal().law(arithmetic)
        self._known = lru_cache(maxsize=2000)(super().at_level)

    def at_level(self, level: Fraction) -> Cut:
        return self._known(level)

    def at(self, t: Number) -> Cut:
        return self._law.at(t)

    def split(self, u: Number) -> Cut:
        a, law = self.arithmetic, self._law
        if 2 * u == 1:
            return law.at(law.zero)._replace(u=u)
        if 2 * u > 1:
            t, _, partial, density = self.split(1 - u)
            return Cut(-t, u, partial, density)
        guess = NormalDist().inv_cdf(max(float(u), 1e-300))
        near = law.at(a.ratio(*guess.as_integer_ratio()))
        return (near if a is FLOATS else law.split(u, near))._replace(u=u)

    def partial_square(self, cut: Cut) -> Number:
        return cut.u + cut.x * cut.partial


class LowerExponential(Shape):
    """T = ln U, for a uniform U."""

    def at(self, t: Number) -> Cut:
        u = self.arithmetic.exp(t)
        return Cut(t, u, (t - 1) * u, u)

    def split(self, u: Number) -> Cut:
        t = self.arithmetic.log(u)
        return Cut(t, u, (t - 1) * u, u)

    def partial_square(self, cut: Cut) -> Number:
        return cut.x**2 * cut.density - 2 * cut.partial


class UpperExponential(Shape):
    """T = -ln(1 - U), for a uniform U."""

    def at(self, t: Number) -> Cut:
        rest = self.arithmetic.exp(-t)
        return Cut(t, 1 - rest, -(1 + t) * rest, rest)

    def split(self, u: Number) -> Cut:
        rest = 1 - u
        t = -self.arithmetic.log(rest)
        return Cut(t, u, -(1 + t) * rest, rest)

    def partial_square(self, cut: Cut) -> Number:
        return 2 * cut.partial - cut.x**2 * cut.density
