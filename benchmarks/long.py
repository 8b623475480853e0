"""The long runs of docs/performance.md, and a comparison with release 1.1.0."""

import datetime
import random
import subprocess
from pathlib import Path

from headline import catalogue
from measure import (
    HEADER,
    HERE,
    WITH_GMPY,
    Rows,
    best,
    in_process,
    once,
    print_tables,
    pwlgen,
    python,
    ratio,
    script,
)

RELEASE = "0708576"
COMPARED = [
    "normal:1%:50",
    "gamma:1%:20",
    "Poisson:1%:50",
    "history:1%:50",
    "mixed:11:400",
    "gamma:shared 1%:12",
    "Poisson:shared 1%:12",
]


def order_lines() -> Rows:
    yield HEADER
    generator, start, lines = random.Random(1), datetime.datetime(2024, 1, 1), 5_000_000
    with open("orders.csv", "w") as file:
        file.write("InvoiceNo,StockCode,Quantity,InvoiceDate,UnitPrice\n")
        for line in range(lines):
            when = start + datetime.timedelta(seconds=line * 730 * 86_400 // lines)
            sku, quantity = generator.randrange(5000), generator.randint(1, 24)
            file.write(f"{500_000 + line // 8},K{sku},{quantity},{when},{1 + sku % 90}.95\n")
    options = "by='StockCode', columns='Quantity', per='day'"
    read = f"import pwlgen; pwlgen.read_items('orders.csv', {options})"
    runs = best(python(read), script("rivals.py sum_by_day"), repeats=1)
    yield ratio("5 million order lines by SKU and day / the same sums with `csv`", *runs)


def growth() -> Rows:
    yield "problem", "solve", "verify"
    problems = {
        **{f"{n:,} segments at 30 digits": f"-s {n} -d 30" for n in (1001, 10_001, 100_001)},
        "11 segments at 3,000 digits": "-s 11 -d 3000",
        "20,000 items": f"--items {catalogue(20_000)}",
    }
    for name, options in problems.items():
        yield name, once(pwlgen(f"solve {options} -o t.json")), once(pwlgen("verify t.json"))
    command = pwlgen("solve -s 11 -d 3000 -o t.json")
    yield "3,000 digits with the `fast` extra", once(command, WITH_GMPY), ""


def against_folf() -> Rows:
    yield "segments", "folf's time / pwlgen's", "folf's error / the optimum"
    for segments in (5, 11, 17, 21):
        runs = (once(script(f"rivals.py {name} {segments}")) for name in ("folf", "own"))
        (slow, reached), (fast, optimum) = (map(float, run.output.split()) for run in runs)
        yield segments, f"{slow / fast:.0f}", f"{reached / optimum:.3f}"


def against_release() -> Rows:
    """The cases are those of in_process.py. This needs a git checkout."""
    yield "case", "the release's time / this one's", "this one"
    archive = subprocess.check_output(["git", "archive", RELEASE, "pwlgen"], cwd=HERE.parent)
    Path("release").mkdir()
    subprocess.run(["tar", "-x", "-C", "release"], input=archive, check=True)
    for case in COMPARED:
        rounds = [
            [in_process([case], 1, path)[case] for path in ("release", "")]
            for _ in range(1 if "shared" in case else 5)
        ]
        old, new = map(min, zip(*rounds, strict=True))
        yield case, f"{old / new:.1f}", f"{new:.2f} s"
    for kind in ("gamma", "negative binomial"):
        shared, alone = in_process([f"{kind}:shared:26", f"{kind}:cycles:26"], 2).values()
        yield f"{kind}:shared:26, over its own unshared", f"{shared / alone:.1f}", f"{shared:.2f} s"


if __name__ == "__main__":
    print_tables(order_lines, growth, against_folf, against_release)
