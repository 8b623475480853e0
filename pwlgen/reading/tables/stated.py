"""The parts of a saved problem that JSON and CSV state alike."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal

from pwlgen.distributions.base import Distribution
from pwlgen.errors import InputError, quoted
from pwlgen.formats.saved.saving import VERSION
from pwlgen.numbers.decimals import NUMBER, as_text
from pwlgen.problem import WHOLE_LINE, Problem
from pwlgen.reading.text.numerals import read_count
from pwlgen.table.data import Ends

ADVICE = "Restore it, or solve the table again."


def read_version(text: str) -> int:
    """Return the version of a file's format. Raises InputError for one that cannot be read."""
    version = read_count(text, "version")
    if not 1 <= version <= VERSION:
        advice = "Upgrade pwlgen." if version > VERSION else ADVICE
        raise InputError(
            f"This is format version {version}; pwlgen reads up to version {VERSION}. {advice}"
        )
    return version


@contextmanager
def naming_item(item: str | None) -> Iterator[None]:
    """Within the block, an InputError names the item that it is about."""
    if item is not None and not item.strip():
        raise InputError(f"An item has no name. {ADVICE}")
    try:
        yield
    except InputError as error:
        raise error if item is None else InputError(f"Item {quoted(item)}: {error}") from None


def read_ends(texts: Sequence[str]) -> Ends:
    """Return the two ends of a range.

    A far quantile may lie outside the limits of other numbers.
    """
    if len(texts) == 2:
        low, high = (text.strip() or end for text, end in zip(texts, WHOLE_LINE, strict=True))
        if all(
            text == end or (NUMBER.fullmatch(text) and not re.search(r"[eE].?[0-9]{7}", text))
            for text, end in zip((low, high), WHOLE_LINE, strict=True)
        ):
            return Decimal(low), Decimal(high)
    raise InputError(f"The ends of the range are not two numbers. {ADVICE}")


def check_grid(distribution: Distribution, step: Decimal | None, delta: Decimal | None) -> None:
    """Refuse a table that misstates its grid, or claims to be nearer its original than it is."""
    if step != distribution.step or (step is None) != (delta is None):
        raise InputError(f"The table's step and delta do not go with its demand. {ADVICE}")
    if delta is not None and delta < distribution.distance:
        raise InputError(
            f"The file says that the demand on the grid is within {as_text(delta)} of the "
            f"original, but the bound for it is {as_text(distribution.delta or delta)}. {ADVICE}"
        )


def with_peers(stated: Sequence[tuple[Problem, int, int | None]]) -> list[Problem]:
    """Return the problems, each with the distributions that share its probabilities.

    `stated` has each table's problem, its segments, and how many items it says share them.
    """
    groups: dict[object, list[int]] = {}
    for index, (problem, segments, items) in enumerate(stated):
        if items is not None:
            groups.setdefault((problem.terms, segments), []).append(index)
    problems = [problem for problem, _, _ in stated]
    known: dict[tuple[Distribution, ...], tuple[Distribution, ...]] = {}
    for group in groups.values():
        peers = tuple(dict.fromkeys(problems[index].distribution for index in group))
        if len({problems[index].to_last_atom for index in group}) > 1:
            raise InputError(f"Items that share probabilities differ in to_last_atom. {ADVICE}")
        # The prover tells a group by the identity of this tuple.
        peers = known.setdefault(peers, peers)
        for index in group:
            problem, segments, items = stated[index]
            if items != len(group):
                raise InputError(
                    f"{items:,} items share the probabilities of {segments:,} segments, but the "
                    f"file has {len(group):,}, so it cannot be proved. Restore the items, or solve "
                    "them again."
                )
            problems[index] = replace(problem, peers=peers)
    return problems
