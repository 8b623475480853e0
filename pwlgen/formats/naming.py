"""The words that all formats share: what a table is for, and how to make it again."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from itertools import groupby

from pwlgen.distributions import FAMILIES
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.continuous.normal import Normal
from pwlgen.numbers.decimals import as_short_text, context
from pwlgen.problem import COMPLEMENTARY, WHOLE_LINE
from pwlgen.table.data import gap_scope, last_atom
from pwlgen.table.display import true_range
from pwlgen.table.result import Table


def counts_text(counts: Iterable[int]) -> str:
    """Write rising counts as --segments takes them, such as 2..5,8."""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(counts), lambda p: p[1] - p[0]))
    return ",".join(str(run[0]) if len(run) == 1 else f"{run[0]}..{run[-1]}" for run in runs)


def command(tables: Sequence[Table], options: str) -> str:
    """Return the command that makes one demand's tables. `options` starts with the format."""
    first = tables[0]
    segments = counts_text(table.segments for table in tables)
    if len(first.peers) > 1:
        return "pwlgen.export in Python, for one of the items that share these probabilities"
    words = [f"pwlgen export --format {options} --segments {segments} --digits {first.digits}"]
    if first.problem.function != COMPLEMENTARY:
        words.append(f"--function {first.function}")
    demand = first.distribution
    if demand.name == "sum" and not first.peers:
        if len(demand.parameters["parts"]) > 1:
            return f"pwlgen.export in Python, for a pwlgen.Sum and {segments} segments"
        (demand,), (periods,) = demand.parameters["parts"], demand.parameters["periods"]
        words.append(f"--periods {periods}")
    if first.range != WHOLE_LINE:
        words.append(f"--range={'..'.join(first.range)}")
    if first.relative:
        words.append("--relative")
    if first.given:
        words.append(f"--probabilities {first.given}")
    stating = ["--items FILE --shared"] if first.peers else _demand_options(demand)
    if stating is None:
        return f"pwlgen.export in Python, for {segments} segments"
    return " ".join([*words, *stating])


def _demand_options(demand: Distribution) -> list[str] | None:
    """The options that state one period's demand, or None if only Python can."""
    given = demand.parameters
    if demand.name == "on-grid":
        original = None if given["demand"].step else _demand_options(given["demand"])
        return None if original is None else [*original, f"--step {as_short_text(given['step'])}"]
    if demand.name == "empirical":
        return ["--data FILE"]
    if demand.name == "quantiles" and not given.keys() & {"low", "high"}:
        return [f"--data FILE --levels COLUMN --tails {given['tails']}"]
    if demand.name not in FAMILIES:
        return None
    if demand == Normal():
        return []
    words = [f"--dist {demand.name}"]
    for key, value in given.items():
        option = f"--{key} " if key in ("mean", "sd") else f"--param {key}="
        words.append(option + as_short_text(value))
    return words


def kind_of_bounds(table: Table) -> str:
    """Return the title of a table's bounds, which says minimax only of what is."""
    if table.partition != "optimal":
        return f"Piecewise linear bounds, with {table.partition} probabilities,"
    if table.relative:
        return "Piecewise linear bounds, the lower one minimax,"
    return "Minimax piecewise linear bounds"


def short_name(distribution: Distribution, room: int = 100) -> str:
    """Return a distribution as text, or only its family's name if that text is too long."""
    text = str(distribution)
    return text if len(text) <= room else distribution.name


def shown_ends(table: Table) -> list[str]:
    """Return the range in numbers. A quantile is rounded inward, to six digits of the spread."""
    texts = list(table.range)
    for side, (x, inward) in enumerate(zip(table.ends, (ROUND_CEILING, ROUND_FLOOR), strict=True)):
        if texts[side].endswith("%"):
            digits = 6 + max(0, x.adjusted() - table.distribution.scale.adjusted())
            rounded = context(digits, inward).plus(x)
            texts[side] = as_short_text(rounded) if x.is_finite() else WHOLE_LINE[side]
    return texts


def scope(tables: Sequence[Table], *, many: bool = False, as_asked: bool = False) -> str:
    """Say where the error and the gap hold, and of which kind they are.

    The text is empty if they are absolute on the whole line. With `many`, it speaks of all the
    items of a catalogue. `as_asked` is for the files whose bytes are fixed: they call an end by
    the quantile that was asked for, even if it was moved.
    """
    if tables[0].range == WHOLE_LINE:
        return ""
    sentences = [f"The error and the gap are {error_scope(tables, many=many, as_asked=as_asked)}"]
    if tables[0].relative:
        sentences += dict.fromkeys(filter(None, map(_about_gap, tables)))
    return " ".join(sentences)


def error_scope(tables: Sequence[Table], *, many: bool = False, as_asked: bool = False) -> str:
    """End a sentence that starts with "The error is". The arguments are those of `scope`."""
    first = tables[0]
    ends = first.range if as_asked or many else true_range(first)
    quantile = "each item's {} quantile" if many else "the {} quantile ({})"
    if many and not as_asked and any(true_range(table) != ends for table in tables):
        quantile = "the end that is given with each item"
    low, high = (
        quantile.format(end, number) if end.endswith("%") else end
        for end, number in zip(ends, shown_ends(first), strict=True)
    )
    kind = "relative to the function" if first.relative else "absolute"
    return f"{kind}, for x from {low} to {high}. The bounds hold for every x."


def _about_gap(table: Table) -> str:
    if table.distribution.atom_count == 1:
        return "Where demand is certain, the gap is absolute."
    if last_atom(table) is None:
        return ""
    _, relative = gap_scope(table)
    if relative:
        return "Where the function reaches zero, the gap is measured up to the breakpoint before."
    if table.means[0] == table.means[-1]:
        return "Where a table has one breakpoint, the gap is absolute."
    return "Where the function is zero in all of the range, the gap is absolute."


def has_quantile(table: Table) -> bool:
    """Tell whether an end of the range is a quantile, and so differs from item to item."""
    return any(end.endswith("%") for end in table.range)


def shown_name(name: str) -> str:
    """Return an item's name for people: on one line, and with nothing that a terminal obeys."""
    return name if name.isprintable() and name == name.strip() else repr(name)
