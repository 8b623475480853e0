"""The whole method, from a problem to its proved tables.

1. The solver, in mpmath, proposes a partition whose regions have equal errors (Theorem 4).
2. The proof, in Arb, turns that proposal into intervals that hold the true optimum.
3. Each number of the table is rounded from its interval, and each line is moved outward.
4. If an interval is too wide to round, all this is done again with more accuracy.

`verify` takes the same steps, but in the third compares a written table with the intervals.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeVar

from pwlgen import hooks, solver
from pwlgen.errors import UndecidedError
from pwlgen.minimax.layouts import layouts_to_try
from pwlgen.numbers.arithmetic import BITS_PER_DIGIT, StalledError
from pwlgen.partition.regions import Candidate, ErrorMeasure, Instance, Layout
from pwlgen.proof.atoms import ALL_ATOMS_BITS, enclose_atoms
from pwlgen.proof.enclosure import (
    BALL_GUARD_BITS,
    Enclosure,
    enclose,
    enclose_exactly,
    enclose_given,
    lost_bits,
    measures_in_balls,
)
from pwlgen.proof.optimum import ProvedOptimum

T = TypeVar("T")
Solver = Callable[[Sequence[Instance], Sequence[Layout], int], Iterator[Candidate]]
Encloser = Callable[[Sequence[ErrorMeasure]], Enclosure]

# These leave about one table in a hundred undecided at the first accuracy.
ROUNDING_GUARD_BITS = 10
# What is still undecided this far past the digits asked for counts as a tie.
TIE_BITS = 1100


class Proposal(NamedTuple):
    """A way to enclose the optimum, and the precision that it needs."""

    bits: int
    in_balls: Encloser
    in_fractions: Encloser | None = None
    """No precision parts a number from a rounding boundary that it lies on, but fractions do."""


def decide(
    instances: Sequence[Instance],
    regions: int,
    digits: int,
    use: Callable[[Sequence[ProvedOptimum], bool], T],
    *,
    exact: bool = False,
    candidates: Solver | None = None,
) -> T:
    """Enclose the optimum ever more narrowly, until `use(optima, ties)` raises no UndecidedError.

    `optima` has one enclosure for each instance. As a last resort `ties` is true, and a number may
    then be taken to lie on a rounding boundary. `exact` says that these regions leave no error.
    """
    candidates = candidates or solver.candidates
    doubt: UndecidedError = StalledError()
    rational = any(instance.problem.distribution.rational for instance in instances)

    def attempt(enclosure: Enclosure, *, ties: bool = False) -> T:
        # Building each may show that the problem has no answer, so all come before any is used.
        return use([ProvedOptimum(m, accuracy, enclosure, i) for i, m in enumerate(measures)], ties)

    for accuracy, last in _accuracies(instances, regions, digits):
        enclosure = None
        for proposal in _proposals(instances, regions, accuracy, exact, candidates):
            with measures_in_balls(instances, proposal.bits) as build_measures:
                try:
                    measures = build_measures()
                    with hooks.step("Solving", 0.5, 0.25):
                        enclosure = proposal.in_balls(measures)
                    return attempt(enclosure)
                except UndecidedError as error:
                    doubt = error
                if rational and proposal.in_fractions:
                    with suppress(UndecidedError):
                        measures = build_measures()
                        return attempt(proposal.in_fractions(measures))
                if enclosure and last:
                    return attempt(enclosure, ties=True)
            if enclosure:
                break
        # Shared errors can stay level while a cut moves, and no accuracy encloses such a cut.
        if len(instances) > 1 and not (enclosure or exact or instances[0].problem.given):
            break
    raise doubt


def _accuracies(
    instances: Sequence[Instance], regions: int, digits: int
) -> Iterator[tuple[int, bool]]:
    """Yield rising relative accuracies, in bits, each with whether it is the last."""
    first = math.ceil(digits * BITS_PER_DIGIT) + regions.bit_length() + ROUNDING_GUARD_BITS
    yield first, False
    yield first + 2 * ROUNDING_GUARD_BITS, False
    # The next covers any digit of the parameters, and all that the range costs.
    parameter_digits = max(i.problem.distribution.parameter_digits for i in instances)
    extra_bits = max(instance.extra_bits for instance in instances)
    wide = 2 * (first + math.ceil(parameter_digits * BITS_PER_DIGIT) + extra_bits) + 80
    yield wide, False
    yield 2 * wide + TIE_BITS, True


def _proposals(
    instances: Sequence[Instance], regions: int, accuracy: int, exact: bool, candidates: Solver
) -> Iterator[Proposal]:
    """Yield the solver's candidates, or else the partition that needs no solving."""
    if exact:
        # Dividing by a small probability costs its bits.
        rarest = max(instance.problem.distribution.rarest_atom_bits for instance in instances)
        bits = 2 * (accuracy + int(min(rarest, ALL_ATOMS_BITS))) + lost_bits(instances)
        yield Proposal(bits, partial(enclose_atoms, regions=regions))
    elif instances[0].problem.given:
        yield Proposal(2 * accuracy + lost_bits(instances), partial(enclose_given, regions=regions))
    else:
        for solved, layouts in layouts_to_try(instances, regions):
            for candidate in candidates(solved, layouts, accuracy):
                yield Proposal(
                    # A mean's ball is wider than its inputs by 1/probability.
                    candidate.bits + (candidate.bits - accuracy) // 2 + BALL_GUARD_BITS,
                    partial(enclose, candidate=candidate),
                    partial(enclose_exactly, candidate=candidate, accuracy=accuracy),
                )
                if solved is not instances:
                    break
