import os

import pytest

from translate.support.processors import processors

VERSION_1 = {"cpu,cpuacct/box/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("group", "files", "expected"),
    [
        ("0::/", {"cpu.max": "250000 100000\n"}, 3),
        ("0::/", {"cpu.max": "max 100000\n"}, 64),
        ("0::/pod/box", {"pod/cpu.max": "200000 100000", "pod/box/cpu.max": "800000 100000"}, 2),
        ("0::/", {"cpu.max": "9000000 100000"}, 64),
        ("2:cpu,cpuacct:/box", VERSION_1 | {"cpu,cpuacct/box/cpu.cfs_quota_us": "50000\n"}, 1),
        ("2:cpu,cpuacct:/box", VERSION_1 | {"cpu,cpuacct/box/cpu.cfs_quota_us": "-1\n"}, 64),
        ("nonsense", {}, 64),
    ],
)
def test_a_quota_limits_the_processors(group, files, expected, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": group}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert processors(tmp_path) == expected
