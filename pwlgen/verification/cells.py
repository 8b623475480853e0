"""Each cell of a table against the enclosed optimum."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from decimal import ROUND_HALF_EVEN, Decimal

from pwlgen import hooks
from pwlgen.errors import UndecidedError
from pwlgen.numbers.decimals import as_text, context
from pwlgen.numbers.interval import Interval
from pwlgen.numbers.rounding import Rounder
from pwlgen.partition.optimum import ExactTable
from pwlgen.proof.optimum import ProvedOptimum
from pwlgen.table.claim import ALL_ARRAYS, WHOLE_TABLE, Cell, Claim
from pwlgen.table.report import Check, Failure, status_of


@dataclass
class Findings:
    """What one check has found so far. `doubt` says why something could not be decided."""

    name: str
    failures: list[Failure] = field(default_factory=list)
    doubt: str = ""

    def check(self, proved: str) -> Check:
        """Return the finished check. `proved` says what holds if it passed."""
        status = status_of(self.failures, self.doubt)
        detail = proved if status == "passed" else self.doubt
        return Check(self.name, status, tuple(self.failures), detail=detail)


class Comparison(ABC):
    """The findings of comparing every cell of a claim with the interval of its true value.

    `optimality` is about the error, `rounding` about the other numbers, and `bounds` about whether
    the lines stay on their sides of the function. A subclass says how close a cell must be.
    """

    def __init__(
        self, claim: Claim, truth: ProvedOptimum, cells: ExactTable, rounder: Rounder
    ) -> None:
        self._claim, self._truth, self._cells, self._rounder = claim, truth, cells, rounder
        self.optimality, self.rounding = Findings("optimality"), Findings("rounding")
        self.bounds = Findings("bounds")
        self.digits_right = claim.digits
        for row in claim.columns.get("error", {}):
            self._compare(self.optimality, "error", row, cells.error)
        for name in ("boundary", "probability", "mean", "slope", "upper_slope"):
            array, first = ALL_ARRAYS[name]
            truths = getattr(cells, array)
            for row in claim.columns.get(name, {}):
                # A cut too close to the edge of an atom to tell its side may have either boundary.
                other = cells.next_atoms.get(row - first) if name == "boundary" else None
                if not other or self._expected(claim.columns[name][row], other) is not None:
                    self._compare(self.rounding, name, row, truths[row - first])
        for name in hooks.along(("lower_intercept", "upper_intercept"), 0.1, 0.3):
            for row in claim.columns.get(name, {}):
                try:
                    self._check_intercept(name, row)
                except UndecidedError as error:
                    self.rounding.doubt = self.bounds.doubt = str(error)
        for row, (value, _) in claim.columns.get("support", {}).items():
            end = cells.units.support(rounder)[bool(row)]
            if value != end and not self._stands_for_end(value, row):
                self._wrong(self.rounding, "support", row, end)
        self._check_whole()

    @abstractmethod
    def _expected(
        self, cell: Cell, truth: Interval, rounding: str = ROUND_HALF_EVEN
    ) -> Decimal | None:
        """What the cell should be, or None if it is right."""

    @abstractmethod
    def _check_intercept(self, name: str, row: int) -> None:
        """Compare one intercept, which depends on how its slope was rounded."""

    @abstractmethod
    def _check_whole(self) -> None:
        """Check what belongs to no single row, such as the gap."""

    def _stands_for_end(self, value: Decimal, row: int) -> bool:
        """Whether another number may be written for an end of the support."""
        return False

    def _compare(
        self,
        findings: Findings,
        name: str,
        row: int,
        truth: Interval,
        rounding: str = ROUND_HALF_EVEN,
    ) -> None:
        cell = self._claim.columns[name][row]
        try:
            expected = self._expected(cell, truth, rounding)
        except UndecidedError as error:
            findings.doubt = str(error)
            return
        if expected is None:
            return
        self._wrong(findings, name, row, expected)
        miss = context(3).divide(abs(cell.value * truth.over - truth.low), truth.over)
        right = (expected.adjusted() if expected else -1) - miss.adjusted()
        self.digits_right = max(0, min(self.digits_right, right, self._claim.digits - 1))

    def _wrong(self, findings: Findings, name: str, row: int, expected: Decimal) -> None:
        found = self._claim.columns[name][row].value
        label = "boundary" if name == "support" else name
        message = f"{label} is {as_text(found)}, should be {as_text(expected)}"
        findings.failures.append(
            Failure(None if row == WHOLE_TABLE else row, message, label, found, expected)
        )

    def _intercept(self, name: str, row: int, slope: Decimal) -> Interval | None:
        """The tightest intercept for this slope, or None if the function never has the slope."""
        scaled = name == "upper_intercept" and self._claim.problem.relative
        if not (scaled or self._cells.slopes[0].low <= slope <= self._cells.slopes[-1].low):
            return None
        if name == "lower_intercept":
            return self._cells.lower_intercept(row, slope)
        return self._cells.upper_intercept(row, slope)
