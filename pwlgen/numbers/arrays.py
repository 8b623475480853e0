"""One function for a number, a list, or an array with its labels."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import Any

from pwlgen.errors import InputError


def elementwise(function: Callable[[list[Any]], Sequence[Any]], x: Any) -> Any:
    """Apply a function from lists to lists to whatever holds a user's numbers.

    A number gives a number, and a list gives a list. An array, a Series or a frame gives one of
    its own kind, of floats.
    """
    if hasattr(x, "__array__"):
        import numpy

        values = numpy.asarray(x)
        if values.ndim == 0:
            return function([x])[0]
        results = numpy.array(function(list(values.flat)), float).reshape(values.shape)
        if isinstance(x, numpy.ndarray) or hasattr(x, "dims"):
            # Zeros of the caller's own type carry a mask, or xarray's labels.
            return (x != x) * 0.0 + results
        return _labelled_as(x, results)
    if isinstance(x, Mapping | Set):
        raise InputError("Give x as a number, a list or an array.")
    if isinstance(x, Iterable) and not isinstance(x, str | bytes):
        return list(function(list(x)))
    return function([x])[0]


def _labelled_as(x: Any, results: Any) -> Any:
    """A pandas or polars object is built anew, since those backed by Arrow refuse arithmetic."""
    if hasattr(x, "iloc"):
        labels = {"name": x.name} if results.ndim == 1 else {"columns": x.columns}
        return type(x)(results, index=x.index, **labels)
    if hasattr(x, "alias"):
        return type(x)(x.name, results)
    if hasattr(x, "with_columns"):
        return type(x)(results, schema=x.columns, orient="row")
    return results
