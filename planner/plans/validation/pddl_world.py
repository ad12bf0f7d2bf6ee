"""What a step does according to the PDDL itself."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from planner.plans.macro_plan import Macro, Step
from planner.plans.validation.atom_sets import GROUND
from planner.plans.validation.evaluation import Binding, Evaluator
from planner.plans.validation.execution import Effect, Spend, Unmet
from planner.plans.validation.reasons import FALSE, Cycle, Gate, Gates, Reasons
from planner.plans.validation.score import Broken, Score
from planner.plans.validation.summaries import Summaries, is_strips
from translate.model.expressions import Atom, Number, show_atom, terms_in
from translate.model.formulas import (
    Comparison,
    Formula,
    Junction,
    Literal,
    Quantified,
    Variables,
    literals_in,
    nodes_in,
    operands,
    show,
    show_type,
)
from translate.model.task import ROOT, Action, LiftedTask
from translate.model.task import Effect as LiftedEffect
from translate.support.checkpoint import checkpoint
from translate.support.errors import did_you_mean
from translate.support.trampoline import run

MAX_REMEMBERED = 100_000  # distinct steps, which then need not be interpreted again

Firing = list[tuple[LiftedEffect, Binding]]  # the effects that take place, each with its binding


class _Strips(NamedTuple):
    """A step whose precondition and effects are plain lists of atoms."""

    true: list[Atom]
    false: list[Atom]
    adds: list[Atom]
    deletes: list[Atom]
    cost: Number


class Outcome(NamedTuple):
    """What a step does in the present state. Adds win over deletes."""

    adds: list[Atom]
    deletes: list[Atom]
    values: dict[Atom, Number]  # the new ones


class PDDLWorld:
    """Its present state is changed in place, by `take` or `change`, or else is given as bits."""

    def __init__(self, task: LiftedTask, evaluator: Evaluator | None = None) -> None:
        self._task = task
        self._actions = {action.name: action for action in task.actions}
        self._evaluator = evaluator or Evaluator(task)
        self.init = self._evaluator.init
        derived = set(self._evaluator.rules)
        self._strips = {action.name for action in task.actions if is_strips(action, derived)}
        self._changing_needs = {
            action.name: [
                literal
                for literal in literals_in(action.precondition)
                if literal.predicate in self._evaluator.changing
            ]
            for action in task.actions
        }
        self._gates = Gates(self._evaluator)
        self._ground: dict[Step, tuple[Gate, list[tuple[Gate, int, int]]]] = {}
        self.goals = operands(task.goal)
        self._summaries = Summaries(task, self._evaluator)
        self._taken: dict[Step, _Strips] = {}

    def take(self, step: Step) -> Number:
        """Its cost. Raises Unmet."""
        true = self._evaluator.true
        known = self._taken.get(step)
        if known and true.issuperset(known.true) and true.isdisjoint(known.false):
            self._evaluator.change(known.deletes, known.adds)
            return known.cost
        action, binding = self.bind(step)
        adds, deletes = self._adds_and_deletes(self._firing(action, binding))
        cost = self._cost(action, binding)
        if action.name in self._strips and len(self._taken) < MAX_REMEMBERED:
            self._taken[step] = _Strips(*self._tested(action, binding), adds, deletes, cost)
        self._evaluator.change(deletes, adds)
        return cost

    def outcome(self, step: Step, is_applicable: bool = False) -> Outcome:
        """Without taking it. Raises Unmet, unless the caller knows that it `is_applicable`."""
        firing = self._firing(*self.bind(step), is_applicable)
        return Outcome(*self._adds_and_deletes(firing), self._values_after(firing))

    def _values_after(self, firing: Firing) -> dict[Atom, Number]:
        return {}

    def change(self, deletes: Collection[Atom], adds: Collection[Atom]) -> None:
        self._evaluator.change(deletes, adds)

    def is_at_goal(self) -> bool:
        return self.holds(self._task.goal, {})

    def require_goal(self) -> None:
        """Raises Unmet."""
        self._require(self._task.goal, {}, "the goal")

    def final_score(self, total: Number, length: int, broken: Broken) -> Score:
        """Of a plan that has been taken, whose steps cost `total`. Raises Unmet."""
        return Score(total)

    def summary(self, call: Macro, state: int, spend: Spend) -> Effect | None:
        summary = self._summaries.of(call, spend)
        if summary is None or summary.types:  # An argument that starts with "?" is no object.
            return None
        true, false, adds, deletes = (atoms.get(GROUND, 0) for atoms in summary[:4])
        if state & true != true or state & false:
            return None
        return Effect(true | false, adds | deletes, adds, summary.cost)

    def effect(self, step: Step, state: int, spend: Spend | None) -> Effect:
        evaluator, work = self._evaluator, self._evaluator.work
        action, binding = self.bind(step)
        evaluator.enter(state)
        found = None
        if spend and action.name not in self._strips:
            with suppress(Cycle):
                found = self._by_gates(step, action, binding)
        read, added, deleted = found or self._by_interpretation(action, binding)
        if spend:
            spend(evaluator.work - work)
        return Effect(read, added | deleted, added, self._cost(action, binding))

    def _cost(self, action: Action, binding: Binding) -> Number:
        try:
            return self._task.cost(action, binding)
        except KeyError as missing:
            raise Unmet(f"its cost {show_atom(missing.args[0])} has no value") from None

    def _firing(self, action: Action, binding: Binding, is_applicable: bool = False) -> Firing:
        """Raises Unmet if the action does not apply."""
        if not is_applicable:
            self._require(action.precondition, binding, "the precondition")
        firing = []
        for effect in action.effects:
            cases = [binding]
            if effect.variables:
                cases = list(
                    self._evaluator.bindings(effect.variables, effect.condition, True, binding)
                )
            firing += [(effect, case) for case in cases if self.holds(effect.condition, case)]
        return firing

    def _adds_and_deletes(self, firing: Firing) -> tuple[list[Atom], list[Atom]]:
        adds, deletes = list[Atom](), list[Atom]()
        for effect, case in firing:
            for literal in effect.literals:
                (adds if literal.positive else deletes).append(literal.atom(case))
        return adds, deletes

    def _tested(self, action: Action, binding: Binding) -> tuple[list[Atom], list[Atom]]:
        """The changing atoms that a STRIPS action needs true, and false."""
        true, false = list[Atom](), list[Atom]()
        for literal in self._changing_needs[action.name]:
            (true if literal.positive else false).append(literal.atom(binding))
        return true, false

    def _by_interpretation(self, action: Action, binding: Binding) -> tuple[int, int, int]:
        """The bits read, added and deleted. Unless the action is STRIPS, all count as read."""
        bits = self._evaluator.bits
        adds, deletes = self._adds_and_deletes(self._firing(action, binding))
        read = -1
        if action.name in self._strips:
            read = bits(chain(*self._tested(action, binding)))
        return read, bits(adds), bits(deletes)

    def _by_gates(
        self, step: Step, action: Action, binding: Binding
    ) -> tuple[int, int, int] | None:
        """The same with few bits read; or None if the precondition fails."""
        evaluator = self._evaluator
        if step not in self._ground:
            self._ground[step] = self._grounded(action, binding)
        precondition, effects = self._ground[step]
        reasons = Reasons(evaluator.state)
        allowed, reasons.known = run(reasons.of(precondition))
        added, deleted, idle = 0, 0, []
        for gate, adds, deletes in effects:
            fires, bits = run(reasons.of(gate))
            if fires:
                added |= adds
                deleted |= deletes
                reasons.known |= bits
            else:
                idle.append(gate)
        # Afresh, as the reasons for what fires mostly rule the rest out too.
        excuses = Reasons(evaluator.state, reasons.known)
        for gate in idle:
            excuses.known |= run(excuses.of(gate))[1]
        evaluator.work += reasons.work + excuses.work
        return (excuses.known, added, deleted) if allowed else None

    def _grounded(
        self, action: Action, binding: Binding
    ) -> tuple[Gate, list[tuple[Gate, int, int]]]:
        """The precondition; and for each effect that may fire, its condition, adds and deletes."""
        evaluator, effects = self._evaluator, []
        precondition = run(self._gates.of(action.precondition, binding))
        for effect in action.effects:
            cases = evaluator.bindings(effect.variables, effect.condition, True, binding, True)
            for case in list(cases):
                gate = run(self._gates.of(effect.condition, case))
                if gate is not FALSE:
                    adds, deletes = self._adds_and_deletes([(effect, case)])
                    effects.append((gate, evaluator.bits(adds), evaluator.bits(deletes)))
        return precondition, effects

    def check_goal(self, state: int) -> None:
        self._evaluator.enter(state)
        self.require_goal()

    def goals_gained(self, before: int, after: int) -> list[str]:
        near = self.goals_on(self.atoms_in(before ^ after))
        wrong = [number for number in near if not self.goal_holds(number, before)]
        return [show(self.goals[number], {}) for number in wrong if self.goal_holds(number, after)]

    def goal_holds(self, number: int, state: int) -> bool:
        self._evaluator.enter(state)
        return self.holds(self.goals[number], {})

    def goals_on(self, changed: list[Atom]) -> list[int]:
        """The conjuncts of the goal that these atoms and fluents may bear on, by their numbers."""
        readers = self._goal_readers
        return sorted({number for key in (*changed, None) for number in readers.get(key, ())})

    @cached_property
    def _goal_readers(self) -> dict[Atom | None, list[int]]:
        """Those that may read anything are under None."""
        readers: dict[Atom | None, list[int]] = defaultdict(list)
        for number, goal in enumerate(self.goals):
            for node in nodes_in(goal):
                if isinstance(node, Comparison):
                    for term in terms_in(node.difference):
                        readers[term].append(number)
                elif isinstance(node, Literal) and self._evaluator.is_basic(node):
                    readers[node.atom({})].append(number)
                elif not isinstance(node, Junction):
                    readers[None].append(number)
        return readers

    def atoms_in(self, bits: int) -> list[Atom]:
        return self._evaluator.atoms_in(bits)

    def bits(self, atoms: Iterable[Atom]) -> int:
        return self._evaluator.bits(atoms)

    def literals(self, bits: int, state: int) -> list[str]:
        true = [show_atom(atom) for atom in self.atoms_in(bits & state)]
        return true + [f"(not {show_atom(atom)})" for atom in self.atoms_in(bits & ~state)]

    def bind(self, step: Step) -> tuple[Action, Binding]:
        action = self._actions.get(step.name)
        if action is None:
            raise Unmet(f"there is no action '{step.name}'{did_you_mean(step.name, self._actions)}")
        if len(step.args) != len(action.parameters):
            raise Unmet(f"'{step.name}' takes {len(action.parameters)} argument(s)")
        for name, kind in zip(step.args, action.parameters.values(), strict=True):
            if not self._evaluator.is_member(name, kind):
                objects = self._task.objects[ROOT]
                if name in objects:
                    raise Unmet(f"'{name}' is not of type {show_type(kind)}")
                raise Unmet(f"there is no object '{name}'{did_you_mean(name, objects)}")
        return action, dict(zip(action.parameters, step.args, strict=True))

    def holds(self, formula: Formula, binding: Binding) -> bool:
        if isinstance(formula, Junction) and not formula.parts:
            return formula.conjunctive
        if isinstance(formula, Comparison):
            return self._evaluator.compares(formula, binding)
        return run(self._evaluator.holds(formula, binding))

    def cases(self, variables: Variables, formula: Formula, truth: bool) -> list[tuple[str, ...]]:
        """The objects of the variables for which the formula has that truth."""
        bindings = self._evaluator.bindings(variables, formula, truth, {}) if variables else [{}]
        return [
            tuple([binding[name] for name in variables])
            for binding in bindings
            if self.holds(formula, binding) == truth
        ]

    def _require(self, formula: Formula, binding: Binding, what: str) -> None:
        if not self.holds(formula, binding):
            failing = list(dict.fromkeys(self._failing(formula, binding)))
            raise Unmet(f"{what} {failing[0]} does not hold", failing)

    def _failing(self, formula: Formula, binding: Binding) -> Iterator[str]:
        """The parts that do not hold, down through conjunctions and universal quantifiers."""
        stack = [(formula, binding)]
        while stack:
            checkpoint()
            formula, binding = stack.pop()
            if isinstance(formula, Quantified) and formula.universal:
                cases = self._evaluator.bindings(formula.variables, formula.body, False, binding)
                stack += reversed([(formula.body, case) for case in cases])
            elif isinstance(formula, Junction) and formula.conjunctive:
                stack += [(part, binding) for part in reversed(formula.parts)]
            elif not self.holds(formula, binding):
                yield show(formula, binding)


def with_aliases(task: LiftedTask) -> tuple[LiftedTask, dict[str, list[str]]]:
    """Each action gets a name of its own. The table has those for each name as written."""
    aliases: dict[str, list[str]] = {}
    actions = []
    for action in task.actions:
        namesakes = aliases.setdefault(action.name, [])
        namesakes.append(action.name + " " * len(namesakes))  # No name in a file holds a space.
        actions.append(action._replace(name=namesakes[-1]))
    return task._replace(actions=actions), aliases
