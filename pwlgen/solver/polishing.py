"""The quick method: a rough start, then Newton steps at doubling precision."""

from contextlib import AbstractContextManager, nullcontext, suppress
from typing import NamedTuple

from pwlgen import hooks
from pwlgen.numbers.arithmetic import FLOATS, Arithmetic, Number
from pwlgen.numbers.multiprecision import magnitude, precision
from pwlgen.numbers.roots import StalledError
from pwlgen.solver.initial_guess import FAILURES, rough_step
from pwlgen.solver.newton import REMAINDER_FACTOR, Step, newton_step
from pwlgen.solver.system import System

# Floats are fast, but cannot resolve every tail. These precisions are tried after them.
ROUGH_BITS = (160, 400)
FLOAT_EXTRA_BITS = 30
# For showing progress. The rest goes to enclosing and rounding.
ROUGH_SHARE, SOLVER_SHARE = 0.1, 0.5
MOST_STEPS = 40
# A step may aim this far past what doubling promises, since falling short costs only a repeat.
OPTIMISM_BITS = 32
# Each halved target keeps this much in hand, so that the next one is still within reach.
SPARE_BITS = 8


class Polished(NamedTuple):
    step: Step
    spread: Number
    """How far the errors after the step may differ."""
    sensitivity: Number
    """How far any result can move for each unit of that spread."""


def polished(system: System, accuracy: int, *, estimating: bool) -> Polished:
    """`accuracy` is the relative accuracy, in bits, that every result should have.

    An estimate gives all results the worst one's tolerance, and so needs more than a candidate.
    """
    starts: list[AbstractContextManager[Arithmetic]] = [
        nullcontext(FLOATS),
        *(precision(bits + 2 * system.extra_bits) for bits in ROUGH_BITS),
    ]
    # At a kink a failure is seldom for want of bits, and the greedy method takes over.
    kinked = any(instance.problem.distribution.discrete for instance in system.instances)
    for start in starts[system.extra_bits > FLOAT_EXTRA_BITS :][: 1 if kinked else None]:
        with start as arithmetic, suppress(*FAILURES):
            with hooks.step("Solving", 0, ROUGH_SHARE):
                rough = rough_step(system, arithmetic)
            with hooks.step("Solving", ROUGH_SHARE, SOLVER_SHARE - ROUGH_SHARE):
                return _polish(system, accuracy, estimating, *rough)
    raise StalledError


def _polish(
    system: System, accuracy: int, estimating: bool, step: Step, rough_bits: int
) -> Polished:
    outer, move = step.cuts[:1] + step.cuts[-1:], step.cutter.move
    one = step.cutter.law.one
    size = max((abs(cut.x) for cut in outer), default=0 * one) + 2
    smallest = min([step.error, *(min(cut.u, 1 - cut.u) for cut in outer)])
    rates = [move(cut, rate) + rate for rate, cut in zip(step.rates, step.cuts, strict=True)]
    sensitivity = 8 * (max(rates, default=0 * one) + size / smallest)
    # The goal, the target and what is reached all count bits to which the errors agree.
    error_bits = -magnitude(step.error)
    goal = accuracy + magnitude(sensitivity) - magnitude(smallest)
    if not estimating:
        tail = min([one, *(min(cut.u, 1 - cut.u) for cut in outer)])
        goal = accuracy + max(error_bits, magnitude(max(step.rates, default=one) / tail))
    reached = min(rough_bits - magnitude(size) - system.extra_bits, -magnitude(step.remainder))
    with precision(goal) as finer:
        # The last correction may be below the rough arithmetic's resolution.
        coordinates = [
            finer.number(1) * step.cutter.coordinate(cut) + move(cut, shift)
            for cut, shift in zip(step.cuts, step.shifts, strict=True)
        ]
    rough, previous = step.cutter, None
    for _ in range(MOST_STEPS):
        # Each step doubles the bits that agree. Halving from the goal down keeps the expensive
        # last step from being taken twice.
        target = goal
        while target > max(2 * reached - error_bits, error_bits + OPTIMISM_BITS) + OPTIMISM_BITS:
            target = (target + error_bits) // 2 + SPARE_BITS
        done = min(max(reached, 0), target) / goal
        with (
            precision(target + magnitude(size) + system.noise_bits) as arithmetic,
            hooks.step("Solving", done**2, (target / goal) ** 2 - done**2),
        ):
            if (cutter := step.cutter) is rough or cutter.law.arithmetic.bits != arithmetic.bits:
                cutter = system.cutter(arithmetic)
            step = newton_step(cutter, [cutter.law.one * x for x in coordinates], step.pivot)
            spread = REMAINDER_FACTOR * step.remainder + cutter.law.one / 2**target
            if target == goal and spread * 2**goal <= 16:
                return Polished(step, spread, sensitivity)
        if previous and step.remainder > max(step.error / 100, previous):
            break
        coordinates, previous = step.coordinates, step.remainder
        reached = min(target, -magnitude(step.remainder))
    raise StalledError
