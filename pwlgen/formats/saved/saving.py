"""What JSON and CSV have in common, as the formats that are read back and proved."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from pwlgen.distributions.base import Distribution
from pwlgen.errors import InputError
from pwlgen.table.result import Table

T = TypeVar("T")

VERSION = 2


def version_of(tables: Sequence[Table]) -> int:
    """The first version of the format that can state these tables."""
    first = tables[0]
    return first.distribution.format_version if first.item is None and first.problem.is_plain else 2


def shared_items(tables: Sequence[Table]) -> Counter[int]:
    """For each size, how many items share it. The optimum cannot be proved without them all."""
    if not (peers := tables[0].peers):
        return Counter()
    held: dict[int, set[Distribution]] = {}
    for table in tables:
        held.setdefault(table.segments, set()).add(table.distribution)
    whole = set(peers)
    for segments, distributions in held.items():
        if distributions != whole:
            raise InputError(
                f"These {segments:,}-segment tables hold {len(distributions & whole):,} of the "
                f"{len(whole):,} distributions that share their probabilities, so the file could "
                "not be proved. Save all the items together, or solve these on their own."
            )
    return Counter(table.segments for table in tables)


def with_description(
    tables: Iterable[Table], describe: Callable[[Distribution], T]
) -> Iterator[tuple[Table, T]]:
    """A large sample is described once, however many sizes it has."""
    last = None
    for table in tables:
        if table.distribution is not last:
            description = describe(last := table.distribution)
        yield table, description
