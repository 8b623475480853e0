"""Any demand on the multiples of a step, so that any mix of demands has a total.

This module chooses the step, and keeps it within the limits. `spreading.py` has the masses, and the
proved bound on how far a grid moves the loss function.
"""

import math
from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal
from weakref import WeakValueDictionary

from pwlgen import hooks
from pwlgen.distributions import as_distribution
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.scipy.frozen import NoFamilyError
from pwlgen.distributions.scipy.integrated import ScipyDemand, discrete_sample
from pwlgen.distributions.totals.convolution import (
    MAX_POINTS,
    part_of,
    round_steps_from,
    too_fine,
    total_width,
)
from pwlgen.distributions.totals.spreading import GridPeriod, extent, spread
from pwlgen.distributions.totals.total import Sum, origin
from pwlgen.errors import InputError, quoted
from pwlgen.numbers.decimals import NUMBER, Numeric, as_short_text, exactly, to_decimal

AUTO: Literal["auto"] = "auto"
AUTO_SHARE = 1e-4
"""Of the sd, which the automatic step keeps delta below."""
LEFT_FOR_PARTS = 0.94
"""The rest of that share covers the rounding of a total, and of delta itself."""

Step = Decimal | Literal["auto"]


class OnGrid(GridPeriod):
    """Any demand on the multiples of a step, with its mean kept.

    Each value is split between the two multiples around it, and the cumulative masses are rounded
    to 12 decimal places. `Sum` adds up such demands, with counts and samples too. A table is
    proved for the demand on the grid, whose loss functions are within `delta` of the original's
    at every x, and above them but for that rounding.

    Args:
        demand: A distribution, or any SciPy distribution that has a finite mean.
        step: The distance between values, 1 by default. With "auto" it is a round number whose
            `delta` is below 0.0001 of the sd.

    Returns:
        The demand itself if it is certain, or is on the grid already.

    Raises:
        InputError: If the step is too fine. The message names one that would do.

    >>> from pwlgen import Gamma, Sum
    >>> total = Sum([OnGrid(Gamma(mean=mean, cv=0.3), step=1) for mean in (20, 40, 60, 40)])
    >>> total.step, total.delta
    (Decimal('1'), Decimal('0.0403'))
    """

    name = "on-grid"
    forms = (("demand", "step"),)

    def __new__(cls, demand: object, step: Numeric = 1) -> Distribution:  # type: ignore[misc]
        return on_grid([demand], checked_step(step))[0]

    def __init__(self, demand: object, step: Numeric = 1) -> None:
        """`on_grid` has made it already."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.__getstate__(),)

    def standardise(self, demand: Distribution, step: Decimal) -> None:
        self.demand = demand
        self._parameters = {"demand": demand, "step": step}
        weights, distance = spread(demand, step)
        self.hold(step, weights)
        self.distance, self.from_scipy = distance + demand.distance, demand.from_scipy
        self.observations = demand.observations
        self.mean = demand.mean

    @property
    def forecasts(self) -> tuple[Distribution, ...]:
        return self.demand.forecasts

    def text(self, demand: str) -> str:
        """Return the name and the step, around a text for the original demand."""
        return f"{self.name}({demand} step={as_short_text(self.step)})"

    def __str__(self) -> str:
        return self.text(str(self.demand))


def checked_step(step: Numeric) -> Step:
    """Return a step above zero, or "auto", from a number or from text."""
    if isinstance(step, str):
        if step.strip().lower() == AUTO:
            return AUTO
        if not NUMBER.fullmatch(step.strip()):
            raise InputError(f"The step {quoted(step)} is not a number. Give one, or auto.")
    number = to_decimal(step, "The step")
    if number <= 0:
        raise InputError("The step must be above 0. Give one such as 0.5, or auto.")
    return number


# The cycles in a saved file name each period many times.
_made: WeakValueDictionary[Hashable, OnGrid] = WeakValueDictionary()


def _key(demand: Distribution, step: Decimal) -> Hashable:
    """A history equals the probabilities that it gives, but only one of them has periods."""
    return demand, demand.observations, step


def _unpickled(state: dict[str, Any]) -> OnGrid:
    """One copy serves all the tables that come back from other processes."""
    result = object.__new__(OnGrid)
    vars(result).update(state)
    return _made.setdefault(_key(result.demand, result.step), result)


class _OwnDemand:
    """One of our distributions, ready to go on a grid as a `ScipyDemand` is."""

    def __init__(self, demand: Distribution) -> None:
        self._demand, self.sd = demand, demand.sd

    @property
    def width(self) -> Fraction:
        """How far its values spread."""
        low, high = extent(self._demand)
        return high - low

    def stays(self, step: Decimal) -> bool:
        """Tell whether it is on the grid already."""
        demand = self._demand
        if not demand.discrete:
            return False
        if demand.atom_count == 1:
            return True
        spacing = demand.grid.step if isinstance(demand, Sum) else part_of(demand).step
        return not (Fraction(spacing) % Fraction(step) or Fraction(origin(demand)) % Fraction(step))

    def on(self, step: Decimal) -> Distribution:
        """Return the demand on the grid of this step."""
        if self.stays(step):
            return self._demand
        result = _made.get(_key(self._demand, step))
        if result is None:
            result = object.__new__(OnGrid)
            result.standardise(self._demand, step)
            _made[_key(self._demand, step)] = result
        return result


_Original = _OwnDemand | ScipyDemand
"""A demand that is to go on a grid."""


def _original(demand: object) -> _Original:
    try:
        return _OwnDemand(as_distribution(demand))
    except NoFamilyError:
        sample = discrete_sample(demand)
        return ScipyDemand(demand) if sample is None else _OwnDemand(sample)


@exactly
def on_grid(
    demands: Sequence[object], step: Step, *, periods: int = 1, cycles: bool = False
) -> list[Distribution]:
    """Return the demands of one total, or of one set of cycles, each on the same grid.

    The total will take each of them so many `periods`. With `cycles` every run of consecutive
    demands will be a total. The automatic step suits all of those totals.
    """
    originals = list(map(_original, demands))
    if step != AUTO and all(original.stays(step) for original in originals):
        return _all_on(originals, step)
    if not any(original.sd for original in originals):
        return _all_on(originals, Decimal(1))
    finest = _finest_step(originals, periods)
    if step == AUTO:
        return _on_automatic_step(originals, finest, periods, cycles)
    if step < finest:
        raise too_fine(step, finest)
    return _all_on(originals, step)


def _all_on(originals: Sequence[_Original], step: Decimal) -> list[Distribution]:
    return hooks.each("Putting demand on the grid", lambda original: original.on(step), originals)


def _spread_of(original: _Original) -> float:
    """The sd, or something of its size if there is none."""
    return original.sd if original.sd < math.inf else float(original.width) / 2000


def _finest_step(originals: Sequence[_Original], periods: int) -> Fraction:
    """At a finer step the total of them all would have more values than the limit."""
    width = max(original.width for original in originals)
    if periods * len(originals) > 1:
        variance = periods * sum(Fraction(_spread_of(original)) ** 2 for original in originals)
        width += total_width(Fraction(variance))
    return width / MAX_POINTS


def _on_automatic_step(
    originals: Sequence[_Original], finest: Fraction, periods: int, cycles: bool
) -> list[Distribution]:
    """Go down the round steps until delta is small enough.

    A part's delta falls no faster than the square of the step, so one that is known from a coarse
    grid rules out most steps without the work of trying them.
    """
    sds = list(map(_spread_of, originals))
    steps = []
    for step in round_steps_from(finest):
        steps.append(step)
        if 20 * step > max(sds):
            break
    over_squares = [
        _delta_over_square(o, sd, steps[0]) for o, sd in zip(originals, sds, strict=True)
    ]
    for step in reversed(steps):
        expected = [
            0 if original.stays(step) else over_square * Fraction(step) ** 2
            for original, over_square in zip(originals, over_squares, strict=True)
        ]
        if step == steps[0] or _small_enough(expected, sds, periods, cycles):
            result = _all_on(originals, step)
            if _small_enough([demand.distance for demand in result], sds, periods, cycles):
                return result
            over_squares = [demand.distance / Fraction(step) ** 2 for demand in result]
    hooks.warning(
        f"The step is {as_short_text(steps[0])}, since a finer one would pass the limit of "
        f"{MAX_POINTS:,} values. Its distance from the original is more than 0.0001 of the sd.",
        kind="coarse automatic step",
    )
    return result


def _delta_over_square(original: _Original, sd: float, finest: Decimal) -> Fraction:
    """delta/step^2 on a grid of a few values in each sd."""
    step = next(round_steps_from(max(Fraction(sd) / 4, Fraction(finest))))
    return Fraction(0) if original.stays(step) else original.on(step).distance / Fraction(step) ** 2


def _small_enough(
    deltas: Sequence[Fraction | int], sds: Sequence[float], periods: int, cycles: bool
) -> bool:
    share, largest = AUTO_SHARE * LEFT_FOR_PARTS / math.sqrt(periods), Fraction(max(sds))
    parts = [(float(d / largest), (sd / max(sds)) ** 2) for d, sd in zip(deltas, sds, strict=True)]
    for first in range(len(parts) if cycles else 1):
        delta = variance = 0.0
        for last in range(first, len(parts)):
            delta, variance = delta + parts[last][0], variance + parts[last][1]
            if (cycles or last == len(parts) - 1) and delta > share * math.sqrt(variance):
                return False
    return True
