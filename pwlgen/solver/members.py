"""Constraint generation: a shared problem is solved for the few members that set its error.

An optimum for some members is one for all if no other member has a larger error in any region.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager
from fractions import Fraction

from pwlgen import hooks
from pwlgen.numbers.arithmetic import FLOATS, Arithmetic
from pwlgen.partition.regions import Candidate
from pwlgen.solver.cutters.shared import SharedCutter
from pwlgen.solver.greedy import SWEEP_GUARD_BITS, needs_more_regions, usual_bits
from pwlgen.solver.system import System


def for_binding_members(
    solve: Callable[[System], Candidate], system: System, *, in_floats: bool
) -> Candidate:
    """Solve for the widest member, add those that then have a larger error, and so on.

    The members are compared `in_floats`, or else at the precision of the solution.
    """
    if len(system.instances) == 1:
        return solve(system)

    def arithmetic_of(bits: int) -> AbstractContextManager[Arithmetic]:
        return system.arithmetics([bits + system.noise_bits], floats=in_floats)[0]

    def subsystem(members: list[int]) -> System:
        return system._replace(instances=[system.instances[i] for i in members])

    with arithmetic_of(SWEEP_GUARD_BITS) as arithmetic:
        everyone = SharedCutter(system.members(arithmetic), system.layout)
        widest_first = everyone.widest_first()
    # Members with few atoms may have no error at all, and so no equations.
    count, tiny = 1, Fraction(1, 2 ** usual_bits(system))
    while count < len(widest_first) and not needs_more_regions(
        subsystem(widest_first[:count]), tiny
    ):
        count *= 2
    binding, left = widest_first[:count], 1.0
    while True:
        # How many rounds it takes is not known, so each counts as a third of what is left.
        with hooks.step("Solving", (1 - left) / 2, left / 6):
            candidate = solve(subsystem(binding))
            with arithmetic_of(candidate.bits) as arithmetic:
                if arithmetic is not FLOATS:
                    everyone = SharedCutter(system.members(arithmetic), system.layout)
                worse = everyone.worse_members(candidate.centre, binding)
        if not worse:
            return candidate
        binding, left = binding + worse, left * 2 / 3
