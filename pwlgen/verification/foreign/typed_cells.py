"""Someone else's table: each number right within one unit."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import ROUND_HALF_EVEN, Decimal

from pwlgen.errors import UndecidedError, quoted
from pwlgen.numbers.decimals import as_text, last_place
from pwlgen.numbers.interval import Interval
from pwlgen.numbers.rounding import Rounder
from pwlgen.partition.optimum import HALF
from pwlgen.problem import WHOLE_LINE
from pwlgen.table.claim import ALL_ARRAYS, WHOLE_TABLE, Cell, Claim
from pwlgen.table.data import gap_between
from pwlgen.table.envelope import Line
from pwlgen.table.report import Failure
from pwlgen.verification.cells import Comparison


class TypedCells(Comparison):
    """A cell is right if it lies within one unit of the true value, however it was rounded."""

    def _expected(
        self, cell: Cell, truth: Interval, rounding: str = ROUND_HALF_EVEN
    ) -> Decimal | None:
        if _within_unit(cell, truth, self._rounder):
            return None
        ties = self._rounder.ties
        places = Rounder(1, ties=ties).nearest(truth).adjusted() - cell.unit.adjusted() + 1
        return Rounder(max(places, 1), ties=ties).nearest(truth)

    def _check_intercept(self, name: str, row: int) -> None:
        """It may belong to the slope as typed, or to the slope before that was rounded."""
        claim, cells, upper = self._claim, self._cells, name == "upper_intercept"
        slope = claim.columns.get(self._claim.slopes_for(name), {}).get(row)
        readings = [slope and self._intercept(name, row, slope.value)]
        if upper and claim.problem.range == WHOLE_LINE and not claim.problem.is_plain:
            # Adding the error to every lower line is the usual recipe, and is a bound too.
            lower = [cells.optimal_intercept(row, upper=False)]
            lower += filter(None, [slope and self._intercept("lower_intercept", row, slope.value)])
            readings += [intercept + cells.error for intercept in lower]
        if not any(
            r and _within_unit(claim.columns[name][row], r, self._rounder) for r in readings
        ):
            self._compare(self.rounding, name, row, cells.optimal_intercept(row, upper=upper))

    def _stands_for_end(self, value: Decimal, row: int) -> bool:
        """People write any far-off number for an end of the support, and it enters no line."""
        outermost = self._rounder.nearest(self._cells.means[-1 if row else 0])
        return value >= outermost if row else value <= outermost

    def _due(self, name: str, row: int) -> Decimal:
        """The number for a cell that holds none, to the digits of its column."""
        held = [_held_digits(cell) for cell in self._claim.columns[name].values() if cell.value]
        rounder = Rounder(max([1, *held]) if held else self._claim.digits, ties=True)
        if name == "support":
            return self._cells.units.support(self._rounder)[bool(row)]
        if name == "error":
            return rounder.nearest(self._cells.error)
        if name.endswith("intercept"):
            upper = name == "upper_intercept"
            return rounder.nearest(self._cells.optimal_intercept(row, upper=upper))
        array, first = ALL_ARRAYS[name]
        return rounder.nearest(getattr(self._cells, array)[row - first])

    def _check_unread(self) -> None:
        for name, row, text, surplus in self._claim.unread:
            label = "boundary" if name == "support" else name
            due = None if surplus else self._due(name, row)
            remedy = "one cell too many" if due is None else f"should be {as_text(due)}"
            message = f"{label} is {quoted(text) if text else 'missing'}, {remedy}"
            place = None if row == WHOLE_TABLE else row
            self.rounding.failures.append(Failure(place, message, label, None, due))

    def _check_whole(self) -> None:
        self._check_unread()
        if "gap" not in self._claim.columns:
            return
        if self._claim.problem.range != WHOLE_LINE:
            self._check_gap_on_range()
            return
        lower, upper = (self._claim.columns[f"{b}_intercept"].values() for b in ("lower", "upper"))
        stated, unit = self._claim.columns["gap"][WHOLE_TABLE]
        pairs = zip(lower, upper, strict=True)
        widest, doubt = max((u.value - d.value, u.unit + d.unit) for d, u in pairs)
        if abs(stated - widest) > unit + doubt:
            self._wrong(self.rounding, "gap", WHOLE_TABLE, self._rounder.up(Interval.exact(widest)))

    def _check_gap_on_range(self) -> None:
        claim, ends = self._claim, self._truth.measure.instance.ends

        table = replace(claim.as_written(), ends=ends)

        def gap(units: int) -> Decimal:
            lower = list(self._moved("lower_intercept", -units))
            upper = list(self._moved("upper_intercept", units))
            return gap_between(table, lower, upper, claim.digits + 2)

        stated, unit = claim.columns["gap"][WHOLE_TABLE]
        if not gap(-1) - unit <= stated <= gap(1) + unit:
            self._wrong(self.rounding, "gap", WHOLE_TABLE, gap(0))
        for stated, end in zip(claim.ends, ends, strict=True):
            allowed = last_place(end, claim.digits) if end.is_finite() else 0
            if stated != end and abs(stated - end) > allowed:
                message = f"an end of the range is {as_text(stated)}, should be {as_text(end)}"
                self.rounding.failures.append(Failure(None, message))

    def _moved(self, name: str, units: int) -> Iterator[Line]:
        """The lines, raised by what so many units in their last places are worth."""
        columns, means = self._claim.columns, self._claim.values("mean")
        for row, slope in columns[self._claim.slopes_for(name)].items():
            reach = max(map(abs, means[row - 1 : row + 1])) if 0 < row < len(means) else 0
            value, unit = columns[name][row]
            yield slope.value, value + units * (unit + slope.unit * reach)


def _within_unit(cell: Cell, truth: Interval, rounder: Rounder) -> bool:
    value, unit = cell
    low, high = value - unit, value + unit
    # A lone digit 1 is within one unit of everything smaller, and would say nothing.
    if unit == abs(value):
        low, high = low or value * HALF, high or value * HALF
    if truth.low == truth.high:
        # An atom, a half or a zero has no rounding to excuse a whole unit.
        return low * truth.over < truth.low < high * truth.over or truth.low == value * truth.over
    try:
        return truth.at_least(low) and truth.at_most(high)
    except UndecidedError:
        rounder.take_for_tie(truth)
        return True


def _held_digits(cell: Cell) -> int:
    return cell.value.adjusted() - cell.unit.adjusted() + 1


def column_digits(claim: Claim, wrong: list[Failure]) -> dict[str, int]:
    """Return for each column the most digits to which every cell is right within one unit."""
    digits = {}
    for name in (*ALL_ARRAYS, "error"):
        cells = claim.columns.get(name)
        if cells:
            held = (
                _held_digits(cell) for cell in cells.values() if abs(cell.value) >= cell.unit > 0
            )
            digits[name] = min(held, default=claim.digits)
    for failure in wrong:
        name = str(failure.column)
        # An end of the support, or a cell that holds no number, has no digits to count.
        cell = claim.columns.get(name, {}).get(WHOLE_TABLE if failure.row is None else failure.row)
        if cell and failure.expected is not None:
            miss = abs(cell.value - failure.expected) + cell.unit * HALF
            right = (failure.expected.adjusted() if failure.expected else -1) - miss.adjusted()
            digits[name] = max(0, min(digits.get(name, right), right))
    return digits | {cell.column: 0 for cell in claim.unread if cell.column != "support"}
