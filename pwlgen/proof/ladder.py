"""Enclosing the optimum ever more narrowly, until a question about it is decided."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from operator import sub
from typing import NamedTuple, TypeVar

from pwlgen import solver
from pwlgen.errors import UndecidedError
from pwlgen.limits import MAX_EXPONENT
from pwlgen.numbers.balls import rigorous
from pwlgen.numbers.multiprecision import BITS_PER_DIGIT
from pwlgen.numbers.roots import StalledError
from pwlgen.partition.layout import Layout
from pwlgen.partition.measure import ErrorMeasure
from pwlgen.partition.ranges import Instance
from pwlgen.partition.tabulate import out_of_range
from pwlgen.problem import WHOLE_LINE
from pwlgen.proof.atoms import enclose_atoms, sides_of_all
from pwlgen.proof.enclosure import Enclosure, enclose, enclose_exactly, enclose_given
from pwlgen.proof.laws import BallMeasure
from pwlgen.proof.optimum import ProvedOptimum

T = TypeVar("T")
Encloser = Callable[[Sequence[ErrorMeasure]], Enclosure]

# A ball loses a few bits in each operation of a formula.
SPARE_BITS = 16
# Enough to see every atom whose mass is within the limits.
ALL_ATOMS_BITS = int(MAX_EXPONENT * BITS_PER_DIGIT)


class Method(NamedTuple):
    bits: int
    enclose: Encloser
    in_fractions: Encloser | None = None
    candidate: solver.Candidate | None = None


def decide(
    instances: Sequence[Instance],
    regions: int,
    digits: int,
    use: Callable[[Sequence[ProvedOptimum], bool], T],
) -> T:
    """Call `use(optima, ties)`, with an optimum for each task, until it raises no UndecidedError.

    No precision separates a number from a rounding boundary that it lies on. So the optimum is
    also guessed in fractions, and as a last resort `ties` is true.
    """
    doubt: UndecidedError
    ladder, doubt = list(solver.accuracies(instances, regions, digits)), StalledError()
    exact = exact_regions(instances, regions) == regions
    # On a range an error can stay level as its region grows. If two items' do so at the optimum,
    # no precision encloses the cuts between them.
    may_be_level = len(instances) > 1 and instances[0].problem.range != WHOLE_LINE

    def attempt(ties: bool, enclosure: Enclosure) -> T:
        # Each may show that the problem has no answer, which the others must not outrun.
        return use([ProvedOptimum(m, accuracy, enclosure, i) for i, m in enumerate(measures)], ties)

    for accuracy in ladder:
        for method in _methods(instances, regions, accuracy, exact=exact):
            with _measures(instances, method.bits) as build:
                enclosure = None
                try:
                    enclosure = method.enclose(measures := build())
                    return attempt(False, enclosure)
                except UndecidedError as error:
                    doubt = error
                if method.in_fractions and any(t.problem.distribution.rational for t in instances):
                    with suppress(UndecidedError):
                        return attempt(False, method.in_fractions(measures := build()))
                if may_be_level and method.candidate and _leaves_a_cut_free(method.candidate):
                    raise UndecidedError(
                        "Many probabilities seem equally good, so change the range a little."
                    )
                if enclosure and accuracy == ladder[-1]:
                    return attempt(True, enclosure)
                if enclosure:
                    break
    raise doubt


@contextmanager
def _measures(
    instances: Sequence[Instance], bits: int
) -> Iterator[Callable[[], Sequence[ErrorMeasure]]]:
    with rigorous(bits, exact=False) as balls, rigorous(bits, exact=True) as fractions:
        yield cache(
            lambda: [
                BallMeasure(t, fractions if t.problem.distribution.rational else balls)
                for t in instances
            ]
        )


def _base_bits(instances: Sequence[Instance]) -> int:
    return SPARE_BITS + max(t.extra_bits + t.problem.distribution.noise_bits for t in instances)


def exact_regions(instances: Sequence[Instance], most: int) -> int | None:
    """How many regions leave no error at all, if `most` or fewer do."""
    first = instances[0].problem
    if first.given or not all(t.outside or t.problem.distribution.discrete for t in instances):
        return None
    if first.range == WHOLE_LINE:
        counts = [instance.problem.distribution.atom_count or most + 1 for instance in instances]
        if max(counts) > most:
            return None
        if (
            max(instance.problem.distribution.rarest_atom_bits for instance in instances)
            > ALL_ATOMS_BITS
        ):
            raise out_of_range(max(counts) + 1)
        if len(instances) == 1:
            return counts[0]
    for bits in (64, ALL_ATOMS_BITS):
        with _measures(instances, _base_bits(instances) + bits) as build, suppress(UndecidedError):
            sides = sides_of_all(build(), most - 1)
            return None if sides is None else len(sides) + 1
    return None


def _methods(
    instances: Sequence[Instance], regions: int, accuracy: int, *, exact: bool
) -> Iterator[Method]:
    if exact or instances[0].problem.given:
        # Dividing by a small probability costs its bits, which the ladder finds by rising.
        rarest = (
            max(instance.problem.distribution.rarest_atom_bits for instance in instances) * exact
        )
        bits = 2 * accuracy + _base_bits(instances) + 2 * int(min(rarest, ALL_ATOMS_BITS))
        yield Method(bits, partial(enclose_atoms if exact else enclose_given, regions=regions))
        return
    symmetric = all(instance.symmetric for instance in instances)
    # A lopsided range that holds every mean leaves the optimum symmetric, with exact zeros.
    whole = [Instance(replace(instance.problem, range=WHOLE_LINE)) for instance in instances]
    if not symmetric and all(
        w.symmetric and t.ends[0] < t.problem.distribution.location < t.ends[1]
        for w, t in zip(whole, instances, strict=True)
    ):
        layout = Layout(regions, True)
        if exact_regions(whole, regions) is None:
            for candidate in islice(solver.proposals(whole, layout, accuracy), 1):
                yield _method(layout, candidate, accuracy)
    layout = Layout(regions, symmetric)
    for candidate in solver.proposals(instances, layout, accuracy):
        yield _method(layout, candidate, accuracy)


def _leaves_a_cut_free(candidate: solver.Candidate) -> bool:
    lows, highs = candidate.low, candidate.high
    return len(lows) != len(highs) or any(2**10 * width > 1 for width in map(sub, highs, lows))


def _method(layout: Layout, candidate: solver.Candidate, accuracy: int) -> Method:
    return Method(
        # A mean's ball is wider than its inputs by 1/probability, which the solver's are not.
        candidate.bits + (candidate.bits - accuracy) // 2 + SPARE_BITS,
        partial(enclose, layout=layout, candidate=candidate),
        partial(enclose_exactly, layout=layout, candidate=candidate, accuracy=accuracy),
        candidate,
    )
