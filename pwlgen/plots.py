"""The pictures. This is the one module that needs matplotlib."""

import io
import warnings
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from pwlgen import hooks
from pwlgen.errors import InputError, quoted
from pwlgen.formats.naming import short_name
from pwlgen.numbers.decimals import SMALLEST, ZERO
from pwlgen.problem import WHOLE_LINE, Problem
from pwlgen.table.result import Table, caveats, short_error, true_range

LOWER, UPPER = "#0072b2", "#d55e00"
MOST_MARKED = 60
NO_GLYPH = "The font lacks some letters of a name. Set another as font.family in matplotlibrc."

# Without dates and versions, the same problem gives the same bytes.
METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}


Exact = Callable[[Problem, Sequence[Decimal]], list[Decimal]]
"""Gives the values of a problem's function."""


class Curves(NamedTuple):
    """The function and both bounds at some points, as NumPy arrays."""

    x: Any
    exact: Any
    lower: Any
    upper: Any


class Picture(Figure):
    """A Figure that is fit for a paper and for a notebook, whatever matplotlib's settings are."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        # Publishers reject matplotlib's usual Type 3 fonts. Type 42 is TrueType.
        with matplotlib.rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        # A notebook shows a plain Figure as text until pyplot has drawn one.
        return saved(self, "png")


def _check_width(width: float, place: float, what: str, fix: str) -> None:
    if width < 1e-11 * abs(place):
        raise InputError(f"The {what} is too narrow to draw so far from zero. {fix}.")


def _whole_span(table: Table) -> tuple[float, float]:
    first, last = float(table.means[0]), float(table.means[-1])
    error = 0 if table.relative or table.error == SMALLEST else float(table.error)
    margin = max(0.3 * (last - first), 8 * error) or max(abs(first) / 10, 1)
    _check_width(margin, first, "distribution", "Move its mean")
    low = table.distribution.standard_support[0]
    left = margin if low is None else min(margin, max((last - first) / 8, 3 * error) or margin)
    return first - left, last + margin


def _span(table: Table) -> tuple[float, float]:
    """The part of the range that has the breakpoints, and a little beyond its ends."""
    (left, right), (low, high) = _whole_span(table), map(float, table.ends)
    if table.range == WHOLE_LINE:
        return left, right
    width = right - left
    left, right = max(low, min(left, high - width)), min(high, max(right, low + width))
    margin = ((right - left) or width) / 12
    _check_width(margin, left, "range", "Widen it")
    return left - margin if left == low else left, right + margin if right == high else right


def _shade_outside(axes: Axes, table: Table, span: tuple[float, float]) -> list[Any]:
    if table.range == WHOLE_LINE:
        return []
    axes.set_xlim(span)
    sides = (span[0], float(table.ends[0])), (float(table.ends[1]), span[1])
    return [axes.axvspan(a, b, color="0.92", linewidth=0, zorder=0) for a, b in sides if a < b]


def _noise(curves: Curves) -> float:
    return 1e-14 * float(curves.exact.max())


def _errors(table: Table, curves: Curves) -> tuple[Any, Any]:
    _, exact, lower, upper = curves
    if not table.relative:
        if 0 < table.error < _noise(curves):
            hooks.note("The error is too small for a picture's floats. Use pwlgen eval to see it.")
        return exact - lower, upper - exact
    # Outside the range either can be infinite, and neither has a meaning where the function is
    # zero. Both leave a break in the curve.
    exact = np.where(exact > 0, exact, np.nan)
    with np.errstate(all="ignore"):
        return exact / lower - 1, upper / exact - 1


def _error_name(table: Table) -> str:
    return "relative error" if table.relative else "error"


def _curves(table: Table, span: tuple[float, float], values: Exact) -> Curves:
    corners = [float(value) for value in (*table.means, *table.boundaries)]
    if table.range != WHOLE_LINE:
        corners = [x for x in (*corners, *map(float, table.ends)) if span[0] <= x <= span[1]]
    x = np.union1d(np.linspace(*span, 401), corners if len(corners) < 4000 else [])
    points = [Decimal(repr(value)) for value in x.tolist()]
    exact = np.array(values(table.problem, points), dtype=float)
    return Curves(x, exact, table.lower(x), table.upper(x))


def _error_curves(axes: Axes, table: Table, curves: Curves) -> None:
    (below, above), sign = _errors(table, curves), "{} / {} - 1" if table.relative else "{} - {}"
    axes.plot(curves.x, below, color=LOWER, label=sign.format("function", "lower"))
    axes.plot(curves.x, above, "--", color=UPPER, label=sign.format("upper", "function"))
    axes.axhline(float(table.error), color="grey", linewidth=0.8, linestyle=":")
    gap = table.gap if table.problem.is_plain else table.error
    # At the scale of an exact table's gap, or a slow mover's, the curves are the noise of floats.
    if not table.relative and (gap < _noise(curves) or gap == SMALLEST):
        gap = ZERO
    axes.set(xlabel="x", ylabel=_error_name(table), ylim=(0, 1.35 * float(gap) or 1))
    _shade_outside(axes, table, (curves.x[0], curves.x[-1]))
    axes.legend(loc="upper center", ncols=2, frameon=False, borderaxespad=0)


def _bounds(figure: FigureBase, tables: Sequence[Table], values: Exact) -> None:
    (table,) = tables
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(3, 1.1))
    span = _span(table)
    curves = _curves(table, span, values)
    top.plot(
        curves.x, curves.exact, color="black", linewidth=1.2, label=table.problem.function.formula
    )
    top.plot(curves.x, curves.lower, color=LOWER, linewidth=1.2, label="lower bound (Jensen)")
    top.plot(curves.x, curves.upper, "--", color=UPPER, label="upper bound (Edmundson-Madansky)")
    if table.segments <= MOST_MARKED:
        breaks = np.array(table.means, dtype=float)
        breaks = breaks[(span[0] <= breaks) & (breaks <= span[1])]
        heights = np.interp(breaks, curves.x, curves.lower)
        top.plot(breaks, heights, "o", color=LOWER, markersize=4, label="breakpoints")
    for shade in _shade_outside(top, table, span)[:1]:
        shade.set_label("outside the range")
    inside = curves.exact[(float(table.ends[0]) <= curves.x) & (curves.x <= float(table.ends[1]))]
    if table.relative and inside.min() > 0:
        top.set(yscale="log", ylim=(inside.min() / 3, curves.upper.max() * 1.5))
    top.legend(frameon=table.range != WHOLE_LINE, edgecolor="white")
    _error_curves(bottom, table, curves)


def _error(figure: FigureBase, tables: Sequence[Table], values: Exact) -> None:
    axes = figure.subplots()
    lows, highs = zip(*map(_span, tables), strict=True)
    span = min(lows), max(highs)
    if len(tables) == 1:
        _error_curves(axes, tables[0], _curves(tables[0], span, values))
        return
    for table in tables:
        curves = _curves(table, span, values)
        axes.plot(curves.x, _errors(table, curves)[0], linewidth=1, label=str(table.segments))
    label = "function / lower bound - 1" if tables[0].relative else "function - lower bound"
    axes.set(xlabel="x", ylabel=label)
    if tables[0].range != WHOLE_LINE:
        _shade_outside(axes, tables[0], span)
        axes.set_ylim(0, 1.1 * max(float(table.error) for table in tables) or 1)
    axes.legend(title="segments", frameon=False)


def _convergence(figure: FigureBase, tables: Sequence[Table], values: Exact) -> None:
    axes = figure.subplots()
    counts, errors = [t.segments for t in tables], [float(t.error) for t in tables]
    axes.plot(counts, errors, "o-", color=LOWER, markersize=4)
    # An exact table has no error, which a logarithmic axis cannot show.
    axes.set(
        xlabel="segments",
        ylabel=_error_name(tables[0]),
        xscale="log",
        yscale="log" if all(errors) else "linear",
    )
    few = counts[-1] <= 20 * counts[0]
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 4, 5, 7) if few else (1, 2, 5)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.3)


KINDS = {"bounds": _bounds, "error": _error, "convergence": _convergence}


def _title(tables: Sequence[Table]) -> str:
    first = tables[0]
    lines = [] if first.item is None else [f"Item {quoted(first.item)}"]
    lines.append(f"{first.problem.function.formula}, X ~ {short_name(first.distribution, 58)}")
    if len(tables) == 1:
        lines.append(f"{first.segments} segments, {_error_name(first)} {short_error(first)}")
    terms = [] if first.range == WHOLE_LINE else [f"range {'..'.join(true_range(first))}"]
    if first.partition != "optimal":
        terms.append(f"{first.partition} probabilities")
    lines += (", ".join(words) for words in (terms, caveats(first.distribution)) if words)
    return "\n".join(lines)


def draw(kind: str, tables: Sequence[Table], values: Exact) -> Figure:
    """Return a figure of one of the KINDS, with a panel for each item."""
    items = list(dict.fromkeys(table.item for table in tables))
    rows, columns = (len(items) + 1) // 2, min(len(items), 2)
    figure = Picture(figsize=(7 * columns, 5 * rows), layout="constrained")
    panels = figure.subfigures(rows, columns, squeeze=False).flat if items[1:] else [figure]
    for item, panel in zip(items, panels, strict=False):
        own = [table for table in tables if table.item == item]
        KINDS[kind](panel, own, values)
        panel.suptitle(_title(own), parse_math=False, usetex=False)
    return figure


def saved(figure: Figure, image: str) -> bytes:
    """Return a figure as the bytes of a "png", "svg" or "pdf" file, the same on every run."""
    content = io.BytesIO()
    with (
        matplotlib.rc_context({"svg.hashsalt": "pwlgen"}),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.filterwarnings("always", "Glyph")
        figure.savefig(content, format=image, dpi=130, metadata=METADATA[image])
    for message in dict.fromkeys(
        NO_GLYPH if str(w.message).startswith("Glyph") else str(w.message) for w in caught
    ):
        hooks.note(message)
    return content.getvalue()
