"""Runs Kairos or LPG in the peers' environment, and leaves its plan in sas_plan.

usage: timed_peers.py kairos|kairos-anytime|lpg DOMAIN PROBLEM
"""

import re
import subprocess
import sys
import sysconfig
from pathlib import Path

KAIROS = str(Path(sysconfig.get_path("scripts"), "kairos"))
LPG = str(Path(sysconfig.get_path("purelib"), "up_lpg", "lpg"))
ANYTIME_SECONDS = "18"  # It must end by itself within the benchmark's 20.


def command(peer: str, domain: str, problem: str) -> list[str]:
    if peer == "lpg":
        return [LPG, "-o", domain, "-f", problem, "-n", "1", "-seed", "1", "-out", "found"]
    words = [KAIROS, domain, problem, "--threads", "1", "--memory", "3500", "--output", "found"]
    if peer == "kairos-anytime":
        return [*words, "--anytime", "--timeout", ANYTIME_SECONDS]
    return [*words, "--no-anytime", "--timeout", "3600"]


def main(peer: str, domain: str, problem: str) -> int:
    subprocess.run(command(peer, domain, problem), capture_output=True)
    written = [path for path in Path().glob("found*") if path.suffix != ".SOL"]
    if not written:
        return 12
    text = max(written, key=lambda path: (len(path.name), path.name)).read_text().lower()
    if "no solution" in text:
        return 12
    steps = re.findall(r"^(?:[\d.]+: *)?\(.*?\)(?: *\[[\d.]+\])?", text, re.MULTILINE)
    Path("sas_plan").write_text("".join(f"{step}\n" for step in steps))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
