"""One run of the planner, stage by stage. The API and the command line both drive it.

A limit may strike anywhere in `read`, `translate` and `search`; `result` then still makes the
best of what there is.
"""

import time
from contextlib import suppress

from planner.counters import Counters
from planner.mph.compiled.exact import BallTooLarge
from planner.mph.instance import Instance
from planner.options import Options
from planner.plans.naming import name_plan
from planner.plans.plan import Plan
from planner.portfolio.attempts import Found
from planner.portfolio.outcomes import outcomes
from planner.result import Result, Statistics, Status
from planner.validation.execution import TooHardToCheck, execute
from planner.validation.pddl_world import PDDLWorld
from planner.validation.sas_world import SASWorld
from translate.lifted import LiftedTask
from translate.pipeline import Log, silent, to_sas
from translate.reading.source import Source
from translate.reading.task import read_task
from translate.sas.task import SASTask


class Run:
    def __init__(self, options: Options) -> None:
        self.options = options.checked()
        self.counters = Counters()
        self.lifted: LiftedTask | None = None
        self.task: SASTask | None = None
        self.instance: Instance | None = None
        self.found: Found | None = None
        self._stopped = (Status.UNKNOWN, "")
        self._start = time.process_time()
        self._translate_time: float | None = None

    def read(self, domain: Source, problem: Source) -> LiftedTask:
        self.lifted = read_task(domain, problem)
        return self.lifted

    def translate(self, lifted: LiftedTask, log: Log = silent) -> SASTask:
        self.counters.phase = "translating"
        self.task = to_sas(lifted, log)
        return self.task

    def search(self, task: SASTask) -> None:
        self.task, self._translate_time = task, time.process_time() - self._start
        self.counters.phase, self.counters.goals = "planning", len(task.goal)
        if task.unsolvable:
            self.stop(Status.UNSOLVABLE, task.unsolvable)
            return
        self.instance = Instance(task)
        try:
            for outcome in outcomes(self.instance, self.options, self.counters.add):
                if isinstance(outcome, Found):
                    self.found = outcome
                    self.counters.phase, self.counters.goals_reached = "shortening", len(task.goal)
                else:
                    self.stop(
                        Status.UNSOLVABLE if outcome.proof else Status.UNKNOWN, outcome.reason
                    )
        except BallTooLarge as error:
            self.stop(Status.CLOSURE_LIMIT, str(error))

    def stop(self, status: Status, reason: str) -> None:
        """Note why the run ends. That matters only if it has no plan."""
        self._stopped = (status, reason)

    def result(self, ground: bool = True) -> Result:
        """The plan in it has been checked. If `ground`, its macros have no parameters as long as
        that is the default for its file, so that programs written for format 1 can walk it."""
        plan = None
        if self.found and self.task:
            self.counters.phase = "checking"
            plan = name_plan(self.task, self.found.plan, self.found.engine, bool(self.lifted))
            self.check(plan, quick=True)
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
        translating = total if self._translate_time is None else self._translate_time
        return Statistics(
            variables=len(task.variables) if task else 0,
            facts=task.first[-1] if task else 0,
            operators=len(task.operators) if task else 0,
            axioms=len(task.axioms) if task else 0,
            improvements=len(found.plan) if found else 0,
            macros=len(plan.macros) if plan is not None else 0,
            macros_derived=counters.macros,
            width=found.width if found else None,
            expanded=counters.evaluated - counters.dead_ends,
            evaluated=counters.evaluated,
            generated=counters.generated,
            dead_ends=counters.dead_ends,
            translate_time=translating,
            search_time=total - translating,
            total_time=total,
        )
