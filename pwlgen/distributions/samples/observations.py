"""A caller's lists, mappings, Series and frames as exact values with whole counts."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal, DecimalException
from fractions import Fraction
from numbers import Number
from typing import Any, NamedTuple

from pwlgen import hooks
from pwlgen.distributions.samples import weights
from pwlgen.errors import InputError
from pwlgen.numbers.decimals import LARGEST, NUMBER, SMALLEST, to_decimal

MISSING_AS_PRINTED = ("nan", "none", "<na>", "nat", "--")
"""As Python, NumPy and pandas print them."""
VALUE_COUNTS = ("count", "proportion")
"""The names that pandas gives to the result of `value_counts`."""
DEMAND = re.compile(r"(?<![a-z])(?:demand|qty|quantity|units|sales|sold|value)(?![a-z])")
"""In the name of an index, as after `groupby("demand").size()`."""


class Tally(NamedTuple):
    """Values, each with a whole count."""

    values: list[Decimal]
    counts: list[int]
    observed: bool
    """Whether the counts were given as such, and were not scaled from probabilities."""


def _numbers(values: Iterable[Any], noun: str) -> list[Decimal]:
    numbers: list[Decimal] = []
    for value in values:
        try:
            numbers.append(to_decimal(value, ""))
        except InputError as error:
            where = f"The {noun} at position {len(numbers):,} (from 0)"
            if str(value).lower() in MISSING_AS_PRINTED:
                raise InputError(
                    f"{where} is {value}. Drop or fill the missing values, as with .dropna()."
                ) from None
            raise InputError(f"{where}{error}") from None
    return numbers


def _weight(given: Any) -> Any:
    """The far tail of a computed pmf is below the smallest number, and counts as zero."""
    if type(given) is int:
        return given
    if isinstance(given, Fraction):
        given = float(given)
    text = str(given).strip()
    with suppress(DecimalException):
        if NUMBER.fullmatch(text) and 0 < Decimal(text) < SMALLEST:
            return 0
    return given


def _weighted(values: list[Decimal], given: list[Any]) -> Tally:
    if all(type(count) is int for count in given) and 0 <= min(given) <= max(given) <= LARGEST:
        return Tally(values, given, observed=True)
    if all(type(share) in (int, Fraction) and share >= 0 for share in given) and sum(given) == 1:
        return Tally(values, weights.lowest_counts(given), observed=False)
    numbers = _numbers(map(_weight, given), "weight")
    least = min(numbers)
    if least < 0:
        raise InputError(
            f"The weight at position {numbers.index(least):,} (from 0) is negative. Correct it."
        )
    if weights.are_whole(numbers):
        return Tally(values, list(map(int, numbers)), observed=True)
    if not weights.add_up(numbers, weights.nearest_whole(numbers)):
        raise InputError(
            f"The probabilities add up to {weights.sum_text(numbers)}, not 1. Correct them, "
            "divide them by their sum, or give whole counts."
        )
    return Tally(values, weights.scaled_counts(numbers), observed=False)


def _only_column(frame: Any) -> Any:
    if hasattr(type(frame), "collect"):
        raise InputError("This frame is lazy. Give frame.collect().")
    # An Arrow table's `columns` are its data.
    names = frame.column_names if hasattr(type(frame), "column_names") else frame.columns
    if len(names) != 1:
        raise InputError(
            f"This frame has {len(names):,} columns. Give one, as in "
            "Empirical(frame['demand']) or Empirical(frame['demand'], frame['count'])."
        )
    return frame[names[0]]


def _could_be_value(label: Any) -> bool:
    """A number, perhaps as text or alone in a tuple, or a bin of numbers."""
    label = label[0] if isinstance(label, tuple) and len(label) == 1 else label
    if isinstance(label, str):
        return label.replace(".", "", 1).isdigit()
    return isinstance(label, Number) or hasattr(label, "mid") or str(label) == "<NA>"


def _is_tally(series: Any) -> bool:
    """Whether this is a pandas Series that holds the weights of its labels. Doubt is an error."""
    labels: Any = getattr(series, "index", None)
    if not hasattr(labels, "is_unique"):
        return False
    row_numbers = hasattr(labels, "step") and labels.name is None
    if row_numbers or not labels.is_unique or not all(map(_could_be_value, labels)):
        return False
    doubtful = str(series.name) in VALUE_COUNTS
    if not doubtful:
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


def _look_like_quantiles(given: Any) -> bool:
    """Whether a dict or a Series has levels for its labels, and values that rise with them."""
    if not hasattr(given, "items") or isinstance(given, Counter) or not 1 < len(given) <= 1000:
        return False
    try:
        pairs = sorted((float(level), float(value)) for level, value in given.items())
    except (TypeError, ValueError, OverflowError):
        return False
    levels, values = [level for level, _ in pairs], [value for _, value in pairs]
    rising = values == sorted(values) and values[0] < values[-1]
    return rising and levels[0] > 0 and levels[-1] < 1 and abs(sum(values) - 1) > 0.02


def tallied(values: Any, counts: Any) -> Tally:
    """Check the arguments of `Empirical`, and return each value with how often it counts."""
    if hasattr(type(values), "columns"):
        values = _only_column(values)
    if counts is not None or not _look_like_quantiles(values):
        return _tallied(values, counts)
    advice = "If these are levels with their quantiles, give them to pwlgen.Quantiles."
    try:
        result = _tallied(values, counts)
    except InputError as error:
        raise InputError(f"{error} {advice}") from None
    taken = "values with their counts" if isinstance(values, Mapping) else "a sample"
    hooks.warning(f"Empirical takes these for {taken}. {advice}", kind="quantiles as a sample")
    return result


def _tallied(values: Any, counts: Any) -> Tally:
    if counts is None and _is_tally(values):
        values, counts = values.index, values
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError("Give the observations as a list of numbers.")
    if counts is None and isinstance(values, Mapping):
        counts = values.values()
    numbers = _numbers(values, "observation")
    if counts is None or not numbers:
        return Tally(numbers, [1] * len(numbers), observed=True)
    if isinstance(counts, str | Mapping) or hasattr(type(counts), "columns"):
        raise InputError("Give the counts as a list of numbers, in the order of the values.")
    given = list(counts) if isinstance(counts, Iterable) else []
    if len(given) != len(numbers):
        raise InputError("A sample needs one count for each value.")
    return _weighted(numbers, given)
