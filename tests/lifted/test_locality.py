"""The work for one goal does not grow with the task."""

import re

import pytest

import planner
from benchmarks.generate import DOMAINS, generate
from planner.options import Options
from planner.run.phases import started_on, turns_of
from planner.run.scheduler import Scheduler
from tests.helpers import generated, texts
from translate.reading.source import from_text
from translate.reading.task import read_task

LOGISTICS = (DOMAINS / "logistics" / "domain.pddl").read_text()
KINDS = {"airport": "airport place", "truck": "truck vehicle", "plane": "plane vehicle"}


def untyped(domain, problem):
    """The same task, with unary predicates in place of its types."""

    def action(match):
        groups = re.findall(r"((?:\?\w+ )+)- (\w+)", match[1])
        pairs = [(name, kind) for names, kind in groups for name in names.split()]
        tests = " ".join(f"(is-{kind} {name})" for name, kind in pairs)
        names = " ".join(name for name, _ in pairs)
        return f":parameters ({names}) :precondition (and {tests} {match[2]}) :effect"

    domain = re.sub(
        r":parameters \((.*?)\)\s*:precondition (.*?):effect", action, domain, flags=re.S
    )
    kinds = ("city", "place", "parcel", "vehicle", *KINDS)
    declared = " ".join(f"(is-{kind} ?x)" for kind in kinds)
    domain = re.sub(r"\(:types.*?\(:predicates", f"(:predicates {declared}", domain, flags=re.S)
    facts = [
        f"(is-{each} {name})"
        for names, kind in re.findall(r"^ +(.*) - (\w+)", problem, re.M)
        for name in names.split()
        for each in KINDS.get(kind, kind).split()
    ]
    problem = problem.replace("(:init", f"(:init {' '.join(facts)}")
    return re.sub(r" - \w+", "", domain), re.sub(r" - \w+", "", problem)


def work_for(domain, problem):
    task = read_task(from_text("domain", domain), from_text("problem", problem))
    options = Options(attempt="lifted-improvement", grounding="never")
    subject, scheduler = started_on(task, options), Scheduler()
    list(turns_of(subject, scheduler))
    assert subject.record.best.checked()
    return scheduler.work


@pytest.mark.parametrize("spelling", [lambda *both: both, untyped])
def test_four_times_the_parcels_take_about_four_times_the_work(spelling):
    small, large = (work_for(*spelling(LOGISTICS, generate("logistics", n))) for n in (600, 2400))
    assert large < 5 * small


def test_a_plane_goes_on_from_where_it_has_landed():
    result = planner.solve(*generated("logistics", 1000, seed=1))
    assert result.plan.length <= 7 * 1000 and result.statistics.operators == 0


def test_towers_are_built_from_the_bottom_where_a_crane_names_no_block():
    """Which crane holds a block is open, so no single atom says that it must be clear first."""
    domain = """(define (domain d) (:requirements :typing) (:types crane thing)
      (:predicates (on ?x ?y - thing) (clear ?x - thing) (idle ?c - crane) (stowed ?x - thing)
        (holds ?c - crane ?x - thing))
      (:action lift :parameters (?c - crane ?x ?y - thing)
        :precondition (and (idle ?c) (on ?x ?y) (clear ?x))
        :effect (and (holds ?c ?x) (clear ?y) (not (idle ?c)) (not (on ?x ?y)) (not (clear ?x))))
      (:action lower :parameters (?c - crane ?x ?y - thing)
        :precondition (and (holds ?c ?x) (clear ?y))
        :effect (and (idle ?c) (on ?x ?y) (clear ?x) (not (holds ?c ?x)) (not (clear ?y))))
      (:action stow :parameters (?c - crane ?x - thing) :precondition (holds ?c ?x)
        :effect (and (idle ?c) (stowed ?x) (not (holds ?c ?x))))
      (:action fetch :parameters (?c - crane ?x - thing) :precondition (and (idle ?c) (stowed ?x))
        :effect (and (holds ?c ?x) (not (idle ?c)) (not (stowed ?x)))))"""
    blocks = range(1, 31)
    init = " ".join(f"(on b{i} p{i}) (clear b{i})" for i in blocks)
    goal = " ".join(f"(on b{i} b{i + 1})" for i in blocks[:-1])
    problem = f"""(define (problem p) (:domain d)
      (:objects c d - crane {" ".join(f"b{i} p{i}" for i in blocks)} - thing)
      (:init (idle c) (idle d) {init}) (:goal (and {goal})))"""
    result = planner.solve(*texts(domain, problem), attempt="lifted-improvement")
    assert result.plan.length == 2 * 29
