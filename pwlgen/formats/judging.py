"""What a user should know of the numbers as they are exported."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from pwlgen import hooks
from pwlgen.errors import counted, quoted
from pwlgen.formats.naming import counts_text
from pwlgen.limits import SAFE_SLOPE
from pwlgen.numbers.decimals import SINGLE, SMALLEST, ZERO, Binary, exactly
from pwlgen.table.lines import Bounds, costs_accuracy, flattened, tiny_rows, what_is_left
from pwlgen.table.result import Table

ALLOWANCE = Decimal("0.01")
"""The share of the error that rounding may add to the gap without a warning."""


class Exported(NamedTuple):
    """A table in floating point, with its gap after and before tiny slopes are dropped."""

    table: Table
    bounds: Bounds
    gap: Decimal
    unflattened_gap: Decimal

    @classmethod
    def of(cls, table: Table, binary: Binary, min_slope: float | None) -> "Exported":
        """Round one table's lines for a type, and drop the slopes below `min_slope`."""
        whole = Bounds.of(table, binary)
        left, gap = flattened(table, whole, min_slope or 0), whole.gap(table)
        return cls(table, left, gap if left is whole else left.gap(table), gap)


def exported(tables: Sequence[Table], binary: Binary, min_slope: float | None) -> list[Exported]:
    """Round the lines of all tables for a type, and show the progress."""
    return hooks.each("Writing", lambda table: Exported.of(table, binary, min_slope), tables)


def unrounded_gaps(tables: Sequence[Table]) -> list[Decimal]:
    """Return the most that each table's gap can be without rounding.

    That is the error, except that shared upper slopes follow the largest relative error of all.
    """
    largest: dict[int, Decimal] = {}
    for table in tables:
        largest[table.segments] = max(table.error, largest.get(table.segments, ZERO))
    gaps = (largest[t.segments] if t.relative and t.peers else t.error for t in tables)
    # An error too small to write is as good as none, and no number of digits would match it.
    return [ZERO if gap == SMALLEST else gap for gap in gaps]


@exactly
def is_coarse(table: Table, gap: Decimal, unrounded: Decimal) -> bool:
    """Tell whether rounding spoils a table. An exact one is held to its largest bend."""
    if unrounded or table.segments == 2 or table.distribution.atom_count == 1:
        return bool(unrounded) and gap > (1 + ALLOWANCE) * unrounded
    atoms = pairwise(zip(table.probabilities, table.means, strict=True))
    return gap > ALLOWANCE * max((min(p, q) * (n - m) for (p, m), (q, n) in atoms), default=ZERO)


def warn_of_digits(tables: Sequence[Table]) -> None:
    """Warn of tables whose digits are too few for their error."""
    pairs = zip(hooks.along(tables), unrounded_gaps(tables), strict=True)
    _warn_of_rounding([t for t, unrounded in pairs if is_coarse(t, t.gap, unrounded)])


def _warn_of_rounding(
    tables: Sequence[Table], cause: str = "Too few digits", fix: str = "Raise --digits."
) -> None:
    if tables:
        hooks.warning(
            f"{cause} for {_which(tables)}: the lines are still bounds, but the gap is "
            f"more than 1% above the error. {fix}",
            in_python=False,
        )


def warn_of_slopes(tables: Sequence[Table], fix: str = "Add") -> None:
    """Warn of slopes that solvers take for zero. `fix` leads up to the option that drops them."""
    tiny = [table for table in tables if tiny_rows(table, SAFE_SLOPE)]
    if tiny:
        hooks.warning(
            f"Solvers may refuse slopes below {SAFE_SLOPE:g}, or give a wrong optimum, and there "
            f"are some at {_which(tiny)}. {fix} --min-slope {SAFE_SLOPE:g}.",
            in_python=False,
        )


def _which(tables: Sequence[Table]) -> str:
    sizes = f"{counts_text(sorted({table.segments for table in tables}))} segments"
    item = tables[0].item
    if item is None:
        return sizes
    more = len({table.item for table in tables}) - 1
    others = f" and {more:,} more" if more else ""
    return f"{sizes} (item {quoted(item)}{others})"


def _note_flattening(results: Sequence[Exported], min_slope: float) -> None:
    """For each table, or for the item that loses most."""
    cut = [result for result in results if len(result.bounds.rows) < result.table.segments]
    more = len({result.table.item for result in cut}) - 1
    if more > 0:
        cut = [max(cut, key=lambda r: (costs_accuracy(r.table, r.gap), r.gap))]
    for table, bounds, gap, _ in cut:
        whose = "" if table.item is None else f"Item {quoted(table.item)}: "
        message = whose + what_is_left(table, bounds, min_slope, gap)
        if more:
            message += f" Lines are dropped from {counted(more, 'more item')}."
        if costs_accuracy(table, gap):
            hooks.warning(message, in_python=False)
        else:
            hooks.note(message)


def warn_of_floats(results: Sequence[Exported], min_slope: float | None) -> None:
    """Say what the binary type and `min_slope` cost."""
    binary = results[0].bounds.binary
    few_digits: list[Table] = []
    few_bits: list[Table] = []
    _note_flattening(results, min_slope or 0)
    unrounded_of = unrounded_gaps([result.table for result in results])
    for (table, _, gap, unflattened_gap), unrounded in zip(results, unrounded_of, strict=True):
        # Rounding is beside the point where flattening costs more.
        if is_coarse(table, unflattened_gap, unrounded) and gap <= 2 * unflattened_gap:
            short = table.digits < binary.digits
            more_digits_help = short and is_coarse(table, table.gap, unrounded)
            (few_digits if more_digits_help else few_bits).append(table)
    _warn_of_rounding(few_digits)
    fix = "--c-type double" if binary == SINGLE else "fewer segments, or measure x from the mean"
    _warn_of_rounding(few_bits, f"A {binary.name} is too short", f"Use {fix}.")
    if min_slope is None:
        warn_of_slopes([result.table for result in results])
