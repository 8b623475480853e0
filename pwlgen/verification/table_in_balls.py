"""A table's numbers as balls one unit wide, standardised, with the columns that it lacks filled in.

The balls of a right table hold the true optimum, so every identity holds somewhere inside them.
"""

from decimal import Decimal
from itertools import accumulate, pairwise

from pwlgen.errors import UndecidedError
from pwlgen.numbers.balls import Ball, arb, ball, centre
from pwlgen.numbers.decimals import SMALLEST
from pwlgen.proof.laws import height
from pwlgen.proof.optimum import ProvedOptimum
from pwlgen.table.claim import Cell, Claim

Column = dict[int, Ball]


class TableInBalls:
    """A claim in standardised units, with its lines as those of the complementary function.

    A column maps row numbers to balls. Lists are by cut, from 0 at the bottom of the support.
    """

    def __init__(self, claim: Claim, truth: ProvedOptimum) -> None:
        self.claim, self.truth, self.law = claim, truth, truth.law
        self.regions = claim.segments - 1
        self.expectation = ball(self.law.mean)
        self.scale = ball(truth.measure.scale)
        self.first_slope = claim.problem.function.first_slope
        self._units: dict[Decimal, Ball] = {}
        location = claim.problem.distribution.location
        self.boundaries = self._column("boundary", location, self.scale)
        self.probabilities = self._column("probability")
        self.means = self._column("mean", location, self.scale)
        self.errors = self._column("error", scale=self.scale)
        self.slopes = self._column("slope", self.first_slope)

        self.sums: list[Ball] = list(accumulate(self.probabilities.values(), initial=arb(0)))
        """The slopes that Lemma 11 builds from the probabilities."""
        self.boundaries = self.boundaries or self._implied_boundaries()
        self.cdf: Column = {}
        """The distribution function at each boundary. At an atom it spans the whole jump."""
        self.cuts: list[Ball] = [arb(0)]
        """The probability below each cut, by both the boundary and the probabilities."""
        self.partials: list[Ball] = [arb(0)]
        """The partial means at the boundaries."""
        self._place_boundaries()
        if not self.probabilities:
            self.sums = self.cuts
            self.probabilities = dict(enumerate((b - a for a, b in pairwise(self.cuts)), 1))
        if self.means:
            products = (self.probabilities[i] * mean for i, mean in self.means.items())
            self.moments: list[Ball] = list(accumulate(products, initial=arb(0)))
            """The negated intercepts that Lemma 11 builds from probabilities and means."""
        else:
            self.moments = self.partials
            for i, probability in self.probabilities.items():
                self.means[i] = (self.partials[i] - self.partials[i - 1]) / probability
        self.heights = {i: self._height(mean) for i, mean in self.means.items()}
        self.region_errors = {
            i: self.heights[i] - self.sums[i - 1] * mean + self.moments[i - 1]
            for i, mean in self.means.items()
        }

    def _unit(self, cell: Cell) -> Ball:
        """A ball around zero, one unit wide each way."""
        if cell.unit not in self._units:
            self._units[cell.unit] = arb(0, ball(cell.unit).upper())
        return self._units[cell.unit]

    def _column(self, name: str, origin: Decimal | int = 0, scale: Ball | None = None) -> Column:
        cells = self.claim.columns.get(name, {})
        column = {row: ball(cell.value - origin) + self._unit(cell) for row, cell in cells.items()}
        return column if scale is None else {row: value / scale for row, value in column.items()}

    def intercepts(self, name: str) -> Column:
        """Return a column of intercepts, standardised for the slopes exactly as written."""
        location, slopes = self.claim.problem.distribution.location, self.claim.columns.get("slope")
        if not slopes:
            return {}
        shift, column = self.expectation if self.first_slope else 0, {}
        for row, cell in self.claim.columns.get(name, {}).items():
            value = ball(cell.value + slopes[row].value * location) + self._unit(cell)
            if abs(cell.value) <= SMALLEST:
                value += self._unit(Cell(cell.value, SMALLEST))
            if not self.claim.strict:
                value += self._unit(slopes[row]) * ball(location)
            column[row] = value / self.scale - shift
        return column

    def _height(self, x: Ball) -> Ball:
        return ball(height(self.law, x)) if x.is_finite() else x

    def _implied_boundaries(self) -> Column:
        """The boundaries that the probabilities imply, for a table that gives none."""

        def quantile(row: int, u: Ball, fallback: Ball) -> Ball:
            try:
                return ball(self.truth.quantile(row, centre(u))) if 0 < u < 1 else fallback
            except UndecidedError:
                return fallback

        return {
            i: quantile(i, u.mid() - 2 * u.rad(), self.means[i]).union(
                quantile(i, u.mid() + 2 * u.rad(), self.means[i + 1])
            )
            for i, u in enumerate(self.sums[1:-1], 1)
        }

    def _place_boundaries(self) -> None:
        law = self.law
        # Even an exact boundary needs a point on each side, since it may be an atom.
        sliver = arb(0, arb(2) ** (40 - law.arithmetic.bits))
        for i, boundary in self.boundaries.items():
            wide = boundary + sliver
            left, right = (
                law.at(law.arithmetic.middle(wide.lower())),
                law.at(law.arithmetic.middle(wide.upper())),
            )
            u = self.cdf[i] = ball(left.u).union(right.u)
            if self.probabilities and u.overlaps(self.sums[i]):
                u = u.intersection(self.sums[i])
            self.cuts.append(u)
            self.partials.append(wide * (u - ball(left.u)) + ball(left.partial))
        self.cuts.append(arb(1))
        self.partials.append(self.expectation)
