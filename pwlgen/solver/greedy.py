"""Greedy cuts in mpmath alone. They are slower than Newton's method, but no kink can upset them."""

from fractions import Fraction
from itertools import islice

from pwlgen import hooks
from pwlgen.numbers.arithmetic import FLOATS, Number, StalledError, magnitude, precision
from pwlgen.numbers.decimals import SMALLEST
from pwlgen.partition.regions import Candidate, Layout
from pwlgen.partition.tabulate import out_of_range
from pwlgen.solver.cutters.base import Cutter
from pwlgen.solver.shooting import trials
from pwlgen.solver.system import System

SWEEP_GUARD_BITS = 64
# A first guess at how many bits the error lies below 1/N^2.
USUAL_BITS = 24


def sweep_bits(system: System, error: Fraction) -> int:
    """Return the precision that a greedy sweep needs for an error in the cutter's units."""
    # An error of 2^-d can take 2d bits to resolve, since a probability that small divides by it.
    bits = abs(error.denominator.bit_length() - error.numerator.bit_length())
    return 2 * (bits + SWEEP_GUARD_BITS + system.extra_bits)


def needs_more_regions(system: System, error: Fraction) -> bool:
    """Whether the system's regions are too few to reach an error in the cutter's units."""
    return count_regions(system, error, system.layout.regions + 1) > system.layout.regions


def count_regions(system: System, error: Fraction, most: int) -> int:
    """Return the fewest regions that reach such an error, counting no further than `most`."""
    with precision(sweep_bits(system, error)) as arithmetic:
        cutter = system._replace(layout=Layout(most)).cutter(arithmetic)
        return 1 + sum(1 for _ in islice(cutter.sweep(arithmetic.number(error), 1), most - 1))


def usual_bits(system: System) -> int:
    """Return a number d such that the optimal error is nearly always above 2^-d."""
    return 2 * system.layout.regions.bit_length() + USUAL_BITS + system.extra_bits


def _error_bits(system: System) -> int:
    """Return a number d such that the optimal error is above 2^-d."""
    regions, bits = system.layout.regions, usual_bits(system)
    smallest = Fraction(SMALLEST) / system.unit
    while True:
        floor = max(Fraction(1, 2**bits), smallest)
        enough = count_regions(system, floor, regions + 1)
        if enough > regions:
            return bits
        if floor == smallest:
            raise out_of_range(regions + 1, most=enough)
        bits *= 2


def by_greedy_cuts(system: System, accuracy: int) -> Candidate:
    """Find a candidate by the shooting method at full precision.

    `accuracy` is the relative accuracy, in bits, that every result should have.
    """
    free = system.layout.computed - 1
    error_bits = _error_bits(system) if free else 0
    bits = accuracy + 2 * error_bits + system.extra_bits + system.noise_bits + SWEEP_GUARD_BITS
    if not free:
        return Candidate(system.layout, [], [], [], 0, bits)
    with precision(bits) as arithmetic:
        cutter = system.cutter(arithmetic, bits)
        noise = (abs(cutter.law.mean) + 16) / 2 ** (bits - system.noise_bits)
        return _shoot(cutter, cutter.law.one / 2**error_bits, accuracy + error_bits + 8, noise)


def has_one_optimum(system: System) -> bool:
    """Whether floats find equal errors, with no cut that could move far and keep them equal."""
    if not system.suits_floats:
        return False
    cutter = system.cutter(FLOATS, 40)
    candidate = _shoot(cutter, 2.0**-40, 24, 2.0**-48)
    moves = zip(candidate.low, candidate.high, strict=True)
    return all(high - low < 2**-10 for low, high in moves)


def _shoot(cutter: Cutter, floor: Number, goal: int, noise: Number) -> Candidate:
    """Search until the errors agree to `goal` bits. They exceed `floor`, and have this `noise`."""
    free, trial = cutter.layout.computed - 1, None
    for trial in trials(cutter, floor=floor):
        reached = -magnitude(trial.miss / trial.error)
        if reached > goal:
            break
        hooks.advance(max(reached, 0) / goal / 2)
    if trial is None or trial.miss > trial.error / 16:
        raise StalledError
    error, cuts, pivot, miss = trial

    def moved(change: Number) -> list[Number]:
        """Move every cut one way. A larger error pushes both sweeps toward the pivot."""
        left = list(islice(cutter.sweep(error + change, 1), pivot))
        right = list(islice(cutter.sweep(error - change, -1), free - pivot))
        return list(map(cutter.coordinate, left + right[::-1]))

    margin, centre = 4 * (miss + noise), list(map(cutter.coordinate, cuts))
    bits = cutter.law.arithmetic.bits
    return Candidate(cutter.layout, centre, moved(-margin), moved(margin), pivot, bits)
