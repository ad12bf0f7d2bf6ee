"""Random walks with the simulator, judged by VAL, and the time of a check.

python -m benchmarks.workbench LIST.txt
"""

import argparse
import statistics
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path
from random import Random

from benchmarks.generate import DOMAINS
from benchmarks.tables import Task, print_table, read_suite
from benchmarks.val import ValCannotRead, val_cost
from planner import Simulator, Step, check_task

WALK = 200  # steps, after which a walk starts again


def walk(simulator: Simulator, random: Random, length: int = WALK) -> list[Step]:
    """It ends early in a state that allows no step."""
    state, steps = simulator.initial, list[Step]()
    while len(steps) < length and (choices := simulator.applicable(state)):
        steps.append(random.choice(choices))
        state = simulator.apply(state, steps[-1])
    return steps


def val_accepts(domain: Path, simulator: Simulator, steps: list[Step], folder: Path) -> bool:
    """As a plan for the atoms that the simulator says are true after them."""
    atoms = simulator.apply(simulator.initial, steps).atoms - simulator.initial.atoms
    goal = " ".join(f"({' '.join(atom)})" for atom in sorted(atoms))
    text = simulator.problem(simulator.initial).text
    (folder / "walk.pddl").write_text(f"{text[: text.index('(:goal')]}(:goal (and {goal})))")
    (folder / "walk.plan").write_text("".join(f"{step}\n" for step in steps))
    return val_cost(domain, folder / "walk.pddl", folder / "walk.plan") is not None


def measure(task: Task, seconds: float) -> tuple[int, str]:
    """Steps a second, each with a call of `applicable` and one of `apply`; and VAL's verdict."""
    simulator, random = Simulator(task.domain, task.problem), Random(0)
    simulator.applicable(simulator.initial)
    walks, start = [], time.process_time()
    while time.process_time() < start + seconds:
        walks.append(walk(simulator, random))
    speed = round(sum(map(len, walks)) / (time.process_time() - start))
    with tempfile.TemporaryDirectory() as folder:
        try:
            verdicts = [val_accepts(task.domain, simulator, one, Path(folder)) for one in walks[:3]]
        except ValCannotRead:
            return speed, "cannot read the task"
    return speed, "accepts" if all(verdicts) else "REJECTS"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path, help="the first task of each domain is used")
    parser.add_argument("--seconds", type=float, default=1, help="for each task")
    args = parser.parse_args()
    tasks = {task.problem.parent: task for task in read_suite(args.suite)[::-1]}.values()
    results = {task.name: measure(task, args.seconds) for task in tasks}
    print_table(
        ["task", "steps a second", "VAL"], sorted([name, *results[name]] for name in results)
    )
    print(f"Median: {statistics.median(speed for speed, _ in results.values()):.0f} steps a second")
    for name in ("gripper/p4", "hanoi/p4", "logistics/p3", "shuttle/p10"):
        files = DOMAINS / name.partition("/")[0] / "domain.pddl", DOMAINS / f"{name}.pddl"
        times = timeit.repeat(partial(check_task, *files), number=1, repeat=50)
        print(f"check_task on {name}: {1000 * statistics.median(times):.1f} ms")


if __name__ == "__main__":
    main()
