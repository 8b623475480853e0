"""Solving a shared problem for the few members that set its error.

An optimum for some members is one for all if no other member has a larger error in any region.
"""

from collections.abc import Callable
from fractions import Fraction

from pwlgen.numbers.multiprecision import precision
from pwlgen.partition.ranges import Instance
from pwlgen.solver.cutters.shared import SharedCutter
from pwlgen.solver.greedy import SPARE_BITS, count_regions, usual_bits
from pwlgen.solver.newton import Candidate
from pwlgen.solver.system import System


def by_worst_members(
    method: Callable[[System, int], Candidate], system: System, accuracy: int
) -> Candidate:
    if len(system.instances) == 1:
        return method(system, accuracy)
    instances, count = _widest_first(system)
    while True:
        candidate = method(system._replace(instances=instances[:count]), accuracy)
        with precision(candidate.bits + system.noise_bits) as arithmetic:
            everyone = SharedCutter(
                system._replace(instances=instances).members(arithmetic), system.layout
            )
            worse = {i for i in everyone.worst_members(candidate.centre) if i >= count}
        if not worse:
            return candidate
        order = sorted(range(len(instances)), key=lambda i: i >= count and i not in worse)
        instances, count = [instances[i] for i in order], count + len(worse)


def _widest_first(system: System) -> tuple[list[Instance], int]:
    """The tasks, and how many of them it takes to have an error at all."""
    with precision(SPARE_BITS + system.noise_bits) as arithmetic:
        sizes = [m.measure.weight * m.error_scale() for m in system.members(arithmetic)]
    instances = [
        system.instances[i] for i in sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True)
    ]
    count, regions, tiny = 1, system.layout.regions, Fraction(1, 2 ** usual_bits(system))
    while (
        count < len(instances)
        and count_regions(system._replace(instances=instances[:count]), tiny, regions + 1)
        <= regions
    ):
        count *= 2
    return instances, count
