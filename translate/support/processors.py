"""How many processors this process may use."""

import os
from contextlib import suppress
from math import ceil
from pathlib import Path


def processors(root: Path = Path("/")) -> int:
    """A container often sees all the machine's, and is throttled if it uses more than its quota."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = [quota for folder in _control_groups(root) if (quota := _quota(folder))]
    return min([visible or 1, *quotas])


def _control_groups(root: Path) -> list[Path]:
    """The folders of its own Linux control groups, and of all that contain them."""
    top, folders = root / "sys/fs/cgroup", []
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own = Path(name.lstrip("/"))
                folders += [top / controllers / group for group in (own, *own.parents)]
    return folders


def _quota(folder: Path) -> int | None:
    """In processors, rounded up. Version 2 has one file for it, and version 1 has two."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # Where there is none, it reads "max" or -1.
            quota, period = map(int, " ".join((folder / x).read_text() for x in names).split())
            if quota > 0 and period > 0:
                return ceil(quota / period)
    return None
