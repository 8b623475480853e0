from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType

from pwlgen.distributions.counts.count import MAX_SD
from pwlgen.distributions.counts.negative_binomial import NegativeBinomial
from pwlgen.numbers.decimals import ONE


class Geometric(NegativeBinomial):
    """`Geometric(p=)` or `Geometric(mean=)`: the trials up to the first success, so 1, 2, ..."""

    name = "geometric"
    forms = (("p",), ("mean",))
    takes_variance = False
    other_names = MappingProxyType({"prob": "p"})
    format_version = 2
    location = ONE

    def standardise(self, **given: Decimal) -> None:
        if "p" in given:
            p = Fraction(given["p"])
            self.require(p * MAX_SD >= 1 and 1 - p >= 1e-290, f"1/{MAX_SD:,} <= p < 1")
        else:
            mean = Fraction(given["mean"])
            within = mean - 1 >= 1e-290 and mean <= MAX_SD
            self.require(within, f"1 < mean <= {MAX_SD:,}, since it counts from 1")
            p = 1 / mean
        self._set(Fraction(1), p)
