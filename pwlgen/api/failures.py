"""Items that cannot be solved, reported together."""

from collections.abc import Sequence

from pwlgen.errors import InputError, quoted

MOST_LISTED = 20


def raise_together(faults: Sequence[tuple[str, str]]) -> None:
    lines = [f"Item {quoted(name)}: {message}" for name, message in faults[:MOST_LISTED]]
    if more := len(faults) - len(lines):
        lines.append(f"And {more:,} more.")
    if lines:
        opening = [f"{len(faults):,} items cannot be solved."] if faults[1:] else []
        raise InputError("\n  ".join(opening + lines))
