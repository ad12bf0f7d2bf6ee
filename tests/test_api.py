import pickle
import resource
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pddl
import pytest

import planner
from planner import Status
from tests.helpers import ENVIRONMENT, bundled, endless_task, texts

HANOI = bundled("hanoi", 3)


def test_paths_text_and_objects_give_one_plan():
    objects = pddl.parse_domain(HANOI[0]), pddl.parse_problem(HANOI[1])
    forms = [HANOI, map(str, HANOI), texts(*[path.read_text() for path in HANOI]), objects]
    plans = [list(map(str, planner.solve(*form).plan)) for form in forms]
    assert all(plan == plans[0] for plan in plans) and plans[0][0] == "(move d1 d2 p3)"


def test_a_huge_plan_is_a_lazy_sequence():
    plan = planner.solve(*bundled("hanoi", 30)).plan
    assert plan.length == plan.cost == 2**30 - 1
    assert str(plan[2**29 - 1]) == "(move d30 p1 p3)" and plan[-1].args[0] == "d1"


def test_bad_input_and_bad_options():
    with pytest.raises(planner.InputError, match="PDDLText") as caught:
        planner.solve(HANOI[0].read_text(), HANOI[1])
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    for options in ({"engine": "magic"}, {"width": -1}, {"time_limit": -1}):
        with pytest.raises(ValueError):
            planner.solve(*HANOI, **options)


def test_a_time_limit_leaves_the_process_alone(capfd):
    def settings():
        numbers = [signal.SIGINT, signal.SIGTERM, signal.SIGALRM, signal.SIGPROF, signal.SIGXCPU]
        limits = [resource.RLIMIT_AS, resource.RLIMIT_CPU]
        return [*map(signal.getsignal, numbers), *map(resource.getrlimit, limits)]

    before = settings()
    with ThreadPoolExecutor() as pool:
        limited = pool.submit(planner.solve, *texts(*endless_task()), time_limit=0.5)
        assert planner.solve(*HANOI).status == Status.SOLVED
    assert (limited.result().status, limited.result().plan) == (Status.TIMEOUT, None)
    assert settings() == before and capfd.readouterr() == ("", "")


def test_a_plain_run_imports_no_heavy_library():
    script = f"import planner, sys; planner.solve(*{tuple(map(str, HANOI))}); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], env=ENVIRONMENT, text=True)
    assert {"networkx", "pddl", "Cython"}.isdisjoint(modules.split())
