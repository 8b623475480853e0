"""The masses that someone's table belongs to, which it shows only rounded.

They are fitted to its cells by least squares. That is only a search: the table is then proved
against them as against any given masses.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise

from pwlgen.distributions.law import Cut
from pwlgen.errors import InputError, UndecidedError
from pwlgen.numbers.balls import Ball, arb, ball, brief, centre, rigorous
from pwlgen.numbers.decimals import exactly
from pwlgen.problem import EQUAL, OWN_MASSES
from pwlgen.proof.laws import BallMeasure
from pwlgen.proof.ranges import instance_of
from pwlgen.table.claim import Claim
from pwlgen.verification.foreign.cell_formulas import CellFormulas, fits

Probabilities = list[Decimal]
GUARD_DIGITS = 12
STEPS = 12


@exactly
def with_fitted_masses(claim: Claim) -> Claim:
    """Return the claim with masses in its problem, if it is to be judged for its own."""
    if claim.problem.given != OWN_MASSES:
        return claim
    instance, distribution = instance_of(claim.problem, claim.digits), claim.problem.distribution
    bits = 12 * (claim.digits + GUARD_DIGITS) + instance.extra_bits + distribution.noise_bits
    with rigorous(bits, exact=distribution.rational) as arithmetic:
        masses = _Fit(claim.without_broken_columns(), BallMeasure(instance, arithmetic)).best()
    given = EQUAL if len(set(masses)) == 1 else ",".join(map(str, masses))
    return replace(claim, problem=replace(claim.problem, given=given))


class _Fit:
    """The search for one table's masses."""

    def __init__(self, claim: Claim, measure: BallMeasure) -> None:
        self._claim, self._measure, self._law = claim, measure, measure.law
        self._digits = claim.digits + GUARD_DIGITS
        # Every step asks at the same few points.
        self._cdf = cache(lambda x: ball(measure.law.at(measure.standardised(x)).u))

    def best(self) -> Probabilities:
        """The first masses that fit every cell, or else those that miss the fewest."""
        starts = [masses for masses in self._starts() if all(mass > 0 for mass in masses)]
        if not starts:
            raise InputError(
                "--probabilities given needs probabilities above zero, or rising boundaries that "
                "demand can reach. Correct the table, or list them after --probabilities."
            )
        best, fewest = starts[0], None
        for steps, robust in ((0, False), (STEPS, False), (STEPS, True)):
            for start in starts:
                for masses, wrong in self._descent(start, steps, robust=robust):
                    if not wrong:
                        return masses
                    if fewest is None or wrong < fewest:
                        best, fewest = masses, wrong
        return best

    def _starts(self) -> Iterator[Probabilities]:
        claim = self._claim
        if "probability" in claim.columns:
            yield list(claim.values("probability"))
        if "boundary" in claim.columns:
            # Just short of an atom's end, a cut keeps that atom as its boundary.
            short = 1 - ball(10) ** (3 - self._digits)
            yield self._masses([self._cdf(x) * short for x in claim.values("boundary")])

    def _masses(self, levels: list[Ball]) -> Probabilities:
        return [brief(v - u, self._digits) for u, v in pairwise([arb(0), *levels, arb(1)])]

    def _descent(
        self, masses: Probabilities, steps: int, *, robust: bool
    ) -> Iterator[tuple[Probabilities, int]]:
        """Gauss-Newton steps, each with its count of wrong cells. `robust` lets go of a typo."""
        law, split = self._law, self._measure.split
        with suppress(UndecidedError, ZeroDivisionError):
            for _ in range(steps + 1):
                if min(masses) <= 0:
                    return
                *sums, total = accumulate(map(Fraction, masses))
                levels = [partial_sum / total for partial_sum in sums]
                cuts = [law.bottom, *map(split, levels), law.top]
                formulas = CellFormulas(self._claim, self._measure, cuts, self._cdf)
                misses = [formulas.misses(i, *pair) for i, pair in enumerate(pairwise(cuts))]
                yield masses, sum(not fits(miss) for row in misses for miss in row)
                nudge = Fraction(min(masses)) / total / 10**self._digits
                nudged = [law.bottom, *(split(u + nudge) for u in levels), law.top]
                moves = _moves(formulas, cuts, nudged, misses, robust=robust)
                if not all(move.is_finite() for move in moves):
                    return
                moved = (u + nudge * centre(move) for u, move in zip(levels, moves, strict=True))
                masses = self._masses([ball(law.arithmetic.number(u)) for u in moved])


def _moves(
    formulas: CellFormulas,
    cuts: list[Cut],
    nudged: list[Cut],
    misses: list[list[Ball]],
    *,
    robust: bool,
) -> list[Ball]:
    """The least-squares step of each cut, in multiples of its nudge.

    A region has two cuts, so the normal equations are tridiagonal.
    """
    diagonal, beside, pull = ([arb(0)] * len(cuts) for _ in range(3))
    for i, row in enumerate(misses, 1):
        by_left = formulas.misses(i - 1, nudged[i - 1], cuts[i])
        by_right = formulas.misses(i - 1, cuts[i - 1], nudged[i])
        for miss, left, right in zip(row, by_left, by_right, strict=True):
            a, b = left - miss, right - miss
            weight = 1 / (1 + miss * miss) if robust else arb(1)
            diagonal[i - 1] += weight * a * a
            diagonal[i] += weight * b * b
            beside[i - 1] += weight * a * b
            pull[i - 1] -= weight * a * miss
            pull[i] -= weight * b * miss
    for i in range(2, len(misses)):
        share = (beside[i - 1] / diagonal[i - 1]).mid()
        diagonal[i] -= share * beside[i - 1]
        pull[i] -= share * pull[i - 1]
    moves = [arb(0)] * len(cuts)
    for i in range(len(misses) - 1, 0, -1):
        moves[i] = ((pull[i] - beside[i] * moves[i + 1]) / diagonal[i]).mid()
    return moves[1:-1]
