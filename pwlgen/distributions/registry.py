"""The families of distributions, by name."""

import re
from collections.abc import Mapping
from functools import lru_cache

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.continuous.beta import Beta
from pwlgen.distributions.continuous.chi_squared import ChiSquared
from pwlgen.distributions.continuous.exponential import Exponential
from pwlgen.distributions.continuous.gamma import Gamma
from pwlgen.distributions.continuous.logistic import Logistic
from pwlgen.distributions.continuous.lognormal import Lognormal
from pwlgen.distributions.continuous.normal import Normal
from pwlgen.distributions.continuous.student_t import StudentT
from pwlgen.distributions.continuous.truncated_normal import TruncatedNormal
from pwlgen.distributions.continuous.uniform import Uniform
from pwlgen.distributions.counts.binomial import Binomial
from pwlgen.distributions.counts.geometric import Geometric
from pwlgen.distributions.counts.hypergeometric import Hypergeometric
from pwlgen.distributions.counts.negative_binomial import NegativeBinomial
from pwlgen.distributions.counts.poisson import Poisson
from pwlgen.distributions.family import Family
from pwlgen.errors import unknown_name
from pwlgen.numbers.decimals import Numeric

_IN_ORDER: tuple[type[Family], ...] = (
    Normal,
    TruncatedNormal,
    StudentT,
    Gamma,
    Exponential,
    ChiSquared,
    Lognormal,
    Logistic,
    Uniform,
    Beta,
    Poisson,
    Binomial,
    NegativeBinomial,
    Geometric,
    Hypergeometric,
)
FAMILIES = {family.name: family for family in _IN_ORDER}
_BY_ANY_NAME = {
    name: family for family in _IN_ORDER for name in (family.name.replace("-", ""), *family.aliases)
}


@lru_cache
def family_named(name: str) -> type[Family]:
    """Return the family with this name or alias, whatever its case, spaces and hyphens."""
    key = re.sub(r"[\s_'\u2019-]", "", name.lower())
    if key not in _BY_ANY_NAME:
        raise unknown_name("distribution", name, FAMILIES)
    return _BY_ANY_NAME[key]


def named(name: str, parameters: Mapping[str, Numeric]) -> Distribution:
    """Return the member of a named family that has these parameters."""
    return family_named(name)(**parameters)
