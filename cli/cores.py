"""How many cores this process can keep busy."""

import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def core_count(root: Path = Path("/")) -> int:
    """The cores that it may run on, or its CPU quota rounded up, if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    try:
        quotas = [math.ceil(quota) for group in _cgroups(root) if (quota := _quota(group))]
    except (OSError, ValueError):  # not Linux, or its files are hidden
        return cores
    return min([cores, *quotas])


def _cgroups(root: Path) -> Iterator[Path]:
    """The folders of this process's cgroups, and of those above them, whose quotas bind it too."""
    own = {}
    for line in _lines(root / "proc/self/cgroup"):
        _, controllers, path = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in _lines(root / "proc/self/mountinfo"):
        _, _, _, mounted, mount_point, *_, kind, _, options = line.split(" ")
        is_for_cpu = kind == "cgroup2" or "cpu" in options.split(",")
        # A container may have only its own part of the hierarchy mounted.
        if kind in own and is_for_cpu and own[kind].is_relative_to(mounted):
            below = own[kind].relative_to(mounted)
            yield from (root / mount_point.lstrip("/") / group for group in (below, *below.parents))


def _lines(file: Path) -> list[str]:
    return [os.fsdecode(line) for line in file.read_bytes().splitlines()]


def _quota(group: Path) -> float | None:
    """In cores."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # version 2, and version 1
        if (group / names[0]).exists():
            quota, period = " ".join((group / name).read_text() for name in names).split()
            return None if quota in ("max", "-1") else int(quota) / int(period)
    return None
