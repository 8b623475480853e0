"""Lines without the tiny slopes that solvers refuse or mishandle."""

from decimal import ROUND_CEILING, Decimal

from pwlgen import hooks
from pwlgen.errors import InputError
from pwlgen.limits import SAFE_SLOPE
from pwlgen.numbers.binary import Binary
from pwlgen.numbers.decimals import Numeric, context, exactly, to_decimal
from pwlgen.table.data import TableData
from pwlgen.table.envelope import FloatLine
from pwlgen.table.lines import Bounds

# Solvers hold a constraint to about 1e-6, so they cannot tell gaps this close apart.
SOLVER_TOLERANCE = Decimal("1e-6")


def checked_min_slope(min_slope: Numeric) -> float:
    """Return a user's `min_slope` as a float, or refuse it."""
    value = to_decimal(min_slope, "The least slope")
    if not 0 <= value < 1:
        raise InputError(f"The least slope must be 0 or more, and below 1. Try {SAFE_SLOPE:g}.")
    return float(value)


@exactly
def tiny_rows(table: TableData, min_slope: float) -> set[int]:
    """Return the indices of the lines with a lower or upper slope between 0 and `min_slope`."""
    least = Decimal(repr(min_slope))
    columns = (table.slopes, table.upper_slopes)
    return {i for slopes in columns for i, slope in enumerate(slopes) if 0 < abs(slope) < least}


@exactly
def flattened(table: TableData, bounds: Bounds, min_slope: float) -> Bounds:
    """Return the bounds without their slopes between zero and `min_slope`. They are still bounds.

    A lower line can only become the flat line, which is there already. An upper line is covered by
    a steeper one on one side of their crossing, and by a flat line through it on the other.
    """
    lower, upper, rows, binary = bounds
    tiny = tiny_rows(table, min_slope)
    if not tiny:
        return bounds
    kept = [i for i in range(len(rows)) if i not in tiny]
    flat = kept[0] if upper[0][0] == 0 else kept[-1]
    steeper = min((upper[i] for i in kept if upper[i][0]), key=lambda p: (abs(p[0]), -p[1]))
    height = max(upper[flat][1], *(_crossing_height(upper[i], steeper, binary) for i in tiny))
    return Bounds(
        [lower[i] for i in kept],
        [(0.0, height) if i == flat else upper[i] for i in kept],
        [rows[i] for i in kept],
        binary,
    )


def _crossing_height(line: FloatLine, steeper: FloatLine, binary: Binary) -> float:
    divide = context(40, ROUND_CEILING).divide
    readings = zip(*map(binary.readings, (*line, *steeper)), strict=True)
    return binary.up(max(divide(t * c - s * d, t - s) for s, c, t, d in readings))


def costs_accuracy(table: TableData, gap: Decimal) -> bool:
    """Tell whether a solver could notice that this gap is wider than the table's own."""
    return gap > Decimal("1.01") * table.gap + SOLVER_TOLERANCE


def what_is_left(table: TableData, left: Bounds, min_slope: float, gap: Decimal) -> str:
    """Say how many lines flattening has left, and what their gap is."""
    return (
        f"Without slopes below {min_slope:g}, {len(left.rows)} of {table.segments} segments are "
        f"left. Their {'relative gap' if table.relative else 'gap'} is {_gap_text(gap)}, "
        f"and the table's is {_gap_text(table.gap)}."
    )


def _gap_text(gap: Decimal) -> str:
    return f"{context(3, ROUND_CEILING).plus(gap):g}" if gap.is_finite() else "infinite"


@exactly
def for_solvers(table: TableData, min_slope: Numeric) -> Bounds:
    """Return both bounds as doubles without tiny slopes, and tell the user of any line dropped."""
    least = checked_min_slope(min_slope)
    left = flattened(table, Bounds.of(table), least)
    if len(left.rows) < table.segments:
        gap = left.gap(table)
        message = what_is_left(table, left, least, gap)
        if least == SAFE_SLOPE and costs_accuracy(table, gap):
            hooks.warning(f"{message} min_slope=0 keeps every line, if your solver can take them.")
        else:
            hooks.note(message)
    return left
