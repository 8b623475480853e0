"""The report on one table, given its proved optimum."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from pwlgen.errors import UndecidedError
from pwlgen.numbers.rounding import Rounder
from pwlgen.partition.optimum import ExactTable
from pwlgen.partition.tabulate import tie_note
from pwlgen.problem import WHOLE_LINE
from pwlgen.proof.optimum import ProvedOptimum
from pwlgen.table.claim import Claim
from pwlgen.table.report import Check, Failure, TableReport
from pwlgen.verification.cells import Comparison
from pwlgen.verification.foreign import wording
from pwlgen.verification.foreign.as_written import as_written
from pwlgen.verification.foreign.typed_cells import TypedCells, cell_of, column_digits
from pwlgen.verification.properties import TOO_FEW_DIGITS, check_properties
from pwlgen.verification.strict_cells import StrictCells
from pwlgen.verification.table_in_balls import TableInBalls

NUMBERS = {"optimal": "the optimum's", "shared": "the shared optimum's", "given": "the masses' own"}
OTHER_MASSES = "To judge it as a bound for its own masses, add --probabilities given."
TELLING_DIGITS = 4
LEAST = {
    "optimal": "the error is the least for this many segments",
    "shared": "the largest error of the items is the least for this many segments",
    "given": "the error is that of the given masses, which need not be the least",
}


def judge(claim: Claim, truth: ProvedOptimum, ties: bool = False) -> TableReport:
    rounder = Rounder(claim.digits, ties=ties)
    cells = ExactTable(truth.optimum(rounder), claim.problem)
    compared = (StrictCells if claim.strict else TypedCells)(claim, truth, cells, rounder)
    checks, worse = _properties(claim.without_broken_columns(), truth)
    if not (worse or claim.strict or claim.problem.is_plain) and compared.rounding.failures:
        worse = _worse_as_written(claim, truth, checks)
    if worse:
        compared.optimality.failures.insert(0, worse)
    elif compared.rounding.failures and not (claim.strict or compared.optimality.failures):
        message = f"these are not {NUMBERS[claim.problem.partition]} numbers"
        compared.optimality.failures.append(Failure(None, message))
    notes = [tie_note(rounder)] if rounder.tie_distance else []
    # No precision would decide these, and the comparison with the optimum does not need them.
    if moot := [c for c in checks if (c.status, c.detail) == ("undecided", TOO_FEW_DIGITS)]:
        checks = [check for check in checks if check not in moot]
        notes.append(f"It has too few digits to test {', '.join(check.name for check in moot)}.")
    checks += _proofs(compared, rounder, claim)
    decided = not (compared.rounding.doubt or compared.optimality.doubt)
    report = report_on(claim, compared.digits_right if decided else None, checks, notes)
    return report if claim.strict else _with_measurements(report, claim, truth, bool(worse))


def _properties(claim: Claim, truth: ProvedOptimum) -> tuple[list[Check], Failure | None]:
    """The checks, and the worst region of a partition that is sound but not the optimal one."""
    names = claim.columns.keys()
    partners = names & {"probability", "mean", "boundary"}
    cut = "boundary" in names and not claim.problem.distribution.discrete
    if not (cut or ("probability" in names and len(partners) > 1)):
        return [], None
    written = TableInBalls(claim, truth)
    checks = check_properties(written)
    if not claim.problem.is_plain:
        return checks, None
    worse = {i: error for i, error in written.region_errors.items() if error > truth.error}
    if not worse or any(check.status != "passed" for check in checks[:3]):
        return checks, None
    row = max(worse, key=lambda i: worse[i].mid())
    error, least = worse[row].mid() * written.scale, truth.error * written.scale
    return checks, Failure(row, wording.error_against(error, least, claim.problem))


def _worse_as_written(claim: Claim, truth: ProvedOptimum, checks: list[Check]) -> Failure | None:
    """A sound partition whose error on the range is materially above the least."""
    if claim.problem.partition != "optimal" or {c.status for c in checks} != {"passed"}:
        return None
    with suppress(UndecidedError):
        written = as_written(claim, truth, right=False)
        if written and (excess := wording.excess(written, truth.error_in_units, claim.problem)):
            return Failure(None, excess)
    return None


def _proofs(compared: Comparison, rounder: Rounder, claim: Claim) -> Iterator[Check]:
    if not claim.strict:
        yield compared.optimality.check(
            f"the numbers are {NUMBERS[claim.problem.partition]}, to their digits"
        )
        yield compared.rounding.check("every number is right within one unit")
        return
    where = " on the range" * (claim.problem.range != WHOLE_LINE)
    ties = ", up to ties" * bool(rounder.tie_distance)
    # On a range, lines that were free to cross the function elsewhere, or to stop, could do better.
    among = ", both asymptotes among them" * (bool(where) and not claim.problem.given)
    yield compared.optimality.check(LEAST[claim.problem.partition] + among)
    yield compared.rounding.check("every digit is correctly rounded" + ties)
    yield compared.bounds.check("the lines are bounds for all x, within the gap" + where)


def _with_measurements(
    report: TableReport, claim: Claim, truth: ProvedOptimum, worse: bool
) -> TableReport:
    """The checks allow each number its last unit, which can hide much. This allows nothing."""
    wrong = [failure for check in report.checks for failure in check.failures if failure.column]
    digits = {} if report.digits_right is None else column_digits(claim, wrong)
    right = min(digits.values(), default=report.digits_right)
    verdict, measured = [], None
    if worse:
        verdict.append("It is not the minimax table.")
    elif wrong:
        verdict.append(f"{len(wrong):,} {'cells are' if wrong[1:] else 'cell is'} wrong.")
        rated = all(cell_of(claim, failure) for failure in wrong)
        if rated and (right or 0) >= TELLING_DIGITS:
            verdict.append(f"To {right} digits, all are right.")
    least, problem = truth.error_in_units, claim.problem
    try:
        if written := as_written(claim, truth, right=report.ok):
            verdict += wording.warnings(written, least, problem)
            if worse and not (claim.unread or wording.crosses(written.rise, least)):
                verdict.append(OTHER_MASSES)
            notes, measured = (
                [wording.measurement(written, least, problem)],
                wording.figures(written, least),
            )
        else:
            notes = ["It cannot be measured as written until every cell is a number."]
    except UndecidedError:
        if report.ok:
            raise
        notes = ["Its numbers are too far off to be measured as written."]
    if report.ok and verdict:
        verdict.insert(0, "Its numbers are right, but only to their few digits.")
    return replace(
        report,
        digits_right=right,
        notes=(*notes, *report.notes, *([wording.digits_sentence(digits)] if digits else [])),
        verdict=" ".join(verdict),
        measured=measured,
        column_digits=digits,
    )


def report_on(
    claim: Claim, digits_right: int | None, checks: list[Check], notes: list[str] | None = None
) -> TableReport:
    return TableReport(
        distribution=str(claim.problem.distribution),
        function=claim.problem.function.name,
        segments=claim.segments,
        digits=claim.digits,
        digits_right=digits_right,
        checks=tuple(checks),
        notes=tuple(notes or ()),
        source=claim.source,
        item=claim.item,
        range=claim.problem.range,
        relative=claim.problem.relative,
        partition=claim.problem.partition,
    )
