"""A smooth optimum with estimated intervals, which spares a plain table the loading of Arb."""

from decimal import Decimal
from itertools import pairwise

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.law import Cut
from pwlgen.distributions.units import Units
from pwlgen.numbers.interval import Interval
from pwlgen.numbers.multiprecision import BITS_PER_DIGIT, Enclosing
from pwlgen.partition.optimum import Optimum, all_boundaries
from pwlgen.solver.polishing import Polished


def estimated_optimum(distribution: Distribution, solution: Polished, accuracy: int) -> Optimum:
    """Call this, and use the result, at the precision of the solution's last step."""
    step, enclose = solution.step, Enclosing(solution.spread * solution.sensitivity)
    law, layout = step.cutter.law, step.cutter.layout
    free = [
        Cut(x, cut.u + shift, cut.partial + cut.x * shift, cut.density)
        for x, cut, shift in zip(step.coordinates, step.cuts, step.shifts, strict=True)
    ]
    cuts = [*free, law.at(law.zero)] if layout.symmetric and not layout.has_middle_region else free
    in_decimals = [tuple(map(enclose.decimal, cut)) for cut in cuts]
    mean, resolution = enclose.decimal(law.mean), Decimal(1).scaleb(-int(accuracy / BITS_PER_DIGIT))

    def partial_mean(line: int, u: Decimal) -> Interval:
        if line > len(cuts):
            line, u = layout.regions - line, 1 - u
        x, near, partial, density = in_decimals[line - 1]
        tolerance = min(abs(partial), abs(mean - partial)) * resolution
        if 4 * (u - near) ** 2 > tolerance * density:
            cut = law.split(law.arithmetic.number(u), cuts[line - 1])
            x, near, partial, density = map(enclose.decimal, cut)
        # M is convex, so its tangent is a lower bound.
        tangent, margin = partial + x * (u - near), enclose.tolerance * (2 + abs(x))
        return Interval(tangent - margin, tangent + margin + tolerance)

    means, heights = [], []
    for left, right in pairwise(layout.edges(law, free)):
        centre = (right.partial - left.partial) / (right.u - left.u)
        means.append(enclose(centre))
        heights.append(enclose(left.line(centre) + step.error))
    return Optimum(
        layout=layout,
        error=enclose(step.error),
        cuts=[enclose(cut.u) for cut in free],
        boundaries=all_boundaries(layout, [enclose(cut.x) for cut in free]),
        means=means,
        points=means,
        heights=heights,
        partial_mean=partial_mean,
        units=Units.estimated(distribution, law.arithmetic.bits),
    )
