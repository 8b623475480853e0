"""A Python module with no imports, indexed by item."""

from collections.abc import Sequence

from pwlgen.formats.modelling.catalogue import have_same_slopes, remark
from pwlgen.formats.modelling.literals import binary_literals
from pwlgen.formats.modelling.python import MAXIMUM, entry, slopes_key
from pwlgen.formats.naming import modelling_hint, preamble
from pwlgen.numbers.binary import DOUBLE
from pwlgen.table.result import Table

USAGE = """\
{tables}[item][segments] is a table. The functions take an item's largest
unless told otherwise. {same}The constraint to write:

  for slope, intercept in {start}lines(item, "lower"):
      model.add(y[item] >= slope * x[item] + intercept)

"""

FUNCTIONS = '''

def {start}lines(item, bound, segments=None):
    """The (slope, intercept) pairs of an item's "lower" or "upper" bound."""
    table = {tables}[item][segments or max({tables}[item])]
    return list(zip(table[{slopes}], table[bound + "_intercepts"]))


{maximum}


def {start}lower(item, x, segments=None):
    return _maximum({start}lines(item, "lower", segments), x)


def {start}upper(item, x, segments=None):
    return _maximum({start}lines(item, "upper", segments), x)
'''


def render(
    tables: Sequence[Table], origin: str, prefix: str = "", min_slope: float | None = None
) -> str:
    every, start = binary_literals(tables, DOUBLE, min_slope), prefix and f"{prefix}_"
    name = f"{start.upper()}TABLES"
    items = {table.item: [f"    {table.item!r}: {{  # {remark(table)}"] for table in tables}
    for numbers in every:
        items[numbers.item] += entry(numbers, 8)
    same = "All items have the same slopes.\n" * have_same_slopes(every)
    usage = USAGE.format(tables=name, start=start, same=same)
    usage += modelling_hint(tables[0], scalable=False)
    options = f"python --prefix {prefix}" if prefix else "python"
    slopes = slopes_key(tables[0])
    return "\n".join(
        [
            preamble(tables, options, usage, "#", min_slope, origin),
            f"{name} = {{",
            *(line for lines in items.values() for line in (*lines, "    },")),
            "}",
            FUNCTIONS.format(start=start, tables=name, slopes=slopes, maximum=MAXIMUM),
        ]
    )
