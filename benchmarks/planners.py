"""The planners under comparison. The peers are GPL programs in an environment of their own."""

import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.processes import ROOT, measure
from benchmarks.val import judge
from planner import InputError, Plan

PEERS = Path(os.environ.get("MPH_PEERS", ROOT / ".peers"))
PEER_PYTHON = str(PEERS / "bin" / "python")
ALIASES = ("lama-first", "lama", "seq-opt-lmcut")
MODES = {"mph-anytime": "--anytime", "mph-optimal": "--optimal", "mph-2-jobs": "--jobs=2"}
PLANNERS: tuple[str, ...] = (
    "mph",
    "mph:mph",
    "mph:search",
    "mph:exact",
    *MODES,
    *ALIASES,
    "tyr",
    "pyperplan",
)
# With the tolerance that VAL needs for their plans. All others get its default.
TIMED_PEERS = {"kairos": 0.001, "kairos-anytime": 0.001, "lpg": 0.0001}
PLANNERS += ("enhsp:sat-hmrphj", "enhsp:sat-hadd", "enhsp:opt-hrmax", *TIMED_PEERS)
OPTIMAL = ("mph-optimal", "seq-opt-lmcut")


class Record(NamedTuple):
    task: str
    planner: str
    outcome: str  # solved, invalid, unsolvable or failed
    seconds: float
    megabytes: float
    length: int = 0
    cost: float = 0
    engine: str = ""
    validator: str = ""


def fast_downward() -> list[str]:
    found = list(PEERS.glob("lib/*/site-packages/up_fast_downward/downward/fast-downward.py"))
    if not found:
        raise SystemExit(f"Fast Downward is not in {PEERS}; run 'make peers'")
    return [PEER_PYTHON, str(found[0])]


def command(planner: str) -> list[str]:
    """`mph:E` is MPH with `--engine E`."""
    if planner in ALIASES:
        return [*fast_downward(), "--alias", planner]
    if planner in MODES:
        return [sys.executable, "-m", "planner", MODES[planner]]
    if planner == "tyr":
        return [PEER_PYTHON, "-P", str(ROOT / "benchmarks" / "tyr.py")]
    if planner.startswith("enhsp:"):
        return [PEER_PYTHON, "-P", str(ROOT / "benchmarks" / "enhsp.py"), planner.partition(":")[2]]
    if planner in TIMED_PEERS:
        return [PEER_PYTHON, "-P", str(ROOT / "benchmarks" / "timed_peers.py"), planner]
    if planner == "pyperplan":
        return [PEER_PYTHON, "-m", "pyperplan", "--heuristic", "hff", "--search", "gbf"]
    engine = planner.partition(":")[2]
    return [sys.executable, "-m", "planner", *(["--engine", engine] if engine else [])]


def run_planner(
    planner: str,
    task: str,
    domain: Path,
    problem: Path,
    seconds: float,
    flags: tuple[str, ...] = (),
) -> Record:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # A copy, because pyperplan writes its plan beside the problem.
        copy = shutil.copyfile(problem, folder / "problem.pddl")
        run = measure([*command(planner), *flags, str(domain), str(copy)], folder, seconds)
        outcome = "unsolvable" if run.code in (10, 11) else "failed"
        record = Record(task, planner, outcome, round(run.seconds, 3), round(run.megabytes))
        # An anytime planner's last whole plan counts, though the planner was stopped.
        numbered = [x for x in folder.glob("sas_plan.*") if "; cost =" in x.read_text()]
        if numbered:
            return judged(record, domain, problem, max(numbered, key=lambda x: int(x.suffix[1:])))
        for plan_name in ("sas_plan", "macros.sas_plan", "problem.pddl.soln"):
            if run.code == 0 and (folder / plan_name).exists():
                return judged(record, domain, problem, folder / plan_name)
        return record


def judged(record: Record, domain: Path, problem: Path, path: Path) -> Record:
    try:
        plan = Plan.read(path)
    except InputError:
        return record._replace(outcome="invalid")
    cost, validator = judge(domain, problem, path, plan, TIMED_PEERS.get(record.planner))
    record = record._replace(length=plan.length, engine=plan.engine, validator=validator)
    return record._replace(outcome="invalid" if cost is None else "solved", cost=cost or 0)
