"""Whether periods follow one another, as far as their names show. Cycles take them as given."""

import re
from collections.abc import Sequence
from itertools import pairwise

from pwlgen.errors import quoted
from pwlgen.reading.demand import dates, periods

NUMBERED = re.compile(r"(?P<stem>\D*)(?P<number>[0-9]{1,9})")
SHORTEST_YEAR = 4
"""In quarters. A numbering that has come this far may start again."""


def break_in(names: Sequence[str]) -> str | None:
    """Return a warning if the periods of one series are out of order or skip one, or else None.

    A name may have its series before it, as in `A/2025-03-03`.
    """
    parts = [name.split("/") for name in names]
    for start in range(len(parts[0])):
        labels = ["/".join(each[start:]) for each in parts]
        written = dates.dates_in(labels)
        if len(written) == len(labels):
            orders = dates.possible_orders(written)
            found = [_in_dates(labels, [getattr(written[t], o) for t in labels]) for o in orders]
            # Where the dates can be read in two ways, only what is odd in both is worth a warning.
            return found[0] if found and all(found) else None
    return _in_numbers([each[-1] for each in parts])


def _in_dates(labels: list[str], days: list[int]) -> str | None:
    if len(set(days)) < len(days):
        # These are hours, whose text shows their order if the year comes first.
        in_order = sorted(labels) == labels or not all(t[:4].isdigit() for t in labels)
        return None if in_order else _warning(labels, [-1, 1], "dates")
    position = periods.positions(sorted(days), periods.own_unit(sorted(days)))
    return _warning(labels, [position[b] - position[a] for a, b in pairwise(days)], "dates")


def _in_numbers(labels: list[str]) -> str | None:
    matches = list(filter(None, map(NUMBERED.fullmatch, labels)))
    if len(matches) == len(labels) and len({match["stem"] for match in matches}) == 1:
        numbers = [int(match["number"]) for match in matches]
    elif all(label.lower() in dates.MONTHS for label in labels):
        numbers = [dates.MONTHS[label.lower()] for label in labels]
    else:
        return None
    steps = [1 if _starts_again(a, b) else b - a for a, b in pairwise(numbers)]
    return _warning(labels, steps, "numbers")


def _starts_again(number: int, following: int) -> bool:
    """Whether a new year begins, as from week 52 to week 1, or from 202412 to 202501."""
    if number > 100_000:
        return following == (number // 100 + 1) * 100 + 1
    return following <= 1 and number >= SHORTEST_YEAR


def _warning(labels: list[str], steps: list[int], kind: str) -> str | None:
    """`steps` are the distances from each period to the next."""
    if any(step < 0 for step in steps):
        downward = len(steps) > 1 and max(steps) < 0
        fault = "count down" if downward else f"are not in the order of their {kind}"
        return f"The periods {fault}, but are taken in the order given."
    if len(set(steps)) < 2:
        return None
    before = steps.index(max(steps))
    return (
        f"The periods skip from {quoted(labels[before])} to {quoted(labels[before + 1])}, but "
        "these are taken as neighbours. If a period lies between them, add it."
    )
