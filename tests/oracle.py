"""Loss functions from SciPy alone, in floats."""

import numpy as np
from scipy import integrate


class Law:
    def __init__(self, frozen=None, values=None):
        self.frozen = frozen
        if values is not None:
            self.atoms, counts = np.unique(np.array(values, float), return_counts=True)
            self.masses = counts / counts.sum()
        elif hasattr(frozen.dist, "pmf"):
            self.atoms = np.arange(
                frozen.support()[0], min(frozen.support()[1], frozen.isf(1e-15) * 3 + 30) + 1
            )
            self.masses = frozen.pmf(self.atoms)
        else:
            self.atoms = None

    def value(self, function, x):
        sign = 1 if function == "loss" else -1
        if self.atoms is not None:
            return np.maximum(sign * (self.atoms - x), 0) @ self.masses
        low, high = self.frozen.support()
        if (x - self.frozen.mean()) * sign < 0:
            other = "complementary" if function == "loss" else "loss"
            return self.value(other, x) - sign * (x - self.frozen.mean())
        tail, a, b = (self.frozen.sf, x, high) if sign > 0 else (self.frozen.cdf, low, x)
        return integrate.quad(tail, a, b, epsabs=0, epsrel=1e-11, limit=200)[0] if a < b else 0.0

    def quantile(self, u):
        if self.atoms is None:
            return self.frozen.ppf(u)
        return self.atoms[np.searchsorted(np.cumsum(self.masses), u - 1e-13)]


def assert_bounds(table, law, points=25):
    """The lines hold everywhere, the error is reached and never passed. Gives each region's."""
    low, high = map(float, table.ends)
    means = np.array(table.means, float)
    reach = max(means[-1] - means[0], 1)
    grid = np.linspace(max(low, means[0] - reach), min(high, means[-1] + reach), points)
    outside = [means[0] - 2 * reach, means[-1] + 2 * reach, *means]
    peaks = np.clip(means, low, high)
    errors = {}
    for x in {*grid, *outside, *peaks, *map(float, table.boundaries)}:
        exact = law.value(table.function, x)
        lower, upper = (max(s * x + c for s, c in table.lines(b)) for b in ("lower", "upper"))
        noise = 1e-9 * exact + 1e-14 * (1 + abs(x))
        assert lower - noise <= exact <= upper + noise, x
        # Next to the atom where it reaches zero, a fraction of the function is all rounding.
        if low <= x <= high and not (table.to_last_atom and exact < 1e-12):
            unit = lower if table.relative else 1
            errors[x] = (exact - lower) / unit
            assert upper - lower <= float(table.gap) * unit + noise, x
    assert np.isclose(max(errors.values()), float(table.error), rtol=1e-5, atol=1e-9)
    if table.partition == "optimal":
        assert np.allclose(
            [errors[x] for x in peaks if x in errors], float(table.error), rtol=1e-5, atol=1e-9
        )
    return [errors.get(x, 0) for x in peaks]
