"""Which method solves a system, and in what order they are tried.

Each method takes a `System` and an accuracy, and returns a `Candidate` or raises one of FAILURES.
Newton's method comes first, since it is about 25 times faster than shooting.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from fractions import Fraction
from itertools import product

from pwlgen.errors import OutOfRangeError
from pwlgen.numbers.arithmetic import FLOATS, Arithmetic, StalledError
from pwlgen.numbers.precision import KINK_BITS, SWEEP_GUARD_BITS
from pwlgen.partition.regions import Candidate
from pwlgen.solver.cutters import SharedCutter
from pwlgen.solver.greedy import (
    by_shooting,
    count_regions,
    has_one_optimum,
    usual_bits,
)
from pwlgen.solver.newton import (
    Step,
    by_chord_steps,
    by_newton_steps,
    rough_steps,
)
from pwlgen.solver.system import FAILURES, System

Method = Callable[[System, int], Candidate]


def candidates(
    systems: Sequence[System], accuracy: int, methods: Sequence[Method]
) -> Iterator[Candidate]:
    """Yield candidates for the optimum, until the caller has one that it can prove.

    The systems are one problem's, in each layout that its optimum may have. `accuracy` is the
    relative accuracy, in bits, that every result should have.
    """
    refused: dict[int, Candidate] = {}
    for method, (number, system) in product(methods, enumerate(systems)):
        # Care mends a candidate that was not precise enough, but finds none where there was none.
        if method is by_careful_newton and number not in refused:
            continue
        system = system._replace(refused=refused.get(number))
        try:
            refused[number] = _for_binding_members(method, system, accuracy)
        except OutOfRangeError:
            raise
        except FAILURES:
            continue
        yield refused[number]


def by_quick_newton(system: System, accuracy: int) -> Candidate:
    """Solve by Newton's method, leaving to floats all that they can usually do."""
    return _refined(system, accuracy, [by_chord_steps, by_newton_steps])


def by_careful_newton(system: System, accuracy: int) -> Candidate:
    """Solve by Newton's method, with every derivative and every member's error in mpmath."""
    # Shared items are refused for want of a single optimum, which more steps do not mend.
    beyond = 0 if system.problem.peers else KINK_BITS
    return _refined(system, accuracy + beyond, [by_newton_steps])


def by_promising_shooting(system: System, accuracy: int) -> Candidate:
    """Solve by shooting, but only if shooting in floats has found a single optimum."""
    if not has_one_optimum(system):
        raise StalledError
    return by_shooting(system, accuracy)


NEWTON = (by_quick_newton, by_careful_newton)
EVERY_METHOD = (*NEWTON, by_shooting)


def _refined(
    system: System, accuracy: int, refinements: Sequence[Callable[[System, Step, int], Candidate]]
) -> Candidate:
    for rough in rough_steps(system):
        for refine in refinements:
            with suppress(*FAILURES):
                return refine(system, rough, accuracy)
    raise StalledError


def _for_binding_members(method: Method, system: System, accuracy: int) -> Candidate:
    """Solve a shared system for the few members that set its error, by constraint generation.

    An optimum for some members is one for all, if no other member has a larger error in any region.
    So the widest member comes first, those that then have a larger error are added, and so on.
    """
    if len(system.instances) == 1:
        return method(system, accuracy)
    in_floats = method is by_quick_newton

    def arithmetic_of(bits: int) -> AbstractContextManager[Arithmetic]:
        return system.arithmetics([bits + system.noise_bits], floats=in_floats)[0]

    def subsystem(members: list[int]) -> System:
        return system._replace(instances=[system.instances[i] for i in members])

    with arithmetic_of(SWEEP_GUARD_BITS) as arithmetic:
        everyone = SharedCutter(system.members(arithmetic), system.layout)
        widest_first = everyone.widest_first()
    # Members with few atoms may have no error at all, and so no equations.
    count, tiny, more = 1, Fraction(1, 2 ** usual_bits(system)), system.layout.regions + 1
    while (
        count < len(widest_first)
        and count_regions(subsystem(widest_first[:count]), tiny, more) < more
    ):
        count *= 2
    binding = widest_first[:count]
    while True:
        candidate = method(subsystem(binding), accuracy)
        with arithmetic_of(candidate.bits) as arithmetic:
            if arithmetic is not FLOATS:
                everyone = SharedCutter(system.members(arithmetic), system.layout)
            worse = everyone.worse_members(candidate.centre, binding)
        if not worse:
            return candidate
        binding += worse
