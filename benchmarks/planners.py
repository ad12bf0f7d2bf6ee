"""The planners under comparison. The peers are GPL programs in an environment of their own."""

import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.processes import ROOT, measure
from benchmarks.val import val_cost
from planner import InputError, InvalidPlan, Plan, validate_plan

PEERS = Path(os.environ.get("MPH_PEERS", ROOT / ".peers"))
PEER_PYTHON = str(PEERS / "bin" / "python")
VAL_MAX_STEPS = 9_000  # its parser's stack overflows soon after
PLANNERS = ("mph", "mph:mph", "mph:search", "mph:exact", "lama-first", "pyperplan")


class Record(NamedTuple):
    task: str
    planner: str
    outcome: str  # solved, invalid, unsolvable or failed
    seconds: float
    megabytes: float
    length: int
    cost: float
    engine: str


def fast_downward() -> list[str]:
    found = list(PEERS.glob("lib/*/site-packages/up_fast_downward/downward/fast-downward.py"))
    if not found:
        raise SystemExit(f"Fast Downward is not in {PEERS}; run 'make peers'")
    return [PEER_PYTHON, str(found[0])]


def command(planner: str) -> list[str]:
    """`mph:E` is MPH with `--engine E`."""
    if planner == "lama-first":
        return [*fast_downward(), "--alias", "lama-first"]
    if planner == "pyperplan":
        return [PEER_PYTHON, "-m", "pyperplan", "--heuristic", "hff", "--search", "gbf"]
    engine = planner.partition(":")[2]
    return [sys.executable, "-m", "planner", *(["--engine", engine] if engine else [])]


def run_planner(planner: str, task: str, domain: Path, problem: Path, seconds: float) -> Record:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # A copy, because pyperplan writes its plan beside the problem.
        copy = shutil.copyfile(problem, folder / "problem.pddl")
        run = measure([*command(planner), str(domain), str(copy)], folder, seconds)
        outcome = "unsolvable" if run.code in (10, 11) else "failed"
        record = Record(task, planner, outcome, round(run.seconds, 3), round(run.megabytes), 0, 0, "")
        for plan_name in ("sas_plan", "macros.sas_plan", "problem.pddl.soln"):
            if run.code == 0 and (folder / plan_name).exists():
                return _judged(record, domain, problem, folder / plan_name)
        return record


def _judged(record: Record, domain: Path, problem: Path, path: Path) -> Record:
    """By VAL, unless the plan is too long for it."""
    try:
        plan = Plan.read(path)
        if plan.length > VAL_MAX_STEPS:
            cost: float | None = float(validate_plan(domain, problem, plan))
        else:
            cost = val_cost(domain, problem, path)
    except (InputError, InvalidPlan):
        cost = None
    if cost is None:
        return record._replace(outcome="invalid")
    return record._replace(outcome="solved", length=plan.length, cost=cost, engine=plan.engine)
