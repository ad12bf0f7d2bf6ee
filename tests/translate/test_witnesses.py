"""Parameters that occur only in the precondition must not multiply the ground task."""

import pytest

import planner
from planner import Status
from tests.helpers import assert_val_accepts, run, texts, write_pddl
from tests.reference.adl import RandomTask
from tests.reference.random_sas import cheapest
from tests.reference.sas import SASFile
from translate import translate, write_sas
from translate.compilations import simplified
from translate.grounding import narrowing
from translate.pipeline import translation
from translate.reading.source import from_text
from translate.reading.task import read_task
from translate.support.trampoline import finish


class WithWitnesses(RandomTask):
    def action(self):
        parameters, pre, effect, cost = super().action()
        random, more = self.random, []
        for name in ("?r", "?s", "?t")[: random.randint(0, 3)]:
            parameters[name] = random.choice(["left", "right"])
            scope = [name, name, random.choice(list(parameters))]
            names = random.choice([["link", "="], ["link"], ["mark", "at", "in", "link"]])
            more += [self.literal(scope, names) for _ in range(random.randint(0, 2))]
        return parameters, ("and", pre, *more), effect, cost


def tasks(adl):
    return [task for seed in range(60) if (task := WithWitnesses(seed, adl)).graph]


@pytest.fixture
def eagerly(monkeypatch):
    monkeypatch.setattr(narrowing, "PROJECTING", (1, 1))
    monkeypatch.setattr(narrowing, "SPLITTING", (1, 1))


@pytest.mark.parametrize("adl", [False, True])
def test_a_projected_task_has_the_same_transitions(adl, eagerly, tmp_path):
    spared = 0
    for task in tasks(adl):
        lifted = read_task(*[from_text("task", text) for text in task.pddl()])
        ours = finish(translation(simplified(lifted), keep_irrelevant=True))
        if ours.unsolvable:
            assert not task.solvable()
        elif ours.operators:
            write_sas(ours, tmp_path / "output.sas")
            sas = SASFile((tmp_path / "output.sas").read_text())
            queue = [(task.init, sas.init)]
            for state, values in queue:
                theirs = {name: t for name, t in task.graph[state].items() if t != state}
                moves = {name: t for name, t in sas.successors(values).items() if t != values}
                assert {(x[:4], theirs[x]) for x in moves} == {(x[:4], theirs[x]) for x in theirs}
                spared += len(theirs) - len(moves)
                queue += {(theirs[x], t) for x, t in moves.items()}.difference(queue)
    assert spared > 100


@pytest.mark.parametrize("adl", [False, True])
@pytest.mark.slow
def test_a_split_task_has_the_same_cheapest_plans(adl, eagerly):
    split = 0
    for task in tasks(adl):
        lifted = read_task(*[from_text("task", text) for text in task.pddl()])
        split += bool(finish(translation(simplified(lifted), splitting=True)).way_back.restorers)
        result = planner.solve(*texts(*task.pddl()), optimal=True)
        best = cheapest(task.graph, lambda x, t=task: t.actions[x[:4]][3], task.is_goal)[task.init]
        assert result.status == (Status.UNSOLVABLE if best is None else Status.SOLVED)
        assert best is None or task.cost_of(result.plan) == result.plan.cost == best
    assert split > 10


def committee(precondition, extra=""):
    """Forty people, five roles and a ring of acquaintances: 10^8 bindings of `decide`."""
    people = [f"c{i}" for i in range(40)]
    hires = [
        f"(:action hire{k} :parameters (?x) :precondition (and) :effect (role{k} ?x))"
        for k in range(5)
    ]
    domain = f"""(define (domain committee) (:requirements :adl)
      (:predicates {" ".join(f"(role{k} ?x)" for k in range(5))} (knows ?x ?y) (done) (late))
      {" ".join(hires)} {extra}
      (:action decide :parameters (?a ?b ?c ?d ?e) :precondition (and {precondition})
        :effect (done)))"""
    knows = [f"(knows c{i} c{(i + k) % 40})" for i in range(40) for k in range(1, 30)]
    problem = f"""(define (problem p) (:domain committee) (:objects {" ".join(people)})
      (:init {" ".join(knows)}) (:goal (done)))"""
    return domain, problem


CHAIN = "(knows ?a ?b) (knows ?b ?c) (knows ?c ?d) (knows ?d ?e)"
DISTINCT = " ".join(f"(not (= ?{x} ?{y}))" for x in "abcde" for y in "abcde" if x < y)
ALIKE = "(role0 ?a) (role0 ?b) (role0 ?c) (role0 ?d) (role0 ?e)"
UNLIKE = "(role0 ?a) (role1 ?b) (role2 ?c) (role3 ?d) (role4 ?e)"
ADL = "(:action wait :parameters () :precondition (and) :effect (when (done) (late)))"


@pytest.mark.parametrize("precondition", ["", CHAIN, DISTINCT, ALIKE], ids=range(4))
def test_the_translator_keeps_one_choice(precondition):
    task = translate(*texts(*committee(precondition)))
    assert len(task.operators) <= 80 and not task.axioms


@pytest.mark.parametrize(
    ("precondition", "extra", "flag"),
    [
        (UNLIKE, "", "--optimal"),
        (f"{UNLIKE} {CHAIN}", "", "--grounding=always"),
        (UNLIKE, ADL, "--grounding=always"),
    ],
    ids=range(3),
)
def test_witnesses_that_depend_on_the_state(precondition, extra, flag, tmp_path):
    files = write_pddl(tmp_path, *committee(precondition, extra))
    done = run(tmp_path, *flag.split(), "--report", "plan.html", *files)
    assert "Translator axioms: 0" in done.stdout and "(piece)" not in done.stdout
    plan = planner.Plan.read(tmp_path / "sas_plan")
    assert (plan.length, plan.cost, plan.unit_cost) == (6, 6, True)
    assert_val_accepts(*files, plan, tmp_path)
