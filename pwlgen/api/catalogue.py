"""Many items in one call: each on its own, or all with the same probabilities."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import Any

from pwlgen import hooks
from pwlgen.api.arguments import FunctionName, Masses, Range, error_limit, problem_of
from pwlgen.api.jobs import mapped
from pwlgen.api.solving import compare_with_optimum, one_size, solved
from pwlgen.distributions import as_distribution
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.totals.total import over_periods, total
from pwlgen.errors import InputError, PwlgenError, quoted
from pwlgen.limits import (
    MAX_CYCLE_PERIODS,
    MAX_ITEMS,
    MAX_JOBS,
    MAX_SHARED_ITEMS,
    check_work,
    checked_count,
    checked_digits,
)
from pwlgen.minimax.method import Decider
from pwlgen.numbers.decimals import Numeric, exactly
from pwlgen.problem import Problem
from pwlgen.table import cycles as names
from pwlgen.table.result import Table

Items = Mapping[str, Distribution]
MOST_LISTED = 20


@exactly
def solve_many(
    distributions: Mapping[Any, Distribution] | Iterable[Distribution],
    segments: int | None = None,
    *,
    regions: int | None = None,
    max_error: Numeric | None = None,
    digits: int = 17,
    function: FunctionName = "complementary",
    range: Range | None = None,
    relative: bool = False,
    probabilities: Masses | None = None,
    shared: bool = False,
    cycles: bool = False,
    jobs: int = 1,
) -> Any:
    """A table for each distribution, as `solve` makes it: a dict for a dict, a list for a list.

    With `shared`, all get the probabilities that make the largest of their errors least. With
    `cycles`, the distributions are consecutive periods, and the result is a dict with a table for
    the total of each run of them, named FIRST..LAST. `jobs` is the number of processes.

    >>> from pwlgen import Poisson
    >>> tables = solve_many({"A": Poisson(mean=10), "B": Poisson(mean=40)}, 4, shared=True)
    >>> tables["A"].slopes == tables["B"].slopes
    True
    """
    if isinstance(distributions, str) or not isinstance(distributions, Iterable):
        raise InputError("Give the distributions as a dict or a list. For one, use pwlgen.solve.")
    named = hasattr(distributions, "items")
    pairs = list(
        distributions.items() if hasattr(distributions, "items") else enumerate(distributions, 1)
    )
    items = _checked_items(pairs)
    limit, percent = (None, False) if max_error is None else error_limit(max_error)
    terms = problem_of(None, function, range, relative or percent, probabilities)
    counts = [one_size(terms, segments, regions, limit)]
    items = cycles_of(items) if cycles else items
    tables = solve_items(
        items, terms, counts, checked_digits(digits), limit, shared=shared, jobs=jobs
    )
    if cycles:
        return dict(zip(items, tables, strict=True))
    return dict(zip((key for key, _ in pairs), tables, strict=True)) if named else tables


def _checked_items(pairs: Sequence[tuple[object, object]]) -> Items:
    checked_count("items", len(pairs), 1, MAX_ITEMS)
    items: dict[str, Distribution] = {}
    faults = []
    for key, value in pairs:
        try:
            if (name := str(key)) in items or not name.strip():
                raise InputError("Give each item a name of its own.")
            items[name] = as_distribution(value)
        except InputError as error:
            faults.append((name, str(error)))
    _raise_together(faults)
    return items


def _raise_together(faults: Sequence[tuple[str, str]]) -> None:
    lines = [f"Item {quoted(name)}: {message}" for name, message in faults[:MOST_LISTED]]
    if more := len(faults) - len(lines):
        lines.append(f"And {more:,} more.")
    if lines:
        opening = [f"{len(faults):,} items cannot be solved."] if faults[1:] else []
        raise InputError("\n  ".join(opening + lines))


def totals_of(items: Items, periods: int) -> Items:
    """Each item's total over so many periods."""
    totals, faults = {}, []
    for name, demand in items.items():
        try:
            totals[name] = over_periods(demand, periods)
        except InputError as error:
            faults.append((name, str(error)))
    _raise_together(faults)
    return totals


