"""Whether the names of a file's items fit their tables.

Each table may be right for the demand that it states, and still stand under the wrong name. But
periods that move together have cycles which are not their independent total, and a file cannot tell
those from a mistake. So such a cycle gets only a warning.
"""

from collections.abc import Sequence
from contextlib import suppress

from pwlgen import hooks
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.distributions.totals.total import total
from pwlgen.errors import InputError, listed, quoted
from pwlgen.table.claim import Claim
from pwlgen.table.cycles import complete_series, cycles


def check_item_names(file: str, claims: Sequence[Claim]) -> None:
    """Refuse two items of one name, and warn of cycles that are not the total of their periods."""
    demands: dict[str, Distribution] = {}
    seen = set()
    for claim in claims:
        if claim.item is None:
            continue
        demand, key = claim.problem.distribution, (claim.item, claim.problem.terms, claim.segments)
        if key in seen or demands.setdefault(claim.item, demand) != demand:
            raise InputError(f"{file}: Two items are named {quoted(claim.item)}. Rename one.")
        seen.add(key)
    doubtful = []
    for names in complete_series(list(demands)):
        periods = [demands[f"{name}..{name}"] for name in names]
        for name, (first, last) in hooks.along(list(cycles(names).items())):
            if first < last and not _is_total(demands[name], periods[first : last + 1]):
                doubtful.append(name)
    if doubtful:
        hooks.warning(
            f"{file}: The demand of {listed(doubtful)} is not the total of independent periods. "
            "Each table is judged for the demand that it states. Unless the periods are meant to "
            "be correlated, solve the cycles again."
        )


def _is_total(demand: Distribution, periods: Sequence[Distribution]) -> bool:
    with suppress(InputError):
        if demand == total((period, 1) for period in periods):
            return True
    # A file does not hold the sample paths of periods that move together. Only their means add up.
    originals = (each.parameters.get("demand", each) for each in (demand, *periods))
    if not all(isinstance(original, Empirical) for original in originals):
        return False
    means = [period.mean for period in periods]
    return abs(demand.mean - sum(means)) <= 1e-12 * sum(map(abs, means))
