"""Totals that stay within a family."""

from collections.abc import Hashable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pwlgen.distributions.base import Distribution, variance_of
from pwlgen.distributions.continuous.exponential import Exponential
from pwlgen.distributions.continuous.gamma import Gamma
from pwlgen.distributions.continuous.normal import Normal
from pwlgen.distributions.counts.binomial import Binomial
from pwlgen.distributions.counts.negative_binomial import NegativeBinomial
from pwlgen.distributions.counts.poisson import Poisson
from pwlgen.numbers.decimals import ZERO, exact_decimal, exact_square_root

Periods = Mapping[Distribution, int]
"""How many independent copies there are of each distribution."""


class _Traits(NamedTuple):
    """Parts with the same `family` and `shared` number have a total in which `size` adds up."""

    family: type[Distribution]
    shared: Fraction
    size: Fraction


def _traits(part: Distribution) -> _Traits | None:
    if isinstance(part, Normal):
        return _Traits(Normal, Fraction(0), variance_of(part.parameters))
    if isinstance(part, Poisson):
        return _Traits(Poisson, Fraction(0), part.count_mean)
    if isinstance(part, Gamma | Exponential):
        shape = part.shape if isinstance(part, Gamma) else Fraction(1)
        return _Traits(Gamma, Fraction(part.scale) / shape, shape)
    if isinstance(part, Binomial):
        return _Traits(Binomial, part.p, Fraction(part.n))
    if isinstance(part, NegativeBinomial):
        return _Traits(NegativeBinomial, part.p, part.n)
    return None


def origin(part: Distribution) -> Decimal:
    """Return the least value of a demand, or for a normal its mean."""
    return part.location + part.scale * (part.standard_support[0] or 0)


def _decimals(**values: Fraction) -> dict[str, Decimal] | None:
    decimals = {key: exact_decimal(value) for key, value in values.items()}
    exact = {key: value for key, value in decimals.items() if value is not None}
    return exact if len(exact) == len(values) else None


def _by_moments(mean: Fraction, variance: Fraction) -> dict[str, Decimal] | None:
    given = _decimals(mean=mean, variance=variance)
    sd = exact_square_root(given["variance"]) if given else None
    if given and sd:
        return {"mean": given["mean"], "sd": sd}
    return given


def _total(
    family: type[Distribution], shared: Fraction, size: Fraction, parts: Periods
) -> Distribution | None:
    own = None
    if family is Normal:
        moments = _by_moments(Fraction(0), size)
    elif family is Poisson:
        moments = _decimals(mean=size)
    elif family is Gamma:
        own = _decimals(shape=size, scale=shared)
        moments = _by_moments(size * shared, size * shared**2)
    else:
        mean = size * shared if family is Binomial else size * (1 - shared) / shared
        own = _decimals(n=size, p=shared)
        moments = _by_moments(mean, mean * (1 - shared) if family is Binomial else mean / shared)
    # Keep the parts' form where version 1 of the file format can state it.
    as_given = moments and "sd" in moments and all("sd" in part.parameters for part in parts)
    given = moments if as_given else own or moments
    if not given:
        return None
    shift = sum((periods * origin(part) for part, periods in parts.items()), ZERO)
    return family(**given).shifted(shift) if shift else family(**given)


def merged(parts: Periods) -> dict[Distribution, int]:
    """Return the same total, with each group that has a closed form replaced by it."""
    groups: dict[Hashable, dict[Distribution, int]] = {}
    traits = {part: _traits(part) for part in parts}
    for part, found in traits.items():
        groups.setdefault((found.family, found.shared) if found else part, {})[part] = parts[part]
    result: dict[Distribution, int] = {}
    for group in groups.values():
        members, total = list(filter(None, map(traits.get, group))), None
        if members and sum(group.values()) > 1:
            size = sum(n * member.size for member, n in zip(members, group.values(), strict=True))
            total = _total(members[0].family, members[0].shared, Fraction(size), group)
        result.update({total: 1} if total else group)
    return result
