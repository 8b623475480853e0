"""The whole method, from a problem to its proved table: solve, enclose, round.

1. The solver, in floats and mpmath, proposes a partition whose regions have equal errors, which by
   Theorem 4 is the optimum. It is not trusted. See `solver/newton.py`.
2. The proof, in Arb, turns that candidate into intervals that hold the true optimum. See `enclose`
   in `proof/enclosure.py`.
3. Each number of the table is rounded from its interval, and each line is moved outward. See
   `tabulate` in `partition/tabulate.py`. `verify` compares a written table with the intervals.

One pass settles about 99 tables in 100, and the rest stands apart. `retrying.py` deals with
intervals that are too wide to round, and with ties. `proposals.py` deals with symmetry and end
atoms, and `shared.py` with items that share their probabilities.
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
