"""AMPL and MathProg data indexed by item, or by the first and last period of a cycle."""

from collections.abc import Sequence

from pwlgen import hooks
from pwlgen.errors import quoted
from pwlgen.formats.modelling.ampl import data_section, numbered
from pwlgen.formats.modelling.catalogue import Catalogue, remark
from pwlgen.formats.modelling.item_names import ampl_string
from pwlgen.formats.naming import modelling_hint, preamble
from pwlgen.table.result import Table

GLPK_NAME_BYTES = 100

ITEMS = "set {p}_ITEMS;"
CYCLES = """\
param {p}_periods integer;
  param {p}_period_name {{1..{p}_periods}} symbolic;
  set {p}_CYCLES within {{1..{p}_periods, 1..{p}_periods}};"""

ITEM_BOUND = """\
  subject to {p}_bound {{k in {p}_ITEMS, i in 0..{p}_segments[k]-1}}:
    y[k] >= {p}_slope[k, i] * x[k] + {p}_lower[k, i];"""
PERIOD_BOUND = """\
  subject to {p}_bound {{t in 1..{p}_periods, i in 0..{p}_segments-1}}:
    y[t] >= {p}_slope[i] * x[t] + sum {{j in 1..t}} {p}_lower[j, t, i] * P[j, t];"""
CYCLE_BOUND = """\
  subject to {p}_bound {{(j, t) in {p}_CYCLES, i in 0..{p}_segments[j, t]-1}}:
    y[j, t] >= {p}_slope[j, t, i] * x[j, t] + {p}_lower[j, t, i] * P[j, t];"""


def _usage(catalogue: Catalogue, p: str, slopes: list[str]) -> str:
    once = catalogue.slopes_once
    if catalogue.periods:
        opening, group, key, member = CYCLES, f"{p}_CYCLES", "j, t", "(j, t)"
        bound = PERIOD_BOUND if once else CYCLE_BOUND
    else:
        opening, group, key, member, bound = ITEMS, f"{p}_ITEMS", "k", "k", ITEM_BOUND
    each, last = f"{member} in {group}, ", f"{p}_segments{f'[{key}]' * (not once)}-1"
    shapes = {
        "segments": "integer" if once else f"{{{group}}} integer",
        **dict.fromkeys(("error", "gap"), f"{{{group}}}"),
        **dict.fromkeys(("prob", "mean"), f"{{{each}1..{last}}}"),
        **dict.fromkeys(slopes, f"{{{each * (not once)}0..{last}}}"),
        **dict.fromkeys(("lower", "upper"), f"{{{each}0..{last}}}"),
    }
    declarations = "".join(f"  param {p}_{name} {shape};\n" for name, shape in shapes.items())
    return (
        f"Declare in the model:\n\n  {opening.format(p=p)}\n{declarations}\n"
        f"{catalogue.introduction}\n\n{bound.format(p=p)}\n\n"
    )


def render(
    tables: Sequence[Table], origin: str, prefix: str = "pwl", min_slope: float | None = None
) -> str:
    catalogue, p = Catalogue.of(tables, min_slope), prefix
    names = catalogue.periods or [str(table.item) for table in tables]
    strings, first = list(map(ampl_string, names)), catalogue.numbers[0]
    if long := [name for name in names if len(name.encode()) > GLPK_NAME_BYTES]:
        hooks.warning(
            f"GLPK cannot read a name of over {GLPK_NAME_BYTES} bytes, such as {quoted(long[0])}. "
            "Shorten it, unless the file is for AMPL itself.",
            in_python=False,
        )
    slopes = {"slope": "slopes"} | ({"upper_slope": "upper_slopes"} if first.upper_slopes else {})
    lines = {"lower": "lower_intercepts", "upper": "upper_intercepts"}
    facts, scalars, statements = ["error", "gap"], "", {}

    def header(names: Sequence[str] | dict[str, str]) -> str:
        return " ".join(f"{p}_{name}" for name in names)

    if catalogue.periods:
        scalars = f"\nparam {p}_periods := {len(names)};\n"
        statements[f"{p}_period_name"] = list(numbered("", 1, strings))
    if catalogue.slopes_once:
        scalars += f"param {p}_segments := {first.segments};\n"
        columns = (getattr(first, field) for field in slopes.values())
        statements[header(slopes)] = list(numbered("", 0, *columns))
    else:
        facts, lines = ["segments", *facts], slopes | lines
    keys = [f"{j} {t}" for j, t in catalogue.spans] or strings
    keyed = list(zip(keys, catalogue.numbers, strict=True))
    statements[f"{p}_{'CYCLES' if catalogue.periods else 'ITEMS'}: {header(facts)}"] = [
        f"{key} {' '.join(str(getattr(numbers, fact)) for fact in facts)}  # {remark(table)}"
        for (key, numbers), table in zip(keyed, tables, strict=True)
    ]
    for start, fields in enumerate((lines, {"prob": "probabilities", "mean": "means"})):
        statements[header(fields)] = [
            row
            for key, numbers in keyed
            for row in numbered(key, start, *(getattr(numbers, f) for f in fields.values()))
        ]
    usage = _usage(catalogue, p, list(slopes)) + modelling_hint(tables[0], scalable=False)
    comment = preamble(tables, f"ampl --prefix {p}", usage, "#", min_slope, origin)
    return comment + data_section(statements, scalars)
