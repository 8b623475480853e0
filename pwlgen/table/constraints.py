"""A bound as comparisons in a modelling library, made by that library's own operators.

Libraries broadcast vectors that do not match, and so build another model without a word. One rule
prevents that: every comparison has the shape and the labels of y, or the call is refused. Lists of
variables are taken one item at a time. No library is imported, so each is known by its attributes.
"""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

from pwlgen.errors import InputError
from pwlgen.limits import SAFE_SLOPE
from pwlgen.numbers.decimals import to_decimal
from pwlgen.table.data import TableData
from pwlgen.table.lines import FloatLine

Axes = list[tuple[Any, Any]]
"""The name and the pandas Index of each axis of a labelled vector. Either may be None."""


def comparisons(
    table: TableData, lines: list[FloatLine], bound: str, x: Any, y: Any, mean: Any, sd: Any
) -> list[Any]:
    """Return `y >= slope * x + intercept` for each line of one of a table's bounds.

    A `mean` or an `sd` that is not None moves a standard table. By the paper's Lemma 7,
    f(x) = sd * f0((x - mean) / sd), so each line is linear in x, mean and sd.
    """
    axes = _axes(y) or _axes(x)
    given = {"x": x, "y": y, "mean": mean, "sd": sd}
    if axes:
        given = {name: _by_label(value, name, axes) for name, value in given.items()}
    if _is_list(x) or _is_list(y):
        items = _item_by_item(*given.values())
        return [each for item in items for each in comparisons(table, lines, bound, *item)]
    given = {name: _operand(value, name, bool(axes)) for name, value in given.items()}
    _check_shapes(given, bool(axes))
    x, y, mean, sd = given.values()
    if mean is None and sd is None:
        return [y >= slope * x + intercept for slope, intercept in lines]
    _require_standard(table)
    centred, sd = x if mean is None else x - mean, 1.0 if sd is None else sd
    if not _is_data(sd):
        lines = [(slope, _coefficient(intercept, bound)) for slope, intercept in lines]
    elif (sd < 0) if isinstance(sd, float) else (sd < 0).any(axis=None):
        raise InputError("sd cannot be negative.")
    return [y >= slope * centred + intercept * sd for slope, intercept in lines]


def _require_standard(table: TableData) -> None:
    # Student's df is a shape that scaling leaves alone.
    parameters = {k: v for k, v in table.distribution.parameters.items() if k != "df"}
    if parameters != {"mean": 0, "sd": 1}:
        raise InputError(
            "mean and sd scale only a normal, logistic, uniform or student-t table made with "
            f"mean=0 and sd=1. This one is for {table.distribution}: leave them out, or solve the "
            "standard table."
        )


def _coefficient(intercept: float, bound: str) -> float:
    """Times a variable, an intercept is a coefficient too, so a tiny one moves outward."""
    if not 0 < abs(intercept) < SAFE_SLOPE:
        return intercept
    outward = SAFE_SLOPE if bound == "upper" else -SAFE_SLOPE
    return outward if outward * intercept > 0 else 0.0


def _is_data(value: Any) -> bool:
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    return isinstance(value, float) or kind in ("f", "i", "u")


def _operand(value: Any, name: str, labelled: bool) -> Any:
    """Libraries know floats and NumPy's arrays, and linopy also a Series. None knows Decimals."""
    if isinstance(value, Fraction):
        return float(value)
    if isinstance(value, Real | Decimal | str):
        return float(to_decimal(str(value), name))
    if labelled and hasattr(value, "iloc"):
        # This refuses a missing number, which linopy would take for zero.
        return value.map(lambda number: float(to_decimal(number, name))).astype(float)
    is_series = hasattr(value, "__array__") and hasattr(value, "to_list")
    if not (isinstance(value, list | tuple) or is_series):
        return value
    import numpy

    return numpy.array([float(to_decimal(number, name)) for number in value])


def _is_list(value: Any) -> bool:
    """An array or a Series of variables counts, since it would turn each comparison into True."""
    if type(value).__name__ in ("ndarray", "Series"):
        return bool(value.dtype == object)
    return isinstance(value, list | tuple)


