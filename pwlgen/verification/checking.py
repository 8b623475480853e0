"""Judging one table, at rising precision until nothing is left undecided."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from pwlgen import hooks, solver
from pwlgen.distributions.base import Distribution
from pwlgen.errors import InputError, PwlgenError, UndecidedError
from pwlgen.minimax.method import accuracies, decide
from pwlgen.numbers.balls import ball, rigorous
from pwlgen.numbers.decimals import exactly
from pwlgen.numbers.multiprecision import BITS_PER_DIGIT
from pwlgen.partition.layout import Layout
from pwlgen.partition.ranges import Instance
from pwlgen.proof.atoms import exact_regions
from pwlgen.proof.enclosure import enclose
from pwlgen.proof.laws import BallMeasure, lost_bits
from pwlgen.proof.optimum import ProvedOptimum
from pwlgen.proof.ranges import instance_of
from pwlgen.table.claim import Claim
from pwlgen.table.report import Check, Failure, TableReport
from pwlgen.verification.foreign.wording import optimum_sentence
from pwlgen.verification.verdict import judge, report_on

# A typed number is compared with its whole unit, which takes a few digits more than it has.
TYPED_GUARD_DIGITS = 8


@exactly
def prove_all(claims: Sequence[Claim]) -> list[TableReport]:
    """Tables that share their probabilities are proved together."""
    groups: dict[object, list[int]] = {}
    for index, claim in enumerate(claims):
        problem = claim.problem
        terms = (
            id(problem.peers),
            problem.function,
            problem.range,
            problem.relative,
            problem.given,
        )
        groups.setdefault(
            (*terms, claim.segments, claim.digits) if problem.peers else index, []
        ).append(index)
    batches = [[claims[index] for index in group] for group in groups.values()]
    proved = hooks.each("Proving", _prove, batches, [len(b) * b[0].segments for b in batches])
    reports = dict(zip(chain(*groups.values()), chain(*proved), strict=True))
    return [reports[index] for index in range(len(claims))]


def _prove(claims: Sequence[Claim]) -> list[TableReport]:
    first, regions = claims[0], claims[0].segments - 1
    instances = [instance_of(member, first.digits) for member in first.problem.members]
    if (exact := exact_regions(instances, regions)) and exact < regions:
        failure = Failure(None, f"{exact + 1} segments are already exact for this distribution")
        return [
            report_on(claim, None, [Check("optimality", "failed", (failure,))]) for claim in claims
        ]
    reports: dict[int, TableReport] = {}
    waiting: dict[Distribution, list[int]] = {
        instance.problem.distribution: [] for instance in instances
    }
    for index, claim in enumerate(claims):
        if claim.problem.distribution not in waiting:
            raise InputError(
                "A shared table's distribution must be one of its peers. Solve it again."
            )
        waiting[claim.problem.distribution].append(index)

    def judge_all(optima: Iterable[ProvedOptimum], ties: bool) -> None:
        for done, (optimum, indices) in enumerate(zip(optima, waiting.values(), strict=True)):
            hooks.advance((1 + done / len(instances)) / 2)
            for index in list(indices):
                with suppress(UndecidedError):
                    report = reports[index] = judge(claims[index], optimum, ties)
                    if report.ok or any(check.status == "failed" for check in report.checks):
                        indices.remove(index)
        if any(waiting.values()):
            raise UndecidedError("A number lies too close to a rounding boundary.")

    distribution, doubt = first.problem.distribution, ""
    if (
        first.strict
        and first.problem.is_plain
        and not (distribution.rational or distribution.discrete)
    ):
        with suppress(UndecidedError):
            _from_own_boundaries(first, judge_all)
    try:
        if any(waiting.values()):
            decide(
                instances,
                regions,
                max(map(_finest_digits, claims)),
                judge_all,
                exact=exact == regions,
            )
    except UndecidedError as error:
        doubt = str(error)
    if first.problem.given and not (first.strict or first.problem.peers) and reports:
        reports[0] = replace(reports[0], notes=(*reports[0].notes, *_optimum_note(first)))
    undecided = [Check("optimality", "undecided", detail=doubt)]
    return [reports.get(i, report_on(claim, None, undecided)) for i, claim in enumerate(claims)]


def _optimum_note(claim: Claim) -> list[str]:
    """A table for given masses is right whether or not the optimum can be found."""
    problem, regions = replace(claim.problem, given=""), claim.segments - 1
    with suppress(UndecidedError, PwlgenError):
        instances = [instance_of(problem, claim.digits)]
        exact = exact_regions(instances, regions)
        return decide(
            instances,
            exact or regions,
            TYPED_GUARD_DIGITS,
            lambda optima, _: [optimum_sentence(optima[0].error_in_units, problem)],
            exact=bool(exact),
        )
    return []


def _from_own_boundaries(claim: Claim, use: Callable[[list[ProvedOptimum], bool], None]) -> None:
    """This candidate is checked like the solver's, which is asked if the table is far off."""
    problem, distribution = claim.problem, claim.problem.distribution
    instance = Instance(problem)
    layout = Layout(claim.segments - 1, distribution.symmetric)
    accuracy = accuracies([instance], layout.regions, claim.digits)[0]
    error, probability = (min(claim.values(name)).adjusted() for name in ("error", "probability"))
    span = (claim.values("mean")[-1] - claim.values("mean")[0]).adjusted()
    # How far the smallest numbers lie below the scale. Dividing by them costs these bits each time.
    small = int(BITS_PER_DIGIT * (2 + max(span - error, -probability, 0)))
    goal = accuracy + 2 * small
    with rigorous(goal + small + lost_bits([instance]), exact=False) as arithmetic:
        measure, written = BallMeasure(instance, arithmetic), claim.values("boundary")
        scale = measure.scale
        start = [
            arithmetic.middle(ball(x - distribution.location) / ball(scale))
            for x in written[: layout.computed - 1]
        ]
        candidate = solver.refined(instance, layout, arithmetic, start, goal)
        use([ProvedOptimum(measure, accuracy, enclose([measure], candidate))], False)


def _finest_digits(claim: Claim) -> int:
    if claim.strict:
        return claim.digits
    cells = (cell for column in claim.columns.values() for cell in column.values() if cell.unit)
    places = (value.adjusted() - unit.adjusted() + 1 for value, unit in cells if value)
    return TYPED_GUARD_DIGITS + max([1, *places])
