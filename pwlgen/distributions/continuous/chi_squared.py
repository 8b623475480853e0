from decimal import Decimal
from types import MappingProxyType

from pwlgen.distributions.continuous.gamma import Gamma


class ChiSquared(Gamma):
    """`ChiSquared(df=)` or `ChiSquared(mean=)`, which is the same number."""

    name = "chi-squared"
    forms = (("df",), ("mean",))
    takes_variance = False
    other_names = MappingProxyType({"k": "df", "nu": "df"})
    format_version = 2

    def standardise(self, **given: Decimal) -> None:
        (df,) = given.values()
        self.require(Decimal("0.0002") <= df <= 2 * 10**6, "df from 0.0002 to 2,000,000")
        super().standardise(shape=df * Decimal("0.5"), scale=Decimal(2))
