"""Zeros that only fill out an array: at index 0, where regions count from 1, or up to a width.

No region has a probability of zero, so a place whose probability and mean are both zero is none.
"""

import re

from pwlgen import hooks

FILLER = re.compile(r"(?i)[-+]?0[.,]?0*(e[-+]?\d+)?|(\w+\.)*(none|null|nothing|missing|nan?)")


def is_filler(text: str) -> bool:
    """Tell whether a cell holds zero, or a language's word for nothing."""
    return FILLER.fullmatch(text) is not None


def without_padding(texts: dict[str, list[str]]) -> dict[str, list[str]]:
    """Return a table's columns without the places that only fill them out, and note any."""
    probabilities, means = texts.get("probability", []), texts.get("mean", [])
    if len(probabilities) != len(means):
        return texts
    filled = [is_filler(p) and is_filler(m) for p, m in zip(probabilities, means, strict=True)]
    if all(filled) or not (filled[0] or filled[-1]):
        return texts
    before, after = int(filled[0]), filled[::-1].index(False)
    if before:
        hooks.note("index 0 holds no region, so took it as unused.")
    if after:
        hooks.note("the zeros after the last region hold none, so took them as unused.")
    regions = len(filled) - before - after
    return {name: _trimmed(name, column, regions, before, after) for name, column in texts.items()}


def _trimmed(name: str, column: list[str], regions: int, before: int, after: int) -> list[str]:
    """The other columns may be filled out or not. Only their length shows which."""
    if name in ("probability", "mean"):
        return column[before : before + regions]
    # A boundary lies between two regions, and there is one line more than there are regions.
    due = {"boundary": regions - 1, "error": regions}.get(name, regions + 1)
    if name == "boundary" and column and "inf" in column[-1].lower():
        due += 1
    if before and len(column) > due and is_filler(column[0]):
        column = column[1:]
    while after and len(column) > due and is_filler(column[-1]):
        column = column[:-1]
    return column
