"""Proved piecewise linear bounds of the first-order loss function.

The names in `__all__` are the public interface; the modules behind them are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pwlgen.api.showing import export, plot
from pwlgen.api.solving import solve
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.continuous.beta import Beta
from pwlgen.distributions.continuous.chi_squared import ChiSquared
from pwlgen.distributions.continuous.exponential import Exponential
from pwlgen.distributions.continuous.gamma import Gamma
from pwlgen.distributions.continuous.logistic import Logistic
from pwlgen.distributions.continuous.lognormal import Lognormal
from pwlgen.distributions.continuous.normal import Normal
from pwlgen.distributions.continuous.student_t import StudentT
from pwlgen.distributions.continuous.truncated_normal import TruncatedNormal
from pwlgen.distributions.continuous.uniform import Uniform
from pwlgen.distributions.counts.binomial import Binomial
from pwlgen.distributions.counts.geometric import Geometric
from pwlgen.distributions.counts.hypergeometric import Hypergeometric
from pwlgen.distributions.counts.negative_binomial import NegativeBinomial
from pwlgen.distributions.counts.poisson import Poisson
from pwlgen.errors import InputError, PwlgenError, PwlgenWarning, SolverError
from pwlgen.hooks import watch
from pwlgen.table.result import Table

if TYPE_CHECKING:
    from pwlgen.api.catalogue import solve_many
    from pwlgen.api.demand import read_items, read_sample
    from pwlgen.api.showing import arrays
    from pwlgen.api.tangents import tangent
    from pwlgen.api.values import complementary_loss, evaluate, loss
    from pwlgen.api.verifying import load, verify
    from pwlgen.distributions.forecasts.quantiles import Quantiles
    from pwlgen.distributions.samples.empirical import Empirical
    from pwlgen.distributions.totals.on_grid import OnGrid
    from pwlgen.distributions.totals.total import Sum
    from pwlgen.table.report import Report
else:
    # These bring in the readers and verify, which a short command has no use for.
    _MODULES = {
        "Empirical": "distributions.samples.empirical",
        "OnGrid": "distributions.totals.on_grid",
        "Quantiles": "distributions.forecasts.quantiles",
        "Report": "table.report",
        "Sum": "distributions.totals.total",
        "arrays": "api.showing",
        "complementary_loss": "api.values",
        "evaluate": "api.values",
        "load": "api.verifying",
        "loss": "api.values",
        "read_items": "api.demand",
        "read_sample": "api.demand",
        "solve_many": "api.catalogue",
        "tangent": "api.tangents",
        "verify": "api.verifying",
    }

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'pwlgen' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"pwlgen.{_MODULES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Beta",
    "Binomial",
    "ChiSquared",
    "Distribution",
    "Empirical",
    "Exponential",
    "Gamma",
    "Geometric",
    "Hypergeometric",
    "InputError",
    "Logistic",
    "Lognormal",
    "NegativeBinomial",
    "Normal",
    "OnGrid",
    "Poisson",
    "PwlgenError",
    "PwlgenWarning",
    "Quantiles",
    "Report",
    "SolverError",
    "StudentT",
    "Sum",
    "Table",
    "TruncatedNormal",
    "Uniform",
    "arrays",
    "complementary_loss",
    "evaluate",
    "export",
    "load",
    "loss",
    "plot",
    "read_items",
    "read_sample",
    "solve",
    "solve_many",
    "tangent",
    "verify",
    "watch",
]
