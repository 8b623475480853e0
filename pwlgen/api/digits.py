"""Enough digits for the lines as written to meet an error."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

from pwlgen import hooks
from pwlgen.formats.judging import ALLOWANCE, is_coarse, unrounded_gaps
from pwlgen.limits import checked_digits
from pwlgen.numbers.decimals import as_short_text, exactly
from pwlgen.table.result import Table

# An error can equal the limit, and then no number of digits need bring the gap down to it.
NEGLIGIBLE = Decimal("1e-12")


@exactly
def with_enough_digits(
    solve: Callable[[int], list[Table]], digits: int, max_error: Decimal
) -> list[Table]:
    """Return `solve(digits)`, with more digits if rounding would put the gap over `max_error`."""
    while True:
        tables = solve(digits)
        missing = max(map(partial(_missing_digits, max_error), tables, unrounded_gaps(tables)))
        if not missing:
            break
        digits = checked_digits(digits + missing)
    if any(table.gap > max_error for table in tables):
        hooks.note(f"The error is {as_short_text(max_error)}, so rounding puts the gap above it.")
    return tables


def _missing_digits(max_error: Decimal, table: Table, unrounded: Decimal) -> int:
    excess = table.gap - unrounded
    if table.gap <= max_error and not is_coarse(table, table.gap, unrounded):
        return 0
    if excess <= NEGLIGIBLE * unrounded and table.digits > -NEGLIGIBLE.adjusted():
        return 0
    room = min(max_error - unrounded, ALLOWANCE * unrounded or max_error)
    return max(excess.adjusted() - room.adjusted(), 1) if room > 0 and excess.is_finite() else 3
