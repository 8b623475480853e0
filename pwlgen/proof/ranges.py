"""Working out what a range is in numbers, and whether the problem on it has an answer."""

import math
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from pwlgen.distributions.discrete import Discrete
from pwlgen.errors import InputError, SolverError, UndecidedError
from pwlgen.limits import MAGNITUDES, MAX_DIGITS, MAX_EXPONENT
from pwlgen.numbers.arithmetic import Number
from pwlgen.numbers.balls import ball, interval, rigorous
from pwlgen.numbers.decimals import INFINITY, context
from pwlgen.numbers.rounding import Rounder
from pwlgen.partition.measure import ErrorMeasure
from pwlgen.partition.ranges import Instance
from pwlgen.problem import WHOLE_LINE, Problem, quantile_level
from pwlgen.problem.checks import check_order
from pwlgen.proof.laws import units_of

END_DIGITS = 17
"""A quantile is written with at least this many, so that rounding it hardly widens the range."""
# The last of these resolves any probability within the limits.
MORE_BITS = (0, 300, 1200, 2400)
# Widths down to this power of two cost the solver no more bits than it has to spare.
NARROW_BITS = 8


def instance_of(problem: Problem, digits: int) -> Instance:
    if problem.range == WHOLE_LINE and not problem.relative:
        return Instance(problem)
    digits, distribution = max(digits, END_DIGITS), problem.distribution
    for more in MORE_BITS:
        with (
            rigorous(
                4 * digits + distribution.noise_bits + 32 + more, exact=distribution.rational
            ) as arithmetic,
            suppress(UndecidedError),
        ):
            return _checked(ErrorMeasure(Instance(problem), arithmetic), digits)
    raise SolverError(f"Could not place the range in {distribution}. Give its ends as numbers.")


def _end(measure: ErrorMeasure, side: int, digits: int) -> tuple[Decimal, Fraction | None]:
    law, problem = measure.law, measure.problem
    if (level := quantile_level(problem.range[side])) is None:
        return Decimal(problem.range[side]), None
    units, support = units_of(problem.distribution, law), problem.distribution.standard_support
    if level in (0, 1) and not (isinstance(law, Discrete) and support[int(level)] is not None):
        return (INFINITY if level else -INFINITY), None
    if not isinstance(law, Discrete):
        rounder, x = Rounder(digits, ties=True), units.point(interval(measure.split(level).x))
        return (rounder.up(x) if side else rounder.down(x)), level
    lowest, highest = (None if end is None else law.arithmetic.number(end) for end in support)
    atom = (
        law.cut(law.arithmetic.number(level)).x if 0 < level < 1 else highest if level else lowest
    )
    assert atom is not None
    if problem.relative and lowest != highest and atom == (lowest, highest)[problem.vanishing_side]:
        # The function is zero at this atom, so the end moves in to the next.
        last = atom
        index = law.first(lambda cut: cut.x >= last)
        if not ((found := law.atom(index)) and found.x == atom):
            raise UndecidedError
        inner = index + (-1 if problem.vanishing_side else 1)
        if not (found := law.atom(inner)) or law.skips_after(min(index, inner)):
            raise UndecidedError
        atom = found.x
    x = units.point(interval(atom))
    return context(3 * MAX_DIGITS).divide(x.low, x.over), None


def _checked(measure: ErrorMeasure, digits: int) -> Instance:
    law, problem = measure.law, measure.problem
    (low, left), (high, right) = (_end(measure, side, digits) for side in (0, 1))
    quantiles = [quantile_level(end) is not None for end in problem.range]
    # A constant's table is exact on any range, so that one dead item cannot stop a catalogue.
    constant = problem.distribution.atom_count == 1
    if constant and low >= high and any(quantiles):
        low = high = high if quantiles[0] else low
    # A quantile may fall in the atom that is the other end, as it does for a slow mover.
    if low != high or low.is_infinite() or not (isinstance(law, Discrete) and any(quantiles)):
        check_order(*problem.range, low, high)
    a, b = (measure.standardised(end) if end.is_finite() else None for end in (low, high))
    bottom, top = (
        None if e is None else law.arithmetic.number(e)
        for e in problem.distribution.standard_support
    )
    below, above = (x is not None and y is not None and x <= y for x, y in ((b, bottom), (top, a)))
    bits = 0
    if problem.relative and not constant:
        side = problem.vanishing_side
        end, edge = (a, b)[side], (bottom, top)[side]
        if end is None or (edge is not None and (end >= edge if side else end <= edge)):
            raise InputError(
                f"The {problem.function.title} of {problem.distribution} falls to zero in the "
                f"range {'..'.join(problem.range)}, so a relative error has no meaning there. "
                f"Use a range such as {'..99.9%' if side else '0.1%..'}."
            )
        if end >= law.mean if side else end <= law.mean:
            bits = _tail_bits(measure, end, upper=bool(side))
    elif not (below or above):
        if a is not None and a > law.mean:
            bits = _tail_bits(measure, a, upper=True)
        elif b is not None and b < law.mean:
            bits = _tail_bits(measure, b, upper=False)
    if a is not None and b is not None and low != high:
        # The error of a narrow range falls like the square of its width.
        bits += 2 * max(0, _bits_below_one(b - a) - NARROW_BITS)
    return Instance(problem, (low, high), (left, right), bits, below or above)


def _tail_bits(measure: ErrorMeasure, x: Number, *, upper: bool) -> int:
    tail = ball(measure.law.tail(x, upper=upper))
    if tail < ball(10) ** -MAX_EXPONENT:
        raise InputError(
            f"The range {'..'.join(measure.problem.range)} is so far into the tail that the "
            f"table's numbers would be outside the limit of {MAGNITUDES}. Bring it nearer."
        )
    return _bits_below_one(tail)


def _bits_below_one(value: Number) -> int:
    if not value > 0:
        raise UndecidedError
    ends = interval(value)
    return max(0, math.ceil((ends.over.adjusted() + 1 - ends.low.adjusted()) * math.log2(10)))
