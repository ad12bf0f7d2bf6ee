"""What Fast Downward's aliases and searches promise, and that the promise is kept."""

import json

import pytest

from benchmarks.generate import generate
from benchmarks.puzzles import PUZZLES
from planner import InputError, Plan, UnsupportedError, validate_plan
from planner.cli.arguments import parse
from planner.run.roster import runnable_alone
from tests.helpers import bundled, endless_task, run, write_pddl
from tests.runs import attempts, run_until
from translate.cli.codes import code_for

HANOI = bundled("hanoi", 3)
LAMA = """let(hff, ff(transform=adapt_costs(one)), iterated([
  lazy_greedy([hff], preferred=[hff], cost_type=one),
  lazy_wastar([hff], w=5)], repeat_last=true))"""
# One dear step, or two cheap ones.
DETOUR = (
    """(define (domain d) (:predicates (half) (there)) (:functions (total-cost))
      (:action fly :effect (and (there) (increase (total-cost) 10)))
      (:action walk :effect (and (half) (increase (total-cost) 1.5)))
      (:action ride :precondition (half) :effect (and (there) (increase (total-cost) 2))))""",
    "(define (problem p) (:domain d) (:goal (there)) (:metric minimize (total-cost)))",
)


def promise(*words):
    options = parse(["domain.pddl", "problem.pddl", *words]).requests[-1].granted()
    kinds = [name for name in ("optimal", "anytime") if getattr(options, name)]
    kinds += {"normal": [], "one": ["shortest"], "plusone": ["plusone"]}[options.cost_type]
    if options.cost_bound is not None:
        kinds.append(f"{'<' if options.strict else '<='}{options.cost_bound}")
    return " ".join(kinds)


@pytest.mark.parametrize(
    ("search", "promised"),
    [
        ("astar(lmcut())", "optimal"),
        (
            "ASTAR( eval = max([ipdb(max_time=10), hmax()]), pruning=atom_centric_stubborn_sets())",
            "optimal",
        ),
        ("astar(blind(), bound=2k)", "optimal <2000"),
        ("astar(blind(), bound=infinity, cost_type=one)", "optimal shortest"),
        ("lazy(single(sum([g(),blind()])))", "optimal"),
        ("let(h, lmcut(), eager(tiebreaking([sum([g(), h]), h]), reopen_closed=true))", "optimal"),
        ("eager_greedy([g()])", "optimal"),
        ("eager_wastar([lmcut()], w=1)", "optimal"),
        ("astar(lmcount(lm_rhw(), admissible=true))", "optimal"),
        ("astar(blind(), cost_type=plusone)", "optimal plusone"),
        ("eager_wastar([ff()], [], true, 0, 0)", "optimal"),
        ("eager(single(sum([weight(g(), 2), lmcut(), hmax()])))", "optimal"),
        ("eager(tiebreaking([const(0), g()]))", "optimal"),
        ("eager(alt([single(g()), single(sum([g(), lmcut()]))]))", "optimal"),
        ("eager_greedy([blind()])", "optimal shortest"),
        ("iterated([astar(lmcut(), bound=5), ehc(ff())])", "optimal"),
        ("iterated([ehc(ff(), bound=5), ehc(ff(), bound=7)])", "anytime <7"),
        ("iterated([ehc(ff()), ehc(ff())], continue_on_solve=false)", ""),
        ("astar(ff())", ""),
        ("astar(sum([lmcut(), hmax()]))", ""),
        ("astar(weight(lmcut(), 2))", ""),
        ("astar(max([lmcut(), add()]))", ""),
        ("eager(single(ff()))", ""),
        ("eager(alt([single(sum([g(), lmcut()])), single(ff())]))", ""),
        ("lazy_wastar([ff()], w=3, bound=7)", "<7"),
        ("lazy_greedy([lmcut()])", ""),
        ("lazy_greedy([novel()])", ""),
        ("ehc(ff())", ""),
        (LAMA, "anytime"),
        ("iterated([ehc(ff()), astar(lmcut())], bound=9)", "anytime <9"),
    ],
)
def test_what_a_search_promises(search, promised):
    assert promise("--search", search) == promised


