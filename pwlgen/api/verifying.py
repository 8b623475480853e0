"""Proving tables, saved or fresh."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING

from pwlgen import hooks
from pwlgen.api.arguments import Distributions, FunctionName, Masses, Path, Range, Tables, listed
from pwlgen.api.files import Saved, read_saved
from pwlgen.api.solving import solve_sizes
from pwlgen.distributions.base import Distribution
from pwlgen.errors import InputError, PwlgenError
from pwlgen.limits import check_work, checked_digits
from pwlgen.numbers.decimals import exactly
from pwlgen.table.result import Table

if TYPE_CHECKING:
    from pwlgen.table.claim import Claim
    from pwlgen.table.report import Report


@exactly
def verify(
    source: Tables | Path,
    *,
    digits: int | None = None,
    distribution: Distributions | None = None,
    function: FunctionName | None = None,
    arrays: Mapping[str, str] | None = None,
    range: Range | None = None,
    relative: bool = False,
    probabilities: Masses | None = None,
    sheet: str | None = None,
    decimal_mark: str | None = None,
) -> "Report":
    """Prove tables right, or say where they are wrong. A path may hold anyone's table.

    `digits` holds the tables to fewer digits. `distribution`, `function`, `range`, `relative` and
    `probabilities` are for a file that does not state its own problem. With
    `probabilities="given"` a table need not be minimax, only right for its own masses. `arrays`
    says what the file calls its columns, where the names leave doubt:
    `{"probability": "P", "mean": "M"}`. `sheet` and `decimal_mark` are as for `read_sample`.

    >>> from pwlgen import solve
    >>> verify(solve(segments=5)).ok
    True
    """
    from pwlgen.table.claim import Claim

    if isinstance(source, str | os.PathLike):
        files = read_saved(
            source,
            distribution,
            function,
            decimal_mark,
            arrays=arrays,
            sheet=sheet,
            range=range,
            relative=relative,
            probabilities=probabilities,
        )
        claims = [claim for file in files for claim in file.claims]
    elif (arrays, sheet, decimal_mark) != (None, None, None):
        raise InputError("`arrays`, `sheet` and `decimal_mark` are for a file. Leave them out.")
    elif distribution or function:
        raise InputError("A table knows its distribution and function. Leave them out.")
    elif relative or range is not None or probabilities is not None:
        raise InputError("A table knows its range, kind of error and masses. Leave them out.")
    else:
        claims = list(map(Claim.of, listed(source)))
    return judge(claims, digits)


def judge(claims: Sequence["Claim"], digits: int | None = None) -> "Report":
    from pwlgen.table.report import Report
    from pwlgen.verification.checking import prove_all
    from pwlgen.verification.foreign.fitted_masses import with_fitted_masses

    if digits is not None:
        claims = [claim.loosened(checked_digits(digits)) for claim in claims]
    return Report(tuple(prove_all(list(map(with_fitted_masses, claims)))))


def solve_again(saved: Saved, digits: int | None, jobs: int = 1) -> list[Table]:
    """The tables of a file that passes, solved afresh so that nothing is rounded twice."""
    from pwlgen.api.catalogue import solve_items
    from pwlgen.formats.display.report import complaints
    from pwlgen.verification.foreign.fitted_masses import with_fitted_masses

    name, claims = saved.name, list(map(with_fitted_masses, saved.claims))
    first, problems = claims[0], {claim.item: claim.problem for claim in claims}
    sizes: dict[str | None, set[int]] = {item: set() for item in problems}
    for claim in claims:
        if claim.problem != problems[claim.item] or claim.problem.terms != first.problem.terms:
            raise InputError(f"{name} holds several problems. Split it into one file for each.")
        sizes[claim.item].add(claim.segments)
    if None in problems and len(problems) > 1:
        raise InputError(f"{name} holds items, and tables with no name. Name them all.")
    digits = digits or first.digits
    check_work(sum(map(sum, sizes.values())), digits)
    if not (report := judge(claims)).ok:
        raise PwlgenError(
            f"{name} fails verification, so it is not exported. {next(complaints(report))}. "
            "Run pwlgen verify on it, or solve the problem afresh."
        )
    if first.item is None:
        return solve_sizes(first.problem, sorted(sizes[None]), digits)
    batches: dict[tuple[int, ...], dict[str, Distribution]] = {}
    for item, problem in problems.items():
        batches.setdefault(tuple(sorted(sizes[item])), {})[str(item)] = problem.distribution
    terms, shared = replace(first.problem, peers=()), bool(first.problem.peers)
    if shared and len(batches) > 1:
        raise InputError(f"{name} holds several problems. Choose one with --segments.")
    solved = hooks.each(
        "Solving",
        lambda counts: solve_items(
            batches[counts], terms, counts, digits, shared=shared, jobs=jobs
        ),
        list(batches),
        [sum(counts) * len(items) for counts, items in batches.items()],
    )
    places = {item: place for place, item in enumerate(problems)}
    return sorted(chain(*solved), key=lambda table: places[table.item])
