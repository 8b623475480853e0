"""The sure method: greedy cuts at full precision, which no kink of the errors can upset."""

from fractions import Fraction
from itertools import islice

from pwlgen import hooks
from pwlgen.numbers.arithmetic import Number
from pwlgen.numbers.decimals import SMALLEST
from pwlgen.numbers.multiprecision import magnitude, precision
from pwlgen.numbers.roots import StalledError
from pwlgen.partition.layout import Layout
from pwlgen.partition.tabulate import out_of_range
from pwlgen.solver.newton import Candidate
from pwlgen.solver.shooting import trials
from pwlgen.solver.system import System

# An error of 2^-d can take 2d bits to resolve, since a probability that small divides by it.
SPARE_BITS = 64
# A first guess at how many bits the error lies below 1/N^2.
USUAL_BITS = 24


def count_regions(system: System, error: Fraction, most: int) -> int:
    """The fewest regions that reach a standardised error, counting no further than `most`."""
    bits = max(0, error.denominator.bit_length() - error.numerator.bit_length())
    with precision(2 * (bits + SPARE_BITS + system.extra_bits)) as arithmetic:
        cutter = system._replace(layout=Layout(most, False)).cutter(arithmetic)
        return 1 + sum(1 for _ in islice(cutter.sweep(arithmetic.number(error), 1), most - 1))


def usual_bits(system: System) -> int:
    return 2 * system.layout.regions.bit_length() + USUAL_BITS + system.extra_bits


def _error_bits(system: System) -> int:
    """A number d such that the optimal standardised error is above 2^-d."""
    regions = system.layout.regions
    smallest = Fraction(SMALLEST) / system.unit
    bits = usual_bits(system)
    while True:
        floor = max(Fraction(1, 2**bits), smallest)
        if (enough := count_regions(system, floor, regions + 1)) > regions:
            return bits
        if floor == smallest:
            advice = f"Use at most {enough:,} segments" if enough > 1 else "Rescale the problem"
            raise out_of_range(regions + 1, advice)
        bits *= 2


def greedy_candidate(system: System, accuracy: int) -> Candidate:
    free = system.layout.computed - 1
    error_bits = _error_bits(system) if free else 0
    bits = accuracy + 2 * error_bits + system.extra_bits + system.noise_bits + SPARE_BITS
    with precision(bits) as arithmetic:
        cutter, trial, goal = system.cutter(arithmetic, bits), None, accuracy + error_bits + 8
        if not free:
            return Candidate([], [], [], 0, bits)
        for trial in trials(cutter, cutter.law.one / 2**error_bits):
            if (reached := -magnitude(trial.miss / trial.error)) > goal:
                break
            hooks.advance(max(reached, 0) / goal / 2)
        if trial is None or trial.miss > trial.error / 16:
            raise StalledError
        error, cuts, pivot, miss = trial

        def moved(change: Number) -> list[Number]:
            """Every cut moved one way: a larger error pushes both sweeps toward the pivot."""
            left = list(islice(cutter.sweep(error + change, 1), pivot))
            right = list(islice(cutter.sweep(error - change, -1), free - pivot))
            return list(map(cutter.coordinate, left + right[::-1]))

        noise = (abs(cutter.law.mean) + 16) / 2 ** (bits - system.noise_bits)
        margin, centre = 4 * (miss + noise), list(map(cutter.coordinate, cuts))
        return Candidate(centre, moved(-margin), moved(margin), pivot, bits)
