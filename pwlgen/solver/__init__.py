"""The equal-error system, solved in mpmath for any law. These names are its only door.

Nothing here is trusted: the proof checks whatever the solver proposes. Start at `driver.py`.
"""

from pwlgen.solver.driver import (
    LARGEST_FRACTION,
    GreedyPartition,
    candidates,
    greedy_partitions,
)
from pwlgen.solver.system import error_unit

__all__ = [
    "LARGEST_FRACTION",
    "GreedyPartition",
    "candidates",
    "error_unit",
    "greedy_partitions",
]
