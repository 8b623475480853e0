"""A Python module with no imports, for one demand or indexed by item."""

from collections.abc import Sequence

from pwlgen.formats.modelling.catalogue import have_same_slopes, remark
from pwlgen.formats.modelling.literals import Literals, binary_literals, wrapped_list
from pwlgen.formats.modelling.preamble import modelling_hint, preamble
from pwlgen.numbers.decimals import DOUBLE
from pwlgen.table.result import Table

MAXIMUM = """\
def _maximum(lines, x):
    # A flat line keeps its height at an infinite x. A NaN stays one.
    return max(c if slope == 0 and x == x else slope * x + c for slope, c in lines)"""

USAGE = """\
The constraint to write:

  for slope, intercept in {start}lines("lower", {segments}):
      model.add(y >= slope * x + intercept)

"""

FUNCTIONS = '''

def {start}lines(bound, segments={segments}):
    """The (slope, intercept) pairs of the "lower" or the "upper" bound."""
    table = {tables}[segments]
    return list(zip(table[{slopes}], table[bound + "_intercepts"]))


{maximum}


def {start}lower(x, segments={segments}):
    return _maximum({start}lines("lower", segments), x)


def {start}upper(x, segments={segments}):
    return _maximum({start}lines("upper", segments), x)
'''


ITEM_USAGE = """\
{tables}[item][segments] is a table. The functions take an item's largest
unless told otherwise. {same}The constraint to write:

  for slope, intercept in {start}lines(item, "lower"):
      model.add(y[item] >= slope * x[item] + intercept)

"""

ITEM_FUNCTIONS = '''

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
    tables: Sequence[Table], origin: str | None, prefix: str = "", min_slope: float | None = None
) -> str:
    """Return a module with a dictionary of the tables, and functions that evaluate both bounds."""
    every, start = binary_literals(tables, DOUBLE, min_slope), prefix and f"{prefix}_"
    slopes = '"upper_slopes" if bound == "upper" else "slopes"'
    words = {
        "start": start,
        "tables": f"{start.upper()}TABLES",
        "segments": every[-1].segments,
        "slopes": slopes if tables[0].relative else '"slopes"',
        "same": "All items have the same slopes.\n" if have_same_slopes(every) else "",
        "maximum": MAXIMUM,
    }
    if origin is None:
        usage, functions = USAGE, FUNCTIONS
        entries = [line for numbers in every for line in _entry(numbers, 4)]
    else:
        usage, functions = ITEM_USAGE, ITEM_FUNCTIONS
        items = {table.item: [f"    {table.item!r}: {{  # {remark(table)}"] for table in tables}
        for numbers in every:
            items[numbers.item] += _entry(numbers, 8)
        entries = [line for lines in items.values() for line in (*lines, "    },")]
    options = f"python --prefix {prefix}" if prefix else "python"
    usage = usage.format_map(words) + modelling_hint(tables[0])
    comment = preamble(tables, options, usage, "#", min_slope, origin)
    return "\n".join(
        [comment, f"{words['tables']} = {{", *entries, "}", functions.format_map(words)]
    )


def _entry(table: Literals, indent: int) -> list[str]:
    """One table, as the lines of a dictionary's item."""
    margin = " " * indent
    lines = [f"{table.segments}: {{", f'    "error": {table.error},', f'    "gap": {table.gap},']
    for column, values in table.arrays().items():
        body = f"\n{wrapped_list(values, indent + 8)}\n{margin}    " if values else ""
        lines.append(f'    "{column}": ({body}),')
    return [margin + line for line in (*lines, "},")]
