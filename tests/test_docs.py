"""The manual's examples run. In a console block, each line shown must be among those printed."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import planner
from planner.run import roster
from tests.helpers import ENVIRONMENT, ROOT, bundled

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


def test_an_engine_takes_one_file_and_one_row(tmp_path, monkeypatch):
    engine, row = blocks(ROOT / "docs" / "architecture.md", "python").split("# planner/")[1:]
    (tmp_path / "walk.py").write_text(f"# {engine}")
    monkeypatch.syspath_prepend(tmp_path)
    rows = eval(f"[# {row}]".replace("{_G}.", ""), vars(roster))
    monkeypatch.setitem(roster.ROSTER, "ground", roster.ROSTER["ground"] + rows)
    result = planner.solve(*bundled("hanoi", 3), attempt="walk")
    assert (result.attempt, result.engine) == ("walk", "walk")
    assert planner.validate_plan(*bundled("hanoi", 3), result.plan) == result.best_cost
