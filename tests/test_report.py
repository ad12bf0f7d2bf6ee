import html
import json
import os
import re
import shutil
import subprocess

import pytest

from benchmarks.generate import generate
from planner import Plan, Simulator, partial_order
from planner.plans.macro_plan import first_steps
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
    assert (tmp_path / "report.html").stat().st_size < 1_000_000
    assert "http:" not in (tmp_path / "report.html").read_text()
    before = rendered(tmp_path)
    assert "1,073,741,823 steps" in before and "Solved by engine mph" in before
    assert "(on d30 p3)" in before and before.count(">needs<") == 1
    after = rendered(tmp_path, "document.querySelector('#plan .inside summary').click()")
    assert after.count(">needs<") == 2 and '<details id="ground">' in after
    assert re.search(r"m\d+\[d30 p2 p3\]", after) and "(move d29 d30 p2)" in after
    assert "(on d29 p2)" in after and "?" not in after


def shown_states(folder, actions):
    """After each action on the page: the step that is marked, and the facts of the state."""
    script = f"""
      const $ = selector => document.querySelector(selector);
      const submit = $("#jump button:not([type])");
      const go = step => {{ $("#position").value = step; submit.click(); }};
      const seen = {json.dumps(actions)}.map(action => {{
        ({{ go, click: selector => $(selector).click() }})[action[0]](action[1]);
        const facts = [...document.querySelectorAll("#state code")].map(one => one.textContent);
        return [$(".chosen")?.textContent ?? "", facts];
      }});
      document.body.append(make("output", "", JSON.stringify(seen)));"""
    return json.loads(
        html.unescape(re.search(r"<output[^>]*>(.*)</o", rendered(folder, script))[1])
    )


@pytest.mark.parametrize(
    "task", [("hanoi", 30), ("shuttle", 10**9), ("counter", 40), ("logistics", 3), ("rings", 5)]
)
def test_the_state_at_any_step_is_the_simulators(task, tmp_path):
    run(tmp_path, "--report", "report.html", "--macro-file", "plan", *bundled(*task))
    plan, simulator = Plan.read(tmp_path / "plan"), Simulator(*bundled(*task))
    far = plan.length * 5 // 7
    clicks = ["#steps tr:nth-child(3)", "#next", "#previous", "#last"]
    actions = [
        *[("click", selector) for selector in clicks],
        ("go", f"{far:,}"),
        ("click", "#next"),
    ]
    numbers = [3, 4, 3, plan.length, far, far + 1]
    for number, (marked, facts) in zip(numbers, shown_states(tmp_path, actions), strict=True):
        before = simulator.apply(simulator.initial, first_steps(plan.body, number - 1))
        state = simulator.apply(before, plan[number - 1])
        texts = {f"({' '.join(atom)})": atom for atom in state.atoms}
        texts |= {f"({' '.join(x)}) = {value:,}": x for x, value in state.values.items()}
        assert marked.startswith(f"{number:,}{plan[number - 1]}") and set(facts) <= set(texts)
        hidden = {texts[text] for text in set(texts) - set(facts)}
        assert {atom[0] for atom in hidden}.isdisjoint(texts[fact][0] for fact in facts)
        assert hidden.isdisjoint(state.atoms - before.atoms)
        assert all(f"({' '.join(atom)})" in marked for atom in state.atoms ^ before.atoms)


def test_fluents_are_plotted_along_the_plan(tmp_path):
    run(tmp_path, "--report", "report.html", *bundled("shuttle", 10))
    click = """const plot = document.querySelector("#plots svg");
      const box = plot.getBoundingClientRect();
      plot.dispatchEvent(new MouseEvent("click", { clientX: box.right }));"""
    page = rendered(tmp_path, click)
    assert page.count('class="curve"') == 4 and "NaN" not in page
    assert "from 30 to 60" in page and "State after step 23" in page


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
    assert "(move d29 d30 p2)" in page and page.count(">needs<") == 2 and "(on d29 p2)" in page


def test_conditions_of_a_plan_with_quantifiers_that_was_found_without_grounding(tmp_path):
    run(tmp_path, "--report", "report.html", "--grounding", "never", *bundled("rings", 5))
    page = rendered(tmp_path)
    assert ">needs<" in page and ">achieves<" in page and "(not (on-bar r" in page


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


def test_a_schedule_is_a_gantt_chart_with_its_critical_path(tmp_path):
    run(tmp_path, "--report", "report.html", *bundled("fleet", 3))
    plan = Plan.read(tmp_path / "sas_plan")
    click = "document.querySelector('.bar.critical').dispatchEvent(new Event('click'))"
    page = rendered(tmp_path, click)
    assert re.findall(r'class="agent">(\w+)', page) == ["ada", "bob"]
    assert page.count('class="bar') == plan.length and 'class="appointment"' in page
    critical = re.findall(r'class="bar critical"><title>[\d.]+: \(.*?\) \[([\d.]+)\]', page)
    assert len(critical) < plan.length
    assert sum(map(float, critical)) == pytest.approx(plan.makespan, abs=0.05)
    assert re.search(r'id="chosen-bar"[^>]*>[\d.]+: \(\w+ ada', page)


def test_preferences_and_profit_are_shown(tmp_path):
    run(tmp_path, "--report", "report.html", *bundled("outing", 7))
    text = re.sub(r"<[^>]+>", " ", rendered(tmp_path)).split()
    assert "sights broken 30 falls coffee kept" in " ".join(text)
    run(tmp_path, "--report", "report.html", *bundled("workshop", 1))
    assert "1153 value" in " ".join(re.sub(r"<[^>]+>", " ", rendered(tmp_path)).split())


def test_the_partial_order_is_drawn(tmp_path):
    files = bundled("logistics", 3)
    run(tmp_path, "--report", "report.html", *files)
    graph = partial_order(*files, Plan.read(tmp_path / "sas_plan"))
    click = "document.querySelector('#order rect:last-of-type').onclick()"
    page = rendered(tmp_path, click)
    assert page.count('class="edge"') == graph.number_of_edges() > 0
    assert re.search(rf'id="chosen-step"[^>]*>{len(graph)}: .* after step \d+ because of \(', page)
