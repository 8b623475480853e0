"""What a demand on a grid and a total of such demands have in common."""

import math
from abc import abstractmethod
from array import array
from decimal import ROUND_CEILING, Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.law import Law
from pwlgen.distributions.summed import Summed
from pwlgen.distributions.sums import Sums, Weights, remembered
from pwlgen.distributions.totals.spreading import WHOLE
from pwlgen.errors import InputError
from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.numbers.decimals import ZERO, as_short_text, context, exactly

DELTA_DIGITS = 3


class Scaling(NamedTuple):
    """How values that count steps from the least one are standardised."""

    location: Decimal
    scale: Decimal
    standard_support: tuple[Decimal, Decimal | None]
    standard_mean: Fraction
    unit: int
    """The steps in one standardised unit."""

    @classmethod
    @exactly
    def of(
        cls, least: Decimal, step: Decimal, span: int | None, mean: Fraction, *, symmetric: bool
    ) -> "Scaling":
        """Return the scaling of values whose `span` and `mean` are in steps. None is endless."""
        places = Decimal(span or 1).adjusted()
        unit = 10**places
        width = None if span is None else Decimal(span).scaleb(-places)
        centre = width * Decimal("0.5") if width and symmetric else ZERO
        support = (0 - centre, None if width is None else width - centre)
        scale = step * unit
        return cls(least + centre * scale, scale, support, mean / unit - Fraction(centre), unit)


class _Facts(NamedTuple):
    """What can be known of a demand on a grid only from its masses."""

    scaling: Scaling
    symmetric: bool
    atom_count: int


def _from_scaling(name: str) -> Any:
    return property(lambda self: getattr(self._facts.scaling, name))


class Rounded(Distribution):
    """Evenly spaced values whose cumulative masses are rounded to 12 decimal places.

    It stands for an original demand, whose C and L differ from its own by at most `distance`.
    What depends on the masses waits until it is needed, since a total has to convolve them.
    """

    discrete = rational = True
    format_version = 3
    rarest_atom_bits = math.log2(WHOLE)
    spacing: Decimal
    """Every value is the least one plus a multiple of this."""

    location = _from_scaling("location")
    scale = _from_scaling("scale")
    standard_support = _from_scaling("standard_support")
    standard_mean = _from_scaling("standard_mean")

    @abstractmethod
    def masses(self) -> tuple[Decimal, Sums]:
        """Return the least value, and the sums over the values, which count `spacing` from it."""

    @cached_property
    def _facts(self) -> _Facts:
        least, sums = self.masses()
        symmetric, mean = (
            sums.is_symmetric(),
            Fraction(sums.moment(len(sums.values) - 1), sums.total),
        )
        scaling = Scaling.of(least, self.spacing, sums.values[-1], mean, symmetric=symmetric)
        return _Facts(scaling, symmetric, len(sums.values))

    @property
    def symmetric(self) -> bool:  # type: ignore[override]
        return self._facts.symmetric

    @property
    def atom_count(self) -> int:  # type: ignore[override]
        return self._facts.atom_count

    @property
    def delta(self) -> Decimal:
        top, bottom = self.distance.as_integer_ratio()
        return context(DELTA_DIGITS, ROUND_CEILING).divide(top, bottom)

    @property
    def parameter_digits(self) -> int:
        return len(str(WHOLE * self._facts.scaling.unit))

    def law(self, arithmetic: Arithmetic) -> Law:
        return Summed(arithmetic, self, self.masses()[1], unit=self._facts.scaling.unit)


class GridPeriod(Rounded):
    """One period's demand on the multiples of a step, with every mass at hand."""

    step: Decimal

    @exactly
    def hold(self, step: Decimal, weights: Weights) -> None:
        """Take the masses, whose values count steps from zero."""
        values, counts, total = weights
        if len(values) == 1:
            raise InputError(
                f"The step {as_short_text(step)} is so coarse that all the demand falls on one "
                "value. Use a finer one, or --step auto."
            )
        self.step = self.spacing = step
        self._least = values[0] * step
        places = array("q", [value - values[0] for value in values])
        self.weights = Weights(places, array("q", counts), total)

    def masses(self) -> tuple[Decimal, Sums]:
        return self._least, remembered(self, lambda: Sums(self.weights))

    def standard_variance(self, arithmetic: Arithmetic) -> Number:
        return arithmetic.number(self.weights.moments()[1] / self._facts.scaling.unit**2)
