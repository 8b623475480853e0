"""Parameters that leave no spread. A family refuses them, but a catalogue is bound to hold some."""

from collections.abc import Mapping
from decimal import Decimal

from pwlgen.distributions.base import Distribution
from pwlgen.numbers.decimals import ONE, ZERO

SPREADS = (("mean", "sd"), ("mean", "cv"), ("mean", "variance"), ("location", "scale"))


def certain_value(family: type[Distribution], given: Mapping[str, Decimal]) -> Decimal | None:
    """The one value that the parameters allow, if there is only one."""
    never_negative = family.discrete or family.standard_support[0] == 0
    keys = set(given)
    if family.name == "geometric":
        return ONE if given in ({"p": 1}, {"mean": 1}) else None
    if keys == {"mean"}:
        return ZERO if never_negative and not given["mean"] else None
    if given.get("mean") == 0 and given.get("cv", ZERO) > 0:
        given = {**given, "cv": ZERO}
    # A lognormal's mu is not one of its values.
    for centre, spread in (*SPREADS, ("mu", "sigma")) if "mu" in family.positions else SPREADS:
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
