"""One more lower line, where a model's solution turned out to be."""

from pwlgen.api.solving import FunctionName, distribution_of
from pwlgen.distributions.base import Distribution
from pwlgen.limits import SAFE_SLOPE
from pwlgen.numbers.decimals import Numeric, to_decimal
from pwlgen.problem import function_named
from pwlgen.proof.evaluate import tangent_line
from pwlgen.table.lines import checked_min_slope


def tangent(
    x: Numeric,
    *,
    distribution: Distribution | None = None,
    function: FunctionName = "complementary",
    min_slope: Numeric = SAFE_SLOPE,
) -> tuple[float, float]:
    """Return the slope and the intercept of a line that touches the function at x.

    The line is proved to lie below the function everywhere, as floats and as they are printed. So
    `y >= slope * x + intercept` may be added to a model that has a table's lower bound, also from a
    solver's callback. Adding the tangent at each solution raises its optimum to the true one.

    Args:
        x: The point.
        distribution: The demand X. The default is the standard normal.
        function: "complementary", the default, for the leftover E[max(x - X, 0)], or "loss" for the
            shortage E[max(X - x, 0)].
        min_slope: A tangent that is flatter than this becomes the line y = 0, since solvers
            mishandle tiny slopes. The default is 1e-8.

    Raises:
        InputError: If an argument cannot be used.

    >>> import pwlgen
    >>> pwlgen.tangent(4, distribution=pwlgen.Empirical([0, 2, 6, 10]), function="loss")
    (-0.5, 4.0)
    """
    # A solver may return a denormal for zero, and the tangent at any point is a lower line.
    if isinstance(x, float) and abs(x) < 1e-300:
        x = 0
    return tangent_line(
        distribution_of(distribution),
        function_named(function),
        to_decimal(x, "x"),
        checked_min_slope(min_slope),
    )
