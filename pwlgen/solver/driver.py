"""What the solver offers: candidates for the optimum, and greedy partitions for a given error."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice, pairwise
from typing import NamedTuple

from pwlgen import hooks
from pwlgen.errors import OutOfRangeError
from pwlgen.numbers.arithmetic import Arithmetic, Number, StalledError
from pwlgen.partition.regions import Candidate, Instance, Layout
from pwlgen.solver.cutters.base import Direction
from pwlgen.solver.greedy import by_greedy_cuts, has_one_optimum, sweep_bits
from pwlgen.solver.initial_guess import rough_steps
from pwlgen.solver.members import for_binding_members
from pwlgen.solver.newton import (
    Step,
    by_chord_steps,
    by_newton_steps,
)
from pwlgen.solver.system import FAILURES, System

# The sweep that sizes a table gets this many bits of each cut right.
SIZING_BITS = 26
# A sweep cannot tell a larger relative error from an endless one.
LARGEST_FRACTION = 2**32

Refinement = Callable[[System, Step, int], Candidate]


def candidates(
    instances: Sequence[Instance],
    layouts: Sequence[Layout],
    accuracy: int,
    error: float | None = None,
    *,
    patient: bool = True,
) -> Iterator[Candidate]:
    """Yield candidates for the optimum until the caller has one that it can prove.

    The first come from Newton's method, and the last from greedy cuts, which are slower but
    survive kinks. Each method tries every layout. `accuracy` is the relative accuracy, in bits,
    that every result should have, and `error` is a guess at the optimum's, in the cutter's units.
    Unless `patient`, greedy cuts are tried only where floats show that they will succeed.
    """
    quick = partial(_by_newtons_method, (by_chord_steps, by_newton_steps), accuracy, error)
    careful = partial(_by_newtons_method, (by_newton_steps,), accuracy, error)
    sure = partial(_by_greedy_cuts, patient, accuracy)
    methods = [quick, careful, sure]
    if layouts[0].pinned_by and not patient:
        # End atoms seldom leave equal errors, so they get only a search that floats can start.
        methods = [quick, careful] if System(instances, layouts[0]).suits_floats else []
    stalled: list[Layout] = []
    for method in methods:
        for layout in layouts:
            if method is careful and layout in stalled:
                continue
            try:
                system = System(instances, layout)
                candidate = for_binding_members(method, system, in_floats=method is quick)
            except OutOfRangeError:
                raise
            except FAILURES:
                stalled.append(layout)
                continue
            yield candidate


def _by_greedy_cuts(patient: bool, accuracy: int, system: System) -> Candidate:
    if not (patient or has_one_optimum(system)):
        raise StalledError
    return by_greedy_cuts(system, accuracy)


def _by_newtons_method(
    refinements: Sequence[Refinement], accuracy: int, error: float | None, system: System
) -> Candidate:
    for rough in rough_steps(system, error):
        for refine in refinements:
            with suppress(*FAILURES), hooks.step("Solving", 0.1, 0.4):
                return refine(system, rough, accuracy)
    raise StalledError


class GreedyPartition(NamedTuple):
    """How many regions reach an error, and a partition with one fewer whose errors do not."""

    regions: int
    error_guess: float
    """About the optimal error of that many regions, in the cutter's units."""
    levels: list[Number]
    """The cumulative probabilities of the greedy cuts."""
    one_fewer: tuple[list[Number], list[int], int]
    """The partition in which the last two regions are one: the coordinates of its cuts, the number
    of the instance that has each region's error, and the precision."""


def greedy_partitions(
    instances: Sequence[Instance], error: Fraction, most: int
) -> Iterator[GreedyPartition]:
    """Yield the greedy partition for an error as the user states it: in floats, then in mpmath.

    A sweep stops at `most` regions.
    """
    system = System(instances, Layout(most))
    if system.problem.relative:
        error = min(error, Fraction(LARGEST_FRACTION))
    standardised = error / system.unit
    floats_resolve_it = 2**-30 < standardised < 2**20
    for context in system.arithmetics([sweep_bits(system, standardised)], floats=floats_resolve_it):
        try:
            with context as arithmetic:
                partition = _greedy_partition(system, arithmetic, error)
        except FAILURES:
            continue
        yield partition


def _greedy_partition(system: System, arithmetic: Arithmetic, stated: Fraction) -> GreedyPartition:
    cutter, problem = system.cutter(arithmetic, SIZING_BITS), system.problem
    error = arithmetic.number(stated / (1 + stated) if problem.relative else stated) / cutter.unit
    # An end atom is a region with no error, so it has to come last.
    backward = not problem.vanishing_side and any(i.to_end_atom for i in system.instances)
    direction: Direction = -1 if backward else 1
    first, last = [cutter.law.bottom, cutter.law.top][::direction]
    cuts = []
    for cut in islice(cutter.sweep(error, direction), system.layout.regions - 1):
        cuts.append(cut)
        hooks.advance(abs(float(cut.u - first.u)))
    # A region's error grows like the square of its width.
    rest = float(cutter.error(*[cuts[-1] if cuts else first, last][::direction]) / error)
    if any(instance.to_end_atom for instance in system.instances):
        # An end atom has no error to show how much of a region it uses, so it counts as half.
        rest = max(rest, 0.25)
    guess = float(error) * ((len(cuts) + math.sqrt(max(rest, 0))) / (len(cuts) + 1)) ** 2
    edges = [first, *cuts[:-1], last][::direction]
    coordinates = list(map(cutter.coordinate, edges[1:-1]))
    levels = [cut.u for cut in cuts]
    worst = [cutter.worst(*pair) for pair in pairwise(edges)]
    return GreedyPartition(len(cuts) + 1, guess, levels, (coordinates, worst, arithmetic.bits))
