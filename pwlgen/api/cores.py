"""How many processes can usefully run at once."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pwlgen.limits import MAX_JOBS


def usable_cores(root: Path = Path("/")) -> int:
    """Count the cores that this process may use, by its affinity and its container's quota.

    `root` is where /proc and /sys are found.
    """
    cores = os.cpu_count() or 1
    if sys.platform == "linux":
        cores = len(os.sched_getaffinity(0))
    return min(cores, MAX_JOBS, *_quotas(root))


def _quotas(root: Path) -> Iterator[int]:
    """Yield the quota, in cores, of each Linux control group that this process lies within."""
    try:
        memberships = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return
    for line in memberships:
        _, controllers, path = line.split(":", 2)
        if not controllers:
            mount, names = "sys/fs/cgroup", ["cpu.max"]
        elif "cpu" in controllers.split(","):
            mount, names = "sys/fs/cgroup/cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        else:
            continue
        group = Path(path.lstrip("/"))
        for folder in (group, *group.parents):
            # Without a quota the files are missing, or hold "max" in version 2 and -1 in version 1.
            with suppress(OSError, ValueError):
                text = " ".join((root / mount / folder / name).read_text() for name in names)
                quota, period = map(int, text.split())
                if quota > 0:
                    yield math.ceil(quota / period)
