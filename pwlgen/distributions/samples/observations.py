"""A caller's lists, mappings, Series and frames as exact values with whole counts."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Number
from typing import Any

from pwlgen.distributions.samples import weights
from pwlgen.errors import InputError
from pwlgen.numbers.decimals import LARGEST, to_decimal

MISSING = ("nan", "none", "<na>", "nat", "--")
"""As Python, NumPy and pandas print them."""
VALUE_COUNTS = ("count", "proportion")
"""The names that pandas gives to the result of `value_counts`."""
DEMAND = re.compile(r"(?<![a-z])(?:demand|qty|quantity|units|sales|sold|value)(?![a-z])")
"""In the name of an index, as after `groupby("demand").size()`."""


def _numbers(values: Iterable[Any], noun: str) -> list[Decimal]:
    numbers: list[Decimal] = []
    for value in values:
        try:
            numbers.append(to_decimal(value, ""))
        except InputError as error:
            where = f"The {noun} at position {len(numbers):,} (from 0)"
            if str(value).lower() in MISSING:
                raise InputError(
                    f"{where} is {value}. Drop or fill the missing values, as with .dropna()."
                ) from None
            raise InputError(f"{where}{error}") from None
    return numbers


def _counts(given: list[Any]) -> list[int]:
    if all(type(count) is int for count in given) and 0 <= min(given) <= max(given) <= LARGEST:
        return given
    if all(type(share) in (int, Fraction) and share >= 0 for share in given) and sum(given) == 1:
        return weights.lowest_counts(given)
    numbers = _numbers((float(n) if isinstance(n, Fraction) else n for n in given), "weight")
    if (least := min(numbers)) < 0:
        raise InputError(
            f"The weight at position {numbers.index(least):,} (from 0) is negative. Correct it."
        )
    if weights.are_whole(numbers):
        return list(map(int, numbers))
    if not weights.add_up(numbers, weights.nearest_whole(numbers)):
        raise InputError(
            f"The probabilities add up to {weights.sum_text(numbers)}, not 1. Correct them, "
            "divide them by their sum, or give whole counts."
        )
    return weights.scaled_counts(numbers)


def _only_column(frame: Any) -> Any:
    if len(frame.columns) != 1:
        raise InputError(
            f"This frame has {len(frame.columns):,} columns. Give one, as in "
            "Empirical(frame['demand']) or Empirical(frame['demand'], frame['count'])."
        )
    return frame[frame.columns[0]]


def _could_be_value(label: Any) -> bool:
    """A number, perhaps as text or alone in a tuple, or a bin of numbers."""
    label = label[0] if isinstance(label, tuple) and len(label) == 1 else label
    if isinstance(label, str):
        return label.replace(".", "", 1).isdigit()
    return isinstance(label, Number) or hasattr(label, "mid") or str(label) == "<NA>"


def _is_tally(series: Any) -> bool:
    """Whether a Series holds the weights of its labels. Doubt is an error."""
    labels = series.index
    row_numbers = hasattr(labels, "step") and labels.name is None
    if row_numbers or not labels.is_unique or not all(map(_could_be_value, labels)):
        return False
    if not (doubtful := str(series.name) in VALUE_COUNTS):
        with suppress(TypeError):
            doubtful = series.min() >= 0 and series.max() < 1 and abs(series.sum() - 1) < 1e-9
    elif series.name == "proportion" or (labels.name and series.is_monotonic_decreasing):
        return True
    if (doubtful or DEMAND.search(str(labels.name).lower())) and len(labels):
        raise InputError(
            "This Series could hold observations, or the weights of its labels. Give "
            "series.to_list() for observations, or series.to_dict() for weights."
        )
    return False


def tallied(values: Any, counts: Any) -> tuple[list[Decimal], list[int]]:
    if hasattr(type(values), "columns"):
        values = _only_column(values)
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError("Give the observations as a list of numbers.")
    if counts is None and isinstance(values, Mapping):
        counts = values.values()
    elif counts is None and hasattr(labels := getattr(values, "index", None), "is_unique"):
        values, counts = (labels, values) if _is_tally(values) else (values, None)
    numbers = _numbers(values, "observation")
    if counts is None or not numbers:
        return numbers, [1] * len(numbers)
    if isinstance(counts, str | Mapping) or hasattr(type(counts), "columns"):
        raise InputError("Give the counts as a list of numbers, in the order of the values.")
    if not isinstance(counts, Iterable) or len(given := list(counts)) != len(numbers):
        raise InputError("A sample needs one count for each value.")
    return numbers, _counts(given)
