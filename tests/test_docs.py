"""The manual's examples run. In a console block, each line shown must be among those printed."""

import doctest
import os
import re
import subprocess
import sys
from itertools import islice
from pathlib import Path

import pytest

import planner
from planner import Step
from planner.run import roster
from tests.helpers import ENVIRONMENT, ROOT, bundled, texts
from translate import compilations

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL))


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    (tmp_path / "domains").symlink_to(ROOT / "domains")
    monkeypatch.chdir(tmp_path)


@pages_with("pycon")
def test_python_examples(page):
    test = doctest.DocTestParser().get_doctest(blocks(page, "pycon"), {}, page.name, str(page), 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert tried and not failed


@pages_with("console")
def test_commands(page):
    path = {"PATH": os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]}
    for text in re.split(r"^(?=; \S+\.pddl$)", blocks(page, "pddl"), flags=re.MULTILINE)[1:]:
        Path(text.split()[1]).write_text(text)
    for example in re.split(r"^\$ ", blocks(page, "console"), flags=re.MULTILINE)[1:]:
        command, *shown = example.strip().split("\n")
        done = subprocess.run(
            command, shell=True, env=ENVIRONMENT | path, capture_output=True, text=True
        )
        assert set(shown) <= set((done.stdout + done.stderr).splitlines()), command
        assert done.returncode == 0 or shown, command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def listing(path):
    """The block of docs/architecture.md that is headed by that path."""
    text = (ROOT / "docs" / "architecture.md").read_text()
    return re.search(rf"```python\n# {path}\n(.*?)```", text, re.DOTALL)[1]


def test_a_compilation_takes_one_file_and_one_entry(monkeypatch):
    names = vars(compilations).copy()
    exec(listing("translate/compilations/idle_actions.py"), names)
    exec(listing("translate/compilations/__init__.py"), names)
    domain, problem = (path.read_text() for path in bundled("hanoi", 3))
    task = texts(domain.replace("(:action", "(:action wait :effect ()) (:action"), problem)
    assert Step("wait") in [*islice(planner.cheapest_plans(*task), 2)][-1].plan

    monkeypatch.setattr(compilations, "FOR_EVERY_TASK", names["FOR_EVERY_TASK"])
    result = planner.solve(*task, optimal=True)
    assert (result.best_cost, result.optimal) == (7, True)
    with pytest.raises(planner.UnsupportedError, match="left some out"):
        next(planner.cheapest_plans(*task))


def test_an_engine_takes_one_file_and_one_row(tmp_path, monkeypatch):
    (tmp_path / "walk.py").write_text(listing("planner/engines/walk.py"))
    monkeypatch.syspath_prepend(tmp_path)
    row = listing("planner/run/roster.py").replace("planner.engines.walk", "walk")
    rows = [eval(row, vars(roster))]
    monkeypatch.setitem(roster.ROSTER, "ground", roster.ROSTER["ground"] + rows)
    result = planner.solve(*bundled("hanoi", 3), attempt="walk")
    assert (result.attempt, result.engine) == ("walk", "walk")
    assert planner.validate_plan(*bundled("hanoi", 3), result.plan) == result.best_cost
