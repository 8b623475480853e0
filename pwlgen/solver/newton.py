"""One Newton step on the equal-error system, in O(N).

Each region's error depends on its two edges alone. So a sweep from each end writes every correction
as offset + rate * e, and the pivot, the region where they meet, then gives the common error e.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from pwlgen import hooks
from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Number
from pwlgen.numbers.roots import StalledError
from pwlgen.solver.cutters.base import Cutter, Gradient

# A step leaves errors unequal by at most about half its remainder.
REMAINDER_FACTOR = 8


class Candidate(NamedTuple):
    """Three partitions, as the coordinates of their free cuts. The proof trusts none of them."""

    centre: Sequence[Number]
    low: Sequence[Number]
    """Meant to lie wholly left of the optimum, as `high` is to its right."""
    high: Sequence[Number]
    pivot: int
    """The one region whose error `low` and `high` leave uncontrolled."""
    bits: int
    """The precision at which it was found."""


class Step(NamedTuple):
    cutter: Cutter
    pivot: int
    error: Number
    cuts: list[Cut]
    """Where the law was evaluated."""
    coordinates: list[Number]
    """Those of the cuts after the step."""
    shifts: list[Number]
    """The correction to each cut's probability."""
    rates: list[Number]
    """How far each cut's probability moves toward the pivot as the common error grows."""
    remainder: Number
    """The size of the second-order terms that the step ignores."""

    def candidate(self, spread: Number) -> Candidate:
        """Cuts left and right of the optimum, if the errors after the step agree to `spread`."""
        margin, centre, move = 4 * spread, self.coordinates, self.cutter.move
        moves = [move(cut, margin * rate) for rate, cut in zip(self.rates, self.cuts, strict=True)]
        pairs = list(zip(centre, moves, strict=True))
        low, high = [x - move for x, move in pairs], [x + move for x, move in pairs]
        return Candidate(centre, low, high, self.pivot, self.cutter.law.arithmetic.bits)


def _sweep(rows: Iterable[Gradient], base: Number) -> list[tuple[Number, Number]]:
    """Errors are taken relative to `base`, which keeps a small correction accurate."""
    offset = rate = zero = 0 * base
    terms = [(offset, rate)]
    for error, weight, pull, push in rows:
        if not push > zero:
            raise StalledError
        offset = (pull * offset - (error - base) * weight) / push
        rate = (pull * rate + weight) / push
        terms.append((offset, rate))
    return terms


def newton_step(
    cutter: Cutter,
    coordinates: Sequence[Number],
    pivot: int,
    gradient: Callable[[Cutter, Cut, Cut], Gradient] | None = None,
) -> Step:
    law, cuts = cutter.law, list(map(cutter.cut, hooks.along(coordinates, 0, 0.5)))
    edges = cutter.layout.edges(law, cuts)
    pairs = hooks.along(list(pairwise(edges)), 0.5, 0.5)
    rows = [gradient(cutter, *e) if gradient else cutter.gradient(*e) for e in pairs]
    if cutter.layout.has_middle_region:
        rows[-1] = rows[-1]._replace(pull=2 * rows[-1].pull)
    base, weight, pull, push = rows[pivot]
    left = _sweep(rows[:pivot], base)
    right = _sweep((Gradient(e, w, push, pull) for e, w, pull, push in rows[:pivot:-1]), base)
    offset, rate = (pull * a + push * b for a, b in zip(left[-1], right[-1], strict=True))
    change = -offset / (weight + rate)
    if not (error := base + change) > law.zero:
        raise StalledError
    shifts = [offset + rate * change for offset, rate in left[1:]]
    shifts += (-offset - rate * change for offset, rate in right[:0:-1])
    rates = [rate for _, rate in left[1:] + right[:0:-1]]
    moves, middle = map(cutter.move, cuts, shifts), law.arithmetic.middle
    moved = [middle(x + move) for x, move in zip(coordinates, moves, strict=True)]
    remainder = cutter.remainder(error, edges, shifts) if cuts else law.zero
    return Step(cutter, pivot, error, cuts, moved, shifts, rates, remainder)
