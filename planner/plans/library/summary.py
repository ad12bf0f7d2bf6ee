"""A macro with parameters as one action: the paper's `combine`, on schemas.

It is worked out as if all terms stood for different objects. Where it would be wrong if two did
not, the precondition says that they differ.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, combinations, product
from operator import attrgetter

from planner.plans.macro_plan import Macro, Step
from translate.model import expressions
from translate.model.expressions import ZERO, Expression, plus
from translate.model.formulas import EQUALS, Literal, Variables, conjunction, operands
from translate.model.task import Action, Effect, LiftedTask


class Inexpressible(Exception):
    """The argument says why."""


def steps_of(macro: Macro, objects: Sequence[str]) -> list[Step]:
    return [x for x in macro.call(objects).pieces() if isinstance(x, Step)]


def action_name(macro: Macro) -> str:
    names = [step.name for step in steps_of(macro, macro.parameters)]
    return "-".join(["macro", macro.name[1:], *names])


def literals_of(task: LiftedTask, step: Step) -> tuple[list[Literal], list[Literal]]:
    """Its precondition, and its effects with the adds last. Raises Inexpressible."""
    action = _action(task, step)
    derived = task.derived()
    needs = [x for x in operands(action.precondition) if isinstance(x, Literal)]
    if len(needs) < len(operands(action.precondition)):
        raise Inexpressible(f"the precondition of '{step.name}' has a disjunction or a quantifier")
    if not all(effect.is_plain for effect in action.effects):
        raise Inexpressible(f"'{step.name}' has a conditional or quantified effect")
    if task.is_numeric or any(x.predicate in derived for x in needs):
        raise Inexpressible(f"'{step.name}' may depend on numbers or derived predicates")
    binding = dict(zip(action.parameters, step.args, strict=True))
    effects = sorted(action.results(), key=attrgetter("positive"))
    return [x.bound(binding) for x in needs], [x.bound(binding) for x in effects]


def as_action(task: LiftedTask, macro: Macro) -> Action:
    """Wherever it applies, so do the steps in turn, with its result. Raises Inexpressible."""
    steps = steps_of(macro, macro.parameters)
    parameters = _typed(task, macro, steps)
    bodies = [literals_of(task, step) for step in steps]
    pre: dict[Literal, None] = {}
    effects: dict[Literal, None] = {}
    for needs, changes in bodies:
        for literal in needs:
            if literal.negated() in effects or (
                literal not in effects and literal.negated() in pre
            ):
                raise Inexpressible("its steps cannot follow each other")
            if literal not in effects:
                pre[literal] = None
        for literal in changes:
            effects.pop(literal.negated(), None)
            effects[literal] = None
    for (_, changes), (needs, later) in combinations(bodies, 2):
        adds = [literal for literal in changes if literal.positive]
        for one, other in chain(product(changes, needs), product(adds, later)):
            if one.predicate == other.predicate and one.positive != other.positive:
                unequal = _inequalities(task, parameters, one, other)
                if pre.keys().isdisjoint(unequal):
                    pre.update(dict.fromkeys(unequal[:1]))
    effect, cost = Effect.plain(list(effects)), _cost(task, steps)
    return Action(action_name(macro), parameters, conjunction(*pre), [effect], cost)


def with_actions(task: LiftedTask, macros: list[Macro]) -> LiftedTask:
    """Those that cannot be expressed are passed over."""
    actions = list(task.actions)
    for macro in macros:
        with suppress(Inexpressible):
            actions.append(as_action(task, macro))
    return task._replace(actions=actions)


def _action(task: LiftedTask, step: Step) -> Action:
    named = [action for action in task.actions if action.name == step.name]
    if len(named) != 1 or len(named[0].parameters) != len(step.args):
        raise Inexpressible(f"the domain has no single action that fits {step}")
    return named[0]


def _typed(task: LiftedTask, macro: Macro, steps: list[Step]) -> Variables:
    """Each parameter gets the narrowest type that it is used with."""
    found: Variables = {}
    for step in steps:
        for term, kind in zip(step.args, _action(task, step).parameters.values(), strict=True):
            objects = set(task.members(kind))
            if term not in macro.parameters:
                if term not in objects:
                    raise Inexpressible(f"'{term}' is no constant that fits '{step.name}'")
            elif term not in found or objects < set(task.members(found[term])):
                found[term] = kind
            elif not objects.issuperset(task.members(found[term])):
                raise Inexpressible(f"no one type fits each use of {term}")
    return {name: found[name] for name in macro.parameters}


def _inequalities(
    task: LiftedTask, scope: Variables, one: Literal, other: Literal
) -> list[Literal]:
    """Any of these keeps the two atoms apart. There are none if they never coincide, or always."""
    pairs = [sorted(x) for x in zip(one.args, other.args, strict=True) if x[0] != x[1]]
    for pair in pairs:
        first, second = ({*task.members(scope[x])} if x in scope else {x} for x in pair)
        if first.isdisjoint(second):
            return []
    return [Literal(EQUALS, tuple(pair), False) for pair in pairs]


def _cost(task: LiftedTask, steps: list[Step]) -> Expression:
    total = ZERO
    for step in steps:
        action = _action(task, step)
        binding = dict(zip(action.parameters, step.args, strict=True))
        total = plus(total, expressions.substituted(action.cost, binding))
    return total
