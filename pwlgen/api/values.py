"""The exact functions, and a table's bounds beside them, at points that the caller chooses.

Every value is enclosed in balls by `proof.evaluate`, and correctly rounded.
"""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import partial
from typing import Any, overload

from pwlgen import hooks
from pwlgen.api.solving import FunctionName, as_table_list, problem_of
from pwlgen.distributions.base import Distribution
from pwlgen.errors import InputError
from pwlgen.limits import checked_digits
from pwlgen.numbers.arrays import elementwise
from pwlgen.numbers.decimals import Numeric, to_decimal
from pwlgen.proof.evaluate import Evaluation, exact_values
from pwlgen.proof.evaluate import evaluate as evaluate_table
from pwlgen.table.result import Table


@overload
def evaluate(table: Table, points: Iterable[Numeric]) -> list[Evaluation]: ...
@overload
def evaluate(
    table: Mapping[Any, Table], points: Iterable[Numeric]
) -> dict[Any, list[Evaluation]]: ...
def evaluate(
    table: Table | Mapping[Any, Table], points: Iterable[Numeric]
) -> list[Evaluation] | dict[Any, list[Evaluation]]:
    """Return the function, both bounds and their errors at some points, as `pwlgen eval` does.

    Args:
        table: A table, or a dict of tables as from `solve_many`.
        points: A list of numbers.

    Returns:
        A list with a named tuple for each point, or a dict of such lists. The fields are Decimals
        of the table's digits: `x`, `exact`, `lower`, `upper`, `lower_error` and `upper_error`. The
        errors of a relative table are exact/lower - 1 and upper/exact - 1.

    Raises:
        InputError: If a point is not a number, or a list of several tables is given.
        SolverError: If a point is too far into a tail for its value to be written.

    >>> import pwlgen
    >>> (at_one,) = pwlgen.evaluate(pwlgen.solve(5, function="loss", digits=4), [1])
    >>> at_one.lower <= at_one.exact <= at_one.upper, at_one.exact
    (True, Decimal('0.08332'))
    """
    tables = as_table_list(table.values() if isinstance(table, Mapping) else table)
    if isinstance(points, str | bytes) or not isinstance(points, Iterable):
        raise InputError("Give the points as a list, such as [100, 110].")
    work = partial(evaluate_table, points=[to_decimal(x, "x") for x in points])
    if len(tables) > 1 and not isinstance(table, Mapping):
        raise InputError("Give one table to evaluate, or a dict of them.")
    found = hooks.each("Evaluating", work, tables)
    return dict(zip(table, found, strict=True)) if isinstance(table, Mapping) else found[0]


def _value(function: FunctionName, x: Any, distribution: object, digits: int) -> Any:
    problem, digits = problem_of(distribution, function), checked_digits(digits)
    return elementwise(
        lambda xs: exact_values(problem, [to_decimal(v, "x") for v in xs], digits), x
    )


@overload
def loss(x: Numeric, *, distribution: Distribution | None = None, digits: int = 17) -> Decimal: ...
@overload
def loss(
    x: Iterable[Any], *, distribution: Distribution | None = None, digits: int = 17
) -> Any: ...
def loss(x: Any, *, distribution: Distribution | None = None, digits: int = 17) -> Any:
    """Return the expected shortage E[max(X - x, 0)] of a stock x, correctly rounded.

    Args:
        x: A number, a list, a NumPy array, or a pandas or polars Series.
        distribution: The demand X. By default it is the standard normal.
        digits: The significant digits of the result, 17 by default.

    Returns:
        A Decimal for a number, and a list of them for a list. An array or a Series gives one of
        its own kind, of floats.

    Raises:
        InputError: If x is not a finite number, or another argument cannot be used.
        SolverError: If x is too far into a tail for the value to be written.

    >>> import pwlgen
    >>> pwlgen.loss(120, distribution=pwlgen.Normal(mean=100, sd=20), digits=6)
    Decimal('1.66631')
    >>> pwlgen.loss(10)
    Decimal('7.4745602545893280E-25')
    """
    return _value("loss", x, distribution, digits)


@overload
def complementary_loss(
    x: Numeric, *, distribution: Distribution | None = None, digits: int = 17
) -> Decimal: ...
@overload
def complementary_loss(
    x: Iterable[Any], *, distribution: Distribution | None = None, digits: int = 17
) -> Any: ...
def complementary_loss(
    x: Any, *, distribution: Distribution | None = None, digits: int = 17
) -> Any:
    """Return the expected leftover E[max(x - X, 0)] of a stock x, correctly rounded.

    It is `loss` plus x minus the mean.

    Args:
        x: A number, a list, a NumPy array, or a pandas or polars Series.
        distribution: The demand X. By default it is the standard normal.
        digits: The significant digits of the result, 17 by default.

    Returns:
        What `loss` does: a Decimal, a list of them, or an array or a Series of floats.

    Raises:
        InputError, SolverError: As `loss` does.

    >>> import pwlgen
    >>> pwlgen.complementary_loss(0, digits=6)
    Decimal('0.398942')
    """
    return _value("complementary", x, distribution, digits)
