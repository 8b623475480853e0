"""Times the cases named as arguments within one process, and prints their seconds as JSON.

A case is KIND:MODE:COUNT, such as gamma:1%:40. It uses only what every release from 1.1.0 has,
but for the kind `quantiles` and the mode `tangent`.
"""

import json
import random
import sys
import time
from statistics import NormalDist

import pwlgen

DECILES = {k / 10: NormalDist().inv_cdf(k / 10) for k in range(1, 10)}
MIXED = ("normal", "gamma", "Poisson", "negative binomial")
FOR_ITEMS = {"11": {}, "1%": {"max_error": "1%"}}
FOR_CYCLES = {
    "cycles": {},
    "shared": {"shared": True},
    "shared 1%": {"shared": True, "max_error": "1%", "range": "..99.9%"},
}


def item(kind, generator):
    mean = round(generator.uniform(5, 100), 5)
    sd = round((mean + mean**2 / 6) ** 0.5, 3)
    if kind == "Poisson":
        return pwlgen.Poisson(mean=mean)
    if kind == "history":
        return pwlgen.Empirical([round(generator.gammavariate(4, mean / 4)) for _ in range(104)])
    if kind == "quantiles":
        return pwlgen.Quantiles({u: round(mean * 1.5**z, 2) for u, z in DECILES.items()})
    return getattr(pwlgen, kind.title().replace(" ", ""))(mean=mean, sd=sd)


def period(kind, generator):
    """Periods of one scale, so that every total has a closed form."""
    mean = round(generator.uniform(10, 60), 2)
    if kind == "gamma":
        return pwlgen.Gamma(shape=mean / 4, scale=4)
    if kind == "Poisson":
        return pwlgen.Poisson(mean=mean)
    return pwlgen.NegativeBinomial(n=mean / 4, p="0.2")


def seconds(case):
    kind, mode, count = case.split(":")
    # No distribution comes twice, so none is found in a cache that another case filled.
    generator = random.Random(case)
    kinds = [MIXED[i % 4] if kind == "mixed" else kind for i in range(int(count))]
    demands = [(period if mode in FOR_CYCLES else item)(each, generator) for each in kinds]
    points = [[d.mean * (0.8 + k / 10) for k in range(10)] for d in demands if mode == "tangent"]
    start = time.process_time()
    if mode == "tangent":
        for demand, xs in zip(demands, points, strict=True):
            for x in xs:
                pwlgen.tangent(x, distribution=demand, function="loss")
        return (time.process_time() - start) / 10
    if mode in FOR_CYCLES:
        pwlgen.solve_many(demands, function="loss", cycles=True, **FOR_CYCLES[mode])
    else:
        pwlgen.solve_many(demands, function="loss", **FOR_ITEMS[mode])
    return time.process_time() - start


# Imports and mpmath's constants are paid for once, and belong to no case.
pwlgen.solve_many([pwlgen.Gamma(mean=1, sd="0.77"), pwlgen.Poisson(mean=3)], max_error="9%")
print(json.dumps({case: seconds(case) for case in sys.argv[1:]}))
