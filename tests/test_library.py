"""Macro libraries: keeping, using, learning, exporting, and what must never go wrong."""

import errno
import fcntl
import os
import subprocess
from itertools import product
from unittest.mock import patch

import pytest

import planner
from benchmarks.generate import write_task
from benchmarks.planners import fast_downward
from benchmarks.puzzles import PUZZLES
from planner import Macro, Plan, Step
from planner.engines.lifted.attempts import with_macros
from planner.engines.lifted.subject import Lifted
from planner.options import Options
from planner.plans.library.contents import MAX_MACROS, Library
from planner.plans.library.file import add_to_library
from planner.plans.library.reader import read_library
from planner.plans.library.summary import Inexpressible, as_action, steps_of
from planner.run.library import consult
from planner.run.record import Record
from tests.helpers import (
    ENVIRONMENT,
    ROOT,
    assert_val_accepts,
    bundled,
    command,
    needs_peers,
    run,
    write_pddl,
)
from tests.reference.strips import strips_tasks
from translate.compilations import simplified
from translate.model.formulas import literals_in
from translate.reading.source import from_file, from_text
from translate.reading.task import read_task
from translate.support.trampoline import finish

SAMPLES = ROOT / "tests" / "data" / "library-1"
BLOCKS = bundled("blocksworld", 12)


def test_a_summary_does_what_its_steps_do_whatever_objects_coincide():
    applied = 0
    for seed, task in strips_tasks(range(40)):
        lifted = simplified(read_task(*map(from_text, "dp", task.pddl()))).task
        random, names = task.random, ["?p", "?q", "?r"]
        for _ in range(10):
            chosen = random.choices(lifted.actions, k=random.randint(2, 3))
            steps = [
                Step(x.name, tuple(random.choices(names, k=len(x.parameters)))) for x in chosen
            ]
            macro = Macro("m1", steps, sorted({x for step in steps for x in step.args}))
            try:
                action = as_action(lifted, macro)
            except Inexpressible:
                continue
            ranges = map(lifted.members, action.parameters.values())
            for state, objects in product(list(task.graph)[:6], list(product(*ranges))):
                binding = dict(zip(action.parameters, objects, strict=True))
                true = state | {("=", x, x) for x in "abcd"}
                if all(
                    (x.atom(binding) in true) == x.positive
                    for x in literals_in(action.precondition)
                ):
                    after = state
                    for step in steps_of(macro, objects):
                        after = task.graph[after].get(str(step)[1:-1])
                        assert after is not None, seed
                    effects = action.effects[0].literals
                    added, deleted = (
                        {x.atom(binding) for x in effects if x.positive == y} for y in (True, False)
                    )
                    assert state - deleted | added == after, seed
                    applied += 1
    assert applied > 500


def test_a_run_adds_what_recurs_and_a_later_one_uses_it(tmp_path):
    assert run(tmp_path, "--macro-library", "blocks.lib", *BLOCKS).returncode == 0
    macros = read_library(tmp_path / "blocks.lib").macros
    assert macros and all(len(x.parts) > 1 and x.parameters for x in macros)
    record = used(tmp_path / "blocks.lib", *BLOCKS)
    assert record.best.checked().cost == record.best.length


def used(library, domain, problem):
    """A record with the plan of the attempt that takes macros for actions."""

    record = Record(Options())
    record.take(read_task(from_file(domain), from_file(problem)))
    consult(record, library, from_file(domain))
    record.offer(finish(with_macros(Lifted(record))))
    return record


def test_another_domains_library_is_left_as_it_is(tmp_path):
    library = tmp_path / "blocks.lib"
    library.write_bytes(before := (SAMPLES / "blocksworld.lib").read_bytes())
    edited = BLOCKS[0].read_text().replace("(clear ?below)", "(clear ?below) (clear ?below)", 1)
    for files in (bundled("gripper", 4), write_pddl(tmp_path, edited, BLOCKS[1].read_text())):
        done = run(tmp_path, "--macro-library", library, *files)
        assert done.returncode == 0 and "is for another domain" in done.stdout
    assert run(tmp_path, library, *bundled("gripper", 4), module="planner.learn").returncode == 31
    assert library.read_bytes() == before
    reworded = write_pddl(
        tmp_path, f"; a comment\n{BLOCKS[0].read_text().upper()}", BLOCKS[1].read_text()
    )
    assert planner.solve(*reworded, macro_library=library).warnings == ()


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("; MPH", "(define", 1),
        ("; domain = ", "; domain = x", 2),
        ("m1[?x1", "m1[?y", 3),
        ("m1[", "m7[", 3),
        ("] = (", "] = ((", 3),
        ("] = (", "] = (fly-", 3),
        ("; end\n", "", 4),
    ],
)
def test_a_damaged_library_is_refused_and_left(old, new, line, tmp_path):
    text = (SAMPLES / "blocksworld.lib").read_text().replace(old, new, 1)
    (tmp_path / "blocks.lib").write_text(text)
    (tmp_path / "sas_plan").write_text("(old)\n")
    done = run(tmp_path, "--macro-library", "blocks.lib", *BLOCKS)
    assert done.returncode == 31 and f"blocks.lib:{line}:" in done.stderr
    assert (tmp_path / "blocks.lib").read_text() == text and (tmp_path / "sas_plan").exists()


def test_a_newer_format_is_refused(tmp_path):
    text = (SAMPLES / "blocksworld.lib").read_text().replace("format 1", "format 2")
    (tmp_path / "blocks.lib").write_text(text)
    assert run(tmp_path, "--macro-library", "blocks.lib", *BLOCKS).returncode == 34


def test_the_library_is_never_an_output(tmp_path):
    assert run(tmp_path, "--macro-library", "sas_plan", *BLOCKS).returncode == 36
    assert run(tmp_path, "--macro-library", BLOCKS[1], *BLOCKS).returncode == 31


