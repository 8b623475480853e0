"""The paper's properties, checked on the numbers as written.

Each number becomes a ball that is one unit of its last place wide. The balls of a right table hold
the true optimum, so every identity holds somewhere inside them. The difference of an identity's two
sides is then a ball too: its centre is what the numbers give, its radius is the tolerance that
their digits allow, and the property holds when it contains zero.
"""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cache
from itertools import accumulate, pairwise

from pwlgen.errors import UndecidedError
from pwlgen.numbers.balls import Ball, arb, ball, brief, centre
from pwlgen.numbers.decimals import SMALLEST
from pwlgen.partition.regions import height
from pwlgen.proof.optimum import ProvedOptimum
from pwlgen.table.claim import WHOLE_TABLE, Claim
from pwlgen.table.report import Check, Failure, status_of

Column = dict[int, Ball]
Residuals = Iterator[tuple[int, str, Ball]]
"""For each identity: its row, what it is about, and the difference of its two sides."""
TOO_FEW_DIGITS = "The numbers have too few digits to test this."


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
        self._within = cache(lambda unit: arb(0, ball(unit).upper()))
        """The ball around zero that is one unit wide each way."""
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
        self.heights = {
            i: ball(height(self.law, x)) if x.is_finite() else x for i, x in self.means.items()
        }
        self.region_errors = {
            i: self.heights[i] - self.sums[i - 1] * mean + self.moments[i - 1]
            for i, mean in self.means.items()
        }

    def _column(self, name: str, origin: Decimal | int = 0, scale: Ball | None = None) -> Column:
        cells = self.claim.columns.get(name, {})
        column = {
            row: ball(value - origin) + self._within(unit) for row, (value, unit) in cells.items()
        }
        return column if scale is None else {row: value / scale for row, value in column.items()}

    def intercepts(self, name: str) -> Column:
        """Return a column of intercepts, standardised for the slopes exactly as written."""
        location, slopes = self.claim.problem.distribution.location, self.claim.columns.get("slope")
        if not slopes:
            return {}
        shift, column = self.expectation if self.first_slope else 0, {}
        for row, cell in self.claim.columns.get(name, {}).items():
            value = ball(cell.value + slopes[row].value * location) + self._within(cell.unit)
            if abs(cell.value) <= SMALLEST:
                value += self._within(SMALLEST)
            if not self.claim.strict:
                value += self._within(slopes[row].unit) * ball(location)
            column[row] = value / self.scale - shift
        return column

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


def check_properties(table: TableInBalls) -> list[Check]:
    """Test each property that applies. The first three show whether the partition is sound."""
    properties: dict[str, Callable[[TableInBalls], Residuals]] = {
        "order and probability": _order,
        "conditional means": _conditional_means,
        "tangency": _tangency,
    }
    # The others are properties of the paper's own problem.
    if table.claim.problem.is_plain:
        properties["equal error"] = _equal_error
        if table.claim.problem.distribution.symmetric:
            properties["symmetry"] = _symmetry
        if {"slope", "upper_intercept"} <= table.claim.columns.keys():
            properties["upper bound"] = _upper_bound
    return [_check(name, residuals(table)) for name, residuals in properties.items()]


def _check(name: str, residuals: Residuals) -> Check:
    failures, doubt = [], ""
    worst, worst_share = arb(0), -1.0
    try:
        for row, what, residual in residuals:
            if not residual.is_finite():
                doubt = TOO_FEW_DIGITS
                continue
            radius = residual.rad()
            if radius > 0:
                share = abs(float(residual.mid() / radius))
            else:
                share = 0 if residual == 0 else math.inf
            if share > worst_share:
                worst, worst_share = residual, share
            if share > 0.99 and not residual.contains(0):
                message = (
                    f"{what} is off by {brief(residual):g}; its digits allow {brief(radius):g}"
                )
                failures.append(Failure(None if row == WHOLE_TABLE else row, message))
    except UndecidedError as error:
        doubt = str(error)
    status = status_of(failures, doubt)
    return Check(name, status, tuple(failures), abs(brief(worst)), brief(worst.rad()), doubt)


