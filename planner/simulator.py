"""Steps through a task, state by state.

It is no interpreter of its own: the validator says what a step does, and the lifted search's joins
say which steps there are. Both are imported on use, to keep the commands quick to start.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from planner.plans.macro_plan import AnyStep, Macro, MacroPlan, Step, as_part
from planner.plans.plan import Plan, as_plan
from planner.plans.validation.execution import InvalidPlan, Unmet, failure
from planner.plans.validation.state import State, as_pddl, starting_in
from translate.compilations.action_costs import with_action_costs
from translate.reading.inputs import PDDL, PDDLText, source_of

if TYPE_CHECKING:
    from planner.engines.lifted.successors import Successors
    from planner.plans.validation.stepping import Stepper


class Simulator:
    """Takes what `solve` takes, and raises InputError for bad input. One thread may use it at a
    time; its states may go anywhere."""

    def __init__(self, domain: PDDL, problem: PDDL) -> None:
        from planner.plans.validation.stepping import Steppers
        from translate.reading.task import Reading

        reading = Reading(source_of(domain, "domain"), source_of(problem, "problem"))
        self._task = task = reading.checked()
        self._successors: tuple[Stepper, Successors] | None = None
        task.refuse_time("the simulator")
        self._frame = reading.problem.around(":init")
        self._steppers, self._priced = Steppers(task), with_action_costs(task).task
        self.initial: State = self._steppers.own.initial
        self._listed: tuple[State, tuple[Step, ...]] = self.initial, ()  # by `applicable`, last

    def applicable(self, state: State) -> list[Step]:
        """All steps that can be taken, in alphabetical order."""
        stepper = self._steppers.fitting(state)
        steps = self._successors_for(stepper).of(stepper.changing_part(state).atoms)
        if self._priced.is_numeric:
            steps = stepper.allowed(state, steps)
        steps = stepper.keeping_the_rules(state, sorted(set(steps)))
        self._listed = state, tuple(steps)
        return steps

    def apply(self, state: State, step: AnyStep | Plan | Iterable[AnyStep]) -> State:
        """The state after a step; or after a macro, a plan or a list of steps, unexpanded.

        Raises InvalidPlan if a step cannot be taken. The goal need not hold afterwards.
        """
        part = _as_part_or_plan(step)
        if not isinstance(part, Step):
            return self._steppers.fitting(state).after(state, part)
        is_listed = self._listed[0] is state and part in self._listed[1]
        try:
            return self._steppers.fitting(state).successor(state, part, is_applicable=is_listed)
        except Unmet as unmet:
            error = failure(part, 1, [], unmet)
            error.state = state
            raise error from None

    def unmet(self, state: State, step: AnyStep) -> list[str]:
        """All conditions that keep the step from being taken, as PDDL; or else another reason.
        For a macro, they are those of its first step that fails."""
        try:
            self.apply(state, step)
        except InvalidPlan as error:
            return list(error.unmet)
        return []

    def is_goal(self, state: State) -> bool:
        return self._steppers.fitting(state).is_goal(state)

    def problem(self, state: State) -> PDDLText:
        """The same problem, but that it starts in this state."""
        self._steppers.fitting(state)
        before, after = self._frame
        init = "".join([f"\n    {fact}" for fact in as_pddl(state)])
        return PDDLText(f"{before}\n  (:init{init})\n{after}\n")

    def _successors_for(self, stepper: "Stepper") -> "Successors":
        """Sensors may have changed what no action does."""
        if self._successors is None or self._successors[0] is not stepper:
            from planner.engines.lifted.successors import Successors

            task = self._priced
            if stepper is not self._steppers.own:
                task = with_action_costs(starting_in(self._task, stepper.initial)).task
            self._successors = stepper, Successors(task)
        return self._successors[1]


def _as_part_or_plan(given: AnyStep | Plan | Iterable[AnyStep]) -> Step | MacroPlan:
    """A tuple that begins with a bare name is a step. Any other collection is a plan."""
    if isinstance(given, Step | Macro | str) or (isinstance(given, tuple) and _is_words(given)):
        part = as_part(given)
        return part if isinstance(part, Step) else MacroPlan([part])
    return as_plan(given)


def _is_words(given: tuple) -> bool:
    return bool(given) and isinstance(given[0], str) and "(" not in given[0]
