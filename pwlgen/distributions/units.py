"""From standardised values to the user's units (the paper's Lemma 7)."""

from decimal import Decimal

from pwlgen.distributions.base import Distribution
from pwlgen.numbers.balls import interval, rigorous
from pwlgen.numbers.decimals import INFINITY, exactly
from pwlgen.numbers.interval import Interval
from pwlgen.numbers.rounding import Rounder


class Units:
    """Turns intervals of the standardised variable Z into intervals of X."""

    def __init__(
        self, distribution: Distribution, factor: Interval | None, mean: Interval | None
    ) -> None:
        """These enclose the distribution's irrational factor and mean, where it has them."""
        self._location = distribution.location
        self._scale = Interval.exact(distribution.scale)
        if factor:
            self._scale = self._scale.product(factor)
        self._support = distribution.standard_support
        self.standard_mean = mean or Interval.exact(distribution.standard_mean)
        self._unscaled = distribution.scale == 1 and not factor

    def length(self, value: Interval) -> Interval:
        """Turn a distance, an error or a value of C into the user's units."""
        return value if self._unscaled else value.product(self._scale)

    def point(self, value: Interval) -> Interval:
        """Turn a value of Z into one of X."""
        return self.length(value).shifted(self._location) if self._location else self.length(value)

    def support(self, rounder: Rounder) -> tuple[Decimal, Decimal]:
        """Return the least and the greatest value of X, rounded. An open end is infinite."""
        low, high = (
            infinity if end is None else rounder.nearest(self.point(Interval.exact(end)))
            for end, infinity in zip(self._support, (-INFINITY, INFINITY), strict=True)
        )
        return low, high

    def intercept(self, value: Interval, slope: Decimal) -> Interval:
        """Turn the intercept of a line that has this slope into the user's units."""
        value = self.length(value)
        return value.shifted(-slope * self._location) if self._location else value


@exactly
def support_ends(distribution: Distribution, digits: int) -> tuple[Decimal, Decimal]:
    """Return the least and the greatest demand, to so many digits. An open end is infinite."""
    with rigorous(8 * digits + 128 + distribution.noise_bits, exact=False) as arithmetic:
        factor = distribution.irrational_factor(arithmetic)
        units = Units(distribution, None if factor is None else interval(factor), None)
        return units.support(Rounder(digits))
