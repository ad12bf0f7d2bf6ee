"""Checks a timed plan: event by event, or if it is too long for that, by its macros.

In a *serial* plan, each step ends before the next begins. It is then a sequential plan with three
steps for each durative one: its start, its course and its end. That is checked unexpanded.
"""

from collections.abc import Callable
from typing import Protocol

from planner.plans.definitions import definitions_in
from planner.plans.macro_plan import Macro, MacroPlan, Step, length_of
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck, is_folded
from planner.plans.validation.happenings import Happenings
from planner.plans.validation.score import Score
from planner.plans.writer import decimal
from translate.model.expressions import (
    DURATION,
    TOTAL_TIME,
    Number,
    replaced,
    sign_of,
    terms_in,
    value_of,
)
from translate.model.formulas import Comparison, comparisons_in, conjunction, operands
from translate.model.rules import Modality
from translate.model.task import Action, Durative, LiftedTask

FEW_STEPS = 2_000  # Up to so many, a plan is checked event by event, which says more of a failure.
MAX_STEPS = 300_000  # that can be


class _Checker(Protocol):
    def score(self, plan: MacroPlan) -> Score: ...


class _NotSerial(Exception):
    """Or not such that its macros tell."""


def timed_score(
    task: LiftedTask,
    plan: MacroPlan,
    tolerance: Number,
    sequential: Callable[[LiftedTask], _Checker],
) -> Score:
    """Raises InvalidPlan or TooHardToCheck."""
    if plan.length <= FEW_STEPS or (plan.length <= MAX_STEPS and not is_folded(plan)):
        return Happenings(task, tolerance).score(plan)
    try:
        return _Serial(task, tolerance).score(plan, sequential)
    except _NotSerial as reason:
        if plan.length <= MAX_STEPS:
            return Happenings(task, tolerance).score(plan)
        _check_the_beginning(task, plan, tolerance)
        raise TooHardToCheck(f"a plan so long cannot be checked, as {reason}") from None


def _check_the_beginning(task: LiftedTask, plan: MacroPlan, tolerance: Number) -> None:
    """Steps that are left out may matter to a failure, unless they all start after it."""
    try:
        Happenings(task, tolerance).score(MacroPlan(plan[:FEW_STEPS]))
    except InvalidPlan as error:
        later = plan[FEW_STEPS].time
        if error.step and (error.time is None or error.time + tolerance < (later or 0)):
            raise


class _Serial:
    def __init__(self, task: LiftedTask, tolerance: Number) -> None:
        self._task, self._tolerance = task, tolerance
        self._durative = {action.name: action for action in task.durative}
        self._changed = task.changed_functions()
        self._actions = {action.name: action for action in task.actions}

    def score(self, plan: MacroPlan, sequential: Callable[[LiftedTask], _Checker]) -> Score:
        """That of the sequential plan of its events. Raises _NotSerial."""
        task = self._task
        if plan.makespan is None:
            raise _NotSerial("its macros have no times")
        if any(rule.modality == Modality.WITHIN for rule in task.all_rules()):
            raise _NotSerial("a constraint has a deadline")
        if any(each.time <= plan.makespan + self._tolerance for each in task.appointments):
            raise _NotSerial("a timed literal falls within it")
        if any(each.target in terms_in(task.metric or ()) for each in task.appointments):
            raise _NotSerial("the metric reads a timed fluent")
        self._actions[" "] = Action(" ", {}, conjunction(), [])
        opened: dict[Macro, Macro] = {}
        for macro in definitions_in([plan.body]):
            self._require_gaps(macro)
            parts: list[Step | Macro] = []
            for part in macro.parts:
                if isinstance(part, Macro):
                    parts.append(opened[part.definition].call(part.arguments))
                else:
                    parts += self._events(part)
            opened[macro] = Macro(macro.name, parts, macro.parameters)
        late = [each.action(f" {index}") for index, each in enumerate(task.appointments)]
        metric = replaced(task.metric or (), {TOTAL_TIME: (plan.makespan,)})
        events = task.with_actions([*self._actions.values(), *late])._replace(metric=metric)
        whole = MacroPlan([*opened[plan.body].parts, *[Step(action.name) for action in late]])
        try:
            return sequential(events).score(whole)
        except InvalidPlan as error:
            raise _in_terms_of(plan, error) from None

    def _require_gaps(self, macro: Macro) -> None:
        end = None
        for offset, part in zip(macro.offsets or (), macro.parts, strict=True):
            if length_of(part):
                if end is not None and 10 * (offset - end) <= self._tolerance:
                    raise _NotSerial(f"the parts of '{macro.name}' overlap")
                end = offset + (part.duration or 0)

    def _events(self, step: Step) -> list[Step]:
        """Always three, so that the number of an event tells that of its step."""
        action = self._durative.get(step.name)
        if action is None or len(step.args) != len(action.parameters):
            return [Step(*step), Step(" "), Step(" ")]
        self._require_duration(action, step)
        events = []
        for part, event in enumerate(_in_three(action)):
            name = f"{step.name} {part} {step.duration}"
            self._actions[name] = event.replaced({DURATION: (step.duration or 0,)})._replace(
                name=name
            )
            events.append(Step(name, step.args))
        return events

    def _require_duration(self, action: Durative, step: Step) -> None:
        if step.duration is None or 10 * step.duration <= self._tolerance:
            raise _NotSerial(f"{step} takes no time")
        if _may_dip(action):
            raise _NotSerial(f"the invariant of {step} may fail between its ends")
        binding = dict(zip(action.parameters, step.args, strict=True))
        for limit in action.bounds:
            if any(term[0] in self._changed for term in terms_in(limit.right)):
                raise _NotSerial(f"the duration of {step} depends on the state")
            try:
                excess = step.duration - value_of(limit.right, self._task.values, binding)
            except (KeyError, ZeroDivisionError):
                raise _NotSerial(f"the duration of {step} has no value") from None
            if sign_of(excess) not in limit.signs:
                raise _NotSerial(f"the duration of {step} is not {limit.bound(binding)}")


def _in_three(action: Durative) -> list[Action]:
    """Under continuous change, the invariant is tested both before and after its course."""
    both = conjunction(action.during.precondition, action.end.precondition)
    return [action.start, action.course(), action.end._replace(precondition=both)]


def _may_dip(action: Durative) -> bool:
    """Whether continuous change may break its invariant between two moments at which it holds."""
    if not action.during.changes():
        return False
    parts = [part for condition in action.during.conditions() for part in operands(condition)]
    tests = [part for part in parts if isinstance(part, Comparison) and part.signs != {-1, 1}]
    return len(tests) < sum(len(comparisons_in(part)) for part in parts)


def _in_terms_of(plan: MacroPlan, error: InvalidPlan) -> InvalidPlan:
    reason = f"{error.unmet[0]} does not hold" if error.unmet[0][0] == "(" else error.unmet[0]
    if error.step is None:
        found = InvalidPlan(f"when all is done, the goal {reason}", unmet=error.unmet)
        found.time = plan.makespan
        return found
    index, part = divmod(error.step - 1, 3)
    step = plan[index]
    time = step.time or 0
    if part == 2:
        time += step.duration or 0
    label = "" if step.duration is None else ("the start of ", "during ", "the end of ")[part]
    message = f"at time {decimal(time)}, {label}step {index + 1}, {step}: {reason}"
    found = InvalidPlan(message, index + 1, error.macros, error.unmet)
    found.time = time
    return found
