"""What a step does according to the PDDL itself."""

from collections import defaultdict
from contextlib import suppress

from planner.plans.macro_plan import Macro, Step
from planner.plans.validation.atom_sets import GROUND
from planner.plans.validation.evaluation import Binding, Evaluator
from planner.plans.validation.execution import Effect, Spend, Unmet
from planner.plans.validation.reasons import FALSE, Cycle, Gate, Gates, Reasons
from planner.plans.validation.summaries import Summaries, is_strips
from translate.lifted import (
    ROOT,
    Action,
    Formula,
    Junction,
    LiftedTask,
    Literal,
    Quantified,
    literals_in,
    operands,
    show,
)
from translate.support.bits import members
from translate.support.errors import did_you_mean
from translate.support.trampoline import run


class PDDLWorld:
    def __init__(self, task: LiftedTask, evaluator: Evaluator | None = None) -> None:
        self._task = task
        self._actions = {action.name: action for action in task.actions}
        self._evaluator = evaluator or Evaluator(task)
        self.init = self._evaluator.init
        derived = set(self._evaluator.rules)
        self._strips = {action.name for action in task.actions if is_strips(action, derived)}
        self._gates = Gates(self._evaluator)
        self._ground: dict[Step, tuple[Gate, list[tuple[Gate, int, int]]]] = {}
        self._goals: dict[int, list[Formula]] | None = None  # by their bit, or else under -1
        self._summaries = Summaries(task, self._evaluator)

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
        action, binding = self._bind(step)
        evaluator.enter(state)
        found = None
        if spend and action.name not in self._strips:
            with suppress(Cycle):
                found = self._by_gates(step, action, binding)
        read, added, deleted = found or self._by_interpretation(action, binding)
        if spend:
            spend(evaluator.work - work)
        try:
            cost = self._task.cost(action, binding)
        except KeyError as missing:
            raise Unmet(f"its cost ({' '.join(missing.args[0])}) has no value") from None
        return Effect(read, added | deleted, added, cost)

    def _by_interpretation(self, action: Action, binding: Binding) -> tuple[int, int, int]:
        """The bits read, added and deleted. Unless the action is STRIPS, all count as read."""
        evaluator = self._evaluator
        self._require(action.precondition, binding, "the precondition")
        read, added, deleted = -1, 0, 0
        for variables, condition, literals in action.effects:
            cases = (
                evaluator.bindings(variables, condition, True, binding) if variables else [binding]
            )
            for case in list(cases):
                if self._holds(condition, case):
                    added |= self._bits(literals, case, True)
                    deleted |= self._bits(literals, case, False)
        if action.name in self._strips:
            tested = [x for x in literals_in(action.precondition) if x[0] in evaluator.changing]
            read = self._bits(tested, binding, True) | self._bits(tested, binding, False)
        return read, added, deleted

    def _by_gates(
        self, step: Step, action: Action, binding: Binding
    ) -> tuple[int, int, int] | None:
        """The same with few bits read; or None if the precondition fails."""
        evaluator = self._evaluator
        if step not in self._ground:
            self._ground[step] = (
                run(self._gates.of(action.precondition, binding)),
                [
                    (gate, self._bits(literals, case, True), self._bits(literals, case, False))
                    for variables, condition, literals in action.effects
                    for case in list(evaluator.bindings(variables, condition, True, binding, True))
                    if (gate := run(self._gates.of(condition, case))) is not FALSE
                ],
            )
        precondition, effects = self._ground[step]
        reasons = Reasons(evaluator.state)
        allowed, reasons.known = run(reasons.of(precondition))
        added, deleted, idle = 0, 0, []
        for gate, adds, deletes in effects:
            fires, bits = run(reasons.of(gate))
            if fires:
                added, deleted, reasons.known = (
                    added | adds,
                    deleted | deletes,
                    reasons.known | bits,
                )
            else:
                idle.append(gate)
        # Afresh, as the reasons for what fires mostly rule the rest out too.
        excuses = Reasons(evaluator.state, reasons.known)
        for gate in idle:
            excuses.known |= run(excuses.of(gate))[1]
        evaluator.work += reasons.work + excuses.work
        return (excuses.known, added, deleted) if allowed else None

    def _bits(self, literals: list[Literal], binding: Binding, positive: bool) -> int:
        bits = 0
        for literal in literals:
            if literal.positive == positive:
                bits |= self._evaluator.bit(literal.atom(binding))
        return bits

    def check_goal(self, state: int) -> None:
        self._evaluator.enter(state)
        self._require(self._task.goal, {}, "the goal")

    def goals_gained(self, before: int, after: int) -> list[str]:
        if self._goals is None:
            self._goals = defaultdict(list)
            for goal in operands(self._task.goal):
                basic = isinstance(goal, Literal) and self._evaluator.is_basic(goal)
                self._goals[self._evaluator.index(goal.atom({})) if basic else -1].append(goal)  # type: ignore[union-attr]
        goals = [x for bit in [*members(before ^ after), -1] for x in self._goals.get(bit, ())]
        self._evaluator.enter(before)
        goals = [goal for goal in goals if not self._holds(goal, {})]
        self._evaluator.enter(after)
        return [show(goal, {}) for goal in goals if self._holds(goal, {})]

    def literals(self, bits: int, state: int) -> list[str]:
        atoms = self._evaluator.atoms
        named = [
            (atoms[x], truth)
            for truth, y in ((True, state), (False, ~state))
            for x in members(bits & y)
        ]
        return [show(Literal(atom[0], atom[1:], truth), {}) for atom, truth in named]

    def _bind(self, step: Step) -> tuple[Action, Binding]:
        action = self._actions.get(step.name)
        if action is None:
            raise Unmet(f"there is no action '{step.name}'{did_you_mean(step.name, self._actions)}")
        if len(step.args) != len(action.parameters):
            raise Unmet(f"'{step.name}' takes {len(action.parameters)} argument(s)")
        for name, kind in zip(step.args, action.parameters.values(), strict=True):
            if not self._evaluator.is_member(name, kind):
                objects = self._task.objects[ROOT]
                if name in objects:
                    raise Unmet(f"'{name}' is not of type {' or '.join(kind)}")
                raise Unmet(f"there is no object '{name}'{did_you_mean(name, objects)}")
        return action, dict(zip(action.parameters, step.args, strict=True))

    def _holds(self, formula: Formula, binding: Binding) -> bool:
        if isinstance(formula, Junction) and not formula.parts:
            return formula.conjunctive
        return run(self._evaluator.holds(formula, binding))

    def _require(self, formula: Formula, binding: Binding, what: str) -> None:
        if self._holds(formula, binding):
            return
        # Narrow the blame down through conjunctions and universal quantifiers.
        while not isinstance(formula, Literal) and formula[0]:
            if isinstance(formula, Quantified):
                cases = self._evaluator.bindings(formula.variables, formula.body, False, binding)
                formula = formula.body
                binding = next(case for case in cases if not self._holds(formula, case))
            else:
                formula = next(part for part in formula.parts if not self._holds(part, binding))
        raise Unmet(f"{what} {show(formula, binding)} does not hold")
