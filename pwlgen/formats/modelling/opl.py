"""A CPLEX OPL data file, with the names that published models declare."""

from collections.abc import Sequence

from pwlgen.formats.modelling.literals import solver_literals
from pwlgen.formats.naming import modelling_hint, preamble, wrapped_list
from pwlgen.table.result import Table

USAGE = """\
Declare in the model:

  int {p}nbpartitions = ...;
  range {p}partitions = 1..{p}nbpartitions;
  float {p}prob[{p}partitions] = ...;
  float {p}means[{p}partitions] = ...;
  float {p}error = ...;
  range {p}lines = 0..{p}nbpartitions;
  float {p}slopes[{p}lines] = ...;
  float {p}lower_intercepts[{p}lines] = ...;
  float {p}upper_intercepts[{p}lines] = ...;
  float {p}gap = ...;{more}

The constraint to write, for variables x and y:

  forall(i in {p}lines) y >= {p}slopes[i] * x + {p}lower_intercepts[i];

"""


def render(tables: Sequence[Table], prefix: str = "", min_slope: float | None = None) -> str:
    (numbers,) = solver_literals(tables, min_slope)
    start = prefix and f"{prefix}_"

    def array(values: list[str]) -> str:
        return f"[\n{wrapped_list(values, 2).removesuffix(',')}\n]"

    data = {
        "nbpartitions": numbers.segments - 1,
        "prob": array(numbers.probabilities),
        "means": array(numbers.means),
        "error": numbers.error,
        "slopes": array(numbers.slopes),
        "lower_intercepts": array(numbers.lower_intercepts),
        "upper_intercepts": array(numbers.upper_intercepts),
        "gap": numbers.gap,
    }
    more = ""
    if numbers.upper_slopes:
        data["upper_slopes"] = array(numbers.upper_slopes)
        more = f"\n  float {start}upper_slopes[{start}lines] = ...;"
    usage = USAGE.format(p=start, more=more) + modelling_hint(tables[0])
    comment = preamble(
        tables, f"opl --prefix {prefix}" if prefix else "opl", usage, "//", min_slope
    )
    return comment + "\n" + "".join(f"{start}{name} = {value};\n" for name, value in data.items())
