"""Writes a family's domain.pddl and problem.pddl, and prints the optimal length."""

import argparse
from pathlib import Path

from benchmarks.families import FAMILIES

parser = argparse.ArgumentParser("python -m benchmarks.families", description=__doc__)
parser.add_argument("family", choices=FAMILIES)
parser.add_argument("size", type=int)
parser.add_argument("folder", type=Path)
parser.add_argument("--seed", type=int, default=0)
args = parser.parse_args()
if args.size < 2:
    parser.error("the size must be at least 2")
task = FAMILIES[args.family](args.size, args.seed)
task.write(args.folder)
print(task.optimum)
