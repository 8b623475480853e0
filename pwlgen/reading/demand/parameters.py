"""Rows that name a family of distributions and give its parameters."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cache, lru_cache

from pwlgen import hooks
from pwlgen.distributions import FAMILIES, family_named
from pwlgen.distributions.base import COMMON_NAMES, Distribution
from pwlgen.distributions.continuous.normal import Normal
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.errors import InputError, quoted
from pwlgen.numbers.decimals import ONE, ZERO
from pwlgen.reading.demand.amounts import is_missing
from pwlgen.reading.demand.roles import CV, MEAN, SD, names_a
from pwlgen.reading.text.numerals import looks_numeric
from pwlgen.reading.text.scanner import Header
from pwlgen.reading.text.sheet import Row

SYNONYMS = {
    "dist": re.compile("dist|distribution|family|dist(?:ribution)? (?:name|type)"),
    "mean": MEAN,
    "sd": SD,
    "cv": CV,
}
MEAN_IF_NO_OTHER = re.compile("forecast|demand")
SPREADS = frozenset(("sd", "cv", "variance", "var", "sigma", "scale"))
CENTRES_AND_SPREADS = (("mean", "sd"), ("mean", "cv"), ("mean", "variance"), ("location", "scale"))


@cache
def _known_names() -> set[str]:
    families = map(family_named, FAMILIES)
    return set(COMMON_NAMES).union(*({*f.parameter_names(), *f.other_names} for f in families))


def parameter_columns(header: Header, below: list[Row]) -> dict[int, str]:
    """Return the columns that name the family or a parameter, if this row could be the header."""
    cells, known, keys = header.cells[:1000], _known_names(), {}
    # Split at its spaces, any title could pass for a header.
    if len(header.delimiter) > 1 and re.search("[,;]", "".join(cells)):
        return {}
    for i, cell in enumerate(cells):
        meanings = [key for key, names in SYNONYMS.items() if names_a(names, cell)]
        meanings += (name for name in (cell, cell.lower()) if name in known)
        if meanings:
            keys[i] = meanings[0]
    means = [i for i, cell in enumerate(cells) if names_a(MEAN_IF_NO_OTHER, cell)]
    if len(means) == 1 and "mean" not in keys.values():
        keys[means[0]] = "mean"
    # An item named A, beside its numbers, does not head a column of the beta's a.
    if all(len(cells[i]) == 1 for i in keys) and any(map(looks_numeric, cells)):
        return {}
    return keys


@lru_cache
def _columns_for(family: type[Distribution], *filled: tuple[int, str]) -> dict[int, str]:
    """Which parameter each column gives. Other names, such as `size`, only fill a gap."""
    own, names = family.parameter_names(), {**COMMON_NAMES, **family.other_names}
    if any(names.get(key, key) in ("sd", "variance") for _, key in filled):
        own = own - {"cv"}
    direct = {i: key for i, key in filled if key in own}
    if {"sd" if key == "cv" else key for key in direct.values()} in map(set, family.forms):
        return direct
    renamed = {i: names.get(key, key.lower()) for i, key in filled}
    return {i: key for i, key in renamed.items() if key in own}


def _certain_value(family: type[Distribution], given: Mapping[str, Decimal]) -> Decimal | None:
    """The one value that the parameters allow, if there is only one.

    A family refuses parameters that leave no spread, but a catalogue is bound to hold some.
    """
    never_negative = family.discrete or family.standard_support[0] == 0
    keys = set(given)
    if family.name == "geometric":
        return ONE if given in ({"p": 1}, {"mean": 1}) else None
    if keys == {"mean"}:
        return ZERO if never_negative and not given["mean"] else None
    if given.get("mean") == 0 and given.get("cv", ZERO) > 0:
        given = {**given, "cv": ZERO}
    # A lognormal's mu is not one of its values.
    own = [("mu", "sigma")] if "mu" in family.positions else []
    for centre, spread in (*CENTRES_AND_SPREADS, *own):
        if keys - {"df", "low", "high"} == {centre, spread} and not given[spread]:
            value = given[centre]
            low = given.get("low", ZERO if never_negative else value)
            return value if low <= value <= given.get("high", value) else None
    if keys == {"low", "high"} and given["low"] == given["high"]:
        return given["low"]
    if keys == {"shape", "scale"} and min(given.values()) == 0:
        return ZERO
    if keys == {"n", "p"} and given["n"] >= 0 and 0 <= given["p"] <= 1:
        n, p = given["n"], given["p"]
        if family.name == "binomial":
            return n * p if n == n.to_integral_value() and (not n or p in (0, 1)) else None
        return ZERO if p == 1 or (p and not n) else None
    return None


def _member(family: type[Distribution], parameters: dict[str, Decimal]) -> Distribution:
    unshifted = {key: value for key, value in parameters.items() if key != "shift"}
    value = _certain_value(family, unshifted)
    if value is not None:
        return Empirical([value + parameters.get("shift", ZERO)])
    # A blank cell is a gap in the file, and no wish for the standard normal's 0 or 1.
    if family is Normal and len(parameters) < 2:
        raise InputError(
            "The normal distribution takes mean and sd, or mean and cv. Fill both in, or name "
            "another family in a dist column or with --dist."
        )
    return family(**parameters)


class ParameterRows:
    """Reads each row as a member of a family. `default` is that of a row that names none.

    `columns` are those that are used, and `numeric` those of them that hold numbers.
    """

    def __init__(self, header: Header, default: str | None, taken: list[int]) -> None:
        self._names, self._default = header.cells, family_named(default or Normal.name)
        self._dist = header.columns.get("dist")
        self._keys = {i: key for key, i in header.columns.items() if i not in (self._dist, *taken)}
        self.numeric = list(self._keys)
        self.columns = list(header.columns.values())
        self._default_is_unused = default is not None
        self._shifted = False
        self._unused: dict[tuple[str, str], None] = {}
        """Each filled column that a family has no use for, with that family, in order."""

    def distribution(self, cells: list[str], number_in: Callable[[int], Decimal]) -> Distribution:
        """Return a row's distribution. `number_in` reads the cell at a position."""
        name = "" if self._dist is None else cells[self._dist]
        family = family_named(name) if name else self._default
        self._default_is_unused &= bool(name)
        filled = {i: key for i, key in self._keys.items() if not is_missing(cells[i])}
        keys = _columns_for(family, *filled.items())
        parameters: dict[str, Decimal] = {}
        for i in filled:
            if i not in keys:
                self._unused[self._names[i], family.name] = None
            elif keys[i] in parameters:
                raise InputError(
                    f"Column {quoted(self._names[i])} gives the {keys[i]} a second time. Leave one "
                    "blank."
                )
            else:
                parameters[keys[i]] = number_in(i)
        self._shifted |= "shift" in parameters
        return _member(family, parameters)

    def conclude(self) -> None:
        """Say once what the rows left unused."""
        for column, family in self._unused:
            hooks.note(f"Column {quoted(column)} is not used in {family} rows.")
        if self._shifted:
            hooks.note("Column 'shift' is added to the demand. If it is a label, rename it.")
        if self._default_is_unused:
            hooks.note("--dist is not used, since every row names its family.")
