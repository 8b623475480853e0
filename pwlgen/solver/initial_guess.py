"""A first solution, as far as one cheap arithmetic can take it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from statistics import NormalDist

from pwlgen import hooks
from pwlgen.numbers.arithmetic import Number, StalledError
from pwlgen.solver.cutters.base import Cutter
from pwlgen.solver.newton import MOST_SETBACKS, Step, newton_step
from pwlgen.solver.shooting import trials
from pwlgen.solver.system import FAILURES, System

# Floats cannot resolve every tail. These precisions are tried after them.
ROUGH_BITS = (160, 400)
# Newton's method gets four chances, each from a trial whose errors agree to one part in so many.
AGREEMENTS = (2, 20, 10**4, 10**8)
# The step just taken has already squared a remainder that is this small a part of the error.
CONVERGED = 2.0**-68
# With more regions than these, the atoms decide too much for a smooth guess to serve.
MOST_GUESSED_REGIONS = 16
NORMAL = NormalDist()


def rough_steps(system: System, error: float | None = None) -> Iterator[Step]:
    """Yield the last Newton step worth taking: in floats, and then with more bits.

    `error` is a guess at the optimal error, in the cutter's units.
    """
    arithmetics = system.arithmetics(bits + 2 * system.extra_bits for bits in ROUGH_BITS)
    # At a kink a failure is seldom for want of bits, and the greedy method takes over.
    if any(instance.problem.distribution.discrete for instance in system.instances):
        del arithmetics[1:]
    for context in arithmetics:
        try:
            with context as arithmetic, hooks.step("Solving", 0, 0.1):
                step = _rough_step(system, system.cutter(arithmetic), error)
        except FAILURES:
            continue
        yield step


def _rough_step(system: System, cutter: Cutter, error: float | None) -> Step:
    problem, free = system.problem, system.layout.computed - 1
    if not free:
        return _converged(cutter, [], 0)
    guess = problem.distribution.guess(system.layout.regions, free) if problem.is_plain else None
    if guess is not None:
        return _converged(cutter, [cutter.law.one * x for x in guess], free)
    if problem.is_plain and problem.distribution.has_atoms:
        with suppress(*FAILURES):
            cuts = (cutter.law.bottom._replace(u=cutter.law.one * u) for u in _usual_levels(cutter))
            pivot = free if system.layout.symmetric else free // 2
            return _converged(cutter, list(map(cutter.coordinate, cuts)), pivot)
    agreements = list(AGREEMENTS)
    for trial in trials(cutter, first=error):
        if trial.miss * agreements[0] < trial.error:
            with suppress(*FAILURES):
                return _converged(cutter, list(map(cutter.coordinate, trial.cuts)), trial.pivot)
            del agreements[0]
            if not agreements:
                break
    raise StalledError


def _usual_levels(cutter: Cutter) -> list[float]:
    """Return about the optimal cuts of a gamma with the law's mean and spread, as probabilities."""
    law, layout = cutter.law, cutter.layout
    if layout.regions > MOST_GUESSED_REGIONS:
        raise StalledError
    # A normal's C is 0.4 sd at its mean.
    sd = 2.5 * float(law.complementary_loss(law.mean))
    lowest = cutter.measure.problem.distribution.standard_support[0]
    cv = 0 if layout.symmetric or lowest is None else min(sd / (float(law.mean) - float(lowest)), 1)
    # Boundaries spread like the square root of the density; the offsets fit the tails.
    shares = ((i + 0.15) / (layout.regions + 0.3) for i in range(1, layout.computed))
    return [NORMAL.cdf(math.sqrt(2) * NORMAL.inv_cdf(share) + cv / 2) for share in shares]


def _converged(cutter: Cutter, coordinates: Sequence[Number], pivot: int) -> Step:
    """Take Newton steps until they reach the noise of the arithmetic."""
    step = newton_step(cutter, coordinates, pivot)
    setbacks = 0
    while step.remainder > step.error * CONVERGED and setbacks < MOST_SETBACKS:
        previous, step = step, newton_step(cutter, step.coordinates, pivot)
        if 2 * step.remainder > previous.remainder:
            # Far from the solution a kink may be to blame, and close to it only noise.
            setbacks += 1 if step.remainder * 2**24 > step.error else MOST_SETBACKS
    if not 100 * step.remainder < step.error:
        raise StalledError
    return step
