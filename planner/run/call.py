"""A run for the API, whose time limit is a watcher and not a signal."""

import time
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from planner.options import Options
from planner.plans.plan import DEFAULT_MAX_STEPS, Plan
from planner.plans.timed import TimedMacro
from planner.plans.validation.state import State, starting_in
from planner.result import Result
from planner.run.answer import result_of
from planner.run.findings import OUT_OF_MEMORY, OUT_OF_TIME, Candidate, TaskForm
from planner.run.input import Input, why_ground
from planner.run.origin import describe_on_demand
from planner.run.phases import run
from planner.run.record import Record
from translate.model.task import LiftedTask
from translate.model.way_back import WayBack
from translate.pipeline import translation
from translate.reading.inputs import PDDL, source_of
from translate.reading.source import Source
from translate.reading.task import read_task
from translate.support.checkpoint import watching
from translate.support.trampoline import finish


class Request(NamedTuple):
    domain: "PDDL | Source"
    problem: "PDDL | Source"
    options: Options
    deadline: float  # by the monotonic clock
    warm_start: Plan | None
    each: bool  # whether to give a result for each better plan, or only the last
    library: str | None = None
    old_plan: Plan | None = None  # which is to be repaired
    state: State | None = None  # in the place of the problem's initial one

    def sources(self) -> list[Source]:
        given = {"domain": self.domain, "problem": self.problem}
        return [
            pddl if isinstance(pddl, Source) else source_of(pddl, role)
            for role, pddl in given.items()
        ]


class OutOfTime(Exception):
    pass


def results(request: Request) -> Iterator[Result]:
    domain, problem = request.sources()
    for result in _results(request._replace(domain=domain, problem=problem)):
        if result.plan is not None:
            describe_on_demand(result.plan, partial(_read, domain, problem, request.state))
        yield result


def _read(domain: Source, problem: Source, state: State | None) -> LiftedTask:
    return _as_asked(read_task(domain, problem), state)


def _as_asked(task: LiftedTask, state: State | None) -> LiftedTask:
    return task if state is None else starting_in(task, state)


def _results(request: Request) -> Iterator[Result]:
    """The clock is watched only while this runs, and not while its caller does."""

    def watch_clock() -> None:
        if time.monotonic() >= request.deadline:
            raise OutOfTime

    record = Record(request.options)
    pauses, running = _plan(request, record), True
    last_news, shown = None, 0  # of the results so far: the last cost and claim; how many plans
    while running:
        running = False
        try:
            with watching(watch_clock):
                running = next(pauses, False) is None
        except OutOfTime:
            record.stop(OUT_OF_TIME)
        except MemoryError:
            record.stop(OUT_OF_MEMORY)
        if request.options.plans:
            yield from _listed(record, shown, running)
            shown = len(record.listed)
        elif request.each or not running:
            result = result_of(record)
            if request.library:
                from planner.run.library import remember

                result = remember(record, request.library, result)
            news = result.best_cost, result.optimal
            if news != last_news:
                last_news = news
                yield result


def _listed(record: Record, shown: int, running: bool) -> Iterator[Result]:
    """After them, a result without a plan says why the list is empty or cut short."""
    result = result_of(record)
    for candidate in record.listed[shown:]:
        each = result._replace(plan=candidate.plan)
        each.optimal = candidate.cost == result.best_cost
        yield each
    if not (running or record.list_is_whole):
        if record.listed:
            reason, status, _ = record.failure
            result = result._replace(status=status, plan=None, engine=None, message=reason)
            result.optimal = False
        yield result


def _plan(request: Request, record: Record) -> Iterator[None]:
    options, given = request.options, request.warm_start
    with record.timing_translation():
        domain, problem = request.sources()
        task = read_task(domain, problem)
        record.take(_as_asked(task, request.state))
    if request.old_plan is not None:
        from planner.run.repair import repair

        if repair(record, task, request.old_plan):
            return
    if request.library:
        from planner.run.library import consult

        consult(record, request.library, domain)
    if given is not None:
        plan = _copy(given, record.is_timed)
        as_read = TaskForm(record.validator, WayBack())
        record.offer(Candidate(as_read, plan, plan.engine, 0, plan.length).checked())
        if options.grounding == "never" or plan.length > DEFAULT_MAX_STEPS:
            raise ValueError("a warm start needs grounding, and a plan that can be written out")
    yield from start(record)


def _copy(given: Plan, is_timed: bool) -> Plan:
    if not is_timed or any(step.time is None for step in given[:1]):
        return Plan(given.body.parts, given.macros, None, given.unit_cost, "warm start")
    if isinstance(given.body, TimedMacro):
        return Plan.timed(given.body, given.macros, None, "warm start")
    body = TimedMacro("plan", [(step.time or 0, step) for step in given])
    return Plan.timed(body, (), None, "warm start")


def start(record: Record) -> Iterator[None]:
    """The run on the record's lifted task, from the plan that it has, if any."""
    assert record.compiled
    options, warm = record.options, record.best is not None
    splitting = options.allows_splitting() and not warm
    grounding = translation(record.compiled, splitting=splitting, every_step=bool(options.plans))
    if why_ground(record) or (warm and not record.compiled.task.is_numeric):
        with record.timing_translation():
            record.task = finish(grounding)
    yield from run(Input(record, grounding))
