"""The kernel's files are laid out in a folder, as a host with 16 cores would show them."""

import os

import pytest

from cli.cores import core_count

DISK = "28 1 254:0 / / rw,relatime shared:1 - ext4 /dev/vda rw\n"
V2 = "36 28 0:32 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = """37 36 0:33 {0} /sys/fs/cgroup/cpu,cpuacct ro master:11 - cgroup cgroup rw,cpu,cpuacct
38 36 0:34 {0} /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset
39 36 0:35 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw
"""


def v1_quota(group, quota):
    return {f"cpu,cpuacct/{group}/cpu.cfs_quota_us": quota, f"cpu,cpuacct/{group}/cpu.cfs_period_us": 50000}


HOSTS = {
    "no quota": ("0::/", V2, {"cpu.max": "max 100000"}, 16),
    "a container": ("0::/", V2, {"cpu.max": "200000 100000"}, 2),
    "part of a core": ("0::/", V2, {"cpu.max": "10000 100000"}, 1),
    "more than there is": ("0::/", V2, {"cpu.max": "6400000 100000"}, 16),
    "a service in a slice": (
        "0::/app.slice/cutoff.service",
        V2,
        {"app.slice/cpu.max": "250000 100000", "app.slice/cutoff.service/cpu.max": "800000 100000"},
        3,
    ),
    "version 1, no quota": ("3:cpu,cpuacct:/\n0::/", V1.format("/"), v1_quota(".", -1), 16),
    "version 1, a container": (
        "4:cpuset:/docker/ab\n3:cpu,cpuacct:/docker/ab\n0::/",
        V1.format("/docker/ab"),
        v1_quota(".", 200000),
        4,
    ),
    "version 1, a service": (
        "3:cpu,cpuacct:/a/b\n2:cpuset:/\n0::/",
        V1.format("/"),
        v1_quota(".", -1) | v1_quota("a/b", 100000),
        2,
    ),
}


@pytest.fixture(autouse=True)
def sixteen_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)


@pytest.mark.parametrize(("groups", "mounts", "quotas", "cores"), HOSTS.values(), ids=HOSTS)
def test_the_tightest_quota_counts(tmp_path, groups, mounts, quotas, cores):
    files = {"proc/self/cgroup": groups, "proc/self/mountinfo": DISK + mounts.strip()}
    for name, content in (files | {f"sys/fs/cgroup/{name}": quota for name, quota in quotas.items()}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    assert core_count(tmp_path) == cores


def test_a_system_without_cgroups_has_all_its_cores(tmp_path):
    assert core_count(tmp_path) == 16
