"""The validator's interpretation of a task, from any state to the next."""

from contextlib import suppress
from functools import cached_property, partial

from planner.plans.macro_plan import MacroPlan, Step, first_steps
from planner.plans.validation.execution import (
    Execution,
    InvalidPlan,
    TooHardToCheck,
    Unmet,
    failure_at,
    is_folded,
)
from planner.plans.validation.numeric_execution import NumericExecution
from planner.plans.validation.numeric_world import NumericWorld
from planner.plans.validation.pddl_world import Outcome, PDDLWorld, with_aliases
from planner.plans.validation.referee import Memory, Referee, watches_the_way
from planner.plans.validation.sieve import Sieve
from planner.plans.validation.state import (
    Facts,
    Observed,
    State,
    halves,
    memory_of,
    split,
    starting_in,
)
from translate.model.task import LiftedTask
from translate.support.checkpoint import checkpoint

MAX_STEPS = 2_000_000  # of a plan that must be followed step by step


class Stepper:
    """For a task as it was read. Of several actions of one name, the first that applies is taken.

    Its world stays in the state that was last asked about, so it is for one thread at a time.
    """

    def __init__(self, task: LiftedTask, is_observed: bool = False) -> None:
        self._task, self._aliases = with_aliases(task)
        self._world = NumericWorld(self._task) if task.is_numeric else PDDLWorld(self._task)
        fixed, self._present = split(task, frozenset(task.init), task.values)
        self._fixed = Observed(*fixed) if is_observed else fixed
        self._referee, self._is_watched = Referee(task, self._world), watches_the_way(task)
        self.initial = State(self._fixed, self._present, self._referee.observe(self._referee.blank))

    def is_goal(self, state: State) -> bool:
        self._enter(state)
        return self._world.is_at_goal() and not (self._task.rules and self.unmet_goals(state))

    def unmet_goals(self, state: State) -> list[str]:
        """Or else the constraints that keep a plan from ending there."""
        self._enter(state)
        try:
            self._world.require_goal()
            self._referee.verdict(self._memory_of(state))
        except Unmet as unmet:
            return list(unmet.conditions)
        return []

    def keeping_the_rules(self, state: State, steps: list[Step]) -> list[Step]:
        """Of steps whose preconditions hold."""
        if not (self._is_watched and self._task.rules):
            return steps
        kept = []
        for step in steps:
            with suppress(Unmet):
                self.successor(state, step, is_applicable=True)
                kept.append(step)
        return kept

    def allowed(self, state: State, steps: list[Step]) -> list[Step]:
        """Of steps of a numeric task whose basic literals are known to hold."""
        self._enter(state)
        return self._sieve.allowed(steps, self._present.values)

    def successor(self, state: State, step: Step, is_applicable: bool = False) -> State:
        """Raises Unmet. The precondition is not tested again if it `is_applicable`."""
        adds, deletes, new = self._outcome(state, step, is_applicable)
        atoms, values = self._present
        facts, memory = (
            Facts(atoms.difference(deletes).union(adds), values | new),
            self._memory_of(state),
        )
        if self._is_watched:
            self._enter(State(self._fixed, facts))
            memory = self._referee.observe(memory, {atom[0] for atom in (*adds, *deletes, *new)})
            self._referee.require_unbroken(memory)
        return State(self._fixed, facts, memory)

    def after(self, state: State, plan: MacroPlan) -> State:
        """Raises InvalidPlan or TooHardToCheck."""
        has_namesakes = len(self._aliases) < len(self._task.actions)
        if has_namesakes or self._is_watched:
            if plan.length > MAX_STEPS:
                cause = (
                    "actions share a name" if has_namesakes else "constraints ask for each state"
                )
                raise TooHardToCheck(f"the plan is too long to follow, as {cause}")
        elif is_folded(plan):
            return State(self._fixed, self._after_macros(state, plan), memory_of(state))
        for index, step in enumerate(plan):
            checkpoint()
            try:
                state = self.successor(state, step)
            except Unmet as unmet:
                error = failure_at(plan, index, unmet)
                error.state = state
                raise error from None
        return state

    def changing_part(self, state: State) -> Facts:
        """Raises ValueError for a state of another task."""
        if not isinstance(state, State):
            raise TypeError(f"expected a State, found {type(state).__name__}")
        fixed, changing = halves(state)
        if fixed is not self._fixed and fixed != self._fixed:
            raise ValueError("this is a state of another task")
        return changing

    @cached_property
    def _sieve(self) -> Sieve:
        assert isinstance(self._world, NumericWorld)
        return Sieve(self._task, self._world)

    def _outcome(self, state: State, step: Step, is_applicable: bool) -> Outcome:
        self._enter(state)
        names, reasons = self._aliases.get(step.name, [step.name]), []
        for name in names:
            try:
                return self._world.outcome(Step(name, step.args), is_applicable and len(names) == 1)
            except Unmet as unmet:
                reasons.append(unmet)
        raise reasons[0]

    def _after_macros(self, state: State, plan: MacroPlan) -> Facts:
        """Executions keep states as bits, which takes a world of its own that starts there."""
        self.changing_part(state)
        task = starting_in(self._task, state)
        try:
            if not task.is_numeric:
                world = PDDLWorld(task)
                end = Execution(plan, world).effect(plan.body, world.init).applied(world.init)
                return split(task, frozenset(world.atoms_in(end)), {})[1]
            world = NumericWorld(task)
            execution = NumericExecution(world, plan)
            execution.finish()
            atoms = frozenset(world.atoms_in(execution.state))
            return split(task, atoms, world.values)[1]
        except InvalidPlan as error:
            error.replay = partial(state_before, task, plan, error.step)
            raise

    def _memory_of(self, state: State) -> Memory:
        """An observed state has no past. The world must be in it."""
        return memory_of(state) or self._referee.observe(self._referee.blank)

    def _enter(self, state: State) -> None:
        old, new = self._present, self.changing_part(state)
        if new is old:
            return
        self._world.change(old.atoms - new.atoms, new.atoms - old.atoms)
        if isinstance(self._world, NumericWorld):
            for term in old.values.keys() - new.values.keys():
                del self._world.values[term]
            self._world.values.update(new.values)
        self._present = new


class Steppers:
    """The task's own, and one for the last state whose fixed facts were observed to be others."""

    def __init__(self, task: LiftedTask) -> None:
        self._task = task
        self.own = self._last = Stepper(task)

    def fitting(self, state: State) -> Stepper:
        """Raises ValueError for a state of another task."""
        if isinstance(state, State) and isinstance(fixed := halves(state)[0], Observed):
            if fixed not in (halves(self._last.initial)[0], halves(self.own.initial)[0]):
                self._last = Stepper(starting_in(self._task, state), is_observed=True)
            if fixed == halves(self._last.initial)[0]:
                return self._last
        self.own.changing_part(state)
        return self.own


def state_before(task: LiftedTask, plan: MacroPlan, number: int | None) -> State | None:
    """The state before the step of that number, or else at the end; None if it cannot be found."""
    stepper = Stepper(task)
    parts = first_steps(plan.body, number - 1 if number else plan.length)
    try:
        return stepper.after(stepper.initial, MacroPlan(parts))
    except (InvalidPlan, TooHardToCheck):
        return None
