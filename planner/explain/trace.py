"""Follows a valid plan without expanding it, and gives its parts as they occur, on demand."""

from collections.abc import Iterator
from typing import NamedTuple

from planner.plans.macro_plan import Macro, MacroPlan, Step
from planner.plans.validation.execution import Execution, World
from planner.plans.validation.numeric_execution import NumericExecution, Summary
from planner.plans.validation.numeric_world import NumericWorld
from translate.model.expressions import Atom, Form
from translate.model.formulas import show
from translate.support.checkpoint import checkpoint


class Occurrence(NamedTuple):
    """States and sets of atoms are the bits of the world. `read` is negative if it may be all."""

    part: Step | Macro
    before: int
    after: int
    read: int
    written: int
    updates: dict[Atom, Form]  # the new value of each fluent, in terms of the old ones
    summary: Summary | None = None  # of a macro in a task with numbers


class Trace:
    """`top` has the plan's own parts, and `gains` the goals that each of them achieves.

    Unless it is `thorough`, a step that is not STRIPS may count as reading all atoms.
    All of this may raise TooHardToCheck; or InvalidPlan, where actions share a name.
    """

    def __init__(self, world: World, plan: MacroPlan, thorough: bool = False) -> None:
        self.world = world
        if isinstance(world, NumericWorld):
            execution = NumericExecution(world, plan, thorough=True)
            self.gains = list(_numeric_gains(world, execution))
            self.top = list(_as_taken(execution.whole, world.init))
        else:
            self._execution = Execution(plan, world, thorough=thorough)
            self.top = list(self._executed(plan.body, world.init))
            self.gains = [world.goals_gained(one.before, one.after) for one in self.top]

    def inside(self, outer: Occurrence) -> Iterator[Occurrence]:
        if outer.summary:
            return _as_taken(outer.summary, outer.before)
        if isinstance(outer.part, Macro):
            return self._executed(outer.part, outer.before)
        return iter(())

    def _executed(self, macro: Macro, state: int) -> Iterator[Occurrence]:
        for part in macro.parts:
            checkpoint()
            effect = self._execution.effect(part, state)
            after = effect.applied(state)
            yield Occurrence(part, state, after, effect.read, effect.written, {})
            state = after


def _as_taken(whole: Summary, state: int) -> Iterator[Occurrence]:
    for part, done in whole.taken:
        checkpoint()
        after = state & ~done.written | done.result
        summary = done if isinstance(done, Summary) else None
        yield Occurrence(part, state, after, done.read, done.written, done.updates, summary)
        state = after


def _numeric_gains(world: NumericWorld, execution: NumericExecution) -> Iterator[list[str]]:
    """The world has one set of values at a time, so goals are tested while the plan runs."""
    held = [world.goal_holds(number, world.init) for number in range(len(world.goals))]
    before = world.init
    for _ in execution.improvements():
        gained = []
        for number in world.goals_on([*world.atoms_in(before ^ execution.state), *world.touched]):
            holds = world.goal_holds(number, execution.state)
            if holds and not held[number]:
                gained.append(show(world.goals[number], {}))
            held[number] = holds
        before = execution.state
        world.touched.clear()
        yield gained
