"""Solves seeded ordinary requests, and lists each one that fails or is slow.

Run as: soak.py [COUNT [FIRST_SEED]]. A request depends on its seed alone, so `soak.py 1 SEED`
repeats one. The exit code is 1 if any is listed.
"""

import math
import multiprocessing
import os
import random
import sys
import time
import warnings
from statistics import NormalDist

# Most users have no gmpy2.
os.environ["MPMATH_NOGMPY"] = "1"

import pwlgen

SLOW_SECONDS = 2


def log_uniform(choose, low, high):
    """Return a number of a few digits, whose order of magnitude is evenly spread."""
    value = math.exp(choose.uniform(math.log(low), math.log(high)))
    return float(f"{value:.{choose.randint(2, 5)}g}")


def continuous(choose):
    mean, cv = log_uniform(choose, 0.5, 5000), log_uniform(choose, 0.05, 2)
    sd = float(f"{mean * cv:.4g}")
    return choose.choice(
        [
            pwlgen.Normal(mean=mean, sd=sd),
            pwlgen.Gamma(mean=mean, sd=sd),
            pwlgen.Gamma(mean=mean, cv=cv),
            pwlgen.Lognormal(mean=mean, sd=sd),
            pwlgen.TruncatedNormal(mu=mean, sigma=sd, low=0),
            pwlgen.Logistic(mean=mean, sd=sd),
            pwlgen.Uniform(mean=mean, sd=sd),
            pwlgen.Exponential(mean=mean),
            pwlgen.ChiSquared(df=choose.randint(1, 60)),
            pwlgen.StudentT(df=choose.randint(3, 30), location=mean, scale=sd),
            pwlgen.Beta(a=log_uniform(choose, 1, 8), b=log_uniform(choose, 1, 8), low=0, high=mean),
        ]
    )


