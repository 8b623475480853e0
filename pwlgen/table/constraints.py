"""A bound as comparisons in a modelling library, made by that library's own operators."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

from pwlgen.errors import InputError
from pwlgen.limits import SAFE_SLOPE
from pwlgen.numbers.decimals import to_decimal
from pwlgen.table.data import TableData
from pwlgen.table.envelope import FloatLine


def comparisons(lines: Iterable[FloatLine], x: Any, y: Any) -> list[Any]:
    """Return `y >= slope * x + intercept` for each line."""
    x, y = _operand(x, "x"), _operand(y, "y")
    return [y >= slope * x + intercept for slope, intercept in lines]


def scaled_comparisons(
    table: TableData, lines: list[FloatLine], x: Any, y: Any, bound: str, mean: Any, sd: Any
) -> list[Any]:
    """Return the comparisons of a standard table, moved to another mean and sd.

    By the paper's Lemma 7, f(x) = sd * f0((x - mean) / sd), so each line is linear in x, mean and
    sd.
    """
    # Student's df is a shape that scaling leaves alone.
    parameters = {k: v for k, v in table.distribution.parameters.items() if k != "df"}
    if parameters != {"mean": 0, "sd": 1}:
        raise InputError(
            "mean and sd scale only a normal, logistic, uniform or student-t table made with "
            f"mean=0 and sd=1. This one is for {table.distribution}: leave them out, or solve the "
            "standard table."
        )
    x, y = _operand(x, "x"), _operand(y, "y")
    centred = x if mean is None else x - _operand(mean, "mean")
    sd = 1.0 if sd is None else _operand(sd, "sd")
    if not _is_data(sd):
        lines = [(slope, _coefficient(intercept, bound)) for slope, intercept in lines]
    elif (sd < 0) if isinstance(sd, float) else (sd < 0).any(axis=None):
        raise InputError("sd cannot be negative.")
    return [y >= slope * centred + intercept * sd for slope, intercept in lines]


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
