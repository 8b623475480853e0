"""From a problem to its proved table. Start at `method.py`."""

from collections.abc import Sequence
from decimal import Decimal

from pwlgen import hooks
from pwlgen.limits import check_work
from pwlgen.minimax.method import Minimax
from pwlgen.minimax.sizing import fewest_segments
from pwlgen.numbers.decimals import exactly
from pwlgen.problem import WHOLE_LINE
from pwlgen.table.result import Table

__all__ = ["Minimax", "solved"]


@exactly
def solved(minimax: Minimax, counts: Sequence[int], max_error: Decimal | None) -> list[Table]:
    """Each member's tables, member by member."""
    problem, digits = minimax.problem, minimax.digits
    if max_error is not None:
        with hooks.step("Sizing"):
            counts = [fewest_segments(minimax, max_error)]
    check_work(sum(counts) * len(minimax.instances), digits)
    if (exact := minimax.exact_regions(counts[-1] - 1)) and exact + 1 < counts[-1]:
        subject = "these items" if problem.peers else problem.distribution
        where = " on this range" * (problem.range != WHOLE_LINE)
        hooks.note(
            f"{exact + 1} segments are exact for {subject}{where}, so no table has more.",
            kind="exact",
        )
        counts = sorted({min(count, exact + 1) for count in counts})
    # The largest is the likeliest to be refused.
    found = hooks.each("Solving", minimax.tables, counts[::-1], counts[::-1])
    return [table for sizes in zip(*found[::-1], strict=True) for table in sizes]
