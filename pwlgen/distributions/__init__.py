"""Distributions: their parameters and formulas. Nothing here knows of tables."""

import re
from collections.abc import Iterable, Mapping
from importlib import import_module

from pwlgen.distributions.base import Distribution
from pwlgen.errors import InputError, unknown_name
from pwlgen.numbers.decimals import Numeric

FAMILIES = {
    "normal": "norm gaussian",
    "truncated-normal": "truncnorm truncnormal",
    "student-t": "t student studentst",
    "gamma": "erlang",
    "exponential": "expon exp",
    "chi-squared": "chi2 chisq chisquare",
    "lognormal": "lognorm lnorm",
    "logistic": "",
    "uniform": "unif",
    "beta": "",
    "poisson": "pois",
    "binomial": "binom",
    "negative-binomial": "nbinom negbin negbinom negbinomial",
    "geometric": "geom",
    "hypergeometric": "hypergeom",
}
"""Each with its other names. Its module and class are named after it, and loaded on use."""


def family_named(name: str) -> type[Distribution]:
    key = re.sub(r"[\s_'\u2019-]", "", name.lower())
    for own, others in FAMILIES.items():
        if key in (own.replace("-", ""), *others.split()):
            folder = (
                "counts" if own.endswith(("poisson", "binomial", "geometric")) else "continuous"
            )
            module = import_module(f"{__name__}.{folder}.{own.replace('-', '_')}")
            family: type[Distribution] = getattr(module, own.title().replace("-", ""))
            return family
    raise unknown_name("distribution", name, FAMILIES)


def named(name: str, parameters: Mapping[str, Numeric]) -> Distribution:
    return family_named(name)(**parameters)


def as_distribution(value: object) -> Distribution:
    """One of ours as it is, or the equal of a frozen SciPy distribution."""
    if isinstance(value, Distribution):
        return value
    if isinstance(value, Iterable) and not isinstance(value, str):
        raise InputError(
            "Give one distribution: pwlgen.Empirical(values) for observations, or pwlgen.Sum for "
            "a total. pwlgen.solve_many takes a dict of them."
        )
    if not (hasattr(value, "cdf") and hasattr(value, "support")):
        raise InputError("Give the distribution as an object, such as pwlgen.Poisson(mean=20).")
    from pwlgen.distributions.scipy.frozen import from_scipy

    return from_scipy(value)
