"""Runs ENHSP in the peers' environment, and writes its plan to sas_plan. It needs Java 17.

usage: enhsp.py CONFIGURATION DOMAIN PROBLEM
"""

import re
import subprocess
import sys
import sysconfig
from pathlib import Path

LOG = "enhsp.log"
# Java reserves more address space than the limit allows, unless it is told not to.
JAVA = (
    "java -Xmx2g -XX:+UseSerialGC -XX:CompressedClassSpaceSize=64m -XX:ReservedCodeCacheSize=128m"
)


def main(configuration: str, domain: str, problem: str) -> int:
    jar = Path(sysconfig.get_path("purelib"), "up_enhsp", "ENHSP", "enhsp.jar")
    words = [
        *JAVA.split(),
        "-jar",
        str(jar),
        "-o",
        domain,
        "-f",
        problem,
        "-planner",
        configuration,
    ]
    with open(LOG, "w") as file:
        subprocess.run(words, stdout=file, stderr=subprocess.DEVNULL)
    log = Path(LOG).read_text(errors="replace")
    if "Problem Solved" not in log:
        return 12
    Path("sas_plan").write_text("".join(re.findall(r"^[\d.E]+: (\(.*\)\n)", log, re.MULTILINE)))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
