"""Reading a distribution from the text that a CSV cell holds."""

import re
from typing import Any

from pwlgen.distributions import named
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.forecasts.quantiles import Quantiles
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.distributions.totals.total import Sum, total
from pwlgen.errors import InputError, quoted
from pwlgen.reading.text.numerals import normalised, read_count

NOT_HELD = {
    Empirical.name: "a sample that the file does not hold. Add --data FILE.",
    Sum.name: "a total that the file does not hold. Add --data FILE and --periods, or verify its "
    "JSON.",
    Quantiles.name: "quantiles that the file does not hold. Verify its JSON.",
}
"""What to say of a name that stands alone, because its parameters were too long for a cell."""


def read_distribution(cell: str) -> Distribution:
    """The distribution in text such as `normal(mean=20 sd=5)` or `empirical(0:3 5:1)`."""
    name, _, inside = normalised(cell).lower().removesuffix(")").partition("(")
    name = name.strip()
    if name in NOT_HELD and not inside.strip():
        raise InputError(f"This table is for {NOT_HELD[name]}")
    if name == Sum.name:
        return _total(inside)
    words = re.sub(r"\s*=\s*", "=", inside).replace(", ", " ").split()
    if name == Empirical.name:
        pairs = [word.partition(":") for word in words]
        counts = [read_count(count, "A count of the sample") for _, _, count in pairs]
        return Empirical([value for value, _, _ in pairs], counts)
    if name == Quantiles.name:
        rules = _parameters([word for word in words if "=" in word], "=", cell)
        return quantiles_of(_parameters([w for w in words if "=" not in w], ":", cell), rules)
    return named(name, _parameters(words, "=", cell))


def quantiles_of(quantiles: dict[str, str], rules: dict[str, Any]) -> Distribution:
    """The law of saved quantiles, whose `rules` are its tails and any low and high."""
    if "tails" not in rules or not rules.keys() <= {"tails", "low", "high"}:
        raise InputError(
            "Saved quantiles state their tails, and at most low and high besides. Restore them."
        )
    return Quantiles(quantiles, **rules)


def _parameters(words: list[str], sign: str, cell: str) -> dict[str, str]:
    parameters = {key: value for key, _, value in (word.partition(sign) for word in words)}
    if len(parameters) < len(words):
        raise InputError(f"{quoted(cell)} gives a parameter twice. Keep one.")
    return parameters


def _total(text: str) -> Distribution:
    """From text such as `4*geometric(p=0.2) + poisson(mean=3)`."""
    parts = []
    for term in re.split(r"(?<=\))\s*\+", text):
        if not (match := re.fullmatch(r"\s*(?:([0-9]+)\s*\*)?([^()*]+\([^()]*\))\s*", term)):
            raise InputError(
                f"{quoted(term)} is not a part of a total. Write it like 4*geometric(p=0.2)."
            )
        parts.append((read_distribution(match[2]), read_count(match[1] or "1", "periods")))
    return total(parts)
