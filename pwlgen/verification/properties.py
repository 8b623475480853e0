"""The paper's properties, checked on the numbers as written.

Each residual is a ball. Its centre is what the numbers give, and its radius is the tolerance that
their digits allow, so a property holds when the ball contains zero.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

from pwlgen import hooks
from pwlgen.errors import UndecidedError
from pwlgen.numbers.balls import Ball, arb, ball, brief
from pwlgen.table.claim import WHOLE_TABLE
from pwlgen.table.report import Check, Failure, status_of
from pwlgen.verification.table_in_balls import TableInBalls

Residuals = Iterator[tuple[int, str, Ball]]
"""For each identity: its row, what it is about, and the difference of its two sides."""
TOO_FEW_DIGITS = "The numbers have too few digits to test this."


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


def _common_error(table: TableInBalls) -> Ball:
    if table.errors:
        return next(iter(table.errors.values()))
    errors = sorted(table.region_errors.values(), key=lambda error: error.mid())
    return errors[len(errors) // 2]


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
    tests = hooks.along(list(properties.items()), 0.5, 0.5)
    return [_check(name, residuals(table)) for name, residuals in tests]
