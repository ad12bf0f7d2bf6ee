"""Repairing a plan beside planning afresh, after a third of it and then three random steps."""

import argparse
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from random import Random
from statistics import fmean, geometric_mean
from typing import NamedTuple

from benchmarks.tables import Task, print_table, read_suite
from planner import Result, Simulator, Step, repair, solve

SLIPS, SLOW = 3, 0.2  # random steps, and the seconds from which times are compared
TRANSPORT = (
    "depot driverlog elevators gripper logistics00 logistics98 miconic/ rovers transport zeno"
)


class Trial(NamedTuple):
    is_exact: bool  # whether, with no random step, the repair was the rest of the plan
    kept: float
    kept_afresh: float
    length: float  # over that of a fresh plan
    seconds: float
    seconds_afresh: float


def timed(call: Callable[[], Result]) -> tuple[Result, float]:
    start = time.process_time()
    return call(), time.process_time() - start


def share_kept(old: list[Step], new: list[Step]) -> float:
    return (Counter(old) & Counter(new)).total() / len(old)


def trials(task: Task, seeds: int, limit: float) -> Iterator[Trial]:
    files = task.domain, task.problem
    plan, simulator = solve(*files, time_limit=limit).plan, Simulator(*files)
    if plan is None:
        return
    done, rest = plan[: plan.length // 3], plan[plan.length // 3 :]
    reached = simulator.apply(simulator.initial, done)
    is_exact = list(repair(*files, plan, state=reached).plan or ()) == rest
    for seed in range(seeds):
        state, random = reached, Random(seed)
        for _ in range(SLIPS):
            state = simulator.apply(state, random.choice(simulator.applicable(state)))
        fresh, afresh = timed(
            partial(solve, task.domain, simulator.problem(state), time_limit=limit)
        )
        mended, seconds = timed(partial(repair, *files, plan, state=state, time_limit=limit))
        if fresh.plan and mended.plan:
            kept, kept_afresh = (share_kept(rest, list(x)) for x in (mended.plan, fresh.plan))
            length = mended.plan.length / fresh.plan.length
            yield Trial(is_exact, kept, kept_afresh, length, seconds, afresh)
        elif fresh.plan:
            raise SystemExit(f"{task.name}: no repair for seed {seed}, though there is a plan")


def summary(some: list[Trial]) -> list[object]:
    slow = [each.seconds / each.seconds_afresh for each in some if each.seconds_afresh > SLOW]
    return [
        len(some),
        "yes" if all(each.is_exact for each in some) else "NO",
        f"{fmean(each.kept for each in some):.2f}",
        f"{fmean(each.kept_afresh for each in some):.2f}",
        f"{geometric_mean(each.length for each in some):.2f}",
        f"{geometric_mean(slow):.2f}, at most {max(slow):.2f} ({len(slow)})" if slow else "-",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--domains", nargs="+", default=TRANSPORT.split(), help="their beginnings")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=20)
    args = parser.parse_args()
    found: dict[str, list[Trial]] = defaultdict(list)
    for task in read_suite(args.suite):
        if task.name.startswith(tuple(args.domains)):
            found[str(Path(task.name).parent)] += trials(task, args.seeds, args.time_limit)
    found["all"] = [each for some in found.values() for each in some]
    header = ["domain", "trials", "exact rest", "kept", "kept afresh", "length", "time"]
    print_table(header, [[name, *summary(some)] for name, some in found.items() if some])


if __name__ == "__main__":
    main()