def _item_by_item(*operands: Any) -> Iterator[tuple[Any, ...]]:
    """The operands of each item. One that is no list or vector serves them all."""
    vectors = {i: list(each) for i, each in enumerate(operands) if _is_list(each) or _shape(each)}
    lengths = sorted({len(vector) for vector in vectors.values()})
    if len(lengths) > 1:
        raise InputError(
            f"The lists hold {lengths[0]:,} and {lengths[-1]:,} entries. Give x, y, mean and sd "
            "one entry for each item."
        )
    columns = (vectors.get(i, [value] * lengths[0]) for i, value in enumerate(operands))
    return zip(*columns, strict=True)


def _check_shapes(operands: dict[str, Any], labelled: bool) -> None:
    """Refuse an operand that would spread the comparisons beyond the shape of y.

    A y that is one number serves any number of items, so the first vector then stands in for it.
    """
    shapes = {name: shape for name, value in operands.items() if (shape := _shape(value))}
    lead = next(iter(shapes), "y") if isinstance(operands["y"], float) else "y"
    whole = shapes.get(lead, ())
    for name, shape in shapes.items():
        # linopy pairs axes by their names or sizes, and the others as NumPy does, from the last.
        pairs = zip(reversed(shape), reversed(whole), strict=False)
        fits = set(shape) <= set(whole) if labelled else all(n in (1, m) for n, m in pairs)
        if len(shape) > len(whole) or not fits:
            raise InputError(
                f"{name} has the shape {shape}, and {lead} has {whole}. Give x, y, mean and sd "
                "one shape, with an entry for each item."
            )


def _shape(value: Any) -> tuple[int, ...]:
    if hasattr(value, "coord_sizes"):
        # The shape of a linopy expression counts its terms too.
        return tuple(value.coord_sizes.values())
    return tuple(getattr(value, "shape", ()))


def _axes(value: Any) -> Axes:
    """Only pandas, xarray and linopy have labels. linopy's own axes start with an underscore."""
    if hasattr(value, "iloc"):
        return [(index.name, index) for index in value.axes]
    names = [name for name in getattr(value, "dims", ()) if not str(name).startswith("_")]
    return [(name, value.indexes.get(name)) for name in names]


def _by_label(value: Any, name: str, axes: Axes) -> Any:
    """Return an operand's entries for the labels of `axes`, in their order, or refuse it."""
    for number, own in enumerate(_axes(value)):
        matches = [(axis, found) for axis in axes if (found := _places(own, axis)) is not None]
        if len(matches) != 1:
            raise InputError(
                f"{name} is indexed by {_shown(own)}, but y by {' and '.join(map(_shown, axes))}. "
                f"Give {name} the name of one of y's axes, and each of its labels once."
            )
        (_, labels), places = matches[0]
        if hasattr(value, "iloc"):
            value = value.take(places, axis=number).set_axis(labels, axis=number)
        elif places:
            value = value.isel({own[0]: places})
    return value


def _places(own: tuple[Any, Any], axis: tuple[Any, Any]) -> list[int] | None:
    """Return where each label of `axis` stands in an operand's `own` axis, if the two match."""
    (own_name, own_labels), (name, labels) = own, axis
    if own_name not in (None, name):
        return None
    if own_labels is None or labels is None:
        return [] if own_name == name else None
    in_order = list(range(len(labels)))
    if own_labels.equals(labels):
        return in_order
    if own_labels.is_unique and labels.isin(own_labels).all():
        return list(own_labels.get_indexer(labels))
    # An index of 0, 1, 2... without a name is no labels, and its Series counts as a list.
    return in_order if own_name is None and list(own_labels) == in_order else None


def _shown(axis: tuple[Any, Any]) -> str:
    name, labels = axis
    first = "" if labels is None else f" ({', '.join(map(repr, labels[:3]))}, ...)"
    return f"{'an unnamed index' if name is None else repr(name)}{first}"
