"""What a step does according to the PDDL itself."""

from planner.plans.macro_plan import Step
from planner.validation.evaluation import Binding, Evaluator
from planner.validation.execution import Effect, Unmet
from translate.lifted import ROOT, Action, Formula, Junction, LiftedTask, Literal, Quantified, show
from translate.support.errors import did_you_mean
from translate.support.trampoline import run


class PDDLWorld:
    def __init__(self, task: LiftedTask) -> None:
        self._task = task
        self._actions = {action.name: action for action in task.actions}
        self._evaluator = Evaluator(task)
        self.init = self._evaluator.init

    def effect(self, step: Step, state: int) -> Effect:
        evaluator = self._evaluator
        action, binding = self._bind(step)
        evaluator.enter(state)
        self._require(action.precondition, binding, "the precondition")
        added = deleted = 0
        for variables, condition, literals in action.effects:
            cases = (
                evaluator.bindings(variables, condition, True, binding) if variables else [binding]
            )
            for case in list(cases):
                if self._holds(condition, case):
                    for literal in literals:
                        if literal.positive:
                            added |= evaluator.bit(literal.atom(case))
                        else:
                            deleted |= evaluator.bit(literal.atom(case))
        try:
            cost = self._task.cost(action, binding)
        except KeyError as missing:
            raise Unmet(f"its cost ({' '.join(missing.args[0])}) has no value") from None
        return Effect(evaluator.read, added | deleted, added, cost)

    def check_goal(self, state: int) -> None:
        self._evaluator.enter(state)
        self._require(self._task.goal, {}, "the goal")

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
