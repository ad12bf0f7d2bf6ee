"""Fast Downward reads our output.sas, and we read its."""

import subprocess

import pytest

from benchmarks.planners import fast_downward
from benchmarks.val import val_cost
from tests.helpers import DATA, bundled, needs_peers, needs_val, run

pytestmark = [needs_peers, needs_val]
CASES = ["derived-recursive-and-negated", "conditional-effects-read-old-state", "negative-goal"]
CASES += ["costs-zero-and-function-valued", "goal-true-in-init"]
TASKS = [bundled("hanoi", 4), bundled("logistics", 3), bundled("rings", 5)]
TASKS += [(DATA / "cases" / x / "domain.pddl", DATA / "cases" / x / "problem.pddl") for x in CASES]


def downward(folder, *args):
    subprocess.run([*fast_downward(), *args], cwd=folder, check=True, capture_output=True)


@pytest.mark.parametrize("task", TASKS, ids=lambda task: task[0].parent.name)
@pytest.mark.slow
def test_both_directions(task, tmp_path):
    assert run(tmp_path, *task, module="translate").returncode == 0
    downward(tmp_path, "--alias", "lama-first", "output.sas")
    assert val_cost(*task, tmp_path / "sas_plan") is not None

    downward(tmp_path, "--translate", *task)
    assert run(tmp_path, "output.sas", "ours").returncode == 0
    assert val_cost(*task, tmp_path / "ours") is not None
