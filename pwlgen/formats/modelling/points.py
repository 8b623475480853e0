"""CSV of x, lower and upper: two polylines that are bounds."""

from collections.abc import Sequence

from pwlgen.formats.judging import exported
from pwlgen.formats.quoting import text_cell
from pwlgen.limits import SAFE_SLOPE
from pwlgen.numbers.decimals import DOUBLE
from pwlgen.table.lines import Bounds, polylines
from pwlgen.table.result import Table


def render(tables: Sequence[Table], min_slope: float = SAFE_SLOPE) -> str:
    """Return a row for each corner of either bound."""
    header = "x,lower,upper\n" if tables[0].item is None else "item,x,lower,upper\n"
    return header + "".join(exported(tables, DOUBLE, min_slope, _text))


def _text(bounds: Bounds) -> str:
    start = "" if bounds.table.item is None else f"{text_cell(bounds.table.item)},"
    rows = zip(*polylines(bounds, ("lower", "upper")), strict=True)
    return "".join(f"{start}{','.join(map(repr, row))}\n" for row in rows)
