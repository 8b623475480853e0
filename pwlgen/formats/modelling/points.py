"""CSV of x, lower and upper: two polylines that are bounds."""

from collections.abc import Sequence

from pwlgen.formats.judging import exported, warn_of_floats
from pwlgen.formats.quoting import text_cell
from pwlgen.limits import SAFE_SLOPE
from pwlgen.numbers.decimals import DOUBLE
from pwlgen.table.lines import polylines
from pwlgen.table.result import Table


def render(tables: Sequence[Table], min_slope: float = SAFE_SLOPE) -> str:
    """Return a row for each corner of either bound."""
    sources = exported(tables, DOUBLE, min_slope)
    warn_of_floats(sources, min_slope)
    lines = ["x,lower,upper\n" if tables[0].item is None else "item,x,lower,upper\n"]
    for table, bounds, *_ in sources:
        start = "" if table.item is None else f"{text_cell(table.item)},"
        rows = zip(*polylines(table, bounds, ("lower", "upper")), strict=True)
        lines += (f"{start}{','.join(map(repr, row))}\n" for row in rows)
    return "".join(lines)
