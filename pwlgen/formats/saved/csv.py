"""CSV: one header, and one row for each line of each table."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import repeat

from pwlgen import hooks
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.forecasts.quantiles import Quantiles
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.distributions.scipy.integrated import ScipyGrid
from pwlgen.distributions.totals.on_grid import OnGrid
from pwlgen.distributions.totals.total import Sum
from pwlgen.formats.quoting import text_cell
from pwlgen.formats.saved import shared_items, version_of
from pwlgen.numbers.decimals import as_short_text, as_text
from pwlgen.problem import EQUAL, WHOLE_LINE
from pwlgen.table.result import Table, line_rows

HEADER = (
    "distribution,function,segments,i,boundary,probability,mean,error,"
    "slope,lower_intercept,upper_intercept"
)
# A reader of version 1 skips columns that it does not know. But it takes `probabilities` for a
# second `probability`, and so refuses the file.
ALWAYS = (*HEADER.split(","), "probabilities", "digits", "version")
COLUMNS = (
    "item",
    *HEADER.split(","),
    *("upper_slope", "measure", "range", "ends", "to_last_atom", "step", "delta"),
    *("probabilities", "given", "shared_items", "digits", "version"),
)
LINE_COLUMNS = (
    "i",
    "boundary",
    "probability",
    "mean",
    "slope",
    "lower_intercept",
    "upper_intercept",
)

# The cell is repeated in every row, so a larger sample is only named.
MAX_SAMPLE_VALUES = 200
MAX_SAMPLE_CHARACTERS = 20_000
ONLY_NAMED = {Empirical.name, Sum.name, Quantiles.name, OnGrid.name, ScipyGrid.name}
SHORT_MASS = 10


def distribution_cell(distribution: Distribution) -> str:
    """Return a distribution as text that can be read back, or only its name if that is too long."""
    cell = _whole_text(distribution)
    return cell if cell and len(cell) <= MAX_SAMPLE_CHARACTERS else distribution.name


def _whole_text(distribution: Distribution) -> str | None:
    """None if it holds a large sample."""
    if isinstance(distribution, Sum):
        parts = [text for text in map(_whole_text, distribution.parts) if text]
        return distribution.text(parts) if len(parts) == len(distribution.parts) else None
    if isinstance(distribution, OnGrid):
        original = _whole_text(distribution.demand)
        return original and distribution.text(original)
    if isinstance(distribution, Quantiles):
        return distribution.text()
    if isinstance(distribution, ScipyGrid):
        return distribution.text(_masses_text(distribution))
    if isinstance(distribution, Empirical):
        small = (distribution.atom_count or 0) <= MAX_SAMPLE_VALUES
        return f"{distribution.name}({_masses_text(distribution)})" if small else None
    return str(distribution)


def _masses_text(distribution: Distribution) -> str:
    parameters = distribution.parameters
    pairs = zip(parameters["values"], parameters["counts"], strict=True)
    return " ".join(f"{as_short_text(value)}:{count}" for value, count in pairs)


def _range_cell(ends: Iterable[str]) -> str:
    return text_cell("..".join("" if end in WHOLE_LINE else end for end in ends))


def _mass_cell(mass: str) -> str:
    """A spreadsheet would make a date of a fraction, and cut a long number."""
    return text_cell(mass) if "/" in mass or len(mass) > SHORT_MASS else mass


def _columns(
    table: Table, distribution: str, sharing: int, of_file: dict[str, str]
) -> dict[str, Iterable[str]]:
    """The cells of one table by column. `of_file` has those that it shares with the others."""
    stated = {
        **of_file,
        "distribution": distribution,
        "function": table.function,
        "segments": str(table.segments),
        "error": as_text(table.error),
        "probabilities": EQUAL if table.given == EQUAL else table.partition,
        "digits": str(table.digits),
    }
    lines: dict[str, Iterable[str]] = dict(
        zip(LINE_COLUMNS, zip(*line_rows(table), strict=True), strict=True)
    )
    if table.item is not None:
        stated["item"] = text_cell(table.item)
    if table.relative:
        stated["measure"], lines["upper_slope"] = "relative", map(as_text, table.upper_slopes)
    if table.range != WHOLE_LINE:
        stated["range"] = _range_cell(table.range)
    if any(end.endswith("%") for end in table.range):
        stated["ends"] = _range_cell(map(as_text, table.ends))
    step, delta = table.distribution.step, table.distribution.delta
    if step and delta:
        stated["step"], stated["delta"] = as_short_text(step), as_text(delta)
    if table.to_last_atom:
        stated["to_last_atom"] = "yes"
    if stated["probabilities"] == "given":
        lines["given"] = ["", *map(_mass_cell, table.given.split(","))]
    if sharing:
        stated["shared_items"] = str(sharing)
    return lines | {name: repeat(cell, table.segments) for name, cell in stated.items()}


def _lines(tables: Sequence[Table]) -> Iterator[str]:
    sharing, version, bare = shared_items(tables), version_of(tables), set()
    header: list[str] = []
    of_file = {"version": str(version)}
    if any(table.to_last_atom for table in tables):
        of_file["to_last_atom"] = "no"
    if any(table.distribution.step for table in tables):
        of_file |= {"step": "", "delta": ""}
    describe = lru_cache(1)(distribution_cell)  # Once for all of an item's sizes.
    for table in tables:
        cell = describe(table.distribution)
        columns = _columns(table, cell, sharing[table.segments], of_file)
        if not header:
            header = HEADER.split(",") if version == 1 else [c for c in COLUMNS if c in columns]
            yield ",".join(header)
        yield from map(",".join, zip(*(columns[name] for name in header), strict=True))
        if cell in ONLY_NAMED:
            bare.add(cell)
    lone = tables[0].item is None
    if Empirical.name in bare:
        hooks.note(
            "The sample is too large for a CSV cell. Verify this file with --data."
            if lone
            else "A sample is too large for a CSV cell. Verify this file with --data and the "
            "options that made its items, or save JSON, which verifies alone."
        )
    if bare - {Empirical.name}:
        noun = "total" if Sum.name in bare else "distribution"
        hooks.note(
            f"{'The' if lone else 'A'} {noun} is too large for a CSV cell. Save JSON, which "
            "verifies alone."
        )


def render(tables: Sequence[Table]) -> str:
    """Return the tables as CSV, in the first version of the format that can state them."""
    return "\n".join(_lines(tables)) + "\n"
