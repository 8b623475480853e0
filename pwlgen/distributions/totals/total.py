"""The total of independent demands."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from operator import sub
from typing import Any

from pwlgen.distributions import as_distribution
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.law import Law
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.distributions.summed import Sums
from pwlgen.distributions.totals.closed_forms import Periods, merged, origin
from pwlgen.distributions.totals.grid import Grid
from pwlgen.errors import InputError
from pwlgen.limits import checked_periods
from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.numbers.decimals import ZERO, exactly


class Sum(Distribution):
    """`Sum([d1, d2, ...])`: the total of independent distributions.

    A total that has a closed form is returned as a member of its family. Any other mix of counts
    and samples is convolved.
    """

    name = "sum"
    forms = (("parts", "periods"),)
    discrete = rational = True
    format_version = 2

    def __new__(cls, parts: Iterable[object]) -> Distribution:  # type: ignore[misc]
        if isinstance(parts, str | Mapping) or not isinstance(parts, Iterable):
            raise InputError("Give a list of distributions, such as pwlgen.Sum([demand] * 4).")
        return total((as_distribution(part), 1) for part in parts)

    def __init__(self, parts: Iterable[object]) -> None:
        """`total` has made it already."""

    def __reduce__(self) -> tuple[Any, ...]:
        return total, (list(self.parts.items()),)

    def standardise(self, parts: Periods) -> None:
        """Only what is cheap: the convolution waits until a law is needed."""
        order = sorted(parts, key=lambda part: (str(part), *part.parameters.values()))
        self.parts = {part: parts[part] for part in order}
        self._parameters = {"parts": tuple(order), "periods": tuple(self.parts.values())}
        self.grid = grid = Grid(self.parts)
        self.observations = min(filter(None, (part.observations for part in parts)), default=None)
        self.symmetric = all(part.symmetric for part in parts)
        self.scale, places = grid.step * grid.unit, -Decimal(grid.unit).adjusted()
        span = None if grid.span is None else Decimal(grid.span).scaleb(places)
        centre = span * Decimal("0.5") if span and self.symmetric else ZERO
        least = sum((n * origin(part) for part, n in parts.items()), ZERO)
        self.location = least + centre * self.scale
        self.standard_support = (0 - centre, None if span is None else span - centre)
        self.standard_mean = grid.mean / grid.unit - Fraction(centre)

    def _whole_sums(self) -> Sums | None:
        from pwlgen.distributions.totals.convolution import whole_sums

        return whole_sums(self.grid)

    @cached_property
    def atom_count(self) -> int | None:  # type: ignore[override]
        """None also for a finite total with too many atoms to hold exactly."""
        return len(sums.values) if (sums := self._whole_sums()) else None

    @property
    def rarest_atom_bits(self) -> float:  # type: ignore[override]
        if not (sums := self._whole_sums()):
            return 0.0
        return math.log2(sums.total) - math.log2(min(map(sub, sums.masses, [0, *sums.masses])))

    @property
    def parameter_digits(self) -> int:
        return max(part.parameter_digits for part in self.parts) + len(str(self.grid.periods))

    def standard_variance(self, arithmetic: Arithmetic) -> Number:
        return arithmetic.number(self.grid.variance / self.grid.unit**2)

    def law(self, arithmetic: Arithmetic) -> Law:
        from pwlgen.distributions.totals.convolution import Convolved

        return Convolved(arithmetic, self, self.grid)

    def text(self, part_texts: Iterable[str]) -> str:
        pairs = zip(part_texts, self.parts.values(), strict=True)
        return f"{self.name}({' + '.join(f'{n}*{text}' if n > 1 else text for text, n in pairs)})"

    def __str__(self) -> str:
        return self.text(map(str, self.parts))


def _refusal(parts: Periods) -> InputError:
    names = " and ".join(dict.fromkeys(part.name for part in parts))
    skewed = not all(part.symmetric for part in parts)
    nearest = (
        "gamma" if skewed and all(p.standard_support[0] is not None for p in parts) else "normal"
    )
    return InputError(
        f"This total of {names} distributions has no closed form"
        f"{', as their scales differ' * (names in ('gamma', 'exponential'))}, and only counts and "
        f"samples can be convolved. Use a {nearest} distribution with the total's mean and sd, "
        "or a sample of each period."
    )


@exactly
def total(parts: Iterable[tuple[Distribution, int]]) -> Distribution:
    """The total of so many independent periods of each distribution."""
    flat: Counter[Distribution] = Counter()
    for part, periods in parts:
        for inner, n in part.parts.items() if isinstance(part, Sum) else [(part, 1)]:
            flat[inner] += n * checked_periods(periods)
    if not flat:
        raise InputError("A total needs at least one distribution.")
    checked_periods(sum(flat.values()))
    constants = [part for part in flat if part.atom_count == 1]
    constant = sum((flat.pop(part) * origin(part) for part in constants), ZERO)
    if not (rest := merged(flat)):
        return Empirical([constant])
    if sum(rest.values()) == 1:
        return _shifted(next(iter(rest)), constant)
    if not all(part.discrete for part in rest):
        raise _refusal(rest)
    result = object.__new__(Sum)
    result.standardise({**rest, Empirical([constant]): 1} if constant else rest)
    return result


def _shifted(part: Distribution, amount: Decimal) -> Distribution:
    if not amount:
        return part
    if not isinstance(part, Empirical):
        return part.shifted(amount)
    values, counts = part.parameters.values()
    return Empirical([value + amount for value in values], counts)


def over_periods(distribution: Distribution, periods: int) -> Distribution:
    """The total of so many independent periods of one demand."""
    return total([(distribution, periods)])
