"""Reading tables from the arrays in source code: which of the arrays go together."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import product

from pwlgen import hooks
from pwlgen.errors import InputError, listed, quoted
from pwlgen.reading.tables.array_names import Guess, guesses_in, is_named
from pwlgen.reading.tables.column_names import PICKABLE, Picks
from pwlgen.reading.tables.drafts import Draft, claims_of
from pwlgen.reading.tables.literals import Literal, comments, literals
from pwlgen.reading.tables.options import FileOptions
from pwlgen.reading.tables.padding import is_filler
from pwlgen.table.claim import Claim

NEAR = 3
"""How many lines from its arrays a lone number may stand."""
MOST_ARRAYS_NAMED = 20

Arrays = dict[str, Literal]
"""One table's literals, by column."""


def _listed(found: Iterable[Literal]) -> str:
    entries = [f"{quoted(f'{a.label}@{a.line}')[1:-1]} ({len(a.texts)})" for a in found]
    return listed(entries, str, MOST_ARRAYS_NAMED)


def _doubt(problem: str, found: Iterable[Literal]) -> InputError:
    return InputError(
        f"{problem}. The candidates, as NAME@LINE (length), are {_listed(found)}. "
        "Choose with --arrays probability=NAME,mean=NAME."
    )


def _pairs(guesses: list[Guess]) -> list[Arrays] | None:
    """Pair probabilities and means of one length. None says that the names leave doubt."""
    sides = []
    for column in ("probability", "mean"):
        side = [guess for guess in guesses if guess.column == column]
        certain = [guess for guess in side if guess.certain]
        sides.append([guess.literal for guess in certain or side])
    if not all(sides):
        return []
    if any(len({a.name for a in side}) > 1 for side in sides) or len(sides[0]) != len(sides[1]):
        sides = [list({a.texts: a for a in reversed(side)}.values()) for side in sides]
        if any(len(side) > 1 for side in sides):
            return None
    return [{"probability": p, "mean": m} for p, m in zip(*sides, strict=True)]


def _paired(guesses: list[Guess]) -> tuple[list[Arrays], list[Guess]]:
    """Return the pairs, by the stems of their names or else by length, and the arrays left over."""
    tables: list[Arrays] = []
    doubtful: list[Guess] = []
    left = [guess for guess in guesses if guess.column in ("probability", "mean")]
    for by_stem in (True, False):
        groups = defaultdict(list)
        for guess in left:
            groups[len(guess.literal.texts), guess.stem if by_stem else ""].append(guess)
        left = []
        for group in groups.values():
            pairs = _pairs(group)
            if pairs is None:
                doubtful += group
            elif pairs:
                tables += pairs
            else:
                left += group
    if doubtful and (not tables or any(guess.certain for guess in doubtful)):
        candidates = (guess.literal for guess in doubtful)
        raise _doubt("The names leave doubt about which arrays go together", candidates)
    return tables, left


def _tables(guesses: list[Guess]) -> list[Arrays]:
    """An array that has no partner is left out, unless it looks as if a number were missing."""
    tables, left = _paired(guesses)
    taken = {literal.name for table in tables for literal in table.values()}
    likely = [g for g in left if (g.literal.name in taken if tables else g.certain)]
    sides = ([g.literal for g in likely if g.column == side] for side in ("probability", "mean"))
    for pair in product(*sides):
        if not tables or abs(len(pair[0].texts) - len(pair[1].texts)) == 1:
            raise InputError(
                "Each region needs a probability and a mean, but no array matches the length of "
                f"{_listed(pair)}. Add the missing numbers, or choose others with --arrays."
            )
    # A letter that names such an array may name anything, and gives way to the other tables.
    strays = {guess.literal.name for guess in left if not guess.certain}
    tables = [t for t in tables if not strays & {a.name for a in t.values()}] or tables
    # In an array of arrays, the one at index 0 may be unused.
    tables = [table for table in tables if not all(map(is_filler, table["probability"].texts))]
    edges = [guess for guess in guesses if guess.column == "boundary" and guess.certain]
    return tables or [{"boundary": guess.literal} for guess in edges]


def _size(table: Arrays) -> int:
    return len(next(iter(table.values())).texts)


