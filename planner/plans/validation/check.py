"""Checks a plan against the PDDL."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, cast

from planner.plans.macro_plan import MacroPlan, Step
from planner.plans.validation.execution import (
    Effect,
    InvalidPlan,
    TooHardToCheck,
    Unmet,
    World,
    execute,
    failure,
    failure_at,
    failure_of_goal,
    is_folded,
    reaching_the_goal,
)
from planner.plans.validation.pddl_world import PDDLWorld, with_aliases
from planner.plans.validation.referee import Memory, Referee, watches_the_way
from planner.plans.validation.score import Score
from translate.compilations.action_costs import with_action_costs
from translate.model.expressions import Number
from translate.model.formulas import conjunction, for_all
from translate.model.rules import Modality, Rule
from translate.model.task import LiftedTask
from translate.model.way_back import Compiled
from translate.support.checkpoint import checkpoint
from translate.support.errors import loading

if TYPE_CHECKING:
    from planner.plans.validation.numeric_world import NumericWorld

MAX_TRIES = 2_000_000  # of a step in a state, where actions share a name or rules watch each
MAX_WATCHED = 10_000  # steps, up to which the very step that breaks an invariant is named
STEPS_PER_CHECKPOINT = 256
TOLERANCE = Fraction(1, 1000)  # of a duration, as with VAL's `-t 0.001`


class Validator:
    """For a task as it was read. Numbers that only the metric reads are checked as action costs,
    as macros with parameters can be summarised only over those."""

    def __init__(self, task: LiftedTask, tolerance: Number = TOLERANCE) -> None:
        self.task, self._tolerance = task, tolerance

    @cached_property
    def _compiled(self) -> Compiled:
        return with_action_costs(self.task)

    @property
    def priced(self) -> LiftedTask:
        """The task with those action costs."""
        return self._compiled.task

    def world(self) -> PDDLWorld:
        return _world_of(self._compiled.task)

    def cost(self, plan: MacroPlan) -> Number:
        """What is to be least. Raises InvalidPlan or TooHardToCheck."""
        return self.score(plan).cost

    def score(self, plan: MacroPlan) -> Score:
        """Raises InvalidPlan or TooHardToCheck."""
        if self.task.is_timed:
            with loading():
                from planner.plans.validation.serial import timed_score

            return timed_score(self.task, plan, self._tolerance, Validator)
        try:
            priced = _sequential_score(self._compiled.task, plan)
        except InvalidPlan as error:
            from planner.plans.validation.stepping import state_before

            error.replay = partial(state_before, self.task, plan, error.step)
            raise
        return priced._replace(cost=self._compiled.way_back.cost(priced.cost))

    def step_costs(self, plan: MacroPlan) -> Iterator[Number]:
        """For a valid plan of a task that is classical, but for its metric and its preferences."""
        task = self._compiled.task
        if task.preferences:
            task = with_action_costs(task._replace(preferences=())).task
        actions = {(action.name, len(action.parameters)): action for action in task.actions}
        for name, args in plan:
            action = actions[name, len(args)]
            yield task.cost(action, dict(zip(action.parameters, args, strict=True)))


def _world_of(task: LiftedTask) -> PDDLWorld:
    if not task.is_numeric:
        return PDDLWorld(task)
    with loading():
        from planner.plans.validation.numeric_world import NumericWorld

    return NumericWorld(task)


def _sequential_score(task: LiftedTask, plan: MacroPlan) -> Score:
    if task.has_namesakes():
        return Score(_with_namesakes(task, plan))
    if plan.length > MAX_WATCHED:
        task = _with_invariants_as_conditions(task)
    world = _world_of(task)
    referee = Referee(task, world)
    total: Number = 0
    memory = referee.blank
    if watches_the_way(task) or not is_folded(plan):
        total, memory = _step_by_step(task, plan, world, referee)
    elif task.is_numeric:
        with loading():
            from planner.plans.validation.numeric_execution import execute_numeric

        execute_numeric(cast("NumericWorld", world), plan)
    else:
        total = execute(plan, world)
    with reaching_the_goal(plan):
        world.require_goal()
        return world.final_score(total, plan.length, referee.verdict(memory))


def _step_by_step(
    task: LiftedTask, plan: MacroPlan, world: PDDLWorld, referee: Referee
) -> tuple[Number, Memory]:
    """The sum of the steps' costs, and what the referee has seen. Time grows with the plan."""
    is_watched = watches_the_way(task)
    if is_watched and plan.length > MAX_TRIES:
        raise TooHardToCheck("the plan is too long to follow, as constraints ask for each state")
    changed = {action.name: action.changed_symbols() for action in task.actions}
    total: Number = 0
    memory = referee.observe(referee.blank)
    try:
        referee.require_unbroken(memory)
    except Unmet as unmet:
        raise InvalidPlan(f"at the start, {unmet}", unmet=unmet.conditions) from None
    for index, step in enumerate(plan):
        if is_watched or not index % STEPS_PER_CHECKPOINT:
            checkpoint()
        try:
            total += world.take(step)
            if is_watched:
                memory = referee.observe(memory, changed[step.name])
                referee.require_unbroken(memory)
        except Unmet as unmet:
            raise failure_at(plan, index, unmet) from None
    return total, memory


def _with_invariants_as_conditions(task: LiftedTask) -> LiftedTask:
    """A hard `always` is a condition of each step and of the goal, which macros can sum up."""
    invariants = [rule for rule in task.rules if rule.modality == Modality.ALWAYS]
    if not invariants:
        return task
    held = [for_all(rule.variables, *rule.conditions) for rule in map(Rule.renamed, invariants)]
    actions = [x._replace(precondition=conjunction(*held, x.precondition)) for x in task.actions]
    others = [rule for rule in task.rules if rule.modality != Modality.ALWAYS]
    return task._replace(actions=actions, goal=conjunction(task.goal, *held), rules=others)


def _with_namesakes(task: LiftedTask, plan: MacroPlan) -> Number:
    """A step is tried as each action of its name."""
    renamed, aliases = with_aliases(task)
    world = PDDLWorld(renamed)

    def readings(step: Step, state: int) -> list[Effect]:
        effects, causes = [], []
        for name in aliases.get(step.name, [step.name]):
            try:
                effects.append(world.effect(Step(name, step.args), state, None))
            except Unmet as unmet:
                causes.append(unmet)
        if not effects:
            raise causes[0]
        return effects

    return cheapest_reading(plan, world, readings)


def cheapest_reading(
    plan: MacroPlan, world: World, readings: Callable[[Step, int], list[Effect]]
) -> Number:
    """A step stands for any action of its name. `readings` raises Unmet if none applies."""
    costs: dict[int, Number] = {world.init: 0}
    tries = 0
    for number, step in enumerate(plan, 1):
        checkpoint()
        tries += len(costs)
        if max(tries, plan.length) > MAX_TRIES:
            raise TooHardToCheck("the plan has too many readings, as actions share a name")
        after: dict[int, Number] = {}
        causes = []
        for state, cost in costs.items():
            try:
                for effect in readings(step, state):
                    successor, total = effect.applied(state), cost + effect.cost
                    after[successor] = min(total, after.get(successor, total))
            except Unmet as unmet:
                causes.append(unmet)
        if not after:
            raise failure(step, number, [], causes[0])
        costs = after
    causes = []
    for state in sorted(costs, key=costs.__getitem__):
        try:
            world.check_goal(state)
            return costs[state]
        except Unmet as unmet:
            causes.append(unmet)
    raise failure_of_goal(plan, causes[0])
