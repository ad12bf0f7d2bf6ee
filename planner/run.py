"""One run of the planner, stage by stage. The API and the command line both drive it.

A limit may strike anywhere in `read`, `translate`, `search` and `race`; `result` then still makes
the best of what there is.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from planner.counters import Counters
from planner.mph.compiled.exact import BallTooLarge
from planner.mph.instance import Instance
from planner.options import Options
from planner.plans.naming import name_plan
from planner.plans.plan import Plan
from planner.portfolio.attempt import Failure
from planner.portfolio.ground_attempts import Found
from planner.portfolio.ground_side import GroundSide
from planner.portfolio.lifted_found import LiftedFound
from planner.portfolio.sides import Sides
from planner.result import Result, Statistics, Status
from planner.validation.execution import TooHardToCheck, execute
from planner.validation.pddl_world import PDDLWorld
from planner.validation.sas_world import SASWorld
from translate.lifted import LiftedTask, operands
from translate.pipeline import Translation
from translate.reading.source import Source
from translate.reading.task import read_task
from translate.sas.task import SASTask
from translate.support.errors import UnsupportedError
from translate.support.trampoline import finish


class Run:
    def __init__(self, options: Options) -> None:
        self.options = options.checked()
        self.counters = Counters()
        self.lifted: LiftedTask | None = None
        self.task: SASTask | None = None
        self.instance: Instance | None = None
        self.found: Found | LiftedFound | None = None
        self.sides: Sides | None = None
        self._stopped = (Status.UNKNOWN, "")
        self._start = time.process_time()
        self._translate_time = 0.0

    def read(self, domain: Source, problem: Source) -> LiftedTask:
        with self._translating():
            self.lifted = read_task(domain, problem)
        return self.lifted

    def why_ground(self, lifted: LiftedTask) -> str | None:
        """Why no lifted attempt runs. Raises UnsupportedError if grounding is ruled out as well."""
        options, cause = self.options, lifted.beyond_strips()
        if options.engine == "exact":
            cause = "the exact engine works on the SAS+ task"
        elif options.engine == "mph" and options.width is not None:
            cause = "a width is measured in SAS+ variables"
        if options.grounding == "never" and cause:
            raise UnsupportedError(f"the task needs grounding: {cause}", lifted.problem_file)
        return "grounding was asked for" if options.grounding == "always" else cause

    def translate(self, translation: Translation) -> SASTask:
        self.counters.phase = "translating"
        return finish(self._timed(translation))

    def search(self, task: SASTask) -> None:
        self.task = task
        self.counters.phase, self.counters.goals = "planning", len(task.goal)
        if task.unsolvable:
            self.stop(Status.UNSOLVABLE, task.unsolvable)
            return
        side = GroundSide(task, self.options, self.counters.add)
        self.instance = side.instance
        try:
            for outcome in side.outcomes():
                self._note(outcome)
        except BallTooLarge as error:
            self.stop(Status.CLOSURE_LIMIT, str(error))

    def race(self, lifted: LiftedTask, translation: Translation) -> None:
        """Plan with and without grounding at once."""
        self.counters.phase, self.counters.goals = "planning", len(operands(lifted.goal))
        timed = None if self.options.grounding == "never" else self._timed(translation)
        sides = self.sides = Sides(lifted, timed, self.options, self.counters.add)
        for outcome in sides.outcomes():
            self.instance = sides.ground.instance if sides.ground else None
            self._note(outcome)

    def _note(self, outcome: Found | LiftedFound | Failure) -> None:
        if isinstance(outcome, Failure):
            self.stop(Status.UNSOLVABLE if outcome.proof else Status.UNKNOWN, outcome.reason)
        else:
            self.found = outcome
            self.counters.phase, self.counters.goals_reached = "shortening", self.counters.goals

    def _timed(self, translation: Translation) -> Translation:
        while True:
            with self._translating():
                try:
                    growth = next(translation)
                except StopIteration as stop:
                    self.task = stop.value
                    return stop.value
            yield growth

    @contextmanager
    def _translating(self) -> Iterator[None]:
        start = time.process_time()
        try:
            yield
        finally:
            self._translate_time += time.process_time() - start

    def stop(self, status: Status, reason: str) -> None:
        """Note why the run ends. That matters only if it has no plan."""
        self._stopped = (status, reason)

    def result(self, ground: bool = True) -> Result:
        """The plan in it has been checked. If `ground`, its macros have no parameters as long as
        that is the default for its file, so that programs written for format 1 can walk it."""
        plan = None
        if self.found:
            self.counters.phase = "checking"
            if isinstance(self.found, LiftedFound):
                plan = self.found.plan
            else:
                assert self.task
                plan = name_plan(self.task, self.found.plan, self.found.engine, bool(self.lifted))
            # Without its steps at hand, a lifted plan was checked before it counted as found.
            if isinstance(self.found, Found) or self.found.steps is not None:
                self.check(plan, quick=isinstance(self.found, Found))
            plan = plan.ground() if ground else plan
        status, message = (Status.SOLVED, "") if plan is not None else self._stopped
        engine = self.found.engine if self.found else None
        warnings = tuple(self.lifted.warnings) if self.lifted else ()
        return Result(status, plan, engine, message, self._statistics(plan), warnings)

    def check(self, plan: Plan, quick: bool = False) -> None:
        """Against the PDDL if there is any, or else the SAS+ task. Raises InvalidPlan.

        A `quick` check also takes the SAS+ task where interpreting the PDDL could take longer than
        finding the plan did.
        """
        lifted, cost = self.lifted, None
        if lifted and not (quick and lifted.has_changing_recursion()):
            with suppress(*[TooHardToCheck] * quick):
                cost = execute(plan.compact, PDDLWorld(lifted))
        if cost is None:
            assert self.instance
            cost = SASWorld(self.instance).cost(plan)
        plan.cost = int(cost) if cost.denominator == 1 else cost

    def _statistics(self, plan: Plan | None) -> Statistics:
        task, counters, found = self.task, self.counters, self.found
        total = time.process_time() - self._start
        translating = min(self._translate_time, total)
        return Statistics(
            variables=len(task.variables) if task else 0,
            facts=task.first[-1] if task else 0,
            operators=len(task.operators) if task else 0,
            axioms=len(task.axioms) if task else 0,
            improvements=len(plan.body.parts) if plan is not None else 0,
            macros=len(plan.macros) if plan is not None else 0,
            macros_derived=counters.macros,
            width=found.width if isinstance(found, Found) else None,
            expanded=counters.evaluated - counters.dead_ends,
            evaluated=counters.evaluated,
            generated=counters.generated,
            dead_ends=counters.dead_ends,
            translate_time=translating,
            search_time=total - translating,
            total_time=total,
        )
