"""A solution as far as one cheap arithmetic can take it."""

from collections.abc import Sequence
from contextlib import suppress

from pwlgen.errors import UndecidedError
from pwlgen.numbers.arithmetic import FLOATS, Arithmetic, Number
from pwlgen.numbers.multiprecision import magnitude
from pwlgen.numbers.roots import StalledError
from pwlgen.solver.cutters.base import Cutter
from pwlgen.solver.newton import Step, newton_step
from pwlgen.solver.quadrature import by_quadrature
from pwlgen.solver.shooting import trials
from pwlgen.solver.system import System

FAILURES = (UndecidedError, ArithmeticError, ValueError)
"""How a computation ends when rounding noise has drowned it."""

NARROW_REGIONS = 500


def _converged(cutter: Cutter, coordinates: Sequence[Number], pivot: int) -> Step:
    step = newton_step(cutter, coordinates, pivot)
    # The step just taken has already squared a remainder this small.
    while step.remainder * 10**9 > step.error:
        previous, step = step, newton_step(cutter, step.coordinates, pivot)
        if 2 * step.remainder > previous.remainder:
            break
    if not 100 * step.remainder < step.error:
        raise StalledError
    return step


def _from_greedy_cuts(cutter: Cutter) -> Step:
    """Newton's method gets four chances, each from a closer trial."""
    shares = [10**8, 10**4, 20, 2]
    for trial in trials(cutter):
        if trial.miss * shares[-1] < trial.error:
            with suppress(*FAILURES):
                return _converged(cutter, list(map(cutter.coordinate, trial.cuts)), trial.pivot)
            shares.pop()
            if not shares:
                break
    raise StalledError


def rough_step(system: System, arithmetic: Arithmetic) -> tuple[Step, int]:
    """The last Newton step worth taking, and the bits to which it could measure the errors."""
    cutter, layout = system.cutter(arithmetic), system.layout
    last = layout.computed - 1
    known = (
        system.problem.distribution.guess(layout.regions, last) if system.problem.is_plain else None
    )
    known = known if last else []
    if known is None:
        step = _from_greedy_cuts(cutter)
    else:
        step = _converged(cutter, [cutter.law.one * x for x in known], last)
    # Without symmetry the noise of the last, unbounded region would undo the gain.
    narrow = layout.symmetric and layout.regions >= NARROW_REGIONS and known is not None
    if not (narrow and arithmetic is FLOATS):
        return step, arithmetic.bits
    for _ in range(2):
        step = newton_step(cutter, step.coordinates, last, by_quadrature)
    return step, arithmetic.bits - magnitude(step.error)
