"""One equal-error system, to be set up in any arithmetic."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from pwlgen.numbers.arithmetic import Arithmetic
from pwlgen.partition.layout import Halving
from pwlgen.partition.measure import Measure
from pwlgen.partition.ranges import Task
from pwlgen.problem import Problem
from pwlgen.solver.cutters.base import Cutter, LawCutter
from pwlgen.solver.cutters.discrete import DiscreteCutter
from pwlgen.solver.cutters.shared import SharedCutter
from pwlgen.solver.cutters.smooth import SmoothCutter

ROUGH_GREEDY_BITS = 20


class System(NamedTuple):
    tasks: Sequence[Task]
    halving: Halving

    @property
    def problem(self) -> Problem:
        return self.tasks[0].problem

    @property
    def extra_bits(self) -> int:
        return max(task.extra_bits for task in self.tasks)

    @property
    def noise_bits(self) -> int:
        return self.extra_bits + max(task.problem.distribution.noise_bits for task in self.tasks)

    @property
    def unit(self) -> Fraction:
        """About the error, in the user's terms, that the cutter counts as 1."""
        scales = (task.problem.distribution.scale for task in self.tasks)
        return Fraction(1 if self.problem.relative else max(scales))

    def cutter(self, arithmetic: Arithmetic, greedy_bits: int = ROUGH_GREEDY_BITS) -> Cutter:
        members = self.members(arithmetic, greedy_bits)
        return SharedCutter(members, self.halving) if self.problem.peers else members[0]

    def members(
        self, arithmetic: Arithmetic, greedy_bits: int = ROUGH_GREEDY_BITS
    ) -> list[LawCutter]:
        """The solver's one question about the kind of a law."""
        return [
            DiscreteCutter(Measure(task, arithmetic), self.halving)
            if task.problem.distribution.discrete
            else SmoothCutter(Measure(task, arithmetic), self.halving, greedy_bits)
            for task in self.tasks
        ]
