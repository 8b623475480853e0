"""Newton's method on the equal-error system, in O(N) a step.

Each region's error depends on its two edges alone. So a sweep from each end writes every correction
as offset + rate * e, and the pivot, the region where they meet, then gives the common error e.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from pwlgen import hooks
from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Number, StalledError, magnitude, precision
from pwlgen.partition.regions import Candidate
from pwlgen.solver.cutters.base import Cutter, Gradient
from pwlgen.solver.system import System

# A step leaves errors unequal by at most about half its remainder.
REMAINDER_FACTOR = 8
MOST_NEWTON_STEPS, MOST_CHORD_STEPS = 40, 4
# A kink can set Newton's method back, but so many steps without progress show a cycle.
MOST_SETBACKS = 3
# A chord step gains some 35 bits. For more than this many, doubling them is quicker.
MOST_CHORD_BITS = 135
# Few laws lose more bits than these. For those that do, the proof refuses the candidate.
USUAL_NOISE_BITS = 14
# A step may aim this far past what doubling promises, since falling short costs only a repeat.
OPTIMISM_BITS = 32
# Each halved target keeps this much in hand, so that the next one is still within reach.
RESERVE_BITS = 8


class Step(NamedTuple):
    """One step of Newton's method: the derivatives that it used, and where it leads."""

    cutter: Cutter
    pivot: int
    edges: list[Cut]
    """Where the derivatives were taken."""
    gradients: list[Gradient]
    error: Number
    """The common error after the step."""
    coordinates: list[Number]
    """Those of the free cuts after the step."""
    rates: list[Number]
    """How far each cut's probability moves toward the pivot as the common error grows."""
    remainder: Number
    """The size of the second-order terms that the step ignores."""

    def candidate(self, spread: Number, bits: int) -> Candidate:
        """Return cuts left and right of the optimum, if the errors now agree to `spread`."""
        margin, centre, move = 4 * spread, self.coordinates, self.cutter.move
        cuts = self.edges[1:-1]
        moves = [move(cut, margin * rate) for rate, cut in zip(self.rates, cuts, strict=True)]
        low = [x - move for x, move in zip(centre, moves, strict=True)]
        high = [x + move for x, move in zip(centre, moves, strict=True)]
        return Candidate(self.cutter.layout, centre, low, high, self.pivot, bits)


def _eliminate(rows: Iterable[tuple[Number, ...]], zero: Number) -> list[tuple[Number, Number]]:
    """Return (offset, rate) of each cut's correction, from one end of the regions inward."""
    offset = rate = zero
    terms = [(offset, rate)]
    for residual, weight, pull, push in rows:
        if not push > zero:
            raise StalledError
        offset = (pull * offset - residual * weight) / push
        rate = (pull * rate + weight) / push
        terms.append((offset, rate))
    return terms


def _corrections(
    gradients: Sequence[Gradient], residuals: Sequence[Number], pivot: int
) -> tuple[Number, list[Number], list[Number]]:
    """Solve the linearised system, given how far each region's error is above the pivot's.

    Return the change of the common error, and each cut's shift in probability and its rate.
    """
    rows = [(residual, *row[1:]) for residual, row in zip(residuals, gradients, strict=True)]
    zero, weight, pull, push = rows[pivot]
    left = _eliminate(rows[:pivot], zero)
    right = _eliminate(((r, w, push, pull) for r, w, pull, push in rows[:pivot:-1]), zero)
    offset, rate = (pull * a + push * b for a, b in zip(left[-1], right[-1], strict=True))
    change = -offset / (weight + rate)
    shifts = [offset + rate * change for offset, rate in left[1:]]
    shifts += (-offset - rate * change for offset, rate in right[:0:-1])
    return change, shifts, [rate for _, rate in left[1:] + right[:0:-1]]


def _edges(cutter: Cutter, coordinates: Sequence[Number]) -> list[Cut]:
    cuts = list(map(cutter.cut, hooks.along(coordinates, 0, 0.5)))
    return cutter.layout.edges(cutter.measure, cuts)


def newton_step(cutter: Cutter, coordinates: Sequence[Number], pivot: int) -> Step:
    """Take one step from the free cuts at these coordinates, in the cutter's arithmetic."""
    law, edges = cutter.law, _edges(cutter, coordinates)
    gradients = [cutter.gradient(*pair) for pair in hooks.along(list(pairwise(edges)), 0.5, 0.5)]
    if cutter.layout.has_middle_region:
        gradients[-1] = gradients[-1]._replace(pull=2 * gradients[-1].pull)
    base = gradients[pivot].error
    change, shifts, rates = _corrections(gradients, [g.error - base for g in gradients], pivot)
    error = base + change
    if not error > law.zero:
        raise StalledError
    moves = map(cutter.move, edges[1:-1], shifts)
    moved = [x + move for x, move in zip(coordinates, moves, strict=True)]
    remainder = cutter.remainder(error, edges, shifts) if shifts else law.zero
    return Step(cutter, pivot, edges, gradients, error, moved, rates, remainder)


