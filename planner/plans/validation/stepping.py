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
from planner.plans.validation.referee import Referee, watches_the_way
from planner.plans.validation.sieve import Sieve
from planner.plans.validation.state import Facts, State, halves, memory_of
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
        self._referee, self._is_watched = Referee(task, self._world), watches_the_way(task)
        self.initial = State(self._fixed, self._present, self._referee.observe(self._referee.blank))

    def is_goal(self, state: State) -> bool:
        self._enter(state)
        try:
            self._referee.verdict(memory_of(state))
        except Unmet:
            return False
        return self._world.is_at_goal()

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
        facts, memory = Facts(atoms.difference(deletes).union(adds), values | new), memory_of(state)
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
        task = self._task._replace(init=sorted(state.atoms), values=dict(state.values))
        try:
            if not task.is_numeric:
                world = PDDLWorld(task)
                end = Execution(plan, world).effect(plan.body, world.init).applied(world.init)
                return self._changing(frozenset(world.atoms_in(end)), {})
            world = NumericWorld(task)
            execution = NumericExecution(world, plan)
            execution.finish()
            atoms = frozenset(world.atoms_in(execution.state))
            return self._changing(atoms, world.values)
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
