"""A table that claims to be pwlgen's own: every digit, and the lines as bounds."""

from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from functools import cached_property

from pwlgen.errors import UndecidedError
from pwlgen.numbers.decimals import as_text, digit_count
from pwlgen.numbers.interval import Interval
from pwlgen.table.claim import WHOLE_TABLE, Cell
from pwlgen.table.report import Failure
from pwlgen.table.result import written_gap
from pwlgen.verification.cells import Comparison


class StrictCells(Comparison):
    """A cell is right only if it is the true value correctly rounded, an intercept outward."""

    def _expected(
        self, cell: Cell, truth: Interval, rounding: str = ROUND_HALF_EVEN
    ) -> Decimal | None:
        choices = self._rounder.choices(truth, rounding)
        return None if cell.value in choices else choices[0]

    def _check_intercept(self, name: str, row: int) -> None:
        slope = self._claim.columns[self._claim.slopes_for(name)][row].value
        limit = self._intercept(name, row, slope)
        lower, value = name == "lower_intercept", self._claim.columns[name][row].value
        if limit is None:
            if lower:
                self.bounds.failures.append(Failure(row, "the slope is steeper than the function"))
            return
        self._compare(self.rounding, name, row, limit, ROUND_FLOOR if lower else ROUND_CEILING)
        if lower and not limit.at_least(value):
            self.bounds.failures.append(Failure(row, "the lower line rises above the function"))
        if not lower and not self._is_above(limit, value):
            self.bounds.failures.append(Failure(row, "the upper line falls below the function"))

    def _is_above(self, limit: Interval, value: Decimal) -> bool:
        try:
            return limit.at_most(value)
        except UndecidedError:
            if self._corners_hold:
                return True
            raise

    @cached_property
    def _corners_hold(self) -> bool:
        return self._truth.holds(self._claim.as_written())

    def _check_whole(self) -> None:
        claim, last = self._claim, self._claim.segments - 1
        for row in (0, last):
            written = {
                claim.columns[name][row].value
                for name in ("slope", self._claim.slopes_for("upper_intercept"))
            }
            if written != {self._cells.slopes[row].low}:
                message = (
                    "the slope of an end line is not the function's, so a bound fails in the tail"
                )
                self.bounds.failures.append(Failure(row, message))
        ends = self._truth.measure.instance.ends
        if claim.ends != ends:
            message = f"the ends of the range should be {' and '.join(map(as_text, ends))}"
            self.bounds.failures.append(Failure(None, message))
        elif "gap" in claim.columns:
            self._check_gap()

    def _check_gap(self) -> None:
        table, (stated,) = self._claim.as_written(), self._claim.values("gap")
        expected = written_gap(table)
        if stated == expected:
            return
        self._wrong(self.rounding, "gap", WHOLE_TABLE, expected)
        if stated < written_gap(replace(table, digits=max(digit_count(stated), table.digits))):
            self.bounds.failures.append(Failure(None, "the lines are further apart than the gap"))
