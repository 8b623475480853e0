"""The proved optimum, ready to be rounded or to be compared with a table's cells."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import reduce

from pwlgen.distributions.discrete import Discrete
from pwlgen.distributions.law import Cut
from pwlgen.errors import EndlessError
from pwlgen.numbers.arithmetic import Number
from pwlgen.numbers.balls import ball, hull, interval
from pwlgen.numbers.interval import Interval
from pwlgen.numbers.rounding import Rounder
from pwlgen.partition.measure import ErrorMeasure
from pwlgen.partition.optimum import Optimum, all_boundaries
from pwlgen.proof.atoms import atoms_at_cuts
from pwlgen.proof.enclosure import Enclosure
from pwlgen.proof.laws import units_of
from pwlgen.table.envelope import envelope
from pwlgen.table.result import Table, written_lines


def _intervals(pairs: Iterable[tuple[Number, Number]]) -> list[Interval]:
    return [interval(hull(*ends)) for ends in pairs]


class ProvedOptimum:
    """One member's."""

    def __init__(
        self, measure: ErrorMeasure, accuracy: int, enclosure: Enclosure, member: int = 0
    ) -> None:
        self.measure, self.law = measure, measure.law
        self._enclosure, self._layout = enclosure, enclosure.layout
        self._low, self._high = enclosure.low[member], enclosure.high[member]
        self._resolution = self.law.one / 2**accuracy
        self._partial_means: dict[Decimal, Number] = {}
        self._check_positive()
        self._error = self._stated(
            enclosure.error if len(enclosure.low) == 1 else self._own_error()
        )
        self.error = ball(self._error)
        """Standardised, or relative."""
        self.error_in_units = self.error * ball(measure.weight)

    def _check_positive(self) -> None:
        """The lower bound is zero beyond the outermost mean."""
        problem, side = self.measure.problem, self.measure.problem.vanishing_side
        if not problem.relative or self._enclosure.error == 0 or self._low is not self._high:
            return
        outermost, far = self._low.regions[-side], self.measure.range_cuts[1 - side]
        reached = outermost.point is outermost.mean or (far and outermost.point is far.x)
        if reached and problem.distribution.atom_count != 1:
            masses = " of these masses" * bool(problem.given)
            raise EndlessError(
                f"With {self._layout.regions + 1:,} segments{masses}, the lower bound for "
                f"{problem.distribution} falls to zero inside the range, so no fraction bounds its "
                "error. Use more segments, or a range that ends nearer to the mean."
            )

    def _own_error(self) -> Number:
        """An optimal region lies between the narrowest and the widest that are enclosed."""
        larger, errors = self.law.arithmetic.larger, [r.error for r in self._low.regions]
        if self._low is not self._high:
            low, high = (self._layout.edges(self.law, p.cuts) for p in (self._low, self._high))
            if self._layout.has_middle_region:
                # The mirror image of a cut moves the other way.
                low[-1], high[-1] = high[-1], low[-1]
            narrow, wide = (
                reduce(
                    larger,
                    (
                        self.measure.region(*pair).error
                        for pair in zip(lefts[:-1], rights[1:], strict=True)
                    ),
                )
                for lefts, rights in ((high, low), (low, high))
            )
            return hull(narrow, wide)
        return reduce(larger, errors)

    def _stated(self, error: Number) -> Number:
        """From 1 - lower/f to f/lower - 1."""
        return error / (1 - error) if self.measure.problem.relative else error

    def error_interval(self) -> Interval:
        """In the user's units, and exact if the error is a fraction."""
        problem, error = self.measure.problem, interval(self._error)
        return error if problem.relative else units_of(problem.distribution, self.law).length(error)

    def optimum(self, rounder: Rounder) -> Optimum:
        law, layout, low, high = self.law, self._layout, self._low, self._high
        cuts = list(zip(low.cuts, high.cuts, strict=True))
        regions = list(zip(low.regions, high.regions, strict=True))
        next_atoms = {}
        if isinstance(law, Discrete):
            atoms = atoms_at_cuts(law, layout, cuts, rounder)
            # A cut exactly between two atoms belongs to the lower one.
            boundaries = [interval(x) for x, _ in atoms]
            next_atoms = {i: interval(y) for i, (x, y) in enumerate(atoms) if x != y}
        else:
            boundaries = all_boundaries(layout, _intervals((a.x, b.x) for a, b in cuts))
        heights = _intervals((a.height, b.height) for a, b in regions)
        points = means = _intervals((a.mean, b.mean) for a, b in regions)
        if not all(a.point is a.mean and b.point is b.mean for a, b in regions):
            points = _intervals((a.point, b.point) for a, b in regions)
        if layout.has_middle_region:
            points[-1], heights[-1] = Interval.exact(0), interval(law.complementary_loss(law.zero))
        instance, units = self.measure.instance, units_of(self.measure.problem.distribution, law)
        distribution, level, last_loss = instance.problem.distribution, instance.levels[1], None
        # Intercepts are often exact in these two cases, which balls would not show.
        if instance.outside and distribution.irrational_factor(law.arithmetic) is None:
            below = bool((end := self.measure.range_cuts.high) and end.x <= law.mean)
            z = Fraction(instance.ends[below] - distribution.location) / Fraction(
                distribution.scale
            )
            points = [Interval.exact(z)] * len(points)
            heights = [Interval.exact(0) if below else points[0] - units.standard_mean] * len(
                points
            )
        elif level and distribution.memoryless and (end := self.measure.range_cuts.high):
            last_loss = Interval.exact(1 - level) if low.regions[-1].mean > end.x else None
        relative, common = self.measure.problem.relative, self._enclosure.error
        return Optimum(
            layout=layout,
            error=interval(self._error),
            cuts=self._enclosure.cuts,
            boundaries=boundaries,
            means=means,
            points=points,
            heights=heights,
            partial_mean=lambda line, u: interval(self.partial_mean(line, u)),
            units=units,
            last_loss=last_loss,
            ends=self.measure.instance.ends,
            slope_factor=interval(1 + self._stated(common)) if relative else None,
            next_atoms=next_atoms,
        )

    def _split(self, line: int, u: Fraction, *, sharp: bool) -> Cut:
        if not 0 < line <= len(self._low.cuts):
            return self.measure.split(u)
        near = self._low.cuts[line - 1]
        size = min(abs(near.partial), abs(self.law.mean - near.partial))
        return self.measure.split(u, near, None if sharp else size * self._resolution)

    def quantile(self, line: int, u: Fraction) -> Number:
        """Q(u), which is expected near the cut with the given number."""
        if isinstance(self.law, Discrete):
            return self.law.cut(self.law.arithmetic.number(u)).x
        if self._layout.symmetric and 2 * line > self._layout.regions:
            return -self.quantile(self._layout.regions - line, 1 - u)
        return self._split(line, u, sharp=True).x

    def partial_mean(self, line: int, u: Decimal) -> Number:
        """M(u) for u from 0 to 1, which is expected near the cut with the given number."""
        if u in (0, 1):
            return self.law.mean if u else self.law.zero
        if self._layout.symmetric and 2 * line > self._layout.regions:
            line, u = self._layout.regions - line, 1 - u
        if u not in self._partial_means:
            self._partial_means[u] = self._split(line, Fraction(u), sharp=False).partial
        return self._partial_means[u]

    def holds(self, table: Table) -> bool:
        """Whether the upper bound's corners are proved to be on or above the function.

        With the end slopes right that makes an upper bound, whatever the optimum is.
        """
        problem, law, number = self.measure.problem, self.law, self.law.arithmetic.number
        location, first = problem.distribution.location, problem.function.first_slope
        scale, (kept, corners) = self.measure.scale, envelope(written_lines(table, "upper"))
        for (slope, intercept), (top, bottom) in zip(kept, corners, strict=False):
            z = number(top - location * bottom) / number(bottom) / scale
            value = self.measure.height(z) + number(first) * (z - law.mean)
            if not number(slope * top + intercept * bottom) / number(bottom) >= value * scale:
                return False
        return True