@pytest.mark.parametrize(
    ("words", "promised"),
    [
        (["--alias", "seq-opt-bjolp"], "optimal"),
        (["--alias", "seq-sat-fdss-2018", "--portfolio-bound", "8"], "anytime <8"),
        (["--alias", "lama"], "anytime"),
        (["--alias", "lama-first"], ""),
        (["plan", "8"], "<=8"),
        (["plan", "7.5", "--cost-bound", "9"], "<=15/2"),
        (["--cost-bound", "8", "--portfolio-bound", "8"], "<8"),
        (["--evaluator", "h=lmcut()", "--search", "astar(h)"], "optimal"),
        (["--evaluator", "h=ff()", "--search", "astar(h)"], ""),
        (
            ["--if-unit-cost", "--search", "ehc(ff())", "--if-non-unit-cost", "--search", LAMA],
            "anytime",
        ),
    ],
)
def test_what_other_flags_promise(words, promised):
    assert promise(*words) == promised


@pytest.mark.parametrize(
    ("words", "code", "named"),
    [
        (["--search", "astar(lmcut()"], 33, "at its end"),
        (["--search", "astar(lmcut() blind())"], 33, "column 15"),
        (["--search", "astar"], 33, "expected a search"),
        (["--search", "astar()"], 33, "first argument"),
        (["--search", "astar(h)"], 33, "'h' is not defined"),
        (["--search", "astar(blind(), bound=soon)"], 33, "bound"),
        (["--search", "astar(bound=3, blind())"], 33, "keyword"),
        (["--search", f"astar({'max([' * 900}blind(){'])' * 900})"], 33, "nested"),
        (["--evaluator", "ff()", "--search", "astar(blind())"], 33, "NAME=DEFINITION"),
        (["--search", "astar(oracle())"], 34, "oracle"),
        (["--search", "sym_bd()"], 34, "sym_bd"),
        (["--search", "astar(blind(), cost_type=twice)"], 33, "plusone"),
        (["--search", "astar(ipdb(max_tim=3))"], 33, "did you mean 'max_time'"),
        (["--search", "astar(blind(), eval=ff())"], 33, "twice"),
        (["--portfolio", "mine.py"], 34, "portfolio"),
        (["plan", "cheap"], 36, "cost bound"),
        (["--optimal", "--anytime"], 36, "not for both"),
        (["--optimal", "--attempt", "greedy"], 36, "cannot prove"),
    ],
)
def test_refusals(words, code, named):
    with pytest.raises(InputError, match=named) as caught:
        promise(*words)
    assert code_for(caught.value) == code and isinstance(caught.value, UnsupportedError) == (
        code == 34
    )


@pytest.mark.parametrize(
    ("words", "code", "cost", "optimal"),
    [
        (["--alias", "seq-opt-lmcut"], 0, 3.5, True),
        (["--search", "astar(blind(), cost_type=one)"], 0, 10, False),
        (["--search", "lazy_greedy([ff()], bound=4)"], 0, 3.5, None),
        (["--search", "lazy_greedy([ff()], bound=3.5)"], 13, None, False),
        (["sas_plan", "3.5"], 0, 3.5, None),
        (["--cost-bound", "3.4"], 13, None, False),
        (["--optimal", "--grounding", "never"], 34, None, False),
    ],
)
def test_the_promise_is_kept(words, code, cost, optimal, tmp_path):
    done = run(tmp_path, "--json", *write_pddl(tmp_path, *DETOUR), *words)
    outcome = json.loads(done.stdout)
    assert (done.returncode, outcome["cost"]) == (code, cost)
    assert optimal in (None, outcome["optimal"]) and (tmp_path / "sas_plan").exists() == (not code)


def test_the_log_says_what_ran_and_what_is_proved(tmp_path):
    log = run(tmp_path, *HANOI, "--search", "astar(lmcut())").stdout
    assert "In place of 'astar(lmcut())': MPH's A*" in log and "The plan is optimal." in log
    assert "optimal" not in run(tmp_path, *HANOI).stdout


