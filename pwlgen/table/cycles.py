"""The names of order cycles: FIRST..LAST, for every run of consecutive periods."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby


def cycles(periods: Sequence[str]) -> dict[str, tuple[int, int]]:
    """Return each cycle's name, with the positions of its first and last period."""
    spans = ((j, t) for j in range(len(periods)) for t in range(j, len(periods)))
    return {f"{periods[j]}..{periods[t]}": (j, t) for j, t in spans}


def periods_of(items: Sequence[str]) -> list[str] | None:
    """Return the periods of which these distinct names are all the cycles, in order, or None."""
    count = math.isqrt(2 * len(items))
    start = items[0][: len(items[0]) // 2 + 1] if items else ""
    periods = [name.removeprefix(start) for name in items[:count]]
    return periods if periods and list(cycles(periods)) == list(items) else None


def complete_series(items: list[str]) -> Iterator[list[str]]:
    """Yield the periods of each complete set of cycles. A file may hold one for each product."""
    start = end = 0
    for _, group in groupby(items, lambda name: name.partition("..")[0]):
        # The cycles that begin in the first period are as many as the periods.
        count = len(list(group))
        size = count * (count + 1) // 2
        periods = periods_of(items[start : start + size]) if start >= end else None
        if periods:
            yield periods
            end = start + size
        start += count
