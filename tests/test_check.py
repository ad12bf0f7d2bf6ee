"""The checker: all mistakes in one run, each once, and warnings that are true."""

import json
import re
from pathlib import Path

import pytest

import planner
from benchmarks.planting import trial
from planner import PDDLText, check_task
from tests.helpers import DATA, DOMAINS, ROOT, bundled, run, texts, write_pddl
from tests.reference.adl import holds, small_tasks
from tests.reference.sentences import parsed
from tests.test_mutations import CASES, case, mutants

PAGE = (ROOT / "docs" / "checker.md").read_text()
DOMAIN, PROBLEM = re.split(r"; \w+\.pddl\n", re.search(r"```pddl\n(.*?)```", PAGE, re.S)[1])[1:]
EXAMPLES = re.findall(r"^\| `([\w-]+)` \|.*\| `(.*)` \| `(.*)` \|$", PAGE, re.MULTILINE)
BUNDLED = sorted(DOMAINS.glob("*/p*.pddl"))


def edited(*changes):
    domain, problem = DOMAIN, PROBLEM
    for old, new in changes:
        assert old in domain + problem
        domain, problem = domain.replace(old, new, 1), problem.replace(old, new, 1)
    return domain, problem


def found(*changes):
    return check_task(*texts(*edited(*changes)))


def codes(diagnostics):
    return [one.code for one in diagnostics]


@pytest.mark.parametrize(("code", "old", "new"), EXAMPLES)
def test_each_example_of_the_manual_gives_its_code(code, old, new):
    domain, problem = texts(*edited((old, new)))
    diagnostics = check_task(domain, None if code == "undeclared-constant" else problem)
    is_error = PAGE.index(f"| `{code}`") < PAGE.index("| Warning |")
    assert code in codes(diagnostics) and codes(diagnostics.errors()) == [code] * is_error


def test_the_manual_has_every_code():
    sources = [*ROOT.glob("translate/reading/*.py"), *ROOT.glob("planner/explain/*.py")]
    pattern = r'(?:\.error\(|\.warning\(|ERROR, |yield )\s*"([a-z-]+)"'
    used = {code for path in sources for code in re.findall(pattern, path.read_text())}
    assert len(used) > 20 and [code for code in used if f"`{code}`" not in PAGE] == []


FIVE = [
    ("?a ?b - place)\n", "?a ?b - plase)\n"),
    ("(road ?a ?b))", "(road ?a))"),
    ("(and (at ?p)", "(and (at p)"),
    ("(sent ?l)))", "(snet ?l)))"),
    ("(box shop)", "(box shopp)"),
]


def test_five_mistakes_take_one_run(tmp_path):
    files = write_pddl(tmp_path, *edited(*FIVE))
    done = run(tmp_path, "--json", *files, module="planner.check")
    listed = json.loads(done.stdout)["diagnostics"]
    places = [(Path(one["file"]).stem, one["line"]) for one in listed]
    assert done.returncode == 31 and places == [
        *[("domain", line) for line in (6, 7, 11, 12)],
        ("problem", 3),
    ]
    assert list(listed[0]) == ["severity", "code", "file", "line", "column", "message"]
    hints = re.findall(r"mean '(.*)'", "\n".join(one["message"] for one in listed))
    assert hints == ["place", "?p", "sent", "shop"]

    checked, planned = run(tmp_path, "check", *files), run(tmp_path, "--json", *files)
    assert (planned.returncode, planned.stderr) == (31, checked.stdout)
    assert json.loads(planned.stdout)["diagnostics"] == listed
    with pytest.raises(planner.InputError) as caught:
        planner.solve(*files)
    assert caught.value.line == 6 and caught.value.diagnostics == check_task(*files)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("place letter)", "letter)"),
        ("(at ?p - place) ", ""),
        ("(at ?p - place)", "(at ?p ?q - place)"),
        ("(at ?p - place)", "(at p - place)"),
        ("(:predicates", "(:predicate"),
        ("(:predicates", "(:facts"),
        ("(box ?p - place))", "(box ?p - place)"),
        ("(:types", "(:tipes"),
        ("home shop - place", "shop - place"),
        ("home shop - place", "home, shop, - place"),
        ("(:objects", "(:things"),
        (":parameters (?a ?b - place)", ":arguments (?a ?b - place)"),
        ("(?a ?b - place)", "(?a ?b- place)"),
        ("(?a ?b - place)", "(?a - place)"),
        ("(and (at ?p) (box ?p))", "(and at ?p (box ?p))"),
        ("(and (at ?p) (box ?p))", "(at ?p) (box ?p)"),
        ("(box ?p))\n    :effect (sent ?l)", "(box ?p)\n    :effect (sent ?l))"),
        ("(:goal (sent card))", "(:goal (sent card)"),
        ("(:goal", "(:gaol"),
        ("(road ?a ?b))", "(not (?a = ?b)))"),
    ],
)
def test_each_cause_is_given_once(old, new):
    assert len(found((old, new))) == 1


