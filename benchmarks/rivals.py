"""What pwlgen is compared with. Run as: rivals.py NAME ARGUMENT..."""

import sys
import time


def folf(*counts: str) -> None:
    """Prints the seconds and the error of each table, the error recomputed from its partition."""
    from itertools import accumulate, pairwise
    from statistics import NormalDist

    from folf import JensenMinimaxPartitioner

    z = NormalDist()
    for segments in counts:
        start = time.perf_counter()
        result = JensenMinimaxPartitioner().compute(int(segments))
        seconds = time.perf_counter() - start
        inner = [(u, z.pdf(z.inv_cdf(u))) for u in accumulate(result.p[:-1])]
        errors = []
        for (u, left), (v, right) in pairwise([(0, 0), *inner, (1, 0)]):
            mean = (left - right) / (v - u)
            errors.append(z.pdf(mean) + mean * z.cdf(mean) - u * mean - left)
        print(seconds, max(errors))


def own(*counts: str) -> None:
    """The same for pwlgen's API, at 17 digits."""
    import pwlgen

    pwlgen.solve(2)
    for segments in counts:
        start = time.perf_counter()
        error = pwlgen.solve(int(segments)).error
        print(time.perf_counter() - start, error)


def sum_by_day() -> None:
    """Parses orders.csv, and adds up its quantities by SKU and day."""
    import csv
    from collections import defaultdict

    totals = defaultdict(int)
    with open("orders.csv", newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for row in rows:
            totals[row[1], row[3][:10]] += int(row[2])


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
