"""The validator's interpretation of a task, from any state to the next."""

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
from planner.plans.validation.sieve import Sieve
from planner.plans.validation.state import Facts, State, halves
from translate.model.expressions import Atom, Number
from translate.model.task import LiftedTask
from translate.support.checkpoint import checkpoint

MAX_STEPS = 2_000_000  # of a plan that must be followed step by step


class Stepper:
    """For a task as it was read. Of several actions of one name, the first that applies is taken.

    Its world stays in the state that was last asked about, so it is for one thread at a time.
    """

    def __init__(self, task: LiftedTask) -> None:
        self._task, self._aliases = with_aliases(task)
        self._world = NumericWorld(self._task) if task.is_numeric else PDDLWorld(self._task)
        self._fluents, self._changed = task.fluents(), task.changed_functions()
        self._present = self._changing(frozenset(task.init), task.values)
        values = {
            term: value for term, value in task.values.items() if term[0] not in self._changed
        }
        self._fixed = Facts(frozenset(task.init) - self._present.atoms, values)
        self.initial = State(self._fixed, self._present)

    def is_goal(self, state: State) -> bool:
        self._enter(state)
        return self._world.is_at_goal()

    def allowed(self, state: State, steps: list[Step]) -> list[Step]:
        """Of steps of a numeric task whose basic literals are known to hold."""
        self._enter(state)
        return self._sieve.allowed(steps, self._present.values)

    def successor(self, state: State, step: Step, is_applicable: bool = False) -> State:
        """Raises Unmet. The precondition is not tested again if it `is_applicable`."""
        adds, deletes, new = self._outcome(state, step, is_applicable)
        atoms, values = self._present
        return State(self._fixed, Facts(atoms.difference(deletes).union(adds), values | new))

    def after(self, state: State, plan: MacroPlan) -> State:
        """Raises InvalidPlan or TooHardToCheck."""
        has_namesakes = len(self._aliases) < len(self._task.actions)
        if is_folded(plan) and not has_namesakes:
            return self._after_macros(state, plan)
        if has_namesakes and plan.length > MAX_STEPS:
            raise TooHardToCheck("the plan is too long to follow, as actions share a name")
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

    def _after_macros(self, state: State, plan: MacroPlan) -> State:
        """Executions keep states as bits, which takes a world of its own that starts there."""
        self.changing_part(state)
        task = self._task._replace(init=sorted(state.atoms), values=dict(state.values))
        try:
            if not task.is_numeric:
                world = PDDLWorld(task)
                end = Execution(plan, world).effect(plan.body, world.init).applied(world.init)
                return State(self._fixed, self._changing(frozenset(world.atoms_in(end)), {}))
            world = NumericWorld(task)
            execution = NumericExecution(world, plan)
            execution.finish()
            atoms = frozenset(world.atoms_in(execution.state))
            return State(self._fixed, self._changing(atoms, world.values))
        except InvalidPlan as error:
            error.replay = partial(state_before, task, plan, error.step)
            raise

    def _changing(self, atoms: frozenset[Atom], values: dict[Atom, Number]) -> Facts:
        changed = {term: values[term] for term in values if term and term[0] in self._changed}
        return Facts(frozenset([atom for atom in atoms if atom[0] in self._fluents]), changed)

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


def state_before(task: LiftedTask, plan: MacroPlan, number: int | None) -> State | None:
    """The state before the step of that number, or else at the end; None if it cannot be found."""
    stepper = Stepper(task)
    parts = first_steps(plan.body, number - 1 if number else plan.length)
    try:
        return stepper.after(stepper.initial, MacroPlan(parts))
    except (InvalidPlan, TooHardToCheck):
        return None
