"""Proving tables, saved or fresh, and solving a saved file's problem again."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice

from pwlgen import hooks
from pwlgen.api.arguments import (
    Distributions,
    FunctionName,
    Masses,
    Path,
    Range,
    Size,
    Tables,
    as_table_list,
)
from pwlgen.api.catalogue import solve_items
from pwlgen.api.caveats import FILL_RATE
from pwlgen.api.files import TableFile, file_options, read_files
from pwlgen.api.jobs import attempts
from pwlgen.api.solving import solve_sizes
from pwlgen.distributions.base import Distribution
from pwlgen.errors import InputError, PwlgenError
from pwlgen.formats.demand_words import note_tails
from pwlgen.formats.display.report import complaints
from pwlgen.limits import check_work, checked_digits
from pwlgen.numbers.decimals import exactly
from pwlgen.problem import Problem
from pwlgen.problem.checks import checked_range
from pwlgen.table.claim import Claim
from pwlgen.table.report import Report, TableReport
from pwlgen.table.result import Table
from pwlgen.verification.checking import groups_of, prove_group
from pwlgen.verification.foreign.fitted_masses import with_fitted_masses
from pwlgen.verification.item_names import check_item_names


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
) -> Report:
    """Prove tables right, or say where they are wrong.

    pwlgen's own tables must be right to the last digit. Anyone else's numbers must be right within
    one unit of their last place.

    Args:
        source: A `Table`, a list or dict of them, or the path of a file or folder. A file may be
            pwlgen's JSON or CSV, or anyone's probabilities and means, or boundaries: in columns,
            in rows, or as arrays in source code, which is never run.
        digits: Hold the tables to only so many digits. By default all their digits count.
        distribution, function, range, relative: As for `solve`, with the same defaults, for a file
            that does not state its own problem. For items, `distribution` is a dict by name.
        arrays: What the file calls its columns, where the names leave doubt, such as
            `{"probability": "P", "mean": "M"}`. By default they are found by their usual names.
        probabilities: As for `solve`. With "given", a table need not be minimax, but only right
            for the masses that it has.
        sheet: The sheet of a workbook, by name or position, if it has several.
        decimal_mark: "point" or "comma", for a file in which 1,234 could be either.

    Returns:
        A `Report`, which is true only if everything is proved. A wrong table raises no error.

    Raises:
        InputError: If a file cannot be read, or the arguments contradict it.

    >>> from dataclasses import replace
    >>> from pwlgen import solve
    >>> table = solve(segments=5, digits=6)
    >>> verify(table).ok
    True
    >>> verify(replace(table, error=table.error * 2)).ok
    False
    """
    if isinstance(source, str | os.PathLike):
        options = file_options(
            distribution,
            probabilities,
            arrays,
            function=function,
            range=None if range is None else checked_range(range),
            relative=bool(relative),
            decimal_mark=decimal_mark,
        )
        reports = verify_files(read_files(source, options, sheet), digits, jobs=1)
        return Report(tuple(table for report in reports for table in report.tables))
    if (arrays, sheet, decimal_mark) != (None, None, None):
        raise InputError("`arrays`, `sheet` and `decimal_mark` are for a file. Leave them out.")
    if distribution or function:
        raise InputError("A table knows its distribution and function. Leave them out.")
    if relative or range is not None or probabilities is not None:
        raise InputError("A table knows its range, error and probabilities. Leave them out.")
    return verify_tables(as_table_list(source), digits, jobs=1)


def verify_tables(tables: Sequence[Table], digits: int | None, jobs: int | None) -> Report:
    """Prove tables to at most `digits` digits. `jobs` is as for `jobs.mapped`."""
    note_tails(table.distribution for table in tables)
    return Report(tuple(_prove([Claim.of(table) for table in tables], digits, jobs)))


def verify_files(files: Sequence[TableFile], digits: int | None, jobs: int | None) -> list[Report]:
    """Return a report for each file, as `verify_tables` does, once its items' names make sense."""
    hooks.each("Checking", lambda file: check_item_names(*file), files)
    claims = [claim for file in files for claim in file.claims]
    note_tails(claim.problem.distribution for claim in claims)
    reports = iter(_prove(claims, digits, jobs))
    return [Report(tuple(islice(reports, len(file.claims)))) for file in files]


