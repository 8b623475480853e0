"""Many items in one call: each on its own, or all with the same probabilities."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from pwlgen import hooks
from pwlgen.api.arguments import FunctionName, Masses, Range, error_limit, problem_of
from pwlgen.api.demand import Items, cycles_of
from pwlgen.api.failures import raise_together
from pwlgen.api.jobs import mapped
from pwlgen.api.solving import compare_with_optimum, one_size
from pwlgen.distributions import as_distribution
from pwlgen.distributions.base import Distribution
from pwlgen.errors import InputError, PwlgenError, quoted
from pwlgen.limits import (
    MAX_ITEMS,
    MAX_JOBS,
    MAX_SHARED_ITEMS,
    check_work,
    checked_count,
    checked_digits,
)
from pwlgen.minimax import Minimax, solved
from pwlgen.numbers.decimals import Numeric, exactly
from pwlgen.problem import Problem
from pwlgen.table.result import Table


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
    raise_together(faults)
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
    minimaxes = [Minimax(replace(terms, distribution=d), digits) for d in distinct]
    _check_ranges(minimaxes, firsts)
    # Given masses are the same for all already. Only a relative upper bound has more to share.
    if shared and (terms.relative or not terms.given):
        checked_count("distinct items that share probabilities", len(distinct), 1, MAX_SHARED_ITEMS)
        together = Minimax(replace(terms, distribution=distinct[0], peers=distinct), digits)
        found = solved(together, counts, max_error)
        sizes = len(found) // len(distinct)
        results = [found[start : start + sizes] for start in range(0, len(found), sizes)]
    else:
        work = partial(_solve_item, counts=counts, max_error=max_error)
        outcomes = mapped(
            "Solving", work, [(firsts[d.problem.distribution], d) for d in minimaxes], jobs
        )
        results = [tables for tables, _ in outcomes]
        _summarise([(firsts[d], notes) for d, (_, notes) in zip(distinct, outcomes, strict=True)])
    tables_of = dict(zip(distinct, results, strict=True))
    tables = [
        replace(t, item=name, distribution=d) for name, d in items.items() for t in tables_of[d]
    ]
    compare_with_optimum([max(tables, key=lambda table: (table.segments, table.error))])
    return tables


def _check_ranges(minimaxes: Sequence[Minimax], firsts: Mapping[Distribution, str]) -> None:
    def fault(minimax: Minimax) -> tuple[str, str] | None:
        try:
            minimax.check()
        except InputError as error:
            return firsts[minimax.problem.distribution], str(error)
        return None

    raise_together(list(filter(None, hooks.each("Checking", fault, minimaxes))))


def _solve_item(
    item: tuple[str, Minimax], counts: Sequence[int], max_error: Decimal | None
) -> tuple[list[Table], list[hooks.Note]]:
    name, minimax = item
    try:
        with hooks.held_notes() as notes:
            return solved(minimax, counts, max_error), notes
    except PwlgenError as error:
        raise type(error)(f"Item {quoted(name)}: {error}") from None


def _summarise(notes: Sequence[tuple[str, list[hooks.Note]]]) -> None:
    """One note of each kind, with how many more items have its like."""
    kinds: dict[str, list[tuple[str, hooks.Note]]] = {}
    for name, of_item in notes:
        for note in of_item:
            kinds.setdefault(note.kind, []).append((name, note))
    for (name, note), *others in kinds.values():
        text = f"Item {quoted(name)}: {note.text}"
        if more := len({other for other, _ in others} - {name}):
            text += f" Likewise for {more:,} more {'item' if more == 1 else 'items'}."
        hooks.say(note._replace(text=text))
