"""How each cell of a typed table follows from the two cuts of one region. It guides a search."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import pairwise

from pwlgen.distributions.law import Cut
from pwlgen.numbers.balls import Ball, ball
from pwlgen.partition.measure import ErrorMeasure, Region
from pwlgen.table.claim import Cell, Claim

Formula = Callable[[Cut, Cut, Region], Ball]
"""What a cell would hold, given the two cuts of a region and that region."""
Cdf = Callable[[Decimal], Ball]
RAMP_DIGITS = 4
"""Beyond the table's own, so that following a ramp to its foot disturbs no other cell."""


def miss(value: Ball, cell: Cell) -> Ball:
    """Return how far a value lies from a cell, in units of the cell's last place."""
    return ((value - ball(cell.value)) / ball(cell.unit)).mid()


def fits(found: Ball) -> bool:
    """Tell whether a miss is under one unit.

    One of exactly a unit may be computed as a shade less.
    """
    return abs(found) < ball(Decimal("0.999999"))


class CellFormulas:
    """The cells of a claim, each with its formula, sorted by the region that they depend on.

    Where a cell could follow several formulas, or is the largest of several, `cuts` decide which.
    """

    def __init__(self, claim: Claim, measure: ErrorMeasure, cuts: list[Cut], cdf: Cdf) -> None:
        self._claim, self._measure, problem = claim, measure, claim.problem
        self._scale, self._location = ball(measure.scale), ball(problem.distribution.location)
        self._first = ball(problem.function.first_slope)
        self._spans = [(a, b, measure.region(a, b)) for a, b in pairwise(cuts)]
        self._of_region: list[list[tuple[Cell, Formula]]] = [[] for _ in self._spans]
        simple: dict[str, Formula] = {
            "probability": lambda left, right, _: ball(right.u - left.u),
            "mean": lambda _, __, region: self._point(ball(region.mean)),
            "slope": lambda _, right, __: ball(right.u) + self._first,
        }
        for name, formula in simple.items():
            for row, cell in self._cells(name).items():
                if row:
                    self._of_region[row - 1].append((cell, formula))
        for row, cell in self._cells("boundary").items():
            self._of_region[row - 1].append((cell, self._boundary(cell, cdf)))
        errors: list[tuple[int, Formula]] = [(i, self._error) for i in range(len(self._spans))]
        self._largest_error = max(self._error(*span).mid() for span in self._spans)
        for cell in list(self._cells("error").values())[:1]:
            self._add_largest(cell, errors)
        for row, cell in self._cells("lower_intercept").items():
            if 0 < row < len(self._spans) and not self._fits_typed_slope(row, cell):
                self._of_region[row - 1].append((cell, self._tangent))
        for row, cell in self._cells("upper_intercept").items():
            self._add_upper(row, cell)

    def misses(self, index: int, left: Cut, right: Cut) -> list[Ball]:
        """Return by how much these cuts of the region at `index` miss each of its cells."""
        region = self._measure.region(left, right)
        return [
            miss(formula(left, right, region), cell) for cell, formula in self._of_region[index]
        ]

    def _cells(self, name: str) -> dict[int, Cell]:
        return {row: cell for row, cell in self._claim.columns.get(name, {}).items() if cell.unit}

    def _point(self, z: Ball) -> Ball:
        return z * self._scale + self._location

    def _boundary(self, cell: Cell, cdf: Cdf) -> Formula:
        """Atoms move in steps, which show a search no way back, so a steep ramp is added."""
        if not self._claim.has_atoms:
            return lambda _, right, __: self._point(ball(right.x))
        tiny = Decimal(1).scaleb(-self._claim.digits - RAMP_DIGITS)
        low, high = (cdf(cell.value + side * cell.unit * (1 - tiny)).mid() for side in (-1, 1))
        steepness = ball(cell.unit / tiny) / (high - low) if low < high else ball(0)

        def formula(left: Cut, right: Cut, region: Region) -> Ball:
            u = ball(right.u).mid()
            return self._point(ball(right.x)) + steepness * (u - min(max(u, low), high))

        return formula

    def _error(self, left: Cut, right: Cut, region: Region) -> Ball:
        error = ball(region.error)
        return error / (1 - error) if self._claim.problem.relative else error * self._scale

    def _intercept(self, standardised: Ball, u: Ball) -> Ball:
        shifted = standardised - self._first * ball(self._measure.law.mean)
        return shifted * self._scale - (u + self._first) * self._location

    def _tangent(self, left: Cut, right: Cut, region: Region) -> Ball:
        return self._intercept(-ball(right.partial), ball(right.u))

    def _fits_typed_slope(self, row: int, cell: Cell) -> bool:
        slope = self._claim.columns.get("slope", {}).get(row)
        if not slope:
            return False
        u = Fraction(slope.value - self._claim.problem.function.first_slope)
        if not 0 < u < 1:
            return False
        cut = self._measure.split(u)
        return fits(miss(self._intercept(-ball(cut.partial), ball(cut.u)), cell))

    def _through(self, slope: Ball | int, left: Cut, right: Cut, region: Region) -> Ball:
        """An upper intercept. A whole number picks the cut that gives the slope."""
        u = ball((left, right)[slope].u) if isinstance(slope, int) else slope - self._first
        return self._intercept(ball(region.height) - u * ball(region.point), u)

    def _add_upper(self, row: int, cell: Cell) -> None:
        lower = self._claim.columns.get("lower_intercept", {}).get(row)
        sides = [(i, row - i) for i in (row - 1, row) if 0 <= i < len(self._spans)]
        choices: list[list[tuple[int, Formula]]] = []
        slope = self._claim.columns.get(self._claim.slopes_for("upper_intercept"), {}).get(row)
        if slope:
            choices.append([(i, partial(self._through, ball(slope.value))) for i, _ in sides])
        if not self._claim.problem.relative:
            choices.append([(i, partial(self._through, side)) for i, side in sides])
        if not choices:
            return

        def distance(choice: list[tuple[int, Formula]]) -> Ball:
            return abs(max(miss(formula(*self._spans[i]), cell) for i, formula in choice))

        nearest = min(choices, key=distance)
        # The lower line raised by the error says no more than those two do.
        if not lower or distance(nearest) <= abs(
            miss(ball(lower.value) + self._largest_error, cell)
        ):
            self._add_largest(cell, nearest)

    def _add_largest(self, cell: Cell, formulas: list[tuple[int, Formula]]) -> None:
        """One of the formulas should equal the cell, and none should exceed it."""
        misses = [miss(formula(*self._spans[i]), cell) for i, formula in formulas]
        least = min(max(misses), ball(0))
        for (i, formula), found in zip(formulas, misses, strict=True):
            if found >= least:
                self._of_region[i].append((cell, formula))
