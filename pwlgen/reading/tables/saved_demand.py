"""The demand that a saved file states.

JSON describes it by a name and its parameters. A CSV cell holds the same in a line of text, which
is first turned into such a description, so that each kind of demand is built in one place.
"""

import re
from collections.abc import Iterator
from typing import Any, TypeVar

from pwlgen.distributions import family_named
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.forecasts.quantiles import Quantiles
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.distributions.scipy.integrated import ScipyGrid
from pwlgen.distributions.totals.on_grid import OnGrid
from pwlgen.distributions.totals.total import Sum, total
from pwlgen.errors import InputError, quoted
from pwlgen.numbers.decimals import to_decimal
from pwlgen.reading.text.numerals import normalised, read_count

T = TypeVar("T")
Description = dict[str, Any]
"""A demand's `name` and `parameters`, with every number as text."""

ADVICE = "Restore it, or solve the table again."
KINDS: dict[type, str] = {
    dict: "an object",
    list: "a list",
    str: "a string or a number",
    bool: "true or false",
}
MAX_DEPTH = 20
PAIRS = {
    Empirical.name: ("values", "counts"),
    ScipyGrid.name: ("values", "counts"),
    Quantiles.name: ("levels", "values"),
}
"""What the two sides of a word such as `5:1` are, in a cell."""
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


def read_distribution(stated: str | Description, depth: int = 0) -> Distribution:
    """Return the distribution in a cell of CSV, or in an object of JSON.

    `depth` is the number of totals and grids that it stands in.
    """
    if depth > MAX_DEPTH:
        raise InputError("The distribution is nested too deeply. Give a file from pwlgen export.")
    described = _described(stated) if isinstance(stated, str) else stated
    name, parameters = text_at(described, "name").lower(), field(described, "parameters", dict)
    if name == Sum.name:
        parts, periods = field(parameters, "parts", list), texts_at(parameters, "periods")
        if len(parts) != len(periods):
            raise InputError(f"A total needs a number of periods for each part. {ADVICE}")
        times = (read_count(text, "periods") for text in periods)
        return total(zip((read_distribution(p, depth + 1) for p in parts), times, strict=True))
    if name == OnGrid.name:
        step = to_decimal(text_at(parameters, "step"), "The step")
        return OnGrid(read_distribution(parameters.get("demand", {}), depth + 1), step)
    if name == Quantiles.name:
        return _quantiles(parameters)
    if name not in (Empirical.name, ScipyGrid.name):
        return family_named(name)(**{key: text_at(parameters, key) for key in parameters})
    values, counts = texts_at(parameters, "values"), texts_at(parameters, "counts")
    known = {text: read_count(text, "A count of the sample") for text in set(counts)}
    weights = list(map(known.__getitem__, counts))
    if name == Empirical.name:
        return Empirical.in_proportion(values, weights)
    step = to_decimal(text_at(parameters, "step"), "The step")
    numbers = [to_decimal(value, "A value of the grid") for value in values]
    return ScipyGrid(text_at(parameters, "source"), step, numbers, weights)


def _quantiles(parameters: Description) -> Distribution:
    levels, values = texts_at(parameters, "levels"), texts_at(parameters, "values")
    if not len(levels) == len(set(levels)) == len(values):
        raise InputError(f"The quantiles need a level of its own for each value. {ADVICE}")
    rules: Description = {
        k: text_at(parameters, k) for k in parameters.keys() - {"levels", "values"}
    }
    if "tails" not in rules or not rules.keys() <= {"tails", "low", "high"}:
        raise InputError(
            "Saved quantiles state their tails, and at most low and high besides. Restore them."
        )
    return Quantiles(dict(zip(levels, values, strict=True)), **rules)


# From a cell of CSV to a description.


def _described(cell: str) -> Description:
    """Describe text such as `normal(mean=20 sd=5)` or `empirical(0:3 5:1)`.

    The parts of a total, and the demand on a grid, stay text until their turn comes.
    """
    name, _, inside = normalised(cell).lower().removesuffix(")").partition("(")
    name = name.strip()
    if name in NOT_HELD and not inside.strip():
        raise InputError(f"This table is for {NOT_HELD[name]}")
    if name == Sum.name:
        periods, parts = zip(*map(_part, _terms(inside)), strict=True)
        return {"name": name, "parameters": {"parts": list(parts), "periods": list(periods)}}
    if name == OnGrid.name:
        demand, _, step = inside.rpartition("step=")
        if not demand.strip().endswith(")"):
            raise InputError(f"{quoted(cell)} is not like on-grid(gamma(mean=9 sd=3) step=1).")
        return {"name": name, "parameters": {"demand": demand, "step": step}}
    parameters: Description = {}
    for word in re.sub(r"\s*=\s*", "=", inside).replace(", ", " ").split():
        if name == Empirical.name or (name in PAIRS and "=" not in word):
            for key, text in zip(PAIRS[name], word.partition(":")[::2], strict=True):
                parameters.setdefault(key, []).append(text)
        else:
            key, _, value = word.partition("=")
            if key in parameters or key in PAIRS.get(name, ()):
                raise InputError(f"{quoted(cell)} gives a parameter twice. Keep one.")
            parameters[key] = value
    return {"name": name, "parameters": parameters}


def _terms(text: str) -> Iterator[str]:
    """The text between the plus signs that stand outside all brackets."""
    start = open_brackets = 0
    for sign in re.finditer(r"[()+]", text):
        open_brackets += {"(": 1, ")": -1, "+": 0}[sign[0]]
        if sign[0] == "+" and not open_brackets:
            yield text[start : sign.start()]
            start = sign.end()
    yield text[start:]


def _part(term: str) -> tuple[str, str]:
    """The number of periods in a term of a total, and their demand."""
    match = re.fullmatch(r"(?:([0-9]+)\s*\*)?([^()*]+\(.*\))", term.strip())
    if not match:
        raise InputError(
            f"{quoted(term)} is not a part of a total. Write it like 4*geometric(p=0.2)."
        )
    return match[1] or "1", match[2]


# The fields of JSON, in which numbers have been kept as text.


def field(parent: object, key: str, kind: type[T]) -> T:
    """Return an object's value for a key. Raises InputError unless it is of this kind."""
    value = parent.get(key) if isinstance(parent, dict) else None
    if not isinstance(value, kind):
        raise InputError(f"{quoted(key)} is missing or is not {KINDS[kind]}. {ADVICE}")
    return value


def text_at(parent: object, key: str) -> str:
    """Return a field that is a string or a number."""
    return normalised(field(parent, key, str))


def texts_at(parent: object, key: str) -> list[str]:
    """Return a field that is a list of strings or numbers."""
    items = field(parent, key, list)
    if not all(isinstance(item, str) for item in items):
        raise InputError(f"{quoted(key)} holds something other than numbers. {ADVICE}")
    return list(map(normalised, items))
