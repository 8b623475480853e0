"""One equal-error system, to be set up in any arithmetic."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from pwlgen.numbers.arithmetic import Arithmetic
from pwlgen.partition.layout import Layout
from pwlgen.partition.measure import ErrorMeasure
from pwlgen.partition.ranges import Instance
from pwlgen.problem import Problem
from pwlgen.solver.cutters.base import Cutter, LawCutter
from pwlgen.solver.cutters.discrete import DiscreteCutter
from pwlgen.solver.cutters.shared import SharedCutter
from pwlgen.solver.cutters.smooth import SmoothCutter

ROUGH_GREEDY_BITS = 20


class System(NamedTuple):
    instances: Sequence[Instance]
    layout: Layout

    @property
    def problem(self) -> Problem:
        return self.instances[0].problem

    @property
    def extra_bits(self) -> int:
        return max(instance.extra_bits for instance in self.instances)

    @property
    def noise_bits(self) -> int:
        return self.extra_bits + max(
            instance.problem.distribution.noise_bits for instance in self.instances
        )

    @property
    def unit(self) -> Fraction:
        """About the error, in the user's terms, that the cutter counts as 1."""
        scales = (instance.problem.distribution.scale for instance in self.instances)
        return Fraction(1 if self.problem.relative else max(scales))

    def cutter(self, arithmetic: Arithmetic, greedy_bits: int = ROUGH_GREEDY_BITS) -> Cutter:
        members = self.members(arithmetic, greedy_bits)
        return SharedCutter(members, self.layout) if self.problem.peers else members[0]

    def members(
        self, arithmetic: Arithmetic, greedy_bits: int = ROUGH_GREEDY_BITS
    ) -> list[LawCutter]:
        """The solver's one question about the kind of a law."""
        return [
            DiscreteCutter(ErrorMeasure(instance, arithmetic), self.layout)
            if instance.problem.distribution.discrete
            else SmoothCutter(ErrorMeasure(instance, arithmetic), self.layout, greedy_bits)
            for instance in self.instances
        ]