def count(choose):
    mean, population = log_uniform(choose, 0.02, 1000), choose.randint(20, 400)
    sd = float(f"{math.sqrt(mean * log_uniform(choose, 1.2, 15)):.4g}")
    successes, draws = choose.randint(2, population // 2), choose.randint(2, population // 2)
    return choose.choice(
        [
            pwlgen.Poisson(mean=mean),
            pwlgen.Poisson(mean=mean),
            pwlgen.NegativeBinomial(mean=mean, sd=sd),
            pwlgen.NegativeBinomial(mean=mean, sd=sd),
            pwlgen.Binomial(n=choose.randint(1, 300), p=choose.randint(1, 99) / 100),
            pwlgen.Geometric(p=log_uniform(choose, 0.02, 0.9)),
            pwlgen.Hypergeometric(population=population, successes=successes, draws=draws),
        ]
    )


def history(choose, periods, selling=1.0):
    """Return so many periods of sales, of which only the share `selling` have any."""
    mean, shape = log_uniform(choose, 1, 300), log_uniform(choose, 0.7, 20)
    places, pack = choose.choice([(0, 1)] * 6 + [(0, 6), (1, 1)])
    sales = [round(choose.gammavariate(shape, mean / shape), places) * pack for _ in range(periods)]
    return pwlgen.Empirical([sold if choose.random() < selling else 0 for sold in sales])


def short_history(choose):
    return history(choose, choose.randint(2, 26))


def long_history(choose):
    return history(choose, choose.choice([52, 104, 156, 365, 730]))


def intermittent_history(choose):
    return history(choose, choose.choice([12, 26, 52, 104, 365]), choose.uniform(0.02, 0.5))


def total(choose):
    """Return a lead time's demand, from like periods or from unlike ones."""
    period = choose.choice([short_history, short_history, long_history, intermittent_history])
    if choose.random() < 0.8:
        return pwlgen.Sum([period(choose)] * choose.randint(2, 8))
    slow_mover = pwlgen.Poisson(mean=log_uniform(choose, 0.1, 30))
    return pwlgen.Sum([period(choose), slow_mover] * choose.randint(1, 3))


def forecast(choose):
    """Return 2 to 99 quantiles. Those in whole numbers are often tied."""
    size = choose.choice([2, 3, 3, 5, 9, 9, 19, 99, 99, choose.randint(2, 99)])
    levels = [round(k / (size + 1), 3) for k in range(1, size + 1)]
    median, sigma = log_uniform(choose, 0.5, 500), choose.uniform(0.1, 1)
    skewed, places = choose.random() < 0.7, choose.choice([0, 0, 1, 3])
    scores = sorted(NormalDist().inv_cdf(level) + choose.gauss(0, 0.02) for level in levels)
    values = [median * (math.exp(sigma * z) if skewed else max(1 + sigma * z, 0)) for z in scores]
    return pwlgen.Quantiles(
        {level: round(value, places) for level, value in zip(levels, values, strict=True)},
        tails=choose.choice(["normal", "normal", "exponential"]),
        low=choose.choice([None, 0]),
    )


def grid(choose):
    """Return a demand on a grid, or a total of a few periods of it."""
    mean, cv = log_uniform(choose, 2, 500), log_uniform(choose, 0.1, 0.8)
    family = choose.choice([pwlgen.Gamma, pwlgen.Lognormal])(mean=mean, cv=cv)
    demand = choose.choice([family, forecast(choose)])
    step = choose.choice(["auto", float(f"{(demand.sd or 1) / choose.randint(2, 20):.1g}")])
    return pwlgen.Sum([pwlgen.OnGrid(demand, step)] * choose.randint(1, 6))


KINDS = {
    continuous: 3,
    count: 3,
    short_history: 2,
    long_history: 2,
    intermittent_history: 2,
    total: 4,
    forecast: 3,
    grid: 1,
}


def request(seed):
    """Return the arguments of `pwlgen.solve` for a seed."""
    choose = random.Random(seed)
    (kind,) = choose.choices(list(KINDS), list(KINDS.values()))
    demand = kind(choose)
    spread, error = demand.sd or 1, choose.choice(["absolute", "ranged", "relative", "relative"])
    arguments = {"distribution": demand, "function": choose.choice(["loss", "complementary"])}
    if error == "ranged":
        low, high = (f"{demand.mean + z * spread:.6g}" for z in (-0.5, choose.uniform(1, 3)))
        arguments["range"] = choose.choice(["50%..99.9%", "1%..99%", "..95%", f"{low}..{high}"])
    elif error == "relative":
        arguments["relative"] = True
        arguments["range"] = choose.choice([None, None, None, "0.1%..99.9%", "5%..99%"])
    if choose.random() < 0.5:
        arguments["segments"] = choose.choice([11, 11, choose.randint(3, 30)])
    elif error == "relative":
        arguments["max_error"] = choose.choice(["5%", "2%", "1%", "1%", "1%", "0.5%"])
    else:
        arguments["max_error"] = f"{spread * log_uniform(choose, 0.001, 0.05):.2g}"
    return arguments


def outcome(seed):
    """Return the seed, the seconds of CPU that its request took, and its error, if any."""
    warnings.simplefilter("ignore", pwlgen.PwlgenWarning)
    start, fault = time.process_time(), ""
    try:
        pwlgen.solve(**request(seed))
    except Exception as error:
        fault = f"{type(error).__name__}: {error}"
    return seed, time.process_time() - start, fault


def main(requests=100_000, first_seed=0):
    listed, times = 0, []
    with multiprocessing.Pool() as pool:
        seeds = range(first_seed, first_seed + requests)
        for seed, seconds, fault in pool.imap_unordered(outcome, seeds, 50):
            times.append(seconds)
            if fault or seconds > SLOW_SECONDS:
                listed += 1
                print(f"Seed {seed} took {seconds:.1f} s. {fault}", flush=True)
    print(
        f"{listed:,} of {requests:,} requests failed or took over {SLOW_SECONDS} s. The mean was "
        f"{1000 * sum(times) / requests:.0f} ms, and the longest {max(times):.2f} s."
    )
    return listed


if __name__ == "__main__":
    sys.exit(1 if main(*map(int, sys.argv[1:])) else 0)
