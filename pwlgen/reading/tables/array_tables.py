"""Reading tables from the arrays in source code: which arrays they are, and which go together."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from pwlgen.errors import InputError, quoted
from pwlgen.numbers.decimals import NUMBER
from pwlgen.reading.tables.column_names import PICKABLE, Picks, column_named
from pwlgen.reading.tables.drafts import Draft, claims_of
from pwlgen.reading.tables.literals import Literal, literals
from pwlgen.reading.tables.options import FileOptions
from pwlgen.table.claim import Claim

WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
HINTS = {
    "probability": re.compile(r"probs?|probabilit(y|ies)|mass(es)?|p"),
    "mean": re.compile(r"(c|cond)?means?|expect(ations?)?|e|m"),
    "boundary": re.compile(r"boundar(y|ies)"),
    "error": re.compile(r"err(ors?)?"),
}
OTHER_THINGS = {"demand", "demands", "cum", "cumulative", "cost", "costs"}
NEAR = 3
"""How many lines from its arrays a lone number may stand."""
MOST_LISTED = 20

Arrays = dict[str, Literal]
"""One table's literals, by column."""


class Guess(NamedTuple):
    literal: Literal
    column: str
    certain: bool
    """Whether the name is the column's own, and not a letter or a longer name."""
    stem: str
    """The rest of the name, which the arrays of one table tend to share."""


def _could_be(column: str, literal: Literal) -> bool:
    """For a name that might be anything, such as p for a penalty."""
    values = [float(text) for text in literal.texts if NUMBER.fullmatch(text)]
    if column in ("probability", "error"):
        return 2 * sum(0 < value <= 1 for value in values) > len(values)
    return 2 * sum(a < b for a, b in pairwise(values)) >= len(values) - 1


def _is_named(literal: Literal, name: str) -> bool:
    return name.removesuffix(f"@{literal.line}") in (literal.name, literal.label)


def _guess(literal: Literal, picks: Picks) -> Guess | None:
    for column, picked in picks.items():
        if _is_named(literal, picked) and (column == "error" or not literal.scalar):
            return Guess(literal, column, True, "")
    words = [word.lower() for word in WORD.findall(literal.name)]
    bare = "".join(word for word in words if not word.isdigit())
    guess = None
    if OTHER_THINGS.intersection(words) or bare in ("lower", "upper"):
        return None
    if known := "error" if literal.scalar and bare == "e" else column_named(bare):
        guess = Guess(literal, known, len(bare) > 2, "".join(filter(str.isdigit, words)))
    else:
        # A spelled-out word tells more than a letter, and a later word more than an earlier.
        for word in sorted(words, key=lambda word: len(word) > 1):
            for column in (column for column, hint in HINTS.items() if hint.fullmatch(word)):
                guess = Guess(literal, column, False, "_".join(w for w in words if w != word))
    if not guess or guess.column in picks or (literal.scalar and guess.column in PICKABLE[:3]):
        return None
    return guess if guess.certain or _could_be(guess.column, literal) else None


def _listed(found: Iterable[Literal]) -> str:
    entries = [f"{quoted(f'{a.label}@{a.line}')[1:-1]} ({len(a.texts)})" for a in found]
    more = f" and {len(entries) - MOST_LISTED:,} more" if len(entries) > MOST_LISTED else ""
    return ", ".join(entries[:MOST_LISTED]) + more


def _doubt(problem: str, found: Iterable[Literal]) -> InputError:
    return InputError(
        f"{problem}. The candidates, as NAME@LINE (length), are {_listed(found)}. "
        "Choose with --arrays probability=NAME,mean=NAME."
    )


def _pairs(guesses: list[Guess]) -> Iterator[Arrays]:
    """Probabilities and means of one length, if there are both."""
    sides = []
    for column in ("probability", "mean"):
        side = [guess for guess in guesses if guess.column == column]
        sides.append([g.literal for g in [guess for guess in side if guess.certain] or side])
    if not all(sides):
        return
    if any(len({a.name for a in side}) > 1 for side in sides) or len(sides[0]) != len(sides[1]):
        sides = [list({a.texts: a for a in reversed(side)}.values()) for side in sides]
        if any(len(side) > 1 for side in sides):
            candidates = (guess.literal for guess in guesses)
            raise _doubt("The names leave doubt about which arrays go together", candidates)
    for probabilities, means in zip(*sides, strict=True):
        yield {"probability": probabilities, "mean": means}


def _tables(guesses: list[Guess]) -> list[Arrays]:
    tables: list[Arrays] = []
    left = [guess for guess in guesses if guess.column in ("probability", "mean")]
    for by_stem in (True, False):
        groups = defaultdict(list)
        for guess in left:
            groups[len(guess.literal.texts), guess.stem if by_stem else ""].append(guess)
        left = []
        for group in groups.values():
            tables += (pairs := list(_pairs(group)))
            left += [] if pairs else group
    taken = {literal.name for table in tables for literal in table.values()}
    lone = [g.literal for g in left if g.literal.name in taken]
    if lone or len({guess.column for guess in left if guess.certain}) > 1:
        listed = _listed(lone or (guess.literal for guess in left))
        raise InputError(
            f"Each region needs a probability and a mean, but no array matches the length of "
            f"{listed}. Add the missing numbers, or choose others with --arrays."
        )
    edges = [guess for guess in guesses if guess.column == "boundary" and guess.certain]
    return tables or [{"boundary": guess.literal} for guess in edges]


