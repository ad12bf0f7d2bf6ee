"""Finds the tail of a plan that reaches the goal from a given state."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from planner.acting.descent import Descent
from planner.acting.needs import Needs
from planner.plans.macro_plan import MacroPlan, last_steps
from planner.plans.validation.check import Validator
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck, Unmet
from planner.plans.validation.state import State, halves
from planner.plans.validation.stepping import Stepper
from translate.model.task import LiftedTask
from translate.support.checkpoint import checkpoint

MAX_WALKED = 5_000  # steps. In a longer plan, only the positions that its macros suggest are tried.


class Tails:
    """The `task` is the one that the plan was made for, as far as that is known."""

    def __init__(self, task: LiftedTask, plan: MacroPlan) -> None:
        self._task, self._plan = task, plan
        self.is_long = plan.length > MAX_WALKED

    @cached_property
    def needs(self) -> Needs:
        """Of a plan that is not long."""
        return Needs(self._task, list(self._plan))

    def tail(self, position: int) -> MacroPlan:
        return MacroPlan(last_steps(self._plan.body, self._plan.length - position))

    def working(self, stepper: Stepper, state: State) -> int | None:
        """The position at which the plan expects just this state; or else the last that works."""
        for position in dict.fromkeys(self._candidates(state)):
            with suppress(InvalidPlan, TooHardToCheck):
                if stepper.is_goal(stepper.after(state, self.tail(position))):
                    return position
        return None

    def nearest(self, state: State) -> int:
        """The position at which the plan expects a state most like this one."""
        if self.is_long:
            return self._suggested(state)[0]
        distances = self.needs.distances(state.atoms)
        expected = [self._expected(at) for at in range(len(distances))] if self._is_partial else []
        for position, other in enumerate(expected):
            distances[position] += _differences(state, other) if other else 0
        return distances.index(min(distances))

    def missing(self, stepper: Stepper, state: State, position: int) -> list[str]:
        """What the tail lacks: the conditions that fail if each step is taken all the same. Of a
        long plan, only the next steps are looked at."""
        unmet: list[str] = []
        for step in self._plan[position : position + MAX_WALKED]:
            checkpoint()
            try:
                state = stepper.successor(state, step)
            except Unmet as failure:
                unmet += failure.conditions
                with suppress(Unmet):
                    state = stepper.successor(state, step, is_applicable=True)
        if position + MAX_WALKED >= self._plan.length:
            unmet += stepper.unmet_goals(state)
        elif not unmet:
            unmet += self._first_failure(stepper, state, position + MAX_WALKED)
        return list(dict.fromkeys(unmet))

    def _first_failure(self, stepper: Stepper, state: State, position: int) -> list[str]:
        try:
            return stepper.unmet_goals(stepper.after(state, self.tail(position)))
        except InvalidPlan as error:
            return list(error.unmet)

    def _candidates(self, state: State) -> list[int]:
        if self.is_long:
            return [self._plan.length, *self._suggested(state), 0]
        lacking, distances = self.needs.lacking(state.atoms), self.needs.distances(state.atoms)
        possible = [at for at in reversed(range(len(lacking))) if not lacking[at]]
        alike = [at for at in possible if not distances[at]]
        if len(alike) > 1 and self._is_partial:
            alike = [at for at in alike if (x := self._expected(at)) and not _differences(state, x)]
        return alike + possible

    def _suggested(self, state: State) -> list[int]:
        return self._descent.positions(state) if self._descent else [0]

    @cached_property
    def _descent(self) -> Descent | None:
        with suppress(InvalidPlan, TooHardToCheck):
            return Descent(Validator(self._task), self._plan)
        return None

    @cached_property
    def _is_partial(self) -> bool:
        """Whether the needs leave something out that tells two positions apart."""
        effects = [effect for action in self._task.actions for effect in action.effects]
        return bool(self._task.comparisons()) or not all(effect.is_plain for effect in effects)

    def _expected(self, position: int) -> State | None:
        return self._course[position] if position < len(self._course) else None

    @cached_property
    def _course(self) -> list[State]:
        """The states of the plan, for as long as it applies."""
        stepper = Stepper(self._task)
        return list(_states(stepper, self._plan))


def _states(stepper: Stepper, plan: MacroPlan) -> Iterator[State]:
    state = stepper.initial
    yield state
    with suppress(Unmet):
        for step in plan:
            checkpoint()
            yield (state := stepper.successor(state, step))


def _differences(one: State, other: State) -> int:
    """In the atoms and the values that steps may change."""
    (_, mine), (_, theirs) = halves(one), halves(other)
    values = mine.values.keys() & theirs.values.keys()
    return len(mine.atoms ^ theirs.atoms) + sum(mine.values[x] != theirs.values[x] for x in values)
