"""The words that generated files share: prefixes, what they hold, and how to make them again."""

import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from itertools import groupby
from textwrap import wrap

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.continuous.normal import Normal
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.errors import InputError, quoted
from pwlgen.numbers.decimals import as_short_text, context
from pwlgen.problem import COMPLEMENTARY, WHOLE_LINE
from pwlgen.table.result import Table

FLATTENED = """\
A table that had slopes below --min-slope has fewer segments than were asked
for, and its error is its gap."""


def checked_prefix(prefix: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", prefix) or "__" in prefix:
        raise InputError(
            f"The prefix {quoted(prefix)} is not a name. Use up to 40 ASCII letters, digits and "
            "single underscores, starting with a letter."
        )
    return prefix.rstrip("_")


def counts_text(counts: Iterable[int]) -> str:
    """Counts as --segments takes them: 2..5,8."""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(counts), lambda p: p[1] - p[0]))
    return ",".join(str(run[0]) if len(run) == 1 else f"{run[0]}..{run[-1]}" for run in runs)


def command(tables: Sequence[Table], options: str) -> str:
    from pwlgen.distributions.totals.total import Sum

    first, distribution = tables[0], tables[0].distribution
    segments = counts_text(table.segments for table in tables)
    if len(first.peers) > 1:
        return "pwlgen.export in Python, for one of the items that share these probabilities"
    words = [f"pwlgen export --format {options} --segments {segments} --digits {first.digits}"]
    if first.problem.function != COMPLEMENTARY:
        words.append(f"--function {first.function}")
    if isinstance(distribution, Sum) and not first.peers:
        if len(distribution.parts) > 1:
            return f"pwlgen.export in Python, for a pwlgen.Sum and {segments} segments"
        ((distribution, periods),) = distribution.parts.items()
        words.append(f"--periods {periods}")
    if first.range != WHOLE_LINE:
        words.append(f"--range={'..'.join(first.range)}")
    if first.relative:
        words.append("--relative")
    if first.given:
        words.append(f"--probabilities {first.given}")
    if first.peers:
        words.append("--items FILE --shared")
    elif isinstance(distribution, Empirical):
        words.append("--data FILE")
    elif distribution != Normal():
        words.append(f"--dist {distribution.name}")
        for key, value in distribution.parameters.items():
            option = f"--{key} " if key in ("mean", "sd") else f"--param {key}="
            words.append(option + as_short_text(value))
    return " ".join(words)


def kind_of_bounds(table: Table) -> str:
    if table.partition != "optimal":
        return f"Piecewise linear bounds, with {table.partition} probabilities,"
    if table.relative:
        return "Piecewise linear bounds, the lower one minimax,"
    return "Minimax piecewise linear bounds"


def short_name(distribution: Distribution, room: int = 100) -> str:
    return text if len(text := str(distribution)) <= room else distribution.name


def shown_ends(table: Table) -> list[str]:
    """The range in numbers. A quantile is rounded inward, to six digits of the law's spread."""
    texts = list(table.range)
    for side, (x, inward) in enumerate(zip(table.ends, (ROUND_CEILING, ROUND_FLOOR), strict=True)):
        if texts[side].endswith("%"):
            digits = 6 + max(0, x.adjusted() - table.distribution.scale.adjusted())
            rounded = context(digits, inward).plus(x)
            texts[side] = as_short_text(rounded) if x.is_finite() else WHOLE_LINE[side]
    return texts


def scope(
    tables: Sequence[Table], subject: str = "The error and the gap are", *, many: bool = False
) -> str:
    """Where the error holds and of which kind it is, unless it is absolute on the whole line."""
    if (table := tables[0]).range == WHOLE_LINE:
        return ""
    quantile = "each item's {} quantile" if many else "the {} quantile ({})"
    low, high = (
        quantile.format(end, number) if end.endswith("%") else end
        for end, number in zip(table.range, shown_ends(table), strict=True)
    )
    kind = "relative to the function" if table.relative else "absolute"
    certain = table.relative and any(t.distribution.atom_count == 1 for t in tables)
    return (
        f"{subject} {kind}, for x from {low} to {high}. The bounds hold for every x."
        + " Where demand is certain, the gap is absolute." * certain
    )


def preamble(
    tables: Sequence[Table],
    options: str,
    usage: str,
    marker: str,
    min_slope: float | None = None,
    origin: str | None = None,
) -> str:
    """A comment that says what a file holds, how to make it again, and how to use it.

    A file indexed by item has an `origin`: the arguments that asked for it, or "" in Python.
    """
    if min_slope is not None:
        options += f" --min-slope {min_slope!r}"
    if min_slope:
        usage = f"{FLATTENED}\n\n{usage}"
    first, function = tables[0], tables[0].problem.function
    if origin is None:
        law, made = f"~ {first.distribution}", command(tables, options)
    else:
        law, made = "is an item's demand", "pwlgen.export in Python"
        if origin:
            made = f"pwlgen export {origin} --digits {first.digits} --format {options}"
    reach = "Each is the maximum of its lines, and lies within the gap of the function"
    where = scope(tables, many=origin is not None)
    text = (
        f"{kind_of_bounds(first)} of the {function.title}\n"
        f"{function.formula}, where X {law}.\n"
        + "\n".join([f"{reach}\nfor x in its range.", *wrap(where, 76)] if where else [f"{reach}."])
        + "\nMethod: Rossi, Tarim, Prestwich and Hnich, arXiv:1307.1708. Generated by:\n\n"
        f"  {made}\n\n{usage}"
    )
    return "".join(f"{marker} {line}".rstrip() + "\n" for line in text.splitlines())


def modelling_hint(table: Table, *, scalable: bool = True) -> str:
    scaling = (
        "\nFor another normal, write y >= slope * (x - mean) + intercept * sd."
        if scalable and table.distribution == Normal()
        else ""
    )
    if scaling and table.range != WHOLE_LINE:
        scaling += "\nThat moves each end of the range to mean + end * sd."
    return (
        f"This bounds {table.problem.function.formula} only where the model pushes y down.\n"
        f"Use the upper {'slopes and ' * table.relative}intercepts for the upper bound.{scaling}"
    )


def wrapped_list(items: Iterable[str], indent: int) -> str:
    lines, width = [""], 79 - indent
    for item in items:
        if lines[-1] and len(lines[-1]) + len(item) >= width:
            lines.append("")
        lines[-1] += f"{item}, "
    return "\n".join(" " * indent + line.rstrip() for line in lines)
