"""The equal-error system of Theorem 4, solved in floats and mpmath for any law.

Nothing here is trusted: the proof checks whatever the solver proposes. These names are its only
door. Read `newton.py` first, then `greedy.py`; both ask `cutters.py` about single regions.
"""

from pwlgen.solver.driver import EVERY_METHOD, NEWTON, Method, by_promising_shooting, candidates
from pwlgen.solver.greedy import LARGEST_RELATIVE_ERROR, greedy_partitions
from pwlgen.solver.system import GreedyPartition, System, error_unit

__all__ = [
    "EVERY_METHOD",
    "LARGEST_RELATIVE_ERROR",
    "NEWTON",
    "GreedyPartition",
    "Method",
    "System",
    "by_promising_shooting",
    "candidates",
    "error_unit",
    "greedy_partitions",
]