def cycles_of(periods: Items) -> Items:
    """The total demand of each run of consecutive periods."""
    checked_count("periods", len(periods), 1, MAX_CYCLE_PERIODS)
    if dotted := [name for name in periods if ".." in name]:
        raise InputError(f"Two points join the names of periods. Rename {quoted(dotted[0])}.")
    dated = all(re.fullmatch(r"[0-9]+|[0-9]{4}-[-W0-9]+", name) for name in periods)
    if dated and len(periods) > 2 and all((len(a), a) > (len(b), b) for a, b in pairwise(periods)):
        hooks.note("The periods count down, but are taken in the order given.", "Warning")
    demands, items = list(periods.values()), {}
    for name, (first, last) in names.cycles(list(periods)).items():
        try:
            items[name] = total((demand, 1) for demand in demands[first : last + 1])
        except InputError as error:
            raise InputError(f"Cycle {quoted(name)}: {error}") from None
    return items


@exactly
def solve_items(
    items: Items,
    terms: Problem,
    counts: Sequence[int],
    digits: int,
    max_error: Decimal | None = None,
    *,
    shared: bool = False,
    jobs: int = 1,
) -> list[Table]:
    """Every item's tables, item by item. `terms` is the problem but for its distribution."""
    jobs = checked_count("jobs", jobs, 1, MAX_JOBS)
    check_work(len(items) * (2 if max_error else sum(counts)), digits)
    # Equal items are solved once, under the first of their names.
    firsts = dict(reversed([(distribution, name) for name, distribution in items.items()]))
    distinct = tuple(dict.fromkeys(items.values()))
    deciders = [Decider(replace(terms, distribution=d), digits) for d in distinct]
    _check_ranges(deciders, firsts)
    # Given masses are the same for all already. Only a relative upper bound has more to share.
    if shared and (terms.relative or not terms.given):
        checked_count("distinct items that share probabilities", len(distinct), 1, MAX_SHARED_ITEMS)
        together = Decider(replace(terms, distribution=distinct[0], peers=distinct), digits)
        found = solved(together, counts, max_error)
        sizes = len(found) // len(distinct)
        results = [found[start : start + sizes] for start in range(0, len(found), sizes)]
    else:
        work = partial(_solve_item, counts=counts, max_error=max_error)
        outcomes = mapped(
            "Solving", work, [(firsts[d.problem.distribution], d) for d in deciders], jobs
        )
        results = [tables for tables, _ in outcomes]
        _summarise([(firsts[d], notes) for d, (_, notes) in zip(distinct, outcomes, strict=True)])
    tables_of = dict(zip(distinct, results, strict=True))
    tables = [
        replace(t, item=name, distribution=d) for name, d in items.items() for t in tables_of[d]
    ]
    compare_with_optimum([max(tables, key=lambda table: (table.segments, table.error))])
    return tables


def _check_ranges(deciders: Sequence[Decider], firsts: Mapping[Distribution, str]) -> None:
    def fault(decider: Decider) -> tuple[str, str] | None:
        try:
            decider.check()
        except InputError as error:
            return firsts[decider.problem.distribution], str(error)
        return None

    _raise_together(list(filter(None, hooks.each("Checking", fault, deciders))))


def _solve_item(
    item: tuple[str, Decider], counts: Sequence[int], max_error: Decimal | None
) -> tuple[list[Table], list[str]]:
    name, decider = item
    try:
        with hooks.held_notes() as notes:
            return solved(decider, counts, max_error), notes
    except PwlgenError as error:
        raise type(error)(f"Item {quoted(name)}: {error}") from None


def _summarise(notes: Sequence[tuple[str, list[str]]]) -> None:
    """One note of each kind, with how many more items have its like."""
    kinds: dict[str, list[tuple[str, str]]] = {}
    for name, texts in notes:
        for text in texts:
            kinds.setdefault(" ".join(filter(str.isalpha, text.split()))[:18], []).append(
                (name, text)
            )
    for (name, text), *others in kinds.values():
        label, _, message = text.partition(": ")
        more = len({other for other, _ in others} - {name})
        likewise = f" Likewise for {more:,} more item{'s' * (more > 1)}." if more else ""
        hooks.note(f"Item {quoted(name)}: {message}{likewise}", label)
