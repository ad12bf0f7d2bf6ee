import html
import json
import os
import re
import shutil
import subprocess

import pytest

from benchmarks.generate import generate
from tests.helpers import bundled, endless_task, run, write_pddl

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not BROWSER, reason="needs Chromium")
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --dump-dom""".split()


def rendered(folder, script=""):
    """The page's markup after its own script, and then `script`, have run."""
    page = folder / "report.html"
    page.write_text(page.read_text().replace("</body>", f"<script>{script}</script></body>"))
    flags = [
        *FLAGS,
        f"--user-data-dir={folder / 'profile'}",
        *["--no-sandbox"] * (os.geteuid() == 0),
    ]
    done = subprocess.run(
        [BROWSER, *flags, page.as_uri()], capture_output=True, text=True, timeout=120
    )
    return re.sub(r"<(script|style).*?</\1>", "", done.stdout, flags=re.DOTALL)


def test_a_huge_plan_unfolds_on_demand(tmp_path):
    assert run(tmp_path, "--report", "report.html", *bundled("hanoi", 30)).returncode == 0
    assert (tmp_path / "report.html").stat().st_size < 5_000_000
    assert "http:" not in (tmp_path / "report.html").read_text()
    before = rendered(tmp_path)
    assert "1,073,741,823 steps" in before and "Solved by engine mph" in before
    assert "(on d30 p3)" in before and before.count("precondition") == 1
    after = rendered(tmp_path, "document.querySelector('#plan .inside summary').click()")
    assert after.count("precondition") == 2
    assert re.search(r"m\d+\[d29 d30 p2 p3\]", after) and "(move d29 d30 p2)" in after
    assert "(on d29 p2)" in after and "?x" not in after


def test_names_stay_text(tmp_path):
    name = "</script><img/src=x>&amp__data__"
    domain = f"(define (domain d) (:predicates ({name})) (:action {name} :effect ({name})))"
    problem = f"(define (problem {name}) (:domain d) (:goal ({name})))"
    run(tmp_path, "--report", "report.html", *write_pddl(tmp_path, domain, problem))
    page = rendered(tmp_path)
    assert "<img" not in page and f"({html.escape(name)})" in page


def test_a_run_without_a_plan(tmp_path):
    run(tmp_path, "--report", "report.html", *write_pddl(tmp_path, *endless_task(3)))
    assert "Outcome: unsolvable" in rendered(tmp_path)


def test_a_plan_that_was_found_without_grounding(tmp_path):
    run(tmp_path, "--report", "report.html", "--grounding", "never", *bundled("hanoi", 30))
    page = rendered(tmp_path, "document.querySelector('#plan .inside summary').click()")
    assert "1,073,741,823 steps" in page and "(on d30 p3)" in page
    assert "(move d29 d30 p2)" in page and page.count("precondition") == 2 and "(on d29 p2)" in page


def test_conditions_of_a_plan_with_quantifiers_that_was_found_without_grounding(tmp_path):
    run(tmp_path, "--report", "report.html", "--grounding", "never", *bundled("rings", 5))
    page = rendered(tmp_path)
    assert "precondition" in page and "effect" in page and "(not (on-bar r" in page


def test_how_the_other_plans_differ(tmp_path):
    run(tmp_path, "--report", "report.html", "--plans", "40", *bundled("gripper", 4))
    page = rendered(tmp_path)
    assert "the same steps in another order" in page and "without" in page


def test_cost_against_time(tmp_path):
    task = bundled("blocksworld", 4)[0].read_text(), generate("blocksworld", 9, 3)
    flags = ["--report", "report.html", "--anytime", "--json"]
    outcome = json.loads(run(tmp_path, *flags, *write_pddl(tmp_path, *task)).stdout)
    page = rendered(tmp_path)
    line = re.search(r'<path d="([^"]*)"[^>]*stroke-width', page)[1]
    assert line.count("V") == len(outcome["history"]) - 1 > 0 and "NaN" not in page
    assert "The plan is optimal." in page and f">{outcome['cost']}</text>" in page


def test_a_loop_is_shown_with_its_count(tmp_path):
    assert run(tmp_path, "--report", "report.html", *bundled("shuttle", 10**9)).returncode == 0
    page = rendered(tmp_path, "document.querySelector('#plan .inside summary').click()")
    assert re.search(r"m\d+, 47,619,04\d times", page)
    assert "(increase (stock shop) 1000000000)" in page
    assert page.count(html.escape("(>= (stock shop) 1000000000)")) == 1
