"""The root of an increasing function of one variable."""

from collections.abc import Callable, Iterator

from pwlgen.errors import UndecidedError
from pwlgen.numbers.arithmetic import Number


class StalledError(UndecidedError):
    """A search ended without finding what it looked for."""

    def __init__(self) -> None:
        super().__init__("The iteration did not converge.")


def approach_root(
    function: Callable[[Number], tuple[Number, Number | None]],
    x: Number,
    stride: Number,
    low: Number | None = None,
    high: Number | None = None,
    steps: int = 300,
) -> Iterator[tuple[Number, Number]]:
    """Yield (x, value) ever closer to the root. The caller decides when to stop.

    `function` returns its value and its slope, or None to have a secant used. Newton steps are
    kept inside the bracket, and bisection takes over when they stop paying. Toward an open end a
    step is at most `stride`, which grows.
    """
    best, best_value, best_slope = x, 0 * stride, 0 * stride
    misses, bisected = 0, False
    for step in range(steps):
        value, slope = function(x)
        yield x, value
        low, high = (x, high) if value < 0 else (low, x)
        if not step:
            best, best_value, best_slope = x, value, 1 / stride if slope is None else slope
        else:
            misses = 0 if 2 * abs(value) <= abs(best_value) else misses + 1
            secant = (value - best_value) / (x - best)
            if abs(value) <= abs(best_value):
                best, best_value, best_slope = x, value, secant if slope is None else slope
            elif slope is None and not bisected:
                best_slope = secant
        newton = best - best_value / best_slope if best_slope > 0 and misses % 3 < 2 else None
        bisected = False
        if low is None or high is None:
            near, far = (x - stride, x) if low is None else (x, x + stride)
            if newton is not None and near < newton < far:
                x = newton
            else:
                x, stride = near if low is None else far, 4 * stride
        elif newton is not None and low < newton < high:
            x = newton
        else:
            x, bisected = (low + high) / 2, True
        if x in (low, high):
            return
