"""A data file for AMPL and for GLPK's MathProg."""

from collections.abc import Iterator, Mapping, Sequence

from pwlgen.formats.modelling.literals import solver_literals
from pwlgen.formats.naming import modelling_hint, preamble
from pwlgen.table.result import Table

USAGE = """\
Declare in the model:

  set {p}_SEGMENTS;
  param {p}_error {{{p}_SEGMENTS}};
  param {p}_gap {{{p}_SEGMENTS}};
  param {p}_prob {{s in {p}_SEGMENTS, 1..s-1}};
  param {p}_mean {{s in {p}_SEGMENTS, 1..s-1}};
  param {p}_slope {{s in {p}_SEGMENTS, 0..s-1}};
  param {p}_lower {{s in {p}_SEGMENTS, 0..s-1}};
  param {p}_upper {{s in {p}_SEGMENTS, 0..s-1}};{more}

The constraint to write, for variables x and y:

  subject to {p}_bound {{i in 0..{last}}}:
    y >= {p}_slope[{segments}, i] * x + {p}_lower[{segments}, i];

"""


def numbered(key: object, start: int, *columns: Sequence[str]) -> Iterator[str]:
    rows = enumerate(zip(*columns, strict=True), start)
    return (f"{key} {i} {' '.join(row)}".lstrip() for i, row in rows)


def data_section(statements: Mapping[str, Sequence[str]], scalars: str = "") -> str:
    body = "".join(
        f"\nparam: {names} :=\n  " + "\n  ".join(rows) + "\n;\n"
        for names, rows in statements.items()
        if rows
    )
    return f"\ndata;\n{scalars}{body}\nend;\n"


def render(tables: Sequence[Table], prefix: str = "pwl", min_slope: float | None = None) -> str:
    every = solver_literals(tables, min_slope)
    segments = every[-1].segments
    relative = tables[0].relative
    more = f"\n  param {prefix}_upper_slope {{s in {prefix}_SEGMENTS, 0..s-1}};" * relative
    usage = USAGE.format(p=prefix, segments=segments, last=segments - 1, more=more)
    usage += modelling_hint(tables[0])
    sizes: list[str] = []
    regions: list[str] = []
    lines: list[str] = []
    upper_slopes: list[str] = []
    for numbers in every:
        key = numbers.segments
        sizes.append(f"{key} {numbers.error} {numbers.gap}")
        regions += numbered(key, 1, numbers.probabilities, numbers.means)
        lines += numbered(
            key, 0, numbers.slopes, numbers.lower_intercepts, numbers.upper_intercepts
        )
        upper_slopes += numbered(key, 0, numbers.upper_slopes)
    statements = {
        f"{prefix}_SEGMENTS: {prefix}_error {prefix}_gap": sizes,
        f"{prefix}_prob {prefix}_mean": regions,
        f"{prefix}_slope {prefix}_lower {prefix}_upper": lines,
        f"{prefix}_upper_slope": upper_slopes,
    }
    comment = preamble(tables, f"ampl --prefix {prefix}", usage, "#", min_slope)
    return comment + data_section(statements)
