"""JSON and CSV, the formats that are read back and proved, and what the two have in common."""

from collections import Counter
from collections.abc import Sequence

from pwlgen.distributions.base import Distribution
from pwlgen.errors import InputError
from pwlgen.numbers.decimals import SMALLEST
from pwlgen.table.result import Table

VERSION = 3
"""The newest version of the format.

Version 1 holds the paper's problem for one distribution. In version 2 each table states a problem
of its own. Version 3 has the same layout, and marks what a reader of version 2 would refuse or
misjudge.
"""


def version_of(tables: Sequence[Table]) -> int:
    """Return the first version of the format that can state all these tables."""
    return max(map(_first_version, tables))


def _first_version(table: Table) -> int:
    # The smallest number stands for any error that is too small to write.
    if table.to_last_atom or table.error == SMALLEST:
        return 3
    plain = table.item is None and table.problem.is_plain
    return max(table.distribution.format_version, 1 if plain else 2)


def shared_items(tables: Sequence[Table]) -> Counter[int]:
    """Count the items that share each size. The optimum cannot be proved without them all."""
    whole = set(tables[0].peers)
    if not whole:
        return Counter()
    held: dict[int, set[Distribution]] = {}
    for table in tables:
        held.setdefault(table.segments, set()).add(table.distribution)
    for segments, distributions in held.items():
        if distributions != whole:
            raise InputError(
                f"These {segments:,}-segment tables hold {len(distributions & whole):,} of the "
                f"{len(whole):,} distributions that share their probabilities, so the file could "
                "not be proved. Save all the items together, or solve these on their own."
            )
    return Counter(table.segments for table in tables)
