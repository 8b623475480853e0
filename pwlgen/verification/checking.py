"""Judging tables, at rising precision until nothing is left undecided."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from pwlgen import hooks
from pwlgen.distributions.base import Distribution
from pwlgen.errors import InputError, PwlgenError, UndecidedError
from pwlgen.minimax.method import decide
from pwlgen.numbers.decimals import exactly
from pwlgen.proof.atoms import exact_regions
from pwlgen.proof.optimum import ProvedOptimum
from pwlgen.proof.ranges import instance_of
from pwlgen.table.claim import Claim
from pwlgen.table.report import Check, Failure, TableReport
from pwlgen.verification.foreign.fitted_masses import with_fitted_masses
from pwlgen.verification.foreign.wording import optimum_sentence
from pwlgen.verification.verdict import judge, report_on

# A typed number is compared with its whole unit, which takes a few digits more than it has.
TYPED_GUARD_DIGITS = 8


def groups_of(claims: Sequence[Claim]) -> list[list[int]]:
    """Group the claims' positions. Tables that share their probabilities have one proof."""
    groups: dict[object, list[int]] = {}
    for index, claim in enumerate(claims):
        problem = claim.problem
        shared = id(problem.peers), problem.terms, problem.to_last_atom
        key = (shared, claim.segments, claim.digits) if problem.peers else index
        groups.setdefault(key, []).append(index)
    return list(groups.values())


@exactly
def prove_group(claims: Sequence[Claim]) -> list[TableReport]:
    """Return a report on each claim of one group, from an enclosure of its true table."""
    claims = [with_fitted_masses(claim) for claim in claims]
    first, regions = claims[0], claims[0].segments - 1
    members = hooks.along(first.problem.members, 0, 0.05)
    instances = [instance_of(member, first.digits) for member in members]
    exact = exact_regions(instances, regions)
    if exact and exact < regions:
        failure = Failure(None, f"{exact + 1} segments are already exact for this distribution")
        checks = [Check("optimality", "failed", (failure,))]
        return [report_on(claim, None, checks) for claim in claims]
    reports: dict[int, TableReport] = {}
    waiting: dict[Distribution, list[int]] = {
        instance.problem.distribution: [] for instance in instances
    }
    for index, claim in enumerate(claims):
        if claim.problem.distribution not in waiting:
            raise InputError(
                "A table's demand is not among those that share its probabilities. Solve it again."
            )
        waiting[claim.problem.distribution].append(index)

    def judge_all(optima: Iterable[ProvedOptimum], ties: bool) -> None:
        share = 0.25 / len(instances)
        for done, (optimum, indices) in enumerate(zip(optima, waiting.values(), strict=True)):
            for index in list(indices):
                with suppress(UndecidedError), hooks.step("Proving", 0.75 + share * done, share):
                    report = reports[index] = judge(claims[index], optimum, ties)
                    if report.ok or any(check.status == "failed" for check in report.checks):
                        indices.remove(index)
        if any(waiting.values()):
            raise UndecidedError("A number lies too close to a rounding boundary.")

    doubt = ""
    try:
        decide(instances, regions, max(map(_finest_digits, claims)), judge_all, exact=bool(exact))
    except UndecidedError as error:
        doubt = str(error)
    if first.problem.given and not (first.strict or first.problem.peers) and reports:
        reports[0] = replace(reports[0], notes=(*reports[0].notes, *_optimum_note(first)))
    undecided = [Check("optimality", "undecided", detail=doubt)]
    return [reports.get(i, report_on(claim, None, undecided)) for i, claim in enumerate(claims)]


def _optimum_note(claim: Claim) -> list[str]:
    """Say what the optimal masses would give, if they can be found. No check depends on it."""
    problem, regions = replace(claim.problem, given=""), claim.segments - 1
    with suppress(PwlgenError):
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


def _finest_digits(claim: Claim) -> int:
    """The digits that the enclosure needs, to settle the longest of a claim's numbers."""
    if claim.strict:
        return claim.digits
    cells = (cell for column in claim.columns.values() for cell in column.values() if cell.unit)
    places = (value.adjusted() - unit.adjusted() + 1 for value, unit in cells if value)
    return TYPED_GUARD_DIGITS + max([1, *places])