def test_an_optimal_run_that_is_stopped_writes_no_plan(tmp_path):
    files = write_pddl(
        tmp_path, bundled("logistics", 3)[0].read_text(), generate("logistics", 40, 0)
    )
    done = run_until(tmp_path, "record.best and record.proved.cost", "--optimal", *files)
    assert done.returncode == 23 and len(list(tmp_path.iterdir())) == 2
    assert "Lower bound on the cost: " in done.stdout and "Best cost found: " in done.stdout
    assert "Plan cost" not in done.stdout


def test_max_time_gives_up(tmp_path):
    files = write_pddl(tmp_path, *endless_task())
    assert run(tmp_path, *files, "--search", "eager_greedy([ff()], max_time=0.5)").returncode == 12


@pytest.mark.parametrize(
    "limit", [[], pytest.param(["--search-memory-limit", "110M"], marks=pytest.mark.slow)]
)
@pytest.mark.slow
def test_anytime_plans_are_numbered_valid_and_ever_cheaper(limit, tmp_path):
    files = write_pddl(
        tmp_path, bundled("logistics", 3)[0].read_text(), generate("logistics", 45, 0)
    )
    when = f"{not limit} and record.phase == 3 and record.totals.evaluated > 20_000"
    done = run_until(tmp_path, when, "--alias", "lama", *limit, *files)
    names = {path.name for path in tmp_path.glob("sas_plan*")}
    assert done.returncode == 0 and names == {f"sas_plan.{i + 1}" for i in range(len(names))}
    costs = [
        validate_plan(*files, Plan.read(tmp_path / f"sas_plan.{i + 1}")) for i in range(len(names))
    ]
    assert costs and costs == sorted(set(costs), reverse=True)
    assert [f"Plan cost: {x}" for x in costs] == [
        x for x in done.stdout.splitlines() if "Plan cost" in x
    ]


@pytest.mark.parametrize(
    ("words", "files"),
    [
        ([], ["sas_plan.1"]),
        (["--portfolio-single-plan"], ["sas_plan.1"]),
        (["--grounding", "never"], ["sas_plan.1"]),
        (["--max-steps", 3], ["macros.sas_plan"]),
    ],
)
def test_an_anytime_run_ends_by_itself(words, files, tmp_path):
    done = run(tmp_path, "--anytime", *words, *HANOI)
    assert done.returncode == 0 and [path.name for path in tmp_path.iterdir()] == files
    assert ("The plan is optimal." in done.stdout) == (words[:1] in ([], ["--max-steps"]))


@pytest.mark.parametrize("attempt", runnable_alone())
@pytest.mark.slow
def test_one_attempt_runs_alone(attempt, tmp_path):
    files = bundled("shuttle", 10) if attempt in attempts("numeric") else bundled("hanoi", 4)
    if attempt in attempts("puzzle"):
        files = PUZZLES["tiles"].make(3, 1).write(tmp_path)
    elif attempt in attempts("timed") + attempts("moves"):
        deadline = attempt == "mending"  # Without one, it has nothing to do.
        files = bundled("fleet", 3) if deadline else (bundled("hanoi-timed", 4)[0], files[1])
    elif attempt == "counting":  # It does not see that a vehicle must go to and fro.
        files = bundled("workshop", 1)
    outcome = json.loads(run(tmp_path, "--json", "--attempt", attempt, *files).stdout)
    if attempt in ("intervals", "membership", "refuting"):  # They only refute.
        assert outcome["status"] == "unknown"
    else:
        assert (outcome["attempt"], outcome["status"]) == (attempt, "solved") or attempt == "h2"


@pytest.mark.parametrize(
    ("name", "relative"),
    [("all-goals", "nearest-goal"), ("greedy", "batches"), ("restarts", "walks")],
)
def test_the_name_of_an_attempt_that_is_gone_runs_its_relative(name, relative, tmp_path):
    outcome = json.loads(run(tmp_path, "--json", "--attempt", name, *bundled("hanoi", 4)).stdout)
    assert (outcome["attempt"], outcome["status"]) == (relative, "solved")