def chord_step(cutter: Cutter, coordinates: Sequence[Number], rough: Step) -> tuple[Step, float]:
    """Take a step with the errors of a precise cutter, but the derivatives of a step in floats.

    Return it with the largest difference of errors that it set out to correct. Its `remainder` is
    that of a true Newton step of the same length.
    """
    pairs = hooks.along(list(pairwise(_edges(cutter, coordinates))), 0.5, 0.5)
    errors = [cutter.error(*pair) for pair in pairs]
    base = errors[rough.pivot]
    residuals = [float(error - base) for error in errors]
    _, shifts, _ = _corrections(rough.gradients, residuals, rough.pivot)
    moves = map(rough.cutter.move, rough.edges[1:-1], shifts)
    moved = [x + move for x, move in zip(coordinates, moves, strict=True)]
    remainder = rough.cutter.remainder(rough.error, rough.edges, shifts) if shifts else 0.0
    return rough._replace(coordinates=moved, remainder=remainder), max(residuals) - min(residuals)


def _goal(rough: Step, accuracy: int) -> int:
    """Return the bits to which the errors must agree, for every result to have `accuracy`."""
    one, cuts = rough.cutter.law.one, rough.edges[1:-1]
    tail = min([one, *(min(cut.u, 1 - cut.u) for cut in cuts[:1] + cuts[-1:])])
    return accuracy + max(-magnitude(rough.error), magnitude(max(rough.rates, default=one) / tail))


def _size_bits(rough: Step) -> int:
    """Return the bits before the point of the largest boundary."""
    return magnitude(max(abs(cut.x) for cut in rough.edges) + 2)


def by_chord_steps(system: System, rough: Step, accuracy: int) -> Candidate:
    """Refine a solution in floats by a few chord steps in mpmath, which suit a double's digits.

    `accuracy` is the relative accuracy, in bits, that every result should have.
    """
    goal = _goal(rough, accuracy)
    if goal > MOST_CHORD_BITS or not isinstance(rough.error, float):
        raise StalledError
    noise_bits = min(system.noise_bits, system.extra_bits + USUAL_NOISE_BITS)
    with precision(goal + _size_bits(rough) + noise_bits) as arithmetic:
        cutter = system.cutter(arithmetic)
        step = rough._replace(coordinates=[cutter.law.one * x for x in rough.coordinates])
        earlier = None
        for _ in range(MOST_CHORD_STEPS):
            step, miss = chord_step(cutter, step.coordinates, rough)
            if earlier:
                # Each step shrinks the miss by about the same factor.
                spread = 2 * miss * miss / earlier
            else:
                # The derivatives are as far off as the cuts at which they were taken.
                remainder = float(step.remainder)
                spread = REMAINDER_FACTOR * math.sqrt(
                    max(remainder, float(rough.remainder)) * remainder
                )
            earlier = miss
            if spread <= 2.0 ** (4 - goal):
                return step.candidate(spread + 2.0 ** -(goal + 4), arithmetic.bits)
    raise StalledError


def by_newton_steps(system: System, rough: Step, accuracy: int) -> Candidate:
    """Refine a rough solution by Newton steps in mpmath, doubling the precision with each.

    `accuracy` is the relative accuracy, in bits, that every result should have.
    """
    # The goal, the target and what is reached all count bits to which the errors agree.
    goal, size, error_bits = _goal(rough, accuracy), _size_bits(rough), -magnitude(rough.error)
    resolved = rough.cutter.law.arithmetic.bits - size - system.extra_bits
    reached = min(resolved, -magnitude(rough.remainder))
    step, setbacks = rough, 0
    for _ in range(MOST_NEWTON_STEPS):
        # Halving from the goal down keeps the expensive last step from being taken twice.
        target = goal
        while target > max(2 * reached - error_bits, error_bits + OPTIMISM_BITS) + OPTIMISM_BITS:
            target = (target + error_bits) // 2 + RESERVE_BITS
        done = min(max(reached, 0), target) / goal
        with (
            precision(target + size + system.noise_bits) as arithmetic,
            hooks.step("Solving", done**2, (target / goal) ** 2 - done**2),
        ):
            previous, cutter = step, step.cutter
            if previous is rough or cutter.law.arithmetic.bits != arithmetic.bits:
                cutter = system.cutter(arithmetic)
            step = newton_step(cutter, [cutter.law.one * x for x in step.coordinates], step.pivot)
            spread = REMAINDER_FACTOR * step.remainder + cutter.law.one / 2**target
            if target == goal and spread * 2**goal <= 16:
                return step.candidate(spread, arithmetic.bits)
        if previous is not rough and 2 * step.remainder > previous.remainder:
            setbacks += 1
            if setbacks == MOST_SETBACKS or 100 * step.remainder > step.error:
                break
        reached = min(target, -magnitude(step.remainder))
    raise StalledError
