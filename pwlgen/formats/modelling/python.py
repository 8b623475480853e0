"""A Python module with no imports."""

from collections.abc import Sequence

from pwlgen.formats.modelling.literals import Literals, binary_literals
from pwlgen.formats.naming import modelling_hint, preamble, wrapped_list
from pwlgen.numbers.binary import DOUBLE
from pwlgen.table.result import Table

MAXIMUM = """\
def _maximum(lines, x):
    # A flat line keeps its height at an infinite x. A NaN stays one.
    return max(c if slope == 0 and x == x else slope * x + c for slope, c in lines)"""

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


def entry(table: Literals, indent: int) -> list[str]:
    """One table, as the lines of a dictionary's item."""
    margin = " " * indent
    lines = [f"{table.segments}: {{", f'    "error": {table.error},', f'    "gap": {table.gap},']
    for column, values in table.arrays().items():
        body = f"\n{wrapped_list(values, indent + 8)}\n{margin}    " if values else ""
        lines.append(f'    "{column}": ({body}),')
    return [margin + line for line in (*lines, "},")]


def slopes_key(table: Table) -> str:
    return '"upper_slopes" if bound == "upper" else ' * table.relative + '"slopes"'


def render(tables: Sequence[Table], prefix: str = "", min_slope: float | None = None) -> str:
    every = binary_literals(tables, DOUBLE, min_slope)
    start, segments = prefix and f"{prefix}_", every[-1].segments
    name = f"{start.upper()}TABLES"
    usage = (
        "The constraint to write:\n\n"
        f'  for slope, intercept in {start}lines("lower", {segments}):\n'
        "      model.add(y >= slope * x + intercept)\n\n" + modelling_hint(tables[0])
    )
    options = f"python --prefix {prefix}" if prefix else "python"
    lines = [preamble(tables, options, usage, "#", min_slope), f"{name} = {{"]
    lines += (line for table in every for line in entry(table, 4))
    functions = FUNCTIONS.format(
        start=start, tables=name, segments=segments, slopes=slopes_key(tables[0]), maximum=MAXIMUM
    )
    return "\n".join([*lines, "}", functions])
