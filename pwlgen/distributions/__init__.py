"""Distributions: their parameters and formulas. Nothing here knows of tables."""

from collections.abc import Iterable

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.registry import FAMILIES, family_named, named
from pwlgen.distributions.scipy.frozen import from_scipy
from pwlgen.errors import InputError

__all__ = ["FAMILIES", "as_distribution", "family_named", "named"]


def as_distribution(value: object) -> Distribution:
    """Return one of our distributions as it is, or our equal of a SciPy distribution."""
    if isinstance(value, Distribution):
        return value
    if isinstance(value, Iterable) and not isinstance(value, str):
        raise InputError(
            "Give one distribution: pwlgen.Empirical(values) for observations, or pwlgen.Sum for "
            "a total. pwlgen.solve_many takes a dict of them."
        )
    if not (hasattr(value, "cdf") and hasattr(value, "support")):
        raise InputError("Give the distribution as an object, such as pwlgen.Poisson(mean=20).")
    return from_scipy(value)
