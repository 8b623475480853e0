"""Which regions of a partition have to be searched for, and a proposal for their cuts."""

from collections.abc import Sequence
from typing import NamedTuple

from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Number
from pwlgen.partition.measure import ErrorMeasure
from pwlgen.partition.ranges import Instance


class Layout(NamedTuple):
    """The number of regions, and what is known of the optimal ones before the search.

    A symmetric optimum is its own mirror image (Theorem 5), so only its left half is computed.
    Where a relative error counts up to the atom at which the function reaches zero, that atom is a
    region of its own, and only the others are computed.
    """

    regions: int
    symmetric: bool = False
    pinned_by: Instance | None = None
    """The instance whose end atom is the outermost region."""

    @property
    def computed(self) -> int:
        """How many regions are searched for. They have one free cut fewer between them."""
        if self.pinned_by:
            return self.regions - 1
        return (self.regions + 1) // 2 if self.symmetric else self.regions

    @property
    def has_middle_region(self) -> bool:
        """Whether the last computed region is its own mirror image."""
        return self.symmetric and self.regions % 2 == 1

    def start(self, measure: ErrorMeasure) -> Cut:
        """Return the left edge of the first computed region."""
        if self.pinned_by and measure.problem.vanishing_side == 0:
            return measure.pinned_cut(self.pinned_by)
        return measure.law.bottom

    def end(self, measure: ErrorMeasure, last: Cut) -> Cut:
        """Return the right edge of the last computed region, whose left edge is `last`."""
        law = measure.law
        if self.pinned_by and measure.problem.vanishing_side == 1:
            return measure.pinned_cut(self.pinned_by)
        if not self.symmetric:
            return law.top
        if self.has_middle_region:
            return Cut(-last.x, 1 - last.u, last.partial)
        return Cut(law.zero, law.one / 2, -law.complementary_loss(law.zero))

    def edges(self, measure: ErrorMeasure, cuts: Sequence[Cut]) -> list[Cut]:
        """Return the edges of the computed regions, given the free cuts between them."""
        edges = [self.start(measure), *cuts]
        return [*edges, self.end(measure, edges[-1])]


class Candidate(NamedTuple):
    """Three partitions that the solver proposes, as the coordinates of their free cuts.

    The proof trusts none of them. `centre` is meant to be nearly optimal, `low` to lie wholly left
    of the optimum, and `high` wholly right of it.
    """

    layout: Layout
    centre: Sequence[Number]
    low: Sequence[Number]
    high: Sequence[Number]
    pivot: int
    """The one region, counted from 0, whose error `low` and `high` leave uncontrolled."""
    bits: int
    """The precision at which it was found."""
