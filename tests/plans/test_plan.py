import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from planner import InputError, Macro, Plan, Step
from planner.plans.writer import expansion
from tests.helpers import DATA, bundled, run


@st.composite
def plans(draw):
    """With the expansion, made by the obvious recursion."""
    known = {Step("go", (str(i),)): [Step("go", (str(i),))] for i in range(3)}
    macros = []
    for index in range(draw(st.integers(1, 7))):
        parts = draw(st.lists(st.sampled_from(list(known)[-4:]), max_size=4))
        macros.append(Macro(f"m{index}", parts))
        known[macros[-1]] = [step for part in parts for step in known[part]]
    return Plan([macros[-1], macros[0]], macros, cost=7), known[macros[-1]] + known[macros[0]]


@given(plans(), st.integers(0, 600), st.integers(0, 600))
def test_a_plan_is_the_sequence_of_its_steps(example, start, count):
    plan, steps = example
    assert list(plan) == steps and plan.length == len(plan) == len(steps)
    assert plan[start : start + count] == steps[start : start + count]
    assert plan[::-7] == steps[::-7]
    text = b"".join(expansion(plan, start, count)).decode()
    assert text.splitlines() == [str(step) for step in steps[start : start + count]]
    with pytest.raises(IndexError):
        plan[len(steps)]


@given(plans(), st.booleans())
def test_a_plan_survives_its_file(tmp_path_factory, example, expand):
    plan, steps = example
    path = tmp_path_factory.getbasetemp() / "roundtrip.plan"
    plan.write(path, expand=expand)
    again = Plan.read(path)
    assert (list(again), again.cost, len(again.macros)) == (steps, 7, len(plan.macros))


def test_expand_reaches_a_far_step_at_once(tmp_path):
    lines = ["; m0 = (tick)", *[f"; m{i} = m{i - 1} (mark {i}) m{i - 1}" for i in range(1, 65)]]
    (tmp_path / "plan").write_text("\n".join([*lines, "; plan = m64"]))
    done = run(tmp_path, "plan", "--start", 2**63 - 1, "--count", 3, module="planner.expand")
    assert done.stdout.splitlines() == ["(mark 63)", "(tick)", "(mark 1)"]


def test_macros_may_nest_deeply(tmp_path):
    there_and_back = "(go here there) (go there here)"
    lines = [f"; m0 = {there_and_back}", *[f"; m{i} = m{i - 1} m0" for i in range(1, 20_000)]]
    (tmp_path / "plan").write_text("\n".join([*lines, "; plan = m19999"]))
    plan = Plan.read(tmp_path / "plan")
    assert sum(1 for _ in plan) == 40_000
    with pytest.raises(planner.InvalidPlan, match="after all 40000 step"):
        planner.validate_plan(*bundled("gripper", 4), plan)


def test_plans_as_other_planners_write_them(tmp_path):
    (tmp_path / "plan").write_text("; hello\n\n0: (GO Here There) [1]\n1.0: (wait ) ; why\n(a)(b)")
    assert list(map(str, Plan.read(tmp_path / "plan"))) == [
        "(go here there)",
        "(wait)",
        "(a)",
        "(b)",
    ]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("(a)\n(b", 2, "expected a step"),
        ("; m1 = m2\n; m2 = (a)\n; plan = m1", 1, "no earlier macro"),
        ("; m1 = m1\n; plan = m1", 1, "no earlier macro"),
        ("; m1 = (a)\n; m1 = (b)\n; plan = m1", 2, "already defined"),
        ("; plan = (a)\n; plan = (a)", 2, "already defined"),
        ("; m1 = (a)\n(a)", 1, "no '; plan"),
        ("; plan = (a) (b)\n(a)\n(c)", 3, "disagree"),
        ("; plan = (a) (b)\n(a)", 2, "disagree"),
        ("; plan = (a)\n(a)\n(a)", 3, "disagree"),
        ("; MPH plan format 2\n; plan =", 1, "newer"),
    ],
)
def test_malformed_files(text, line, cause, tmp_path):
    (tmp_path / "plan").write_text(text)
    with pytest.raises(InputError, match=cause) as caught:
        Plan.read(tmp_path / "plan")
    assert caught.value.line == line


@pytest.mark.parametrize("name", ["hanoi-5.plan", "hanoi-5.macros"])
def test_released_plan_files_still_open(name):
    plan = Plan.read(DATA / "format-1" / name)
    assert planner.validate_plan(*bundled("hanoi", 5), plan) == plan.cost == plan.length == 31


def test_released_sas_files_still_open(tmp_path):
    assert run(tmp_path, DATA / "format-1" / "hanoi-5.sas").returncode == 0
    assert planner.validate_plan(*bundled("hanoi", 5), Plan.read(tmp_path / "sas_plan")) == 31


def test_expand_gives_the_steps_with_or_without_macros(tmp_path):
    lines = (DATA / "format-1" / "hanoi-5.plan").read_text().splitlines()
    steps = [line for line in lines if line[0] == "("]
    for text in (lines, steps):
        (tmp_path / "plan").write_text("\n".join(text))
        assert run(tmp_path, "plan", module="planner.expand").stdout.splitlines() == steps
