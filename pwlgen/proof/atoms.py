"""What only laws made of atoms need: tables with no error, and boundaries that are atoms."""

from bisect import bisect_left
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import NamedTuple

from pwlgen.distributions.discrete import Discrete
from pwlgen.distributions.law import Cut, Law
from pwlgen.errors import UndecidedError
from pwlgen.numbers.arithmetic import Number
from pwlgen.numbers.balls import centre, hull, interval
from pwlgen.numbers.rounding import Rounder
from pwlgen.partition.layout import Layout
from pwlgen.partition.measure import ErrorMeasure
from pwlgen.proof.enclosure import Enclosure, Partition


def _sides(measure: ErrorMeasure, most: int) -> list[Cut] | None:
    """The sides of the polygon C on the range, asymptotes aside, unless they exceed `most`."""
    law, (low, high) = measure.law, measure.range_cuts
    if measure.instance.outside:
        return []
    if not isinstance(law, Discrete):
        return None
    first = law.first(lambda atom: atom.x > low.x) - 1 if low else -1
    stop = max(first, 0) + most + 1
    if high and not ((atom := law.atom(stop)) and atom.x < high.x):
        stop = min(stop, max(law.first(lambda atom: atom.x >= high.x), first + 1))
    atoms = [atom for index in range(max(first, 0), stop) if (atom := law.atom(index))]
    complete = bool(atoms) and atoms[-1].u == 1
    if len(sides := atoms[:-1] if complete else atoms) > most:
        return None
    if (
        (first < 0 and not law.before.u == 0)
        or not (complete or law.atom(stop))
        or any(map(law.skips_after, range(max(first, 0), max(first, 0) + len(sides))))
    ):
        raise UndecidedError("Some atoms are too rare for the working precision.")
    return sides


class Slope(NamedTuple):
    u: Number
    sides: dict[int, Cut]
    """By the numbers of the standardised laws whose side it is."""


def _law_numbers(measures: Sequence[ErrorMeasure]) -> dict[ErrorMeasure, int]:
    """Shifted copies get one number, since no ball could show their slopes to be equal."""
    laws: dict[Hashable, int] = {}
    numbers = {}
    for measure in measures:
        distribution = measure.problem.distribution
        unshifted = (pair for pair in distribution.parameters.items() if pair[0] != "shift")
        numbers[measure] = laws.setdefault((distribution.name, *unshifted), len(laws))
    return numbers


def _lone_point(measure: ErrorMeasure) -> Cut | None:
    """The atom, if both ends of the range are one."""
    low, high = measure.instance.ends
    return measure.range_cuts.low if low == high and not measure.instance.outside else None


def _is_tangent(law: Law, atom: Cut, u: Number) -> bool:
    """For a slope below the one that follows the atom."""
    assert isinstance(law, Discrete)
    before = law.after(law.first(lambda cut: cut.x >= atom.x) - 1).u
    if not (u >= before or u < before):
        raise UndecidedError("A cut lies too close to the edge of an atom.")
    return u >= before


def sides_of_all(measures: Sequence[ErrorMeasure], most: int) -> list[Slope] | None:
    """The fewest slopes that make every member's table exact, unless they exceed `most`."""
    slopes, numbers, unsure = list[Slope](), _law_numbers(measures), False
    # Any tangent serves a range of one atom, so those members choose last, from the left.
    for measure in sorted(measures, key=lambda m: centre(p.u) if (p := _lone_point(m)) else -1):
        if (sides := _sides(measure, most)) is None:
            return None
        number, point = numbers[measure], _lone_point(measure)
        for side in sides:
            place = bisect_left(slopes, True, key=lambda slope: not slope.u < side.u)
            if place < len(slopes) and not slopes[place].u > side.u:
                u, owners = slopes[place]
                unsure |= not (u == side.u or (number in owners and owners[number].x == side.x))
                owners[number] = side
            elif not (point and place and _is_tangent(measure.law, side, slopes[place - 1].u)):
                slopes.insert(place, Slope(side.u, {number: side}))
        if len(slopes) > most:
            return None
    if unsure:
        raise UndecidedError("Two slopes are too close to tell whether they are equal.")
    return slopes


def enclose_atoms(measures: Sequence[ErrorMeasure], regions: int) -> Enclosure:
    """The lines are the sides of C itself."""
    slopes, layout, partitions = sides_of_all(measures, regions - 1), Layout(regions, False), []
    if slopes is None or len(slopes) != regions - 1:
        raise UndecidedError("The atoms could not be counted.")
    for measure, number in _law_numbers(measures).items():
        law = measure.law
        cuts = [sides.get(number) or law.split(u) for u, sides in slopes]
        partition = Partition.of(measure, layout, cuts)
        # A quotient of balls would not show that the mean of one atom is exact.
        for i, (left, right) in enumerate(pairwise(layout.edges(law, cuts))):
            mean = (
                _lone_atom(law, left, right)
                if len(measures) == 1 and isinstance(law, Discrete)
                else None
            )
            partition.regions[i] = measure.region(left, right, mean)._replace(error=law.zero)
        partitions.append(partition)
    return Enclosure(layout, [interval(u) for u, _ in slopes], partitions, partitions, law.zero)


def _lone_atom(law: Discrete, left: Cut, right: Cut) -> Number | None:
    """The one atom between two cuts that follow whole atoms, if there is only one."""
    if left is law.bottom and not law.before.u == 0:
        return None
    atom = law.atom(0 if left is law.bottom else law.first(lambda atom: atom.x > left.x))
    return atom.x if atom and (atom.u == 1 if right is law.top else atom.x == right.x) else None


def atoms_at_cuts(
    law: Discrete, layout: Layout, pairs: list[tuple[Cut, Cut]], rounder: Rounder
) -> list[tuple[Number, Number]]:
    """The lowest and the highest atom that each cut may be in. They differ only for a tie."""
    if layout.symmetric:
        middle = [] if layout.has_middle_region else [(law.cut(law.one / 2),) * 2]
        pairs = pairs + middle + [(law.cut(1 - b.u), law.cut(1 - a.u)) for a, b in reversed(pairs)]
    for left, right in pairs:
        if left.x != right.x:
            rounder.take_for_tie(interval(hull(left.u, right.u)))
    return [(left.x, right.x) for left, right in pairs]
