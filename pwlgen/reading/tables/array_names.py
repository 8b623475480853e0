"""Which column of a table an array in source code holds, going by its name."""

import re
from itertools import pairwise
from typing import NamedTuple

from pwlgen.numbers.decimals import NUMBER
from pwlgen.reading.tables.column_names import Picks, column_named
from pwlgen.reading.tables.literals import Literal, literals

WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
HINTS = {
    "probability": re.compile(r"probs?|probabilit(y|ies)|mass(es)?|p"),
    "mean": re.compile(r"(c|cond)?means?|expect(ations?)?|e|m"),
    "boundary": re.compile(r"boundar(y|ies)"),
    "error": re.compile(r"err(ors?)?"),
}
OTHER_THINGS = {"demand", "demands", "cum", "cumulative", "cost", "costs"}


class Guess(NamedTuple):
    """A literal, and the column that its name suggests."""

    literal: Literal
    column: str
    certain: bool
    """Whether the name is the column's own, and not a letter or a longer name."""
    stem: str
    """The rest of the name, which the arrays of one table tend to share."""


def guesses_in(text: str, picks: Picks) -> list[Guess]:
    """Return the literals of source code that the user picked, or whose names suggest a column."""
    guesses = (_guess(literal, picks) for literal in literals(text))
    return [guess for guess in guesses if guess]


def is_named(literal: Literal, name: str) -> bool:
    """Tell whether a user means this literal by NAME, NAME[PLACE], or either with @LINE."""
    return name.removesuffix(f"@{literal.line}") in (literal.name, literal.label)


def _guess(literal: Literal, picks: Picks) -> Guess | None:
    for column, picked in picks.items():
        if is_named(literal, picked) and (column == "error" or not literal.scalar):
            return Guess(literal, column, True, "")
    guess = _by_name(literal)
    if not guess or guess.column in picks:
        return None
    if literal.scalar and guess.column in ("probability", "mean", "boundary"):
        return None
    return guess if guess.certain or _could_be(guess.column, literal) else None


def _by_name(literal: Literal) -> Guess | None:
    words = [word.lower() for word in WORD.findall(literal.name)]
    bare = "".join(word for word in words if not word.isdigit())
    if OTHER_THINGS.intersection(words) or bare in ("lower", "upper"):
        return None
    # The paper calls the error e_W.
    known = "error" if literal.scalar and bare in ("e", "ew") else column_named(bare)
    if known:
        return Guess(literal, known, len(bare) > 2, "".join(filter(str.isdigit, words)))
    # A spelled-out word tells more than a letter, and a later word more than an earlier.
    for word in sorted(words, key=lambda word: len(word) > 1)[::-1]:
        for column, hint in HINTS.items():
            if hint.fullmatch(word):
                return Guess(literal, column, False, "_".join(w for w in words if w != word))
    return None


def _could_be(column: str, literal: Literal) -> bool:
    """For a name that might be anything, such as p for a penalty. Zeros may be only padding."""
    values = [float(text) for text in literal.texts if NUMBER.fullmatch(text)]
    if any(values):
        while values[-1] == 0:
            del values[-1]
        values = values[1:] if values[0] == 0 else values
    if column in ("probability", "error"):
        return 2 * sum(0 < value <= 1 for value in values) > len(values)
    return 2 * sum(a < b for a, b in pairwise(values)) >= len(values) - 1
