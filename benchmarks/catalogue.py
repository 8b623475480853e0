"""Whole catalogues through the commands, beside release 1.2.0. This needs a git checkout.

The two take turns, and must write the same bytes. CPU time includes that of helper processes.
"""

import filecmp
import os
import random
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from headline import catalogue
from measure import ENVIRONMENT, HERE, Rows, once, print_tables, python

RELEASE = "acec636"
OLD, NEW = "release-1.2.0", "present"
"""Each writes into the folder of its name. The first also holds its code."""

COMMAND = """
import os, sys
from pwlgen.cli import main
if main(sys.argv[1:], standalone_mode=False):
    sys.exit(1)
times = os.times()
print(times.user + times.system, times.children_user + times.children_system)
"""


class Cost(NamedTuple):
    cpu: float
    in_helpers: float
    wall: float
    megabytes: float


def unpacked_release() -> str:
    """Return the folder that holds the release's code, which is made the first time."""
    if not Path(OLD).exists():
        Path(OLD).mkdir()
        archive = subprocess.check_output(["git", "archive", RELEASE, "pwlgen"], cwd=HERE.parent)
        subprocess.run(["tar", "-x", "-C", OLD], input=archive, check=True)
    return os.path.abspath(OLD)


def cost(version: str, line: str) -> Cost:
    """Run a command line, in which @ stands for the version's folder."""
    environment = {**ENVIRONMENT, "PYTHONPATH": os.path.abspath(version)}
    run = once([*python(COMMAND), *line.replace("@", version).split()], environment)
    own, helpers = map(float, run.output.splitlines()[-1].split())
    return Cost(own + helpers, helpers, run.seconds, run.megabytes)


def both(line: str, repeats: int = 3) -> tuple[Cost, Cost]:
    """Return the least cost of a command line in the release, and then in the present code."""
    old, new = zip(*((cost(OLD, line), cost(NEW, line)) for _ in range(repeats)), strict=True)
    _, writes, name = line.partition("-o @/")
    if writes and not filecmp.cmp(Path(OLD, name), Path(NEW, name), shallow=False):
        sys.exit(f"The bytes differ: {line}")
    return min(old), min(new)


def three_commands(name: str, options: str) -> Rows:
    solving = both(f"export {options} --function loss -o @/t.json")
    verifying = both("verify @/t.json")
    exporting = both("export @/t.json --format lines -o @/lines.csv")
    old, new = (sum(each[i].cpu for each in (solving, verifying, exporting)) for i in (0, 1))
    faster = f"{new:.0f} s, {old / new:.2f} times faster"
    yield f"{name}: export, verify and write the lines", f"{old:.0f} s", faster
    for what, costs in (("`verify`", verifying), ("`export FILE`", exporting)):
        yield f"{what} / solving", *(f"{costs[i].cpu / solving[i].cpu:.2f}" for i in (0, 1))


def memory() -> Rows:
    for what, line in (
        ("20,000 items to JSON", f"export --items {catalogue(20_000)} -o @/t.json"),
        ("`verify` of that file", "verify @/t.json"),
    ):
        costs = both(line, repeats=2)
        yield what, *(f"{each.megabytes:.0f} MB, {each.cpu:.0f} s" for each in costs)


def totals_on_grids() -> Rows:
    generator, rows = random.Random(1), ["item,dist,mean,cv,lead"]
    for number in range(200):
        mean, cv = generator.uniform(5, 100), generator.uniform(0.2, 0.6)
        family = ("gamma", "lognormal")[number % 2]
        rows.append(f"A{number},{family},{mean:.2f},{cv:.2f},{generator.randint(2, 5)}")
    Path("grids.csv").write_text("\n".join(rows))

    def shown(each: Cost) -> str:
        share = each.in_helpers / each.cpu
        return f"{each.cpu:.1f} s, {share:.0%} of it in helpers; {each.wall:.1f} s by the clock"

    line = "export --items grids.csv --periods lead --step auto -o @/t.json"
    yield "200 totals with `--step auto`", *map(shown, both(line))
    yield "`verify` of that file", *map(shown, both("verify @/t.json"))


def catalogues() -> Rows:
    """All the rows. Seconds are of CPU, unless they are said to be by the clock."""
    yield "work", "release 1.2.0", "this one"
    unpacked_release()
    Path(NEW).mkdir()
    # This compiles the code of both, which belongs to no row.
    both(f"verify --items {catalogue(4)}", repeats=1)
    yield from three_commands("2,000 items of 11 segments", f"--items {catalogue(2000)}")
    yield from three_commands("400 items at 1%", f"--items {catalogue(400)} --max-error 1%")
    yield from totals_on_grids()
    yield from memory()


if __name__ == "__main__":
    print_tables(catalogues)
