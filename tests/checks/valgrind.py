"""Runs `each_attempt` under valgrind, and fails on any complaint that concerns a kernel."""

import os
import subprocess
import sys
import tempfile
from xml.etree import ElementTree

from tests.helpers import ROOT


def concerns_us(error):
    stacks = [list(stack) for stack in error.iter("stack")]
    # CPython 3.11 multiplies a new zero's unset digit by its size, 0, and valgrind takes the
    # result for undefined wherever it goes.
    if error.findtext("kind").startswith("Uninit"):
        if any("Long_New" in x.findtext("fn", "") for x in stacks[-1][:4]):
            return False
    return any(
        x.findtext("obj", "").startswith((str(ROOT / "planner"), str(ROOT / "translate")))
        for stack in stacks
        for x in stack[:3]
    )


with tempfile.NamedTemporaryFile() as log:
    flags = ["--track-origins=yes", "--show-leak-kinds=none", "--xml=yes", f"--xml-file={log.name}"]
    command = ["valgrind", *flags, sys.executable, "-m", "tests.checks.each_attempt"]
    subprocess.run(command, env=os.environ | {"PYTHONMALLOC": "malloc"}, check=True)
    errors = [x for x in ElementTree.parse(log.name).iter("error") if concerns_us(x)]
for error in errors:
    print(error.findtext("what"), *[x.findtext("fn") for x in error.find("stack")[:3]], sep="\n  ")
print(f"{len(errors)} error(s) in the kernels")
sys.exit(bool(errors))