def _size(table: Arrays) -> int:
    return len(next(iter(table.values())).texts)


def _distance(table: Arrays, literal: Literal) -> int:
    return min(max(literal.line - a.last_line, a.line - literal.line) for a in table.values())


def _attach_arrays(tables: list[Arrays], column: str, arrays: list[Literal]) -> None:
    by_size = sorted(tables, key=_size)
    if column == "error":
        # One list holds the error of each size.
        sizes = sorted(set(map(_size, tables)))
        for errors in arrays if len(arrays) == 1 else ():
            if len(errors.texts) == len(sizes):
                for table in tables:
                    table[column] = errors._replace(
                        texts=(errors.texts[sizes.index(_size(table))],)
                    )
    elif len(arrays) == len(tables):
        for table, array in zip(by_size, sorted(arrays, key=lambda a: len(a.texts)), strict=True):
            if abs(len(array.texts) - _size(table)) <= 1:
                table[column] = array


def _attach_numbers(tables: list[Arrays], column: str, guesses: list[Guess]) -> None:
    sure = [guess.literal for guess in guesses if guess.certain and column == "error"]
    near = [g.literal for g in guesses if min(_distance(t, g.literal) for t in tables) <= NEAR]
    for numbers in ([n for n in near if n in sure], near, sure):
        if len(numbers) == len(tables):
            for table, number in zip(tables, numbers, strict=True):
                table[column] = number
            return


def _completed(tables: list[Arrays], guesses: list[Guess]) -> list[Arrays]:
    tables = sorted(tables, key=lambda table: min(a.line for a in table.values()))
    for column in PICKABLE[2:]:
        if column not in tables[0]:
            own = [g for g in guesses if g.column == column and not g.literal.scalar]
            _attach_arrays(tables, column, [guess.literal for guess in own])
    for column in ("error", "regions"):
        if column not in tables[0] and (column == "error" or len(tables) == 1):
            own = [g for g in guesses if g.column == column and g.literal.scalar]
            _attach_numbers(tables, column, own)
    return tables


def _draft(table: Arrays) -> Draft:
    source = ", ".join(f"{a.label}@{a.line}" for a in list(table.values())[:2])
    texts = {column: list(literal.texts) for column, literal in table.items()}
    regions = texts.pop("regions", [""])[0]
    return Draft(source, texts, int(regions) + 1 if re.fullmatch(r"\d{1,9}", regions) else None)


def _account(tables: list[Arrays], guesses: list[Guess]) -> Iterator[str]:
    taken: dict[tuple[str, str], list[int]] = defaultdict(list)
    for column, literal in (item for table in tables for item in table.items()):
        taken[column, literal.name].append(literal.line)
    parts = (
        f"{name} (line {lines[0]}{f' and {more} more' if (more := len(set(lines)) - 1) else ''}) "
        f"as the {column}"
        for (column, name), lines in list(taken.items())[:MOST_LISTED]
    )
    yield f"took {', '.join(parts)}."
    used = {(name, line) for (_, name), lines in taken.items() for line in lines}
    unused = [
        g.literal
        for g in guesses
        if (g.literal.name, g.literal.line) not in used and g.column in PICKABLE
    ]
    if unused:
        yield f"not checked: {_listed(unused)}. To check one, name it in --arrays."


def read_arrays(text: str, options: FileOptions, notes: list[str]) -> list[Claim]:
    guesses = [guess for literal in literals(text) if (guess := _guess(literal, options.arrays))]
    if not (tables := _tables(guesses)):
        return []
    tables = _completed(tables, guesses)
    notes += _account(tables, guesses)
    distinct: dict[object, Arrays] = {}
    for table in tables:
        distinct.setdefault(tuple(literal.texts for literal in table.values()), table)
    return [
        replace(claim, source=draft.source)
        for draft in map(_draft, distinct.values())
        for claim in claims_of([draft], options, ".", notes)
    ]


def no_table(text: str, picks: Picks) -> InputError:
    """What to say of a file in which no reader finds a table."""
    found = literals(text)
    if not (arrays := [literal for literal in found if len(literal.texts) > 1]):
        return InputError(
            "No header row, row label or array names the columns of a table. Name them "
            "probability and mean, or boundary. For observations, use --data."
        )
    for column, name in picks.items():
        if name and not any(_is_named(literal, name) for literal in found):
            return _doubt(f"No array is named {quoted(name)}, for the {column}", arrays)
    return _doubt("The names do not show probabilities and means of one length", arrays)
