"""Taking the three steps of the method again, until every number is decided.

If the proof refuses a candidate, the solver offers another. If an interval straddles a rounding
boundary, more accuracy nearly always settles it. But no accuracy parts a number from a boundary
that it lies on, as those of counts, samples and the uniform can, so their optimum is also guessed
in fractions. What is still open at the last accuracy is taken for a tie.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeVar

from pwlgen.errors import UndecidedError
from pwlgen.minimax.method import solve_enclose_round
from pwlgen.minimax.proposals import Search
from pwlgen.numbers.arithmetic import StalledError
from pwlgen.numbers.precision import BITS_PER_DIGIT, accuracies
from pwlgen.proof.enclosure import enclose_exactly
from pwlgen.proof.optimum import ProvedOptimum

T = TypeVar("T")
Use = Callable[[Sequence[ProvedOptimum], bool], T]


class _TooWideError(UndecidedError):
    """The optimum is enclosed, but not narrowly enough for the third step."""


def decide(search: Search, digits: int, use: Use[T]) -> T:
    """Enclose the optimum ever more narrowly, until `use(optima, ties)` raises no UndecidedError.

    `optima` has one enclosure for each instance of the search. As a last resort `ties` is true,
    and a number may then be taken to lie on a rounding boundary.
    """
    parameter_digits = max(i.problem.distribution.parameter_digits for i in search.instances)
    range_bits = max(instance.extra_bits for instance in search.instances)
    input_bits = math.ceil(parameter_digits * BITS_PER_DIGIT) + range_bits
    *earlier, last = accuracies(digits, search.regions, input_bits)
    for accuracy in earlier:
        try:
            return _at_accuracy(search, accuracy, use, last=False)
        except UndecidedError as doubt:
            # Shared errors can stay level while a cut moves, and no accuracy encloses such a cut.
            shared = len(search.instances) > 1 and search.needs_solver
            if shared and not isinstance(doubt, _TooWideError):
                raise
    return _at_accuracy(search, last, use, last=True)


def _at_accuracy(search: Search, accuracy: int, use: Use[T], *, last: bool) -> T:
    """Try one candidate after another, until one encloses the optimum or none is left."""
    take_steps = partial(solve_enclose_round, search.instances, accuracy)
    rational = any(instance.problem.distribution.rational for instance in search.instances)
    strictly, with_ties = partial(_used, use, ties=False), partial(_used, use, ties=True)
    in_fractions = partial(enclose_exactly, accuracy=accuracy)
    search.start(accuracy)
    doubt: UndecidedError = StalledError()
    while True:
        try:
            return take_steps(search.next_candidate, search.enclose, strictly)
        except UndecidedError as error:
            if search.latest is None:
                raise doubt from None
            doubt = error
        if rational and search.needs_solver:
            with suppress(UndecidedError):
                return take_steps(search.same_candidate, in_fractions, strictly)
        if isinstance(doubt, _TooWideError):
            if not last:
                raise doubt
            return take_steps(search.same_candidate, search.enclose, with_ties)


def _used(use: Use[T], optima: Iterable[ProvedOptimum], *, ties: bool) -> T:
    try:
        # Building each may show that the problem has no answer, so all come before any is used.
        return use(list(optima), ties)
    except UndecidedError as doubt:
        raise _TooWideError(str(doubt)) from doubt
