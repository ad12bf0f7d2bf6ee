"""Generated `--search` configurations, beside Fast Downward's answer. TASKS=1000 runs more."""

import os
import re
import subprocess
from random import Random

import pytest

from benchmarks.planners import PEERS
from planner import InputError
from planner.cli.arguments import parse
from tests.helpers import needs_peers
from tests.runs import result_for
from translate import Operator, SASTask, write_sas
from translate.cli.codes import code_for

BATCH = 40
# Each way has its steps' costs. The greedy choice, the shortest and the cheapest all differ.
WAYS = {"a": [30], "b": [6, 6], "c": [4, 3, 3], "d": [1] * 9}
OPERATORS = [
    Operator(
        f"{way}{i}",
        {"at": f"{way}{i}" if i else "start"},
        {"at": f"{way}{i + 1}" if i + 1 < len(costs) else "goal"},
        cost,
    )
    for way, costs in WAYS.items()
    for i, cost in enumerate(costs)
]
PLACES = list(dict.fromkeys(x["at"] for op in OPERATORS for x in (op.pre, op.post)))
TASK = SASTask.build({"at": PLACES}, {"at": "start"}, {"at": "goal"}, OPERATORS)


def evaluator(random, depth=2):
    if not depth or random.random() < 0.5:
        leaves = "blind() lmcut() hmax() g() g() const(0) const(3) ff() goalcount() cpdbs()"
        return random.choice(leaves.split())
    one, two = evaluator(random, depth - 1), evaluator(random, depth - 1)
    forms = [f"sum([{one},{two}])", f"max([{one},{two}])", f"let(x,{one},sum([x,g()]))"]
    return random.choice([*forms, f"weight({one},{random.choice('012')})", f"weight({one})"])


def search(random, outer=True):
    one, two, w = evaluator(random), evaluator(random), random.choice("0113")
    lists = [f"single({one})", f"tiebreaking([{one},{two}])", f"alt([single({one}),single({two})])"]
    bound = random.choice(["", "", ",bound=9", ",bound=10", ",bound=13", ",bound=infinity"])
    cost_type = random.choice(["", "", "", ",cost_type=one", ",cost_type=plusone"])
    slip = random.choice([""] * 12 + [",bond=5", ",verbosity=loud", ",max_time=soon", ",3"])
    forms = [
        f"astar({one}",
        f"astar(eval={one}",
        f"eager({random.choice(lists)},true",
        f"eager_greedy([{one}]",
        f"eager_wastar([{one}],w={w}",
        f"eager_wastar([{one}],[],true,0,{w}",
        f"lazy_greedy([{one},{two}]",
        f"lazy_wastar([{one}],w={w}",
    ]
    if outer and random.random() < 0.2:
        return f"iterated([{search(random, False)},{search(random, False)}]{bound})"
    if random.random() < 0.15:
        return f"astar({one},blind(),null(),normal,{random.choice(['9', '10'])})"
    return f"{random.choice(forms)}{cost_type}{bound}{slip * bool(cost_type or bound)})"


def downward(folder, configuration):
    """Its exit code, and the cost and length of its first plan."""
    (binary,) = PEERS.glob("lib/*/site-packages/up_fast_downward/downward/builds/*/bin/downward")
    with open(folder / "task.sas") as task:
        done = subprocess.run(
            [binary, "--search", configuration],
            stdin=task,
            cwd=folder,
            capture_output=True,
            text=True,
        )
    found = re.search(r"Plan length: (\d+).*\n.*Plan cost: (\d+)", done.stdout)
    return done.returncode, found and (int(found[2]), int(found[1]))


@needs_peers
@pytest.mark.parametrize("first", range(0, int(os.environ.get("TASKS", 240)), BATCH))
@pytest.mark.slow
def test_what_it_accepts_is_understood_and_what_it_refuses_is_refused(first, tmp_path):
    write_sas(TASK, tmp_path / "task.sas")
    for seed in range(first, first + BATCH):
        configuration = search(Random(seed))
        code, theirs = downward(tmp_path, configuration)
        try:
            (request,) = parse(["task.sas", "--search", configuration]).requests
        except InputError as error:
            assert code_for(error) == 33 == code, configuration
            continue
        assert code != 33, configuration
        options, plan = request.options, result_for(TASK, **request.options._asdict()).plan
        assert (plan is None) == (not options.admits(9)) == (theirs is None), configuration
        if theirs and options.optimal:
            assert options.value(plan.cost, plan.length) <= options.value(*theirs), configuration
        assert not theirs or options.admits(theirs[0]), configuration
