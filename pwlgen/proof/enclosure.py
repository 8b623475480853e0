"""Proved intervals around the optimal partition, from partitions that the solver proposes.

A region's error grows when the region does. So for any partition the optimal error lies between
the least and the greatest of its errors, and a run of regions from one end whose errors are all
too small, or all too large, has every cut on a known side of the optimal one.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate, pairwise
from typing import NamedTuple

from pwlgen.distributions.law import Cut
from pwlgen.errors import UndecidedError
from pwlgen.numbers.arithmetic import Number
from pwlgen.numbers.balls import ball, centre, hull, interval
from pwlgen.numbers.interval import Interval
from pwlgen.partition.layout import Layout
from pwlgen.partition.measure import ErrorMeasure, Region
from pwlgen.solver import Candidate


class Partition(NamedTuple):
    """One distribution's, of the computed regions."""

    cuts: list[Cut]
    regions: list[Region]

    @classmethod
    def of(cls, measure: ErrorMeasure, layout: Layout, cuts: list[Cut]) -> "Partition":
        edges = list(pairwise(layout.edges(measure.law, cuts)))
        if len(edges) != layout.computed or not all(right.u > left.u for left, right in edges):
            raise not_enclosed()
        regions = [measure.region(*pair) for pair in edges]
        if layout.symmetric and not measure.instance.symmetric:
            # The other half is the mirror image only if the range confines no region.
            (low, high), outermost = measure.range_cuts, -abs(regions[0].mean)
            if not ((not low or outermost >= low.x) and (not high or -outermost <= high.x)):
                raise not_enclosed()
        return cls(cuts, regions)


class Enclosure(NamedTuple):
    """For each member, every optimal cut, mean and height lies from `low` to `high`."""

    layout: Layout
    cuts: list[Interval]
    """The probabilities, which all members share."""
    low: list[Partition]
    high: list[Partition]
    error: Number
    """The largest of any member. With one member it is standardised, and else weighted."""


def not_enclosed() -> UndecidedError:
    return UndecidedError("The solver's candidate does not enclose the optimum.")


def largest_errors(
    measures: Sequence[ErrorMeasure], partitions: Sequence[Partition]
) -> list[Number]:
    """In each region, over all members."""
    if len(measures) == 1:
        return [region.error for region in partitions[0].regions]
    errors = (
        [region.error * measure.weight for region in partition.regions]
        for measure, partition in zip(measures, partitions, strict=True)
    )
    return [reduce(measures[0].law.arithmetic.larger, row) for row in zip(*errors, strict=True)]


def _partitions(
    measures: Sequence[ErrorMeasure],
    layout: Layout,
    coordinates: Sequence[Fraction],
    near: Sequence[Partition] = (),
) -> list[Partition]:
    """The coordinates are probabilities, unless one smooth law is being cut for its own sake."""
    problem, partitions = measures[0].problem, []
    if not (problem.peers or problem.given):
        law = measures[0].law
        return [
            Partition.of(
                measures[0], layout, [law.cut(law.arithmetic.number(x)) for x in coordinates]
            )
        ]
    if not all(0 < u < 1 for u in coordinates):
        raise not_enclosed()
    for index, measure in enumerate(measures):
        cuts: list[Cut] = []
        for i, u in enumerate(coordinates):
            cuts.append(measure.split(u, near[index].cuts[i] if near else cuts[-1] if i else None))
        partitions.append(Partition.of(measure, layout, cuts))
    return partitions


def enclose(measures: Sequence[ErrorMeasure], layout: Layout, candidate: Candidate) -> Enclosure:
    middle = _partitions(measures, layout, list(map(centre, candidate.centre)))
    low, high = (
        _partitions(measures, layout, list(map(centre, coordinates)), middle)
        for coordinates in (candidate.low, candidate.high)
    )
    errors, at_low, at_high = (largest_errors(measures, p) for p in (middle, low, high))
    if layout.computed == 1:
        return Enclosure(layout, [], middle, middle, errors[0])
    least, greatest = min(ball(e).lower() for e in errors), max(ball(e).upper() for e in errors)
    pivot = candidate.pivot
    too_small, too_large = (
        at_low[:pivot] + at_high[pivot + 1 :],
        at_high[:pivot] + at_low[pivot + 1 :],
    )
    if not (
        0 <= pivot < layout.computed
        and all(ball(error).is_finite() for error in errors)
        and all(ball(error) < least for error in too_small)
        and all(ball(error) > greatest for error in too_large)
    ):
        raise not_enclosed()
    cuts = [interval(hull(a.u, b.u)) for a, b in zip(low[0].cuts, high[0].cuts, strict=True)]
    return Enclosure(layout, cuts, low, high, hull(least, greatest))


def enclose_exactly(
    measures: Sequence[ErrorMeasure], layout: Layout, candidate: Candidate, accuracy: int
) -> Enclosure:
    """Guess the optimum in fractions, and prove it by finding all its errors equal."""
    fractions = [centre(x).limit_denominator(2 ** (accuracy // 2)) for x in candidate.centre]
    exact = _partitions(measures, layout, fractions)
    errors = largest_errors(measures, exact)
    if not all(error == errors[0] for error in errors):
        raise not_enclosed()
    shared = measures[0].problem.peers
    cuts = [
        Interval.exact(u) if shared else interval(cut.u)
        for u, cut in zip(fractions, exact[0].cuts, strict=True)
    ]
    return Enclosure(layout, cuts, exact, exact, errors[0])


def enclose_given(measures: Sequence[ErrorMeasure], regions: int) -> Enclosure:
    layout, edges = (
        Layout(regions, False),
        [Fraction(0), *accumulate(measures[0].problem.masses(regions))],
    )
    partitions = _partitions(measures, layout, edges[1:-1])
    for measure, (cuts, found) in zip(measures, partitions, strict=True):
        for i, (left, right) in enumerate(pairwise(layout.edges(measure.law, cuts))):
            if measure.problem.distribution.symmetric and edges[i] + edges[i + 1] == 1:
                found[i] = measure.region(left, right, measure.law.zero)
    error = reduce(measures[0].law.arithmetic.larger, largest_errors(measures, partitions))
    return Enclosure(layout, list(map(Interval.exact, edges[1:-1])), partitions, partitions, error)
