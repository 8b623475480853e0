"""A bound as comparisons in a modelling library, made by that library's own operators."""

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


def comparisons(
    table: TableData, lines: list[FloatLine], bound: str, x: Any, y: Any, mean: Any, sd: Any
) -> list[Any]:
    """Return `y >= slope * x + intercept` for each line of one of a table's bounds.

    A `mean` or an `sd` that is not None moves a standard table. By the paper's Lemma 7,
    f(x) = sd * f0((x - mean) / sd), so each line is linear in x, mean and sd.
    """
    if isinstance(x, list | tuple) or isinstance(y, list | tuple):
        items = _item_by_item(x, y, mean, sd)
        return [each for item in items for each in comparisons(table, lines, bound, *item)]
    x, y = _operand(x, "x"), _operand(y, "y")
    if mean is None and sd is None:
        return [y >= slope * x + intercept for slope, intercept in lines]
    _require_standard(table)
    centred = x if mean is None else x - _vector_or_operand(mean, "mean", y)
    sd = 1.0 if sd is None else _vector_or_operand(sd, "sd", y)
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


def _is_vector(value: Any) -> bool:
    return isinstance(value, list | tuple) or bool(getattr(value, "shape", ()))


def _item_by_item(*operands: Any) -> Iterator[tuple[Any, ...]]:
    """The operands of each item. One that is no list or vector serves them all."""
    vectors = {i: list(value) for i, value in enumerate(operands) if _is_vector(value)}
    lengths = sorted({len(vector) for vector in vectors.values()})
    if len(lengths) > 1:
        raise InputError(
            f"The lists hold {lengths[0]:,} and {lengths[-1]:,} entries. Give x, y, mean and sd "
            "one entry for each item."
        )
    columns = (vectors.get(i, [value] * lengths[0]) for i, value in enumerate(operands))
    return zip(*columns, strict=True)


def _vector_or_operand(value: Any, name: str, y: Any) -> Any:
    """A list or a Series of numbers becomes the array that a library's vectors take."""
    if hasattr(value, "iloc") and hasattr(y, "dims"):
        # linopy matches a pandas Series to x by its labels.
        return value.astype(float)
    is_series = hasattr(value, "__array__") and hasattr(value, "to_list")
    if not (isinstance(value, list | tuple) or is_series):
        return _operand(value, name)
    if tuple(getattr(y, "shape", ()))[-1:] != (len(value),) and not isinstance(y, float):
        raise InputError(
            f"{name} holds {len(value):,} numbers, so x and y must be vectors of that length, or "
            "lists of as many variables."
        )
    import numpy

    return numpy.array([float(to_decimal(number, name)) for number in value])


def _operand(value: Any, name: str) -> Any:
    """Libraries know floats, and not Decimals."""
    if isinstance(value, Fraction):
        return float(value)
    return float(to_decimal(str(value), name)) if isinstance(value, Real | Decimal | str) else value


def _is_data(value: Any) -> bool:
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    return isinstance(value, float) or kind in ("f", "i", "u")


def _coefficient(intercept: float, bound: str) -> float:
    """Times a variable, an intercept is a coefficient too, so a tiny one moves outward."""
    if not 0 < abs(intercept) < SAFE_SLOPE:
        return intercept
    outward = SAFE_SLOPE if bound == "upper" else -SAFE_SLOPE
    return outward if outward * intercept > 0 else 0.0