def _distance(table: Arrays, literal: Literal) -> int:
    return min(max(literal.line - a.last_line, a.line - literal.line) for a in table.values())


def _attach_errors(tables: list[Arrays], errors: Literal) -> None:
    """One list holds the error of each size."""
    sizes = sorted(set(map(_size, tables)))
    texts = errors.texts[1:] if is_filler(errors.texts[0]) else errors.texts
    if len(texts) == len(sizes):
        for table in tables:
            table["error"] = errors._replace(texts=(texts[sizes.index(_size(table))],))


def _attach_arrays(tables: list[Arrays], column: str, arrays: list[Literal]) -> None:
    if len(arrays) != len(tables):
        return
    by_length = sorted(arrays, key=lambda array: len(array.texts))
    for table, array in zip(sorted(tables, key=_size), by_length, strict=True):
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
    """Give each table the other columns, and the lone numbers, that belong to it."""
    tables = sorted(tables, key=lambda table: min(a.line for a in table.values()))
    for column in PICKABLE[2:]:
        if column not in tables[0]:
            arrays = [g.literal for g in guesses if g.column == column and not g.literal.scalar]
            if column != "error":
                _attach_arrays(tables, column, arrays)
            elif len(arrays) == 1:
                _attach_errors(tables, arrays[0])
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


def _note_arrays(tables: list[Arrays], guesses: list[Guess]) -> None:
    """Say which arrays were taken for what, and which were left."""
    taken: dict[tuple[str, str], list[int]] = defaultdict(list)
    for column, literal in (item for table in tables for item in table.items()):
        taken[column, literal.name].append(literal.line)
    parts = []
    for (column, name), lines in list(taken.items())[:MOST_ARRAYS_NAMED]:
        more = len(set(lines)) - 1
        where = f"line {lines[0]} and {more} more" if more else f"line {lines[0]}"
        parts.append(f"{name} ({where}) as the {column}")
    hooks.note(f"took {', '.join(parts)}.")
    used = {(name, line) for (_, name), lines in taken.items() for line in lines}
    unused = [
        g.literal
        for g in guesses
        if (g.literal.name, g.literal.line) not in used and g.column in PICKABLE
    ]
    if unused:
        hooks.note(f"not checked: {_listed(unused)}. To check one, name it in --arrays.")


def _commented_out(text: str, picks: Picks) -> str:
    """Name the arrays of the tables that stand in comments, if there are any."""
    with suppress(InputError):
        tables = _tables(guesses_in(comments(text), picks))
        return _listed(literal for table in tables for literal in table.values())
    return ""


def read_arrays(text: str, options: FileOptions) -> list[Claim]:
    """Return the tables whose columns are arrays in source code, or none."""
    guesses = guesses_in(text, options.arrays)
    tables = _tables(guesses)
    if not tables:
        return []
    tables = _completed(tables, guesses)
    _note_arrays(tables, guesses)
    commented = _commented_out(text, options.arrays)
    if commented:
        hooks.note(f"not checked, as they are in comments: {commented}.")
    distinct: dict[object, Arrays] = {}
    for table in tables:
        distinct.setdefault(tuple(literal.texts for literal in table.values()), table)
    return [
        replace(claim, source=draft.source)
        for draft in map(_draft, distinct.values())
        for claim in claims_of([draft], options, ".")
    ]


def no_table(text: str, picks: Picks) -> InputError:
    """Return the error for a file in which no reader finds a table."""
    commented = _commented_out(text, picks)
    if commented:
        return InputError(
            f"The constants are only in comments: {commented}, as NAME@LINE (length). To check "
            "them, take them out of the comments."
        )
    found = literals(text)
    arrays = [literal for literal in found if len(literal.texts) > 1]
    if not arrays:
        return InputError(
            "No header row, row label or array names the columns of a table. Name them "
            "probability and mean, or boundary. For observations, use --data."
        )
    for column, name in picks.items():
        if name and not any(is_named(literal, name) for literal in found):
            return _doubt(f"No array is named {quoted(name)}, for the {column}", arrays)
    return _doubt("The names do not show probabilities and means of one length", arrays)
