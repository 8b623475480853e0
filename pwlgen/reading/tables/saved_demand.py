"""Reading a distribution from the text that a CSV cell holds."""

import re
from collections.abc import Iterator
from typing import Any

from pwlgen.distributions import named
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.forecasts.quantiles import Quantiles
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.distributions.scipy.integrated import ScipyGrid
from pwlgen.distributions.totals.on_grid import OnGrid
from pwlgen.distributions.totals.total import Sum, total
from pwlgen.errors import InputError, quoted
from pwlgen.numbers.decimals import to_decimal
from pwlgen.reading.text.numerals import normalised, read_count

MAX_DEPTH = 20
NOT_HELD = {
    Empirical.name: "a sample that the file does not hold. Add --data FILE.",
    Sum.name: "a total that the file does not hold. Add --data FILE and --periods, or verify its "
    "JSON.",
    OnGrid.name: "a demand on a grid that the file does not hold. Add --data FILE and --step, or "
    "verify its JSON.",
    Quantiles.name: "quantiles that the file does not hold. Verify its JSON.",
    ScipyGrid.name: "masses from SciPy that the file does not hold. Verify its JSON.",
}
"""What to say of a name that stands alone, because its parameters were too long for a cell."""


def read_distribution(cell: str, depth: int = 0) -> Distribution:
    """Return the distribution in text such as `normal(mean=20 sd=5)` or `empirical(0:3 5:1)`.

    `depth` is the number of totals and grids that this text stands in.
    """
    check_depth(depth)
    name, _, inside = normalised(cell).lower().removesuffix(")").partition("(")
    name = name.strip()
    if name in NOT_HELD and not inside.strip():
        raise InputError(f"This table is for {NOT_HELD[name]}")
    if name == Sum.name:
        return total(_part(term, depth + 1) for term in _terms(inside))
    if name == OnGrid.name:
        demand, _, step = inside.rpartition("step=")
        if not demand.strip().endswith(")"):
            raise InputError(f"{quoted(cell)} is not like on-grid(gamma(mean=9 sd=3) step=1).")
        return OnGrid(read_distribution(demand, depth + 1), to_decimal(step, "The step"))
    words = re.sub(r"\s*=\s*", "=", inside).replace(", ", " ").split()
    if name == Empirical.name:
        return Empirical.in_proportion(*_masses(words))
    if name not in (Quantiles.name, ScipyGrid.name):
        return named(name, _parameters(words, "=", cell))
    pairs = [word for word in words if "=" not in word]
    rules = _parameters([word for word in words if "=" in word], "=", cell)
    if name == Quantiles.name:
        return quantiles_of(_parameters(pairs, ":", cell), rules)
    return scipy_grid_of(rules.get("source", ""), rules.get("step", ""), *_masses(pairs))


def check_depth(depth: int) -> None:
    """Refuse totals and grids that stand in one another without end."""
    if depth > MAX_DEPTH:
        raise InputError("The distribution is nested too deeply. Give a file from pwlgen export.")


def quantiles_of(quantiles: dict[str, str], rules: dict[str, Any]) -> Distribution:
    """Return the law of saved quantiles, whose `rules` are its tails and any low and high."""
    if "tails" not in rules or not rules.keys() <= {"tails", "low", "high"}:
        raise InputError(
            "Saved quantiles state their tails, and at most low and high besides. Restore them."
        )
    return Quantiles(quantiles, **rules)


def scipy_grid_of(source: str, step: str, values: list[str], counts: list[int]) -> Distribution:
    """Return the demand that has the saved masses of a SciPy distribution."""
    numbers = [to_decimal(value, "A value of the grid") for value in values]
    return ScipyGrid(source, to_decimal(step, "The step"), numbers, counts)


def _masses(words: list[str]) -> tuple[list[str], list[int]]:
    """The values and the counts in words such as `5:1`."""
    pairs = [word.partition(":") for word in words]
    counts = [read_count(count, "A count of the sample") for _, _, count in pairs]
    return [value for value, _, _ in pairs], counts


def _parameters(words: list[str], sign: str, cell: str) -> dict[str, str]:
    parameters = {key: value for key, _, value in (word.partition(sign) for word in words)}
    if len(parameters) < len(words):
        raise InputError(f"{quoted(cell)} gives a parameter twice. Keep one.")
    return parameters


def _terms(text: str) -> Iterator[str]:
    """The text between the plus signs that stand outside all brackets."""
    start = open_brackets = 0
    for sign in re.finditer(r"[()+]", text):
        open_brackets += {"(": 1, ")": -1, "+": 0}[sign[0]]
        if sign[0] == "+" and not open_brackets:
            yield text[start : sign.start()]
            start = sign.end()
    yield text[start:]


def _part(term: str, depth: int) -> tuple[Distribution, int]:
    match = re.fullmatch(r"(?:([0-9]+)\s*\*)?([^()*]+\(.*\))", term.strip())
    if not match:
        raise InputError(
            f"{quoted(term)} is not a part of a total. Write it like 4*geometric(p=0.2)."
        )
    return read_distribution(match[2], depth), read_count(match[1] or "1", "periods")
