"""One equal-error system, which can be set up in any arithmetic.

A `System` is only a statement of the problem. Each method asks it for a `Cutter` in floats or in
mpmath, at the precision that the method needs.
"""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from typing import NamedTuple

from pwlgen.errors import UndecidedError
from pwlgen.numbers.arithmetic import FLOATS, Arithmetic, Number
from pwlgen.numbers.multiprecision import multiprecision
from pwlgen.numbers.precision import MOST_FLOAT_LOSS_BITS, STARTING_CUT_BITS
from pwlgen.partition.regions import Candidate, ErrorMeasure, Instance, Layout
from pwlgen.problem import Problem
from pwlgen.solver.cutters import (
    Cutter,
    DiscreteCutter,
    LawCutter,
    MixedCutter,
    SharedCutter,
    SmoothCutter,
)

FAILURES = (UndecidedError, ArithmeticError, ValueError)
"""How a computation ends when rounding noise has drowned it."""


def error_unit(instances: Sequence[Instance]) -> Fraction:
    """Return about the error, in the user's terms, of one standardised unit of the widest law."""
    if instances[0].problem.relative:
        return Fraction(1)
    distributions = (instance.problem.distribution for instance in instances)
    return max(
        Fraction(d.scale) * Fraction(float(d.irrational_factor(FLOATS) or 1)) for d in distributions
    )


class GreedyPartition(NamedTuple):
    """How many regions reach an error, and a partition with one fewer whose errors do not."""

    regions: int
    error_guess: float
    """About the optimal error of that many regions, in the cutter's units."""
    cuts_guess: list[Number]
    """About the coordinates of the optimal cuts, unless there are too few to tell."""
    levels: list[Number]
    """The cumulative probabilities of the greedy cuts."""
    one_fewer: tuple[list[Number], list[int], int]
    """The partition in which the last two regions are one: the coordinates of its cuts, the number
    of the instance that has each region's error, and the precision."""


class System(NamedTuple):
    """The equations e_1 = ... = e_N of Theorem 4, where e_i is the largest of the instances'."""

    instances: Sequence[Instance]
    layout: Layout
    sweep: GreedyPartition | None = None
    """A greedy partition with as many regions, if there is one to start from."""
    refused: Candidate | None = None
    """A candidate that the proof did not accept. Its error is usually right all the same."""

    @property
    def problem(self) -> Problem:
        """The first instance's problem. The others differ only in their distribution."""
        return self.instances[0].problem

    @property
    def extra_bits(self) -> int:
        """The bits that the range costs."""
        return max(instance.extra_bits for instance in self.instances)

    @property
    def noise_bits(self) -> int:
        """All the bits that the formulas may lose to cancellation."""
        return self.extra_bits + max(i.problem.distribution.noise_bits for i in self.instances)

    @property
    def suits_floats(self) -> bool:
        """Whether floats can resolve the range."""
        return self.extra_bits <= MOST_FLOAT_LOSS_BITS

    @property
    def unit(self) -> Fraction:
        """About the error, in the user's terms, that the cutter counts as 1."""
        return error_unit(self.instances)

    def arithmetics(
        self, precisions: Iterable[int], *, floats: bool = True
    ) -> list[AbstractContextManager[Arithmetic]]:
        """Return the arithmetics to try in turn: floats if they suit the range, and then mpmath."""
        first = [nullcontext(FLOATS)] if floats and self.suits_floats else []
        return [*first, *map(multiprecision, precisions)]

    def cutter(self, arithmetic: Arithmetic, greedy_bits: int = STARTING_CUT_BITS) -> Cutter:
        """Return the cutter of the whole system. Its greedy cuts get `greedy_bits` right."""
        members = self.members(arithmetic, greedy_bits)
        return SharedCutter(members, self.layout) if self.problem.peers else members[0]

    def members(
        self, arithmetic: Arithmetic, greedy_bits: int = STARTING_CUT_BITS
    ) -> list[LawCutter]:
        """Return a cutter for each instance. Only here does the solver ask for a law's kind."""
        cutters: list[LawCutter] = []
        for instance in self.instances:
            distribution = instance.problem.distribution
            kind: type[LawCutter] = DiscreteCutter if distribution.discrete else SmoothCutter
            if distribution.mixed:
                kind = MixedCutter
            cutters.append(kind(ErrorMeasure(instance, arithmetic), self.layout, greedy_bits))
        return cutters