def _prove(claims: Sequence[Claim], digits: int | None, jobs: int | None) -> list[TableReport]:
    if digits is not None:
        claims = [claim.loosened(checked_digits(digits)) for claim in claims]
    groups = groups_of(claims)
    batches = [[claims[index] for index in group] for group in groups]
    weights = [len(batch) * batch[0].segments for batch in batches]
    outcomes = attempts("Proving", prove_group, batches, jobs, weights)
    reports = chain.from_iterable(outcome.get() for outcome in outcomes)
    by_index = dict(zip(chain(*groups), reports, strict=True))
    return [by_index[index] for index in range(len(claims))]


def solve_again(file: TableFile, digits: int | None, jobs: int | None) -> list[Table]:
    """Return the tables of a file that passes, solved afresh so that nothing is rounded twice."""
    name, claims = file.name, [with_fitted_masses(claim) for claim in file.claims]
    with hooks.step("Checking"):
        check_item_names(name, claims)
    first, problems = claims[0], {claim.item: claim.problem for claim in claims}
    sizes: dict[str | None, set[int]] = {item: set() for item in problems}
    for claim in claims:
        same_demand = claim.problem.distribution == problems[claim.item].distribution
        if not same_demand or claim.problem.terms != first.problem.terms:
            raise InputError(f"{name} holds several problems. Split it into one file for each.")
        sizes[claim.item].add(claim.segments)
    if None in problems and len(problems) > 1:
        raise InputError(f"{name} holds items, and tables with no name. Name them all.")
    digits = digits or first.digits
    check_work(sum(map(sum, sizes.values())), digits)
    report = Report(tuple(_prove(claims, None, jobs)))
    if not report.ok:
        raise PwlgenError(
            f"{name} fails verification, so it is not exported. {next(complaints(report))}. "
            "Run pwlgen verify on it, or solve the problem afresh."
        )
    with hooks.held_notes() as notes:
        tables = _solved_afresh(name, problems, sizes, digits, jobs)
    for note in notes:
        if note.kind == FILL_RATE:
            fix = "A saved file keeps its range, so give that with the demand, in a fresh solve."
            note = note._replace(text=f"{note.text} {fix}")
        hooks.say(note)
    return tables


def _solved_afresh(
    name: str,
    problems: Mapping[str | None, Problem],
    sizes: Mapping[str | None, set[int]],
    digits: int,
    jobs: int | None,
) -> list[Table]:
    """The tables of each item's problem and sizes, in the order of the file that has this name."""
    first = next(iter(problems.values()))
    if None in problems:
        return solve_sizes(first, Size(sorted(sizes[None]), digits))

    # Items may differ in their sizes, and in whether their range runs to the last atom.
    batches: dict[tuple[tuple[int, ...], bool], dict[str, Distribution]] = {}
    for item, problem in problems.items():
        key = tuple(sorted(sizes[item])), problem.to_last_atom
        batches.setdefault(key, {})[str(item)] = problem.distribution
    shared = bool(first.peers)
    if shared and len(batches) > 1:
        raise InputError(f"{name} holds several problems. Choose one with --segments.")

    def solve_batch(key: tuple[tuple[int, ...], bool]) -> list[Table]:
        counts, to_last_atom = key
        terms = replace(first, to_last_atom=to_last_atom)
        return solve_items(batches[key], terms, Size(counts, digits), shared=shared, jobs=jobs)

    weights = [sum(counts) * len(items) for (counts, _), items in batches.items()]
    solved = hooks.each("Solving", solve_batch, list(batches), weights)
    places = {item: place for place, item in enumerate(problems)}
    return sorted(chain(*solved), key=lambda table: places[table.item])