def _order(table: TableInBalls) -> Residuals:
    """Means and boundaries alternate and rise, and the probabilities are those of a partition."""
    points = [(1, table.means[1])]
    for i in range(2, table.regions + 1):
        if "boundary" in table.claim.columns:
            points.append((i - 1, table.boundaries[i - 1]))
        points.append((i, table.means[i]))
    for (_, left), (row, right) in pairwise(points):
        if left > right:
            yield row, "the rising order of means and boundaries", right - left
    for row, probability in table.probabilities.items():
        if probability <= 0:
            yield row, "the sign of the probability", probability if probability < 0 else arb(-1)
    yield WHOLE_TABLE, "the total probability", table.sums[-1] - 1


def _conditional_means(table: TableInBalls) -> Residuals:
    """Each mean is that of the demand within its region."""
    for i, mean in table.means.items():
        moment = table.partials[i] - table.partials[i - 1]
        yield i, "probability times mean", table.probabilities[i] * mean - moment


def _tangency(table: TableInBalls) -> Residuals:
    """Each lower line is the tangent at its boundary (Lemmas 10 and 11)."""
    for i, cdf in table.cdf.items():
        yield i, "the sum of probabilities up to the boundary", table.sums[i] - cdf
    for i in range(1, table.regions + 1):
        yield i, "the line through the means", table.moments[i] - table.partials[i]
    for i, slope in table.slopes.items():
        yield i, "the slope", slope - table.sums[i]
    slopes = table.claim.columns.get("slope", {})
    for i, intercept in table.intercepts("lower_intercept").items():
        u = slopes[i].value - table.first_slope
        if not 0 <= u <= 1:
            continue
        touching = ball(table.truth.partial_mean(i, u))
        if not table.claim.strict:
            # Someone else's intercept may belong to the slope before it was rounded.
            touching = touching.union(table.partials[i])
        yield i, "the lower line", intercept + touching


def _equal_error(table: TableInBalls) -> Residuals:
    """The error is the same at every breakpoint (Theorem 4)."""
    common = _common_error(table)
    for i, error in table.region_errors.items():
        yield i, "the error at the breakpoint", error - table.errors.get(i, common)


def _symmetry(table: TableInBalls) -> Residuals:
    """The partition of a symmetric law is its own mirror image (Theorem 5)."""
    regions, masses, edges = table.regions, table.probabilities, table.boundaries
    for i in range(1, (regions + 1) // 2 + 1):
        j = regions + 1 - i
        yield i, "the mirror image of the mean", table.means[i] + table.means[j]
        yield i, "the mirror image of the probability", masses[i] - masses[j]
        # A cut between two atoms is written as the lower one, so those need not mirror.
        if 2 * i <= regions and not table.claim.problem.distribution.discrete:
            yield i, "the mirror image of the boundary", edges[i] + edges[j - 1]


def _upper_bound(table: TableInBalls) -> Residuals:
    """The upper bound meets the function at the breakpoints, and has the same error (Lemma 13)."""
    error, last, means = _common_error(table), table.regions, table.means
    for i, intercept in table.intercepts("upper_intercept").items():
        slope = table.slopes[i]
        if i in (0, last):
            asymptote = table.expectation if i else 0
            yield i, "the upper error in the tail", intercept + asymptote - error
        else:
            # Rounding the slope tilts the line about one breakpoint, which lifts it at the other.
            intercept += arb(0, slope.rad()) * (means[i + 1] - means[i])
            above = (slope - table.cuts[i]) * table.boundaries[i] + intercept + table.partials[i]
            yield i, "the upper error at the boundary", above - error
        for j in range(max(i, 1), min(i + 1, last) + 1):
            height = slope * means[j] + intercept
            yield i, "the upper line at a breakpoint", height - table.heights[j]


def _common_error(table: TableInBalls) -> Ball:
    if table.errors:
        return next(iter(table.errors.values()))
    errors = sorted(table.region_errors.values(), key=lambda error: error.mid())
    return errors[len(errors) // 2]
