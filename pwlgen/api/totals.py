"""From the demand of single periods to totals over lead times, and to order cycles."""

import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from operator import add

from pwlgen import hooks
from pwlgen.api.failures import set_aside, stop_if_any_failed
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.distributions.totals.total import over_periods, total
from pwlgen.errors import InputError, PwlgenError, quoted
from pwlgen.limits import MAX_CYCLE_PERIODS, MAX_ITEMS
from pwlgen.numbers.decimals import ZERO, exactly
from pwlgen.table.cycles import cycles

Items = Mapping[str, Distribution]


def _built(
    build: Callable[[str], Distribution], names: Sequence[str], weights: Sequence[int] = ()
) -> dict[str, Distribution]:
    """Build each named item's demand, and set aside those that have none."""
    items: dict[str, Distribution] = {}
    errors: dict[str, PwlgenError] = {}

    def attempt(name: str) -> None:
        try:
            items[name] = build(name)
        except PwlgenError as error:
            errors[name] = error

    hooks.each("Adding up", attempt, names, weights)
    set_aside(errors)
    return items


def total_of(demand: Distribution, periods: int) -> Distribution:
    """Return the total of so many independent periods. That of none is no demand."""
    return over_periods(demand, periods) if periods else Empirical([0])


def totals_of(items: Items, periods: Mapping[str, int]) -> dict[str, Distribution]:
    """Return each item's total over its own number of periods."""
    return _built(lambda name: total_of(items[name], periods[name]), list(items))


def check_periods(series: Sequence[Sequence[str]]) -> None:
    """Refuse series of periods whose cycles would be too many, or could not be named."""
    stop_if_any_failed("The cycles need every period.")
    for names in series:
        if len(names) > MAX_CYCLE_PERIODS:
            raise InputError(
                f"Cycles take each item for one period, and here there are {len(names):,}, from "
                f"{quoted(names[0])} to {quoted(names[-1])}. The limit is {MAX_CYCLE_PERIODS}. "
                "Keep fewer of them, or use longer periods."
            )
        for name in names:
            if ".." in name:
                raise InputError(f"Two points join the names of periods. Rename {quoted(name)}.")
    count = sum(len(names) * (len(names) + 1) // 2 for names in series)
    if count > MAX_ITEMS:
        raise InputError(
            f"There would be {count:,} cycles, over the limit of {MAX_ITEMS:,}. Split the file."
        )
    if any(map(_counts_down, series)):
        hooks.warning("The periods count down, but are taken in the order given.")


def _counts_down(names: Sequence[str]) -> bool:
    periods = [name.rpartition("/")[2] for name in names]
    dated = all(re.fullmatch(r"[0-9]+|[0-9]{4}-[-W0-9]+", period) for period in periods)
    return dated and len(names) > 2 and all((len(a), a) > (len(b), b) for a, b in pairwise(periods))


def cycles_of(periods: Items, series: Sequence[Sequence[str]] = ()) -> dict[str, Distribution]:
    """Return the total of each run of consecutive, independent periods, named FIRST..LAST.

    `series` parts the periods' names into series that no run crosses. By default they are one.
    """
    series = series or [list(periods)]
    check_periods(series)
    runs = {
        cycle: names[first : last + 1]
        for names in series
        for cycle, (first, last) in cycles(names).items()
    }
    lengths = list(map(len, runs.values()))
    return _built(lambda cycle: total((periods[p], 1) for p in runs[cycle]), list(runs), lengths)


@exactly
def cycles_of_paths(
    values: Mapping[str, Sequence[Decimal]], counts: list[int], series: Sequence[Sequence[str]]
) -> dict[str, Distribution]:
    """As `cycles_of`, but a cycle's sample is the sums along the paths, which keeps dependence.

    `values` holds each period's value in every path, and `counts` each path's weight.
    """
    check_periods(series)
    runs = {
        cycle: (names[last], first == last)
        for names in series
        for cycle, (first, last) in cycles(names).items()
    }
    sums: list[Decimal] = []

    def extended(cycle: str) -> Distribution:
        # Each cycle is the one before it and one more period, unless it is a single period.
        period, single = runs[cycle]
        sums[:] = map(add, [ZERO] * len(counts) if single else sums, values[period])
        return Empirical(sums, counts)

    return _built(extended, list(runs))
