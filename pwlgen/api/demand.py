"""From files to demand, and from the demand of single periods to totals and cycles."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import BinaryIO

from pwlgen import hooks
from pwlgen.api.arguments import Path
from pwlgen.api.failures import raise_together
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.distributions.totals.total import over_periods, total
from pwlgen.errors import InputError, quoted
from pwlgen.limits import (
    MAX_CYCLE_PERIODS,
    checked_count,
)
from pwlgen.table import cycles as names

Items = Mapping[str, Distribution]


def read_sample(
    source: Path | BinaryIO,
    *,
    column: str | None = None,
    weights: str | None = None,
    sheet: str | None = None,
    decimal_mark: str | None = None,
) -> Empirical:
    """The observations in a file, read as `--data` reads them."""
    from pwlgen.reading.demand.choice import Wanted
    from pwlgen.reading.demand.samples import read_samples

    wanted = Wanted([column] if column else [], weights, decimal_mark=decimal_mark)
    (sample,) = read_samples(source, sheet, wanted).values()
    return sample


def read_items(
    source: Path | BinaryIO,
    *,
    dist: str | None = None,
    by: str | None = None,
    columns: str | Sequence[str] = (),
    all_columns: bool = False,
    weights: str | None = None,
    sheet: str | None = None,
    decimal_mark: str | None = None,
) -> dict[str, Distribution]:
    """Many distributions by name, in the file's order.

    The file has one distribution a row, as for `--items`, and `dist` is the family of rows that
    name none. With `by`, `columns` or `all_columns` it has observations instead, as for `--data`.
    """
    from pwlgen.reading.demand.choice import Wanted
    from pwlgen.reading.demand.items import read_catalogue
    from pwlgen.reading.demand.samples import read_samples

    names = [columns] if isinstance(columns, str) else list(map(str, columns))
    if not (by or names or all_columns):
        if weights:
            raise InputError("Weights are for observations. Add by, columns or all_columns.")
        return read_catalogue(source, sheet, dist, decimal_mark)
    if dist:
        raise InputError("Observations are their own distribution. Leave dist out.")
    if all_columns and names:
        raise InputError("--all-columns takes every column. Leave it or --column out.")
    return dict(read_samples(source, sheet, Wanted(names, weights, by, all_columns, decimal_mark)))


def totals_of(items: Items, periods: int) -> Items:
    """Each item's total over so many periods."""
    totals, faults = {}, []
    for name, demand in items.items():
        try:
            totals[name] = over_periods(demand, periods)
        except InputError as error:
            faults.append((name, str(error)))
    raise_together(faults)
    return totals


def cycles_of(periods: Items) -> Items:
    """The total demand of each run of consecutive periods."""
    checked_count("periods", len(periods), 1, MAX_CYCLE_PERIODS)
    if dotted := [name for name in periods if ".." in name]:
        raise InputError(f"Two points join the names of periods. Rename {quoted(dotted[0])}.")
    dated = all(re.fullmatch(r"[0-9]+|[0-9]{4}-[-W0-9]+", name) for name in periods)
    if dated and len(periods) > 2 and all((len(a), a) > (len(b), b) for a, b in pairwise(periods)):
        hooks.warning("The periods count down, but are taken in the order given.")
    demands, items = list(periods.values()), {}
    for name, (first, last) in names.cycles(list(periods)).items():
        try:
            items[name] = total((demand, 1) for demand in demands[first : last + 1])
        except InputError as error:
            raise InputError(f"Cycle {quoted(name)}: {error}") from None
    return items