def test_an_unbalanced_action_hides_nothing_in_the_others():
    diagnostics = found(("(road ?a ?b))", "(road ?a ?b)"), ("(sent ?l)))", "(sent ?k)))"))
    assert [(one.line, one.code) for one in diagnostics] == [
        (7, "unbalanced-parentheses"),
        (12, "undeclared-variable"),
    ]


def test_errors_and_warnings_come_together():
    diagnostics = found(
        ("(at ?b)", "(at ?c)"), ("(box ?p))", "(box ?l))"), ("place letter)", "place letter z)")
    )
    assert codes(diagnostics) == ["unused-type", "undeclared-variable", "ill-typed-atom"]


def test_after_a_hundred_the_rest_are_counted(tmp_path):
    atoms = "\n".join(f"(at o{number})" for number in range(20_000))
    files = write_pddl(
        tmp_path, *edited(("(at home)", atoms), ("place letter)", "place letter z)"))
    )
    diagnostics = check_task(*files)
    assert (len(diagnostics.errors()), diagnostics.omitted) == (100, 19_901)
    assert run(tmp_path, "check", *files).stdout.endswith("... and 19901 more.\n")
    assert json.loads(run(tmp_path, "check", "--json", *files).stdout)["omitted"] == 19_901


@pytest.mark.parametrize("path", BUNDLED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_the_bundled_tasks_are_clean(path):
    assert check_task(path.with_name("domain.pddl"), path) == []
    assert check_task(path.with_name("domain.pddl")) == []


@pytest.mark.parametrize("name", ["blocksworld/p4", "logistics/p3", "rings/p5", "shuttle/p10"])
def test_planted_mistakes_are_found_and_nothing_else(name):
    problem = DOMAINS / f"{name}.pddl"
    hinted = 0
    for seed in range(40):
        verdicts, others = trial(problem.with_name("domain.pddl").read_text(), problem, seed)
        assert not others and all(one.found and one.hint != "wrong" for one in verdicts), seed
        hinted += sum(one.hint == "right" for one in verdicts)
    assert hinted > 20


@pytest.mark.parametrize(("name", "size"), [("logistics", 3), ("hanoi", 4), ("gripper", 4)])
def test_a_lost_declaration_gets_no_hint(name, size):
    """A look-alike would be accepted by the reader, and would change the task."""
    domain, problem = (path.read_text() for path in bundled(name, size))
    start = problem.index("(:objects") + len("(:objects")
    declared = re.compile(r"(?<!- )\b[\w-]+\b").finditer(problem, start, problem.index("(:init"))
    for word in declared:
        without = problem[: word.start()] + problem[word.end() :]
        (error,) = check_task(*texts(domain, without)).errors()
        assert f"'{word[0]}'" in error.message and "did you mean" not in error.message


@pytest.mark.parametrize("atom", ["(not-road ?a ?b)", "(road ?a ?shop)"])
def test_a_name_that_means_something_else_is_not_offered(atom):
    (error,) = found(("(road ?a ?b))", f"{atom})")).errors()
    assert "did you mean" not in error.message


def test_the_hint_for_an_inequality_repairs_the_task():
    folder = DATA / "faults" / "not-equal-hint"
    domain = (folder / "domain.pddl").read_text()
    (error,) = check_task(PDDLText(domain), folder / "problem.pddl")
    mended = domain.replace("(!= ?x ?y)", error.message.partition("; write ")[2])
    assert planner.solve(PDDLText(mended), folder / "problem.pddl").plan.length == 1


def test_a_run_shows_the_warnings_that_may_change_its_answer(tmp_path):
    folder = DATA / "faults" / "ill-typed-atom-silent"
    outcome = json.loads(run(tmp_path, "--json", folder / "problem.pddl").stdout)
    assert ":6: warning: in (at ?x ?a)" in outcome["warnings"][0]
    assert [one["code"] for one in outcome["diagnostics"]] == ["ill-typed-atom"]

    def warnings(*changes):
        return "\n".join(planner.solve(*texts(*edited(*changes))).warnings)

    assert (
        warnings(("place letter)", "place letter z)"), ("(:predicates", "(:predicates (open)"))
        == ""
    )
    assert "holds at the start" in warnings(("(sent card)", "(at home)"))
    assert "'send' can never apply" in warnings(("(box shop)", ""))


@pytest.mark.parametrize(
    ("changes", "line", "said"),
    [
        ([("(road home shop)", "(road shop home)")], 7, "(road ?a ?b), which never holds together"),
        ([("(box ?p))", "(box ?p) (not (box shop)))")], 11, "false at the start"),
        ([("(box ?p))", "(box ?p) (< (toll home shop) 3))")], 11, "(< (toll home shop) 3), which"),
        ([("(box ?p))", "(box ?p) (or (road ?p ?p) (road shop ?p)))")], 11, "(or (road ?p ?p)"),
    ],
)
def test_the_condition_at_fault_is_named(changes, line, said):
    (dead,) = [one for one in found(*changes) if one.code == "never-applicable"]
    assert dead.line == line and said in dead.message


def test_a_lock_is_one_warning_and_stays_out_of_a_run():
    lock = "(not (box shop)) (box shop)"
    walk = ("(road ?a ?b))\n    :effect (and", f"(road ?a ?b) (box shop))\n    :effect (and {lock}")
    send = ("(box ?p))\n    :effect (sent ?l)", f"(box shop))\n    :effect (and (sent ?l) {lock})")
    assert codes(found(walk)) == codes(found(walk, send)) == ["add-and-delete"]
    assert planner.solve(*texts(*edited(walk))).warnings
    assert not planner.solve(*texts(*edited(walk, send))).warnings


@pytest.mark.parametrize("adl", [False, True])
def test_what_is_said_to_be_out_of_reach_is(adl):
    seen = set()
    for task in small_tasks(range(120), adl):
        states = [task.closed(state) for state in task.graph]
        taken = {step.split()[0] for steps in task.graph.values() for step in steps}
        diagnostics = check_task(*texts(*task.pddl()))
        assert not diagnostics.errors()
        for one in diagnostics:
            seen.add(one.code)
            if one.code == "never-applicable":
                assert one.message.split("'")[1] not in taken
            elif one.code == "unreachable-goal":
                assert not any(holds(task.goal, state, {}) for state in states)
        if "goal-holds" in codes(diagnostics) or task.goal == parsed("(and)"):
            assert task.is_goal(task.init)
    assert {"never-applicable", "unreachable-goal", "goal-holds"} <= seen


@pytest.mark.parametrize("name", [*CASES, "numeric-battery"])
def test_the_checker_and_the_planner_agree_on_damaged_files(name):
    domain, problem = case(name)
    pairs = [(text, problem) for text in mutants(domain, name)]
    for pair in pairs + [(domain, text) for text in mutants(problem, name)]:
        errors = check_task(*texts(*pair)).errors()
        assert all(error.line and error.column for error in errors)
        try:
            planner.Simulator(*texts(*pair))
            assert not errors
        except planner.InputError as error:
            assert error.diagnostics.errors() == errors


def test_files_that_cannot_be_used(tmp_path):
    (tmp_path / "binary").write_bytes(b"(define\0\0\0)")
    assert codes(check_task(tmp_path / "binary")) == ["bad-file"]
    done = run(tmp_path, "check", "--json", "missing.pddl")
    assert done.returncode == 36 and json.loads(done.stdout)["diagnostics"][0]["code"] == "bad-file"
