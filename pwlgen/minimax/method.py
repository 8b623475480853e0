"""The whole method, from a problem to its proved table: solve, enclose, round.

1. The solver, in floats and mpmath, proposes a partition whose regions have equal errors, which by
   Theorem 4 is the optimum. It is not trusted.
2. The proof, in Arb, turns that candidate into intervals that hold the true optimum.
3. Each number of the table is rounded from its interval, and each line is moved outward. `verify`
   instead compares a written table with the intervals.

One pass settles about 99 tables in 100. `retrying.py` takes the steps again for the others, and
deals with ties. `proposals.py` tells the solver what is known beforehand, such as symmetry, and
`shared.py` is for items that share their probabilities.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from pwlgen import hooks
from pwlgen.partition.regions import Candidate, ErrorMeasure, Instance
from pwlgen.proof.enclosure import Enclosure, measures_in_balls
from pwlgen.proof.optimum import ProvedOptimum

T = TypeVar("T")
Solve = Callable[[], Candidate]
Enclose = Callable[[Sequence[ErrorMeasure], Candidate], Enclosure]
Round = Callable[[Iterable[ProvedOptimum]], T]


def solve_enclose_round(
    instances: Sequence[Instance], accuracy: int, solve: Solve, enclose: Enclose, round: Round[T]
) -> T:
    """Take the three steps once, and return what the third gives, or raise UndecidedError.

    In an ordinary `pwlgen.solve`, the steps are these:

    - `solve` is `Search.next_candidate`, which calls `by_quick_newton` in `solver/driver.py`;
    - `enclose` is the function of that name in `proof/enclosure.py`;
    - `round` is `Minimax._rounded`, which gives `ProvedOptimum.optimum` to `tabulate`.

    There is one instance, unless several items share their probabilities. `accuracy` is the
    relative accuracy, in bits, that every number needs.
    """
    hooks.stage("Solving")
    candidate = solve()
    hooks.stage("Proving")
    with measures_in_balls(instances, candidate.bits) as measures:
        enclosure = enclose(measures, candidate)
        optima = (ProvedOptimum(each, accuracy, enclosure, i) for i, each in enumerate(measures))
        return round(optima)
