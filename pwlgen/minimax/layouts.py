"""What is known of the optimum before it is searched for: its symmetry, or its outermost cut."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pwlgen.numbers.balls import centre
from pwlgen.partition.regions import Instance, Layout
from pwlgen.problem import WHOLE_LINE
from pwlgen.proof.atoms import exact_regions
from pwlgen.proof.enclosure import lost_bits, measures_in_balls


def layouts_to_try(
    instances: Sequence[Instance], regions: int
) -> Iterator[tuple[Sequence[Instance], list[Layout]]]:
    """Yield instances to give the solver, with the layouts that their optimum may have.

    These are only guesses. The proof holds each candidate to the true instances.
    """
    symmetric = all(instance.symmetric for instance in instances)
    if not symmetric and all(map(_is_lopsided, instances)):
        # A lopsided range that holds every mean leaves the optimum symmetric, with exact zeros.
        whole = [Instance(replace(instance.problem, range=WHOLE_LINE)) for instance in instances]
        if exact_regions(whole, regions) is None:
            yield whole, [Layout(regions, symmetric=True)]
    layouts = [Layout(regions, symmetric)]
    ending = [instance for instance in instances if instance.to_end_atom]
    if ending and regions > 1:
        pinned = Layout(regions, pinned_by=_with_rarest_end_atom(ending))
        # Only an item with no such atom can need a smaller outermost region still.
        layouts = [pinned] if len(ending) == len(instances) else [pinned, *layouts]
    yield instances, layouts


def _is_lopsided(instance: Instance) -> bool:
    """Whether it would be symmetric but for a range, which holds the centre."""
    problem, (low, high) = instance.problem, instance.ends
    distribution = problem.distribution
    return distribution.symmetric and not problem.relative and low < distribution.location < high


def _with_rarest_end_atom(instances: Sequence[Instance]) -> Instance:
    if len(instances) == 1:
        return instances[0]
    with measures_in_balls(instances, 64 + lost_bits(instances)) as build_measures:
        levels = [centre(m.end_atom.u) for m in build_measures() if m.end_atom]
    outermost = max(levels) if instances[0].problem.vanishing_side else min(levels)
    return instances[levels.index(outermost)]
