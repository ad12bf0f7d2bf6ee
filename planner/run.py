"""One run of the planner, stage by stage. The API and the command line both drive it.

A limit may strike anywhere in `read`, `translate`, `search` and `race`; `result` then still makes
the best of what there is. `search` and `race` pause whenever the best plan is worth handing out.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import inf

from planner.counters import Counters
from planner.mph.compiled.exact import BallTooLarge
from planner.mph.instance import Instance
from planner.options import Options
from planner.plans.naming import name_plan
from planner.plans.plan import Plan
from planner.portfolio.attempt import Failure
from planner.portfolio.bounds import Bounds, exact
from planner.portfolio.ground_attempts import Found
from planner.portfolio.ground_side import GroundSide
from planner.portfolio.lifted_found import LiftedFound
from planner.portfolio.sides import Sides
from planner.result import Result, Statistics, Status
from planner.shortening.stretch import cost
from planner.validation.check import check
from planner.validation.execution import TooHardToCheck
from planner.validation.sas_world import SASWorld
from translate.lifted import LiftedTask, Number, operands
from translate.pipeline import Translation
from translate.reading.source import Source
from translate.reading.task import read_task
from translate.sas.task import SASTask
from translate.support.errors import UnsupportedError, loading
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
        self.bounds = Bounds(self.options)
        self._attempt: str | None = None
        self._explanation: list[str] = []
        self._history: list[tuple[float, Number]] = []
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
        if options.optimal:
            cause = "a plan is proved optimal on the SAS+ task"
        elif options.engine == "exact":
            cause = "the exact engine works on the SAS+ task"
        elif options.engine == "mph" and options.width is not None:
            cause = "a width is measured in SAS+ variables"
        if options.grounding == "never" and cause:
            raise UnsupportedError(f"the task needs grounding: {cause}", lifted.problem_file)
        return "grounding was asked for" if options.grounding == "always" else cause

    def translate(self, translation: Translation) -> SASTask:
        self.counters.phase = "translating"
        return finish(self._timed(translation))

    def search(self, task: SASTask, warm_start: Plan | None = None) -> Iterator[None]:
        self.task = task
        self.counters.phase, self.counters.goals = "planning", len(task.goal)
        if task.unsolvable:
            self.stop(Status.UNSOLVABLE, task.unsolvable)
            return
        side = GroundSide(task, self.options, self.bounds, self.counters.add)
        self.instance = side.instance
        try:
            for outcome in side.outcomes(warm_start):
                self._attempt = self._attempt or side.scheduler.winner
                yield from self._note(outcome)
        except BallTooLarge as error:
            self.stop(Status.CLOSURE_LIMIT, str(error))

    def race(self, lifted: LiftedTask, translation: Translation) -> Iterator[None]:
        """Plan with and without grounding at once."""
        self.counters.phase, self.counters.goals = "planning", len(operands(lifted.goal))
        timed = None if self.options.grounding == "never" else self._timed(translation)
        sides = self.sides = Sides(lifted, timed, self.options, self.bounds, self.counters.add)
        for outcome in sides.outcomes():
            self.instance = sides.ground.instance if sides.ground else None
            side = sides.lifted if isinstance(outcome, LiftedFound) else sides.ground
            self._attempt = self._attempt or (side.scheduler.winner if side else None)
            yield from self._note(outcome)

    def _note(self, outcome: Found | LiftedFound | Failure | None) -> Iterator[None]:
        bounds = self.bounds
        if outcome is None:
            if self.has_answer():
                yield
                self.counters.phase = "improving"
        elif not isinstance(outcome, Failure):
            price, length = self._price(outcome)
            if bounds.upper is None or bounds.value(price, length) <= bounds.upper:
                self.found, bounds.upper = outcome, bounds.value(price, length)
                if not self._history or price != self._history[-1][1]:
                    self._history.append((time.process_time() - self._start, price))
            self.counters.phase, self.counters.goals_reached = "improving", self.counters.goals
        elif not outcome.proof:
            self.stop(Status.UNKNOWN, outcome.reason)
        elif bounds.admits(bounds.lower) or bounds.lower == inf:
            self.stop(Status.UNSOLVABLE, outcome.reason)

    def _price(self, found: Found | LiftedFound) -> tuple[Number, int]:
        if isinstance(found, LiftedFound):
            return found.plan.cost or 0, found.plan.length
        assert self.task
        price, length = cost(found.plan)
        if self.lifted and self.task.rounded:
            return check(self.lifted, name_plan(self.task, found.plan, "").compact), length
        return exact(price, self.task.cost_scale), length

    def has_answer(self) -> bool:
        """Whether the best plan is all that was asked for, or in an anytime run, one such."""
        bounds = self.bounds
        if self.found is None or bounds.upper is None or not bounds.admits(bounds.upper):
            return False
        return bounds.closed or bounds.final or not self.options.optimal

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

    def explain(self) -> None:
        """If the task is unsolvable. A limit that strikes here leaves the verdict as it is."""
        if self._stopped[0] == Status.UNSOLVABLE and not self.found:
            with loading():
                from planner.explanation.explain import explain

            self.counters.phase = "explaining"
            self._explanation += explain(self.lifted, self.task)

    def stop(self, status: Status, reason: str) -> None:
        """Note why the run ends. That matters only if it has no plan."""
        if self._stopped[0] != Status.UNSOLVABLE:
            self._stopped = (status, reason)

    def result(self, ground: bool = True, checked: Plan | None = None) -> Result:
        """The plan in it has been checked. If `ground`, its macros have no parameters as long as
        that is the default for its file, so that programs written for format 1 can walk it.

        `checked` is the plan of an earlier result, if none is cheaper.
        """
        plan = checked
        if plan is None and self.found and self.has_answer():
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
        status, message = (Status.SOLVED, "") if plan is not None else self._why_not()
        engine = plan.engine if plan is not None else None
        warnings = tuple(self.lifted.warnings) if self.lifted else ()
        if plan is not None and self.bounds.final and not self.bounds.closed:
            error = float((plan.cost or 0) - self.bounds.lower)
            cause = f"the search rounded the costs, so a plan may be cheaper by up to {error:.3g}"
            warnings += (f"warning: {cause}",)
        result = Result(status, plan, engine, message, self._statistics(plan), warnings)
        bounds, lower = self.bounds, self.bounds.lower
        result.attempt, result.history = self._attempt or None, tuple(self._history)
        result.explanation = tuple(self._explanation)
        result.best_cost = self._history[-1][1] if self._history else None
        if not self.options.shortest or (self.task and self.task.operators.all_cost(1)):
            result.optimal = plan is not None and bounds.closed
            if bounds.closed:
                result.lower_bound = bounds.upper
            elif self.options.asks_for_more() and not isinstance(lower, float):
                result.lower_bound = lower
        return result

    def _why_not(self) -> tuple[Status, str]:
        status, bounds = self._stopped[0], self.bounds
        if status != Status.UNSOLVABLE and not bounds.admits(bounds.lower):
            return Status.OVER_BOUND, "no plan is within the cost bound"
        if self._stopped == (Status.UNKNOWN, ""):
            return status, "the best plan that was found is not within the cost bound"
        return self._stopped

    def check(self, plan: Plan, quick: bool = False) -> None:
        """Against the PDDL if there is any, or else the SAS+ task. Raises InvalidPlan.

        A `quick` check also takes the SAS+ task where interpreting the PDDL could take longer than
        finding the plan did.
        """
        lifted, total = self.lifted, None
        quick = quick and not (self.task and (self.task.rounded or self.task.pieces))
        if lifted and not (quick and lifted.has_changing_recursion()):
            with suppress(*[TooHardToCheck] * quick):
                total = check(lifted, plan.compact)
        if total is None:
            assert self.instance
            total = SASWorld(self.instance).cost(plan)
        plan.cost = int(total) if total.denominator == 1 else total

    def step_costs(self, plan: Plan) -> Iterator[Number]:
        """For the best plan, once it has been checked."""
        lifted, task, found = self.lifted, self.task, self.found
        if task and isinstance(found, Found) and not (lifted and (task.rounded or task.pieces)):
            operators = (x for action in found.plan for x in action.operators())
            yield from (exact(task.operators.cost(x), task.cost_scale) for x in operators)
            return
        assert lifted
        actions = {(action.name, len(action.parameters)): action for action in lifted.actions}
        for name, args in plan:
            action = actions[name, len(args)]
            yield lifted.cost(action, dict(zip(action.parameters, args, strict=True)))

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
