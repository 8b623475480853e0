"""The proved optimum, ready to be rounded or to be compared with a table's cells.

Means, boundaries and the values of C all rise with the cuts. So each optimal one lies between its
values in the two partitions of an `Enclosure`. A few numbers are known exactly, as at an end atom,
and those are kept exact, since no ball could show on which side of a decimal they lie.
"""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property, reduce

from pwlgen.distributions.base import Units
from pwlgen.distributions.law import Cut, Discrete
from pwlgen.errors import EndlessError
from pwlgen.numbers.arithmetic import Number
from pwlgen.numbers.balls import ball, hull, interval
from pwlgen.numbers.decimals import ZERO, Interval, Rounder
from pwlgen.partition.regions import ErrorMeasure, height
from pwlgen.partition.tabulate import Optimum
from pwlgen.proof.atoms import atoms_at_cuts
from pwlgen.proof.enclosure import Enclosure
from pwlgen.proof.evaluate import VANISHING, negligible_value
from pwlgen.table.data import envelope
from pwlgen.table.result import Table, written_lines


def _intervals(pairs: Iterable[tuple[Number, Number]]) -> list[Interval]:
    return [interval(hull(*ends)) for ends in pairs]


class ProvedOptimum:
    """A rigorous enclosure of one distribution's minimax partition.

    `member` is its place among the enclosure's partitions, and `accuracy` the relative accuracy,
    in bits, of the partial means that it computes. Use it while Arb has the measure's precision.
    """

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
        """The error: standardised, or as the fraction that a relative table states."""
        self.error_in_units = self.error * ball(measure.weight)

    def _check_positive(self) -> None:
        """Refuse a relative error if the range passes the outermost mean, where the bound is 0."""
        problem, side = self.measure.problem, self.measure.problem.vanishing_side
        if not problem.relative or self._enclosure.error == 0 or self._low is not self._high:
            return
        outermost, far = self._low.regions[-side], self.measure.range_cuts[1 - side]
        reached = outermost.point is outermost.mean or (far and outermost.point is far.x)
        if self.measure.instance.outside or (self.measure.end_atom and outermost.error == 0):
            return
        if reached and problem.distribution.atom_count != 1:
            masses = " of these masses" if problem.given else ""
            raise EndlessError(
                f"With {self._layout.regions + 1:,} segments{masses}, the lower bound for "
                f"{problem.distribution} falls to zero inside the range, so no fraction bounds its "
                "error. Use more segments, or a range that ends nearer to the mean."
            )

    def _own_error(self) -> Number:
        """Enclose this member's largest error, where the enclosure has that of all members."""
        measure, larger = self.measure, self.law.arithmetic.larger
        if self._low is self._high:
            return reduce(larger, (region.error for region in self._low.regions))
        low, high = (self._layout.edges(measure, p.cuts) for p in (self._low, self._high))
        if self._layout.has_middle_region:
            # The mirror image of a cut moves the other way.
            low[-1], high[-1] = high[-1], low[-1]
        # An optimal region lies between the narrowest and the widest that are enclosed.
        widest = [measure.region(*pair).error for pair in zip(low, high[1:], strict=False)]
        worst = max(range(len(widest)), key=lambda i: ball(widest[i]).mid())
        narrowest = measure.region(high[worst], low[worst + 1]).error
        return hull(narrowest, reduce(larger, widest))

    def _stated(self, error: Number) -> Number:
        """Turn a relative error from 1 - lower/f into f/lower - 1."""
        return error / (1 - error) if self.measure.problem.relative else error

    @cached_property
    def _units(self) -> Units:
        return Units(self.measure.problem.distribution, self.law.arithmetic)

    def error_interval(self) -> Interval:
        """Return the error in the user's terms, exactly if it is a fraction."""
        error = interval(self._error)
        return error if self.measure.problem.relative else self._units.length(error)

    def optimum(self, rounder: Rounder) -> Optimum:
        """Return the enclosure as decimal intervals. `rounder` says whether ties are allowed."""
        law, layout, instance = self.law, self._layout, self.measure.instance
        regions = list(zip(self._low.regions, self._high.regions, strict=True))
        heights = _intervals((a.height, b.height) for a, b in regions)
        means = _intervals((a.mean, b.mean) for a, b in regions)
        points = [
            mean if a.point is a.mean and b.point is b.mean else interval(hull(a.point, b.point))
            for mean, (a, b) in zip(means, regions, strict=True)
        ]
        if layout.has_middle_region:
            points[-1], heights[-1] = Interval.exact(0), interval(law.complementary_loss(law.zero))
        boundaries, next_atoms = self._boundaries(rounder)
        common = self._stated(self._enclosure.error)
        optimum = Optimum(
            layout=layout,
            error=interval(self._error),
            cuts=self._enclosure.cuts,
            boundaries=boundaries,
            means=means,
            points=points,
            heights=heights,
            partial_mean=cache(lambda line, u: interval(self.partial_mean(line, u))),
            units=self._units,
            ends=instance.ends,
            slope_factor=interval(1 + common) if instance.problem.relative else None,
            negligible=instance.negligible,
            next_atoms=next_atoms,
        )
        self._add_exact_values(optimum)
        return optimum

    def _boundaries(self, rounder: Rounder) -> tuple[list[Interval], dict[int, Interval]]:
        """Return every boundary, and for a cut that may be in either of two atoms, the higher."""
        law, layout = self.law, self._layout
        cuts = list(zip(self._low.cuts, self._high.cuts, strict=True))
        if isinstance(law, Discrete):
            atoms = atoms_at_cuts(law, layout, cuts, rounder)
            # A cut exactly between two atoms belongs to the lower one.
            higher = {i: interval(y) for i, (x, y) in enumerate(atoms) if x != y}
            return [interval(x) for x, _ in atoms], higher
        free = _intervals((a.x, b.x) for a, b in cuts)
        if not layout.symmetric:
            return free, {}
        middle = [] if layout.has_middle_region else [Interval.exact(0)]
        return free + middle + [-x for x in reversed(free)], {}

    def _add_exact_values(self, optimum: Optimum) -> None:
        """Note where the function is known in closed form.

        An intercept is often an exact decimal there, which no ball could show.
        """
        measure, law, units = self.measure, self.law, self._units
        instance, problem, count = measure.instance, measure.problem, len(optimum.points)
        distribution, high = problem.distribution, measure.range_cuts.high
        below = bool(high and high.x <= law.mean)
        if instance.negligible:
            x = instance.ends[below]
            value = negligible_value(measure, x, units)
            # Exact sums with a height of 1e-1000000000 would take that many digits.
            vanishing = Interval(ZERO, VANISHING)
            optimum.heights = [vanishing if h.high < VANISHING else h for h in optimum.heights]
            optimum.known_values = dict.fromkeys(range(optimum.layout.regions), (x, value))
        elif instance.outside and distribution.irrational_factor(law.arithmetic) is None:
            z = Fraction(instance.ends[below] - distribution.location) / Fraction(
                distribution.scale
            )
            point = Interval.exact(z)
            optimum.points = [point] * count
            optimum.heights = [Interval.exact(0) if below else point - units.standard_mean] * count
        elif measure.end_atom or distribution.mixed:
            self._add_end_atom(optimum)
        elif distribution.memoryless and high and self._low.regions[-1].mean > high.x:
            quantile = instance.levels[1]
            optimum.last_loss = Interval.exact(1 - quantile) if quantile else None

    def _add_end_atom(self, optimum: Optimum) -> None:
        """Note the atom where the function reaches zero, and the regions at it or next to it."""
        measure, side = self.measure, self.measure.problem.vanishing_side
        distribution = measure.problem.distribution
        edge = distribution.standard_support[side]
        if edge is None:
            return
        value = self.law.arithmetic.number(edge)
        atom = measure.end_atom or self.law.end_atom(side)
        assert atom
        x = distribution.location + distribution.scale * edge
        optimum.end_atom = x, interval(1 - atom.u if side else atom.u)
        neighbour = None
        if isinstance(self.law, Discrete) and (side or not self.law.skips_after(0)):
            neighbour = atom if side else self.law.atom(1)
        for i, (a, b) in enumerate(zip(self._low.regions, self._high.regions, strict=True)):
            if a.point == value and b.point == value:
                optimum.known_values[i] = x, Interval.exact(0)
            elif neighbour and (a.point >= neighbour.x if side else b.point <= neighbour.x):
                optimum.on_last_side.add(i)

    def _split(self, line: int, u: Fraction, *, sharp: bool) -> Cut:
        if not 0 < line <= len(self._low.cuts):
            return self.measure.split(u)
        near = self._low.cuts[line - 1]
        size = min(abs(near.partial), abs(self.law.mean - near.partial))
        return self.measure.split(u, near, None if sharp else size * self._resolution)

    def quantile(self, line: int, u: Fraction) -> Number:
        """Return Q(u), which is expected near the cut with the given number."""
        if isinstance(self.law, Discrete):
            return self.law.cut(self.law.arithmetic.number(u)).x
        if self._layout.symmetric and 2 * line > self._layout.regions:
            return -self.quantile(self._layout.regions - line, 1 - u)
        return self._split(line, u, sharp=True).x

    def partial_mean(self, line: int, u: Decimal) -> Number:
        """Return M(u) for u from 0 to 1, which is expected near the cut with the given number."""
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
            value = height(law, z) + number(first) * (z - law.mean)
            if not number(slope * top + intercept * bottom) / number(bottom) >= value * scale:
                return False
        return True
