"""What the compilations of rules and preferences share."""

from translate.model.expressions import ONE, TOTAL_TIME, ZERO, Atom, replaced
from translate.model.formulas import (
    Change,
    Formula,
    Literal,
    Variables,
    comparisons_in,
    conjunction,
)
from translate.model.rules import Rule, apart
from translate.model.task import Action, Axiom, Effect, LiftedTask, Stratum
from translate.model.way_back import Compiled, WayBack

STEPS: Atom = ("(steps)",)  # those that are not hidden


def hidden_action(
    name: str, needs: Formula, effects: list[Effect], parameters: Variables | None = None
) -> Action:
    return Action(name, parameters or {}, needs, effects, ZERO)


def with_hidden(task: LiftedTask, hidden: list[Action]) -> Compiled:
    """Their steps are left out of the plan, so they do not count towards its length."""
    task = with_counted_steps(task)
    way_back = WayBack(hidden=frozenset(action.name for action in hidden))
    return Compiled(task._replace(actions=task.actions + hidden), way_back)


def with_counted_steps(task: LiftedTask) -> LiftedTask:
    """Its metric reads a fluent in the place of the plan's length."""
    if task.is_timed or task.metric is None or TOTAL_TIME not in task.metric:
        return task
    count = Effect({}, conjunction(), [], [Change("increase", STEPS, ONE)])
    return task._replace(
        actions=[action._replace(effects=[*action.effects, count]) for action in task.actions],
        values=task.values | {STEPS: 0},
        metric=replaced(task.metric, {TOTAL_TIME: (STEPS,)}),
    )


def exactly_negatable(task: LiftedTask) -> LiftedTask:
    """Its rules can be negated, and can stand in any action.

    A comparison without a value is false, and so is its negation. So a condition that has one
    becomes a derived atom.
    """
    axioms: list[Axiom] = []

    def prepared(rule: Rule) -> Rule:
        rule = rule.renamed()
        variables, conditions = rule.variables, []
        for condition in rule.conditions:
            if comparisons_in(condition):
                head = Literal(f"(condition){len(task.axioms) + len(axioms)}", tuple(variables))
                axioms.append(Axiom(head, variables, condition))
                condition = head
            conditions.append(condition)
        return rule._replace(conditions=tuple(conditions))

    rules = list(map(prepared, task.rules))
    preferences = [
        each._replace(variables=apart(each.variables), rules=list(map(prepared, each.rules)))
        for each in task.preferences
    ]
    strata = [Stratum([axiom.head.predicate], recursive=False) for axiom in axioms]
    task = task._replace(axioms=task.axioms + axioms, strata=task.strata + strata)
    return task._replace(rules=rules, preferences=preferences)
