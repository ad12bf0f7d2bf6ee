"""Mends a sequential plan of which no tail works, and keeps as many of its steps as it can.

It goes on from the position that is most like the state. First it plans for what that tail lacks.
Then it follows the steps. If one is broken, it plans for just that one's precondition, while it
protects what the later ones need. A step that this does not help is dropped. All these small
tasks go to the lifted engines, whose `solve_mph` wins what is missing without grounding.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import product

from planner.acting.needs import Needs, Truths
from planner.acting.tails import MAX_WALKED
from planner.options import Options
from planner.plans.macro_plan import Step
from planner.plans.validation.execution import Unmet
from planner.plans.validation.state import State, starting_in
from planner.plans.validation.stepping import Stepper
from planner.run.phases import first_plan
from translate.compilations.soft_goals import without_preferences
from translate.model.formulas import Formula, Literal, conjunction, with_leaves
from translate.model.rules import Modality
from translate.model.task import LiftedTask
from translate.support.checkpoint import checkpoint

GAP_WORK, GOAL_WORK = 60_000_000, 600_000_000  # ticks, for one gap and for the goal at the end
MAX_FAILURES = 6  # gaps that cannot be closed, after which each broken step is just dropped

Marked = list[tuple[Step, bool]]  # steps, each with whether it is new


class Mender:
    """The task starts in the present state."""

    def __init__(self, task: LiftedTask, steps: list[Step]) -> None:
        invariants = [rule for rule in task.rules if rule.modality == Modality.ALWAYS]
        self._task = task._replace(rules=invariants, preferences=())
        self._stepper, self._fluents = Stepper(self._task), task.fluents()
        self._initial = self._stepper.initial
        needs = Needs(task, steps)
        # A step of another task, or one that needs a road which is gone, can never be taken.
        possible = [row.action is not None and self._may_hold(row.needs) for row in needs.rows]
        self._steps = [
            step for step, is_possible in zip(steps, possible, strict=True) if is_possible
        ]
        self._is_whole = all(possible)
        self._needs = needs if self._is_whole else Needs(task, self._steps)
        self._failures = 0

    def mended(self) -> list[Step] | None:
        """None if the steps that are kept lead nowhere."""
        start = self._way_back_to_the_plan() if self._is_whole else None
        plan = self._followed(start or [])
        return None if plan is None else [step for step, _ in self._without_detours(plan)]

    def _may_hold(self, needs: Truths) -> bool:
        fixed = {atom: truth for atom, truth in needs.items() if atom[0] not in self._fluents}
        return all((atom in self._initial.atoms) == truth for atom, truth in fixed.items())

    def _way_back_to_the_plan(self) -> list[Step] | None:
        """A goal that no step of it touches is left for the end, unless it holds."""
        touched = {atom for row in self._needs.rows for atom in row.needs | row.gives}
        atoms = self._initial.atoms
        needs = self._needs.at(0).items()
        wanted = {
            atom: truth for atom, truth in needs if atom in touched or (atom in atoms) == truth
        }
        return self._way(self._initial, self._as_condition(wanted), GAP_WORK)

    def _followed(self, start: list[Step]) -> Marked | None:
        plan: Marked = []
        state = self._taking(self._initial, start, plan)
        for position, step in enumerate(self._steps):
            if not self._allows(state, step):
                state = self._taking(state, self._way_to(state, position) or [], plan)
            with suppress(Unmet):
                state = self._stepper.successor(state, step)
                plan.append((step, False))
        if not self._stepper.is_goal(state):
            if (rest := self._way(state, self._task.goal, GOAL_WORK)) is None:
                return None
            self._taking(state, rest, plan)
        return plan

    def _way_to(self, state: State, position: int) -> list[Step] | None:
        """To the precondition of that step. If need be, at the expense of later ones."""
        action, needs, gives = self._needs.rows[position]
        assert action
        later = self._needs.at(position + 1)
        provided = [atom for atom in gives if later.get(atom) == gives[atom]]
        is_done = all((atom in state.atoms) == gives[atom] for atom in provided)
        if self._failures >= MAX_FAILURES or (provided and is_done):
            return None
        binding = dict(zip(action.parameters, self._steps[position].args, strict=True))
        precondition = with_leaves(action.precondition, lambda leaf: leaf.bound(binding))
        held = {
            atom: truth
            for atom, truth in later.items()
            if (atom in state.atoms) == truth and atom not in needs and atom not in gives
        }
        way = self._way(state, conjunction(precondition, self._as_condition(held)), GAP_WORK)
        if way is None:
            self._failures += 1
            way = self._way(state, precondition, GAP_WORK)
        return way

    def _way(self, state: State, goal: Formula, work: int) -> list[Step] | None:
        task = starting_in(self._task, state)._replace(goal=goal)
        must_ground = task.comparisons() or task.has_namesakes()
        options = Options(grounding="auto" if must_ground or work > GAP_WORK else "never")
        plan = first_plan(without_preferences(task).task, options, work)
        return None if plan is None or plan.length > MAX_WALKED else list(plan)

    def _without_detours(self, plan: Marked) -> Marked:
        """A new step goes, with all that then fails, if the goal is still reached. So a parcel
        that a helper has loaded is not unloaded, only to be loaded again. Or it goes if a
        later step can make up for it: a truck need not drive back, only to set out from there."""
        state, at = self._initial, 0
        while any(is_new for _, is_new in plan[at:]):
            step, is_new = plan[at]
            options = (self._what_applies(state, plan[at + 1 :], x) for x in ((), step.args))
            if is_new and (rest := next((x for x in options if x is not None), None)) is not None:
                plan[at:] = rest
            else:
                state, at = self._stepper.successor(state, step), at + 1
        return plan

    def _what_applies(self, state: State, steps: Marked, objects: Sequence[str]) -> Marked | None:
        """None unless it reaches the goal. The first step that fails may get one of the objects."""
        taken: Marked = []
        for step, is_new in steps:
            checkpoint()
            try:
                state = self._stepper.successor(state, step)
                taken.append((step, is_new))
            except Unmet:
                if other := self._stand_in(state, step, objects):
                    state, objects = self._taking(state, [other], taken), ()
                elif objects:
                    return None
        return taken if self._stepper.is_goal(state) else None

    def _stand_in(self, state: State, step: Step, objects: Sequence[str]) -> Step | None:
        """A step that applies and adds the same atoms, with one of the objects for an argument."""
        adds = {atom for atom, truth in self._needs.row(step).gives.items() if truth}
        for action, at, name in product(self._task.actions, range(len(step.args)), objects):
            other = Step(action.name, (*step.args[:at], name, *step.args[at + 1 :]))
            gives = self._needs.row(other).gives
            if adds and all(map(gives.get, adds)) and self._allows(state, other):
                return other
        return None

    def _allows(self, state: State, step: Step) -> bool:
        with suppress(Unmet):
            return bool(self._stepper.successor(state, step))
        return False

    def _taking(self, state: State, steps: list[Step], plan: Marked) -> State:
        """Adds them to the plan."""
        for step in steps:
            state = self._stepper.successor(state, step)
            plan.append((step, True))
        return state

    def _as_condition(self, truths: Truths) -> Formula:
        changing = [(atom, truth) for atom, truth in truths.items() if atom[0] in self._fluents]
        return conjunction(*[Literal(atom[0], atom[1:], truth) for atom, truth in changing])
