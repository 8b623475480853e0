"""Which regions of a partition have to be computed: all, or by symmetry only the left half."""

from collections.abc import Sequence
from typing import NamedTuple

from pwlgen.distributions.law import Cut, Law


class Layout(NamedTuple):
    regions: int
    symmetric: bool

    @property
    def computed(self) -> int:
        return (self.regions + 1) // 2 if self.symmetric else self.regions

    @property
    def has_middle_region(self) -> bool:
        """Whether the last computed region is its own mirror image."""
        return self.symmetric and self.regions % 2 == 1

    def end(self, law: Law, last: Cut) -> Cut:
        """The right edge of the last computed region, which starts at `last`."""
        if not self.symmetric:
            return law.top
        if self.has_middle_region:
            return Cut(-last.x, 1 - last.u, last.partial)
        return Cut(law.zero, law.one / 2, -law.complementary_loss(law.zero))

    def edges(self, law: Law, cuts: Sequence[Cut]) -> list[Cut]:
        """The edges of the computed regions, given the free cuts between them."""
        return [law.bottom, *cuts, self.end(law, cuts[-1] if cuts else law.bottom)]