ADD = """
import sys
from planner import Macro, Step
from planner.plans.library.file import Library, add_to_library
for i in range(8):
    add_to_library("x.lib", Library("0" * 32, [Macro("m1", [Step(sys.argv[1], (str(i),))])], {}))
"""


def test_runs_that_add_at_once_lose_nothing_and_the_size_is_bounded(tmp_path):
    start = [*command("planner")[:1], "-c", ADD]
    runs = [subprocess.Popen([*start, x], cwd=tmp_path, env=ENVIRONMENT) for x in "abcd"]
    assert [x.wait() for x in runs] == [0] * 4
    library = read_library(tmp_path / "x.lib")
    assert len(library.macros) == 32 == MAX_MACROS
    more = Library(library.domain, [Macro("m1", [Step("e", ())])], {})
    assert len(add_to_library(tmp_path / "x.lib", more).macros) == MAX_MACROS


def test_a_lock_that_is_held_gives_a_warning(tmp_path):
    folder = os.open(tmp_path, os.O_RDONLY)
    fcntl.flock(folder, fcntl.LOCK_EX)
    done = run(tmp_path, "--macro-library", "blocks.lib", *BLOCKS)
    os.close(folder)
    assert done.returncode == 0 and "holds the lock" in done.stdout + done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["sas_plan"]


def test_a_lock_that_fails_gives_a_warning(tmp_path):
    with patch("fcntl.flock", side_effect=OSError(errno.ENOLCK, "No locks available")):
        result = planner.solve(*BLOCKS, macro_library=tmp_path / "blocks.lib")
    assert result.plan and "No locks available" in result.warnings[-1]


def test_a_library_keeps_its_file_mode(tmp_path):
    path = tmp_path / "x.lib"
    add_to_library(path, Library("0" * 32, [], {}))
    path.chmod(0o640)
    add_to_library(path, Library("0" * 32, [Macro("m1", [Step("a")])], {}))
    assert len(read_library(path).macros) == 1 and path.stat().st_mode & 0o777 == 0o640


def test_a_run_that_dies_while_writing_leaves_the_old_file(tmp_path):
    (tmp_path / "x.lib").write_text(
        old := f"; MPH macro library format 1\n; domain = {'0' * 32}\n; end\n"
    )
    dying = f"import os\nos.replace = lambda *_: os._exit(9)\n{ADD}"
    done = subprocess.run([command("planner")[0], "-c", dying, "a"], cwd=tmp_path, env=ENVIRONMENT)
    assert done.returncode == 9 and (tmp_path / "x.lib").read_text() == old


@pytest.mark.parametrize("name", ["blocksworld", "gripper"])
@needs_peers
def test_fast_downward_plans_with_exported_macros(name, tmp_path):
    (domain, small), (_, large) = (write_task(name, size, tmp_path) for size in (9, 14))
    done = run(tmp_path, "x.lib", domain, small, module="planner.learn")
    assert done.returncode == 0 and "Kept (" in done.stdout
    done = run(tmp_path, "x.lib", domain, "--output", "more.pddl", module="planner.export")
    assert done.returncode == 0 and "Left out" not in done.stdout
    peer = [*fast_downward(), "--alias", "lama-first", "more.pddl", large]
    subprocess.run(peer, cwd=tmp_path, capture_output=True, check=True)
    assert "(macro-" in (tmp_path / "sas_plan").read_text()
    done = run(tmp_path, "sas_plan", "--macro-library", "x.lib", module="planner.expand")
    (tmp_path / "steps").write_text(done.stdout)
    plan = Plan.read(tmp_path / "steps")
    plan.cost = plan.length
    assert_val_accepts(domain, large, plan, tmp_path)


def test_export_says_what_it_leaves_out(tmp_path):
    domain, problem = bundled("blocksworld-forall", 12)
    planner.solve(domain, problem, macro_library=tmp_path / "x.lib")
    steps = [Step("pickup", ("?x",)), Step("putdown", ("?x",))]
    more = read_library(tmp_path / "x.lib")._replace(macros=[Macro("m1", steps, ["?x"])])
    add_to_library(tmp_path / "x.lib", more)
    done = run(tmp_path, "x.lib", domain, "--output", "more.pddl", module="planner.export")
    again = run(tmp_path, "x.lib", domain, "--output", "more.pddl", module="planner.export")
    assert again.returncode == 0
    assert "Left out m1: the precondition of 'pickup' has a disjunction" in done.stdout
    assert (
        run(tmp_path, "x.lib", domain, "--output", domain, module="planner.export").returncode == 36
    )


def test_a_step_that_fits_no_macro_is_not_expanded(tmp_path):
    (tmp_path / "plan").write_text("(pickup a)\n(macro-9-pickup-stack a b)\n")
    library = SAMPLES / "blocksworld.lib"
    done = run(tmp_path, "plan", "--macro-library", library, module="planner.expand")
    assert done.returncode == 31 and "plan:2:" in done.stderr


def test_a_table_serves_another_scramble_even_if_its_words_are_wrong(tmp_path):
    files = write_pddl(tmp_path, *PUZZLES["pocket-cube"].make(2, 5)[:2])
    lines = (SAMPLES / "pocket-cube.lib").read_text().splitlines(keepends=True)
    for text in ("".join(lines), "".join(lines[:3] + lines[3:-1][::-7] + lines[-1:])):
        (tmp_path / "x.lib").write_text(text)
        result = planner.solve(*files, attempt="short-words", macro_library=tmp_path / "x.lib")
        assert result.warnings == () and planner.validate_plan(*files, result.plan)
    assert len(read_library(SAMPLES / "pocket-cube.lib").tables) == 1
