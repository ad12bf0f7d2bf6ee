import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from benchmarks.generate import write_task
from planner import InputError, Macro, Plan, Step
from planner.plans.writer import expansion
from tests.helpers import DATA, bundled, generated, run


@st.composite
def plans(draw):
    """With the expansion, made by the obvious recursion."""
    macros, expansions = [], {}

    def parts(parameters, most):
        words, found, steps = st.sampled_from(["a", "b", *parameters]), [], []
        for macro in draw(st.lists(st.sampled_from([None, *macros[-3:]]), max_size=most)):
            if macro is None:
                found.append(Step("go", (draw(words), draw(words))))
                steps.append(found[-1])
            else:
                names = {parameter: draw(words) for parameter in macro.parameters}
                found.append(macro.call(names.values()))
                steps += [
                    Step("go", tuple(names.get(x, x) for x in y.args)) for y in expansions[macro]
                ]
        return found, steps

    for index in range(draw(st.integers(1, 7))):
        parameters = draw(st.lists(st.sampled_from(["?x", "?y", "?z"]), unique=True))
        body, steps = parts(parameters, 4)
        macros.append(Macro(f"m{index}", body, parameters))
        expansions[macros[-1]] = steps
    body, steps = parts([], 3)
    return Plan(body, macros, cost=7), steps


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


@given(plans(), st.booleans(), st.sampled_from([1, 2, "auto"]))
def test_a_plan_survives_its_file(tmp_path_factory, example, expand, version):
    plan, steps = example
    path = tmp_path_factory.getbasetemp() / "roundtrip.plan"
    plan.write(path, expand=expand, format=version)
    again = Plan.read(path)
    assert (list(again), again.cost) == (steps, 7)
    if version == 2:
        assert list(map(str, again.macros)) == list(map(str, plan.macros))
    else:
        assert path.read_text().startswith("; MPH plan format 1") and "[" not in path.read_text()


@given(plans())
def test_the_limit_on_ground_macros_is_exact(example):
    plan, _ = example
    needed = len(plan.ground().macros)
    if plan.has_parameters():
        assert not plan.ground(needed).has_parameters()
        assert needed == 0 or plan.ground(needed - 1) is plan


def branching(depth):
    """2**depth distinct ground macros at the bottom."""
    parameters = [f"?x{i}" for i in range(depth)]
    macros = [Macro("m0", [Step("go", tuple(parameters))], parameters)]
    for i in range(depth):
        calls = [macros[-1].call([*parameters[: depth - i - 1], name]) for name in "ab"]
        macros.append(Macro(f"m{i + 1}", calls, parameters[: depth - i - 1]))
    return Plan([macros[-1]], macros)


def test_format_1_is_the_default_until_it_gets_too_large(tmp_path, monkeypatch):
    monkeypatch.setattr("planner.plans.plan.DEFAULT_FORMAT_1", 63)
    monkeypatch.setattr("planner.plans.plan.MAX_FORMAT_1", 127)
    for depth, version, written in [(5, "auto", 1), (6, "auto", 2), (6, 1, 1), (99, "auto", 2)]:
        branching(depth).write(tmp_path / "plan", format=version)
        assert (tmp_path / "plan").read_text().startswith(f"; MPH plan format {written}")
    with pytest.raises(planner.UnsupportedError, match="use format 2"):
        branching(99).write(tmp_path / "plan", format=1)
    assert Plan.read(tmp_path / "plan")[-2].args == ("b",) * 98 + ("a",)


def test_a_solved_plan_can_be_walked_as_in_format_1():
    plan = planner.solve(*generated("hanoi", 12)).plan
    steps = {}
    for macro in (*plan.macros, plan.body):
        pieces = [[x] if isinstance(x, Step) else steps[x.name] for x in macro.parts]
        steps[macro.name] = [step for piece in pieces for step in piece]
    assert steps["plan"] == list(plan) and plan.length == 4095


def test_sas_input_gives_no_parameters(tmp_path):
    assert run(tmp_path, "--translate", *write_task("hanoi", 12, tmp_path)).returncode == 0
    assert run(tmp_path, "--plan-format", 2, "output.sas").returncode == 0
    assert "[" not in (tmp_path / "sas_plan").read_text()
    assert Plan.read(tmp_path / "sas_plan").length == 4095


@pytest.mark.parametrize("module", ["planner.validate", "planner.expand"])
def test_a_malformed_file_is_bad_input(module, tmp_path):
    (tmp_path / "plan").write_text("; m1[?a] = (go ?a)\n; plan = m1[x y]\n")
    task = bundled("hanoi", 3) * (module == "planner.validate")
    done = run(tmp_path, *task, "plan", module=module)
    assert done.returncode == 31 and done.stderr.startswith("plan:2:")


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
        ("; m1[?a] = (go ?b)\n; plan = m1[x]", 1, "no parameter of 'm1'"),
        ("; m1[?a] = (go ?a)\n; plan = m1[?a]", 2, "no parameter of 'plan'"),
        ("; m1[?a] = (go ?a)\n; plan = m1[x y]", 2, "takes 1 argument"),
        ("; m1[?a] = (go ?a)\n; plan = m1", 2, "takes 1 argument"),
        ("; m1 = (go)\n; plan = m1[x]", 2, "takes 0 argument"),
        ("; m1[?a] = m2[?a]\n; m2[?a] = (go)\n; plan = m1[x]", 1, "no earlier macro"),
        ("; m1[?a ?a] = (go ?a)\n; plan =", 1, "must differ"),
        ("; m1[a] = (go a)\n; plan =", 1, "start with"),
        ("; m1[?a = (go ?a)\n; plan =", 1, "expected a head"),
        ("; m1[?a] = (go ?a)\n; plan = m1[x]]", 2, "unbalanced brackets"),
        ("; plan[?a] = (go ?a)", 1, "no parameters"),
        ("; m1[?a] = (go ?a)\n; plan = m1[x]\n(go y)", 3, "disagree"),
        ("; MPH plan format 4\n; plan =", 1, "newer"),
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


@pytest.mark.parametrize("name", ["hanoi-9.plan", "hanoi-9.macros"])
def test_format_2_files_still_open(name):
    plan = Plan.read(DATA / "format-2" / name)
    assert planner.validate_plan(*generated("hanoi", 9), plan) == plan.cost == plan.length == 511
    assert str(plan[255]) == "(move d9 p1 p3)"


def test_released_sas_files_still_open(tmp_path):
    assert run(tmp_path, DATA / "format-1" / "hanoi-5.sas").returncode == 0
    assert planner.validate_plan(*bundled("hanoi", 5), Plan.read(tmp_path / "sas_plan")) == 31


def test_expand_gives_the_steps_with_or_without_macros(tmp_path):
    lines = (DATA / "format-1" / "hanoi-5.plan").read_text().splitlines()
    steps = [line for line in lines if line[0] == "("]
    for text in (lines, steps):
        (tmp_path / "plan").write_text("\n".join(text))
        assert run(tmp_path, "plan", module="planner.expand").stdout.splitlines() == steps
