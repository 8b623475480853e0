"""Our distributions beside their twins in SciPy."""

import math

from oracle import Law
from scipy import stats

import pwlgen

SAMPLE = [0, 0, 0, 1, 1, 2, 3, 3, 5, 8, 9, 13, 21, 22, 30, 34, 40, 55, 70, 100]
LAWS = [
    (pwlgen.Normal(mean=100, sd=20), Law(stats.norm(100, 20))),
    (pwlgen.Gamma(shape=2, scale=10), Law(stats.gamma(2, scale=10))),
    (pwlgen.Exponential(mean=4), Law(stats.expon(scale=4))),
    (pwlgen.Lognormal(mu=1, sigma="0.8"), Law(stats.lognorm(0.8, scale=math.e))),
    (pwlgen.Logistic(location=-2, scale=3), Law(stats.logistic(-2, 3))),
    (pwlgen.Uniform(low=2, high=9), Law(stats.uniform(2, 7))),
    (pwlgen.Poisson(mean=20), Law(stats.poisson(20))),
    (pwlgen.Poisson(mean="0.3"), Law(stats.poisson(0.3))),
    (pwlgen.Binomial(n=31, p="0.5"), Law(stats.binom(31, 0.5))),
    (pwlgen.NegativeBinomial(mean=12, sd=6), Law(stats.nbinom(6, 1 / 3))),
    (pwlgen.Empirical(SAMPLE), Law(values=SAMPLE)),
]


def proved(*arguments, **options):
    """A table that verify accepts with nothing to add."""
    table = pwlgen.solve(*arguments, **options)
    (report,) = pwlgen.verify(table).tables
    assert report.ok and not report.notes, report
    return table
