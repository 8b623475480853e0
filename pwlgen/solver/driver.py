"""What the solver offers: an estimate of the optimum, and candidates for the proof."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TypeVar

from pwlgen.errors import UndecidedError
from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.numbers.multiprecision import BITS_PER_DIGIT, precision
from pwlgen.numbers.roots import StalledError
from pwlgen.partition.layout import Layout
from pwlgen.partition.optimum import Optimum
from pwlgen.partition.ranges import Instance
from pwlgen.problem import Problem
from pwlgen.solver.estimate import estimated_optimum
from pwlgen.solver.newton import REMAINDER_FACTOR, Candidate, newton_step
from pwlgen.solver.polishing import polished
from pwlgen.solver.system import System

T = TypeVar("T")

# These leave about one table in thousands undecided at the first accuracy.
GUARD_BITS = 16
# What is still undecided this far past the digits asked for counts as a tie.
TIE_BITS = 1100


def accuracies(instances: Sequence[Instance], regions: int, digits: int) -> Iterator[int]:
    """Rising relative accuracies, in bits. The second covers any digit of the parameters."""
    extra = max(instance.extra_bits for instance in instances) + regions.bit_length() + GUARD_BITS
    yield (first := math.ceil(digits * BITS_PER_DIGIT) + extra)
    parameter_digits = max(instance.problem.distribution.parameter_digits for instance in instances)
    parameter_bits = math.ceil(parameter_digits * BITS_PER_DIGIT)
    yield (second := 2 * (first + parameter_bits) + 4 * GUARD_BITS)
    yield 2 * second + TIE_BITS


def estimate(problem: Problem, regions: int, digits: int, use: Callable[[Optimum], T]) -> T:
    """Use a smooth problem's optimum, in intervals that are estimated and not proved."""
    system = System([Instance(problem)], Layout(regions, problem.distribution.symmetric))
    solution = polished(
        system, accuracy := next(accuracies(system.instances, regions, digits)), estimating=True
    )
    with precision(solution.step.cutter.law.arithmetic.bits):
        return use(estimated_optimum(problem.distribution, solution, accuracy))


def proposals(instances: Sequence[Instance], layout: Layout, accuracy: int) -> Iterator[Candidate]:
    """The quick method's candidate, and if that will not do, the sure method's."""
    from pwlgen.solver.greedy import greedy_candidate
    from pwlgen.solver.members import by_worst_members

    system = System(instances, layout)
    for method in (_quick_candidate, greedy_candidate):
        try:
            candidate = by_worst_members(method, system, accuracy)
        except (UndecidedError, ArithmeticError):
            continue
        yield candidate


def _quick_candidate(system: System, accuracy: int) -> Candidate:
    step, spread, _ = polished(system, accuracy, estimating=False)
    with precision(step.cutter.law.arithmetic.bits):
        return step.candidate(spread)


def refined(
    problem: Problem, layout: Layout, arithmetic: Arithmetic, start: Sequence[Number], goal: int
) -> Candidate:
    """A candidate whose errors agree to `goal` bits, from boundaries that are already close.

    In the proof's own arithmetic these Newton steps cost a tenth of what they do in mpmath.
    """
    cutter, spread = (
        System([Instance(problem)], layout).cutter(arithmetic),
        arithmetic.ratio(1, 2**goal),
    )
    for _ in range(goal.bit_length()):
        step = newton_step(cutter, start, len(start))
        if REMAINDER_FACTOR * step.remainder < spread:
            return step.candidate(spread)
        start = step.coordinates
    raise StalledError


def greedy_regions(instance: Instance, error: Fraction, most: int) -> int:
    """The fewest regions that reach an error, counting no further than `most`."""
    from pwlgen.solver.greedy import count_regions

    system = System([instance], Layout(most, False))
    return count_regions(
        system, error / (1 + error if instance.problem.relative else system.unit), most
    )
