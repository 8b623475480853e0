"""From the demand of single periods to totals over lead times, and to order cycles."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import chain
from operator import add

from pwlgen import hooks
from pwlgen.api.caveats import sum_up
from pwlgen.api.failures import set_aside, stop_if_any_failed
from pwlgen.api.jobs import attempts
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.distributions.totals.on_grid import Step, on_grid
from pwlgen.distributions.totals.total import over_periods, total
from pwlgen.errors import InputError, quoted
from pwlgen.limits import MAX_CYCLE_PERIODS, MAX_ITEMS
from pwlgen.numbers.decimals import ZERO, exactly
from pwlgen.reading.demand.result import Paths
from pwlgen.reading.demand.succession import break_in
from pwlgen.table.cycles import cycles

Items = Mapping[str, Distribution]


def _built(
    build: Callable[[str], Distribution], names: Sequence[str], weights: Sequence[int] = ()
) -> dict[str, Distribution]:
    """Build each named item's demand, sum up their notes, and set aside those that have none."""
    outcomes = dict(zip(names, attempts("Adding up", build, names, 1, weights), strict=True))
    set_aside({name: each.error for name, each in outcomes.items() if each.error})
    built = {name: each for name, each in outcomes.items() if not each.error}
    sum_up((name, note) for name, each in built.items() for note in each.notes)
    return {name: each.get() for name, each in built.items()}


def total_of(demand: Distribution, periods: int, step: Step | None = None) -> Distribution:
    """Return the total of so many independent periods, each on the grid of a step if there is one.

    The total of no periods is no demand.
    """
    if not periods:
        return Empirical([0])
    if step is not None:
        (demand,) = on_grid([demand], step, periods=periods)
    return over_periods(demand, periods) if periods > 1 else demand


def totals_of(
    items: Items, periods: Mapping[str, int], step: Step | None = None
) -> dict[str, Distribution]:
    """Return `total_of` for each item, over its own number of periods, or else over one."""
    return _built(lambda name: total_of(items[name], periods.get(name, 1), step), list(items))


def on_common_grids(
    items: Items, series: Sequence[Sequence[str]], periods: Mapping[str, int], step: Step
) -> dict[str, Distribution]:
    """Put the periods of each series on one grid, whose step suits all of its cycles."""
    _check_periods(series)

    def gridded(names: Sequence[str]) -> list[Distribution]:
        longest = max(1, *(periods.get(name, 1) for name in names))
        return on_grid([items[name] for name in names], step, periods=longest, cycles=True)

    found = hooks.each("Putting demand on the grid", gridded, series)
    return dict(zip(chain(*series), chain(*found), strict=True))


def note_unused_step(demands: Iterable[Distribution]) -> None:
    """Say so if a step has moved none of these demands. Where it has, their tables say so."""
    if not any(demand.step for demand in demands):
        hooks.note("The step changes nothing, since the demand is on its grid already.")


def _check_periods(series: Sequence[Sequence[str]]) -> None:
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


def _runs(series: Sequence[Sequence[str]]) -> dict[str, Sequence[str]]:
    """Return each cycle's name, with the names of its periods."""
    _check_periods(series)
    breaks = [(names[0], break_in(names)) for names in series if names]
    sum_up(
        (first if len(series) > 1 else None, hooks.Note(text, "order", "Warning", in_python=True))
        for first, text in breaks
        if text
    )
    return {
        cycle: names[first : last + 1]
        for names in series
        for cycle, (first, last) in cycles(names).items()
    }


def cycles_of(periods: Items, series: Sequence[Sequence[str]] = ()) -> dict[str, Distribution]:
    """Return the total of each run of consecutive, independent periods, named FIRST..LAST.

    `series` parts the periods' names into series that no run crosses. By default they are one.
    """
    runs = _runs(series or [list(periods)])
    lengths = list(map(len, runs.values()))
    return _built(lambda cycle: total((periods[p], 1) for p in runs[cycle]), list(runs), lengths)


@exactly
def cycles_of_paths(paths: Paths, series: Sequence[Sequence[str]]) -> dict[str, Distribution]:
    """Return the cycles of sample paths. Each is the sums along them, which keeps dependence."""
    sample = Empirical if paths.observed else Empirical.in_proportion
    runs = _runs(series)
    sums: list[Decimal] = []

    def extended(cycle: str) -> Distribution:
        # Each cycle is the one before it and one more period, unless it is a single period.
        *earlier, last = runs[cycle]
        sums[:] = map(add, sums if earlier else [ZERO] * len(paths.counts), paths.values[last])
        return sample(sums, paths.counts)

    return _built(extended, list(runs))
