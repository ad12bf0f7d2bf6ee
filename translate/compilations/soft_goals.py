"""Preferences about the end become costs of hidden steps, which follow the plan.

`with_choices` settles one preference after another: it is collected, or else forgone at its price
(Keyder and Geffner, JAIR 36, 2009). That can leave a classical task, for all engines and proofs.
But relaxations are blind to it, and forgo everything. `with_reckoning` has one last step, whose
cost depends on the state, so that a search can see what each preference would save.
"""

from collections.abc import Iterator
from itertools import product
from math import prod
from operator import methodcaller

from translate.compilations.bookkeeping import hidden_action, with_counted_steps, with_hidden
from translate.model.expressions import (
    ONE,
    TOTAL_TIME,
    ZERO,
    Atom,
    Expression,
    linear_part,
    plus,
    replaced,
    terms_in,
)
from translate.model.formulas import (
    Change,
    Formula,
    Literal,
    conjunction,
    negation,
    with_leaves,
)
from translate.model.rules import Preference, preference_of, violations
from translate.model.task import Effect, LiftedTask
from translate.model.way_back import Compiled, Preserves, WayBack

MAX_CHOICES = 400  # Each is two actions. With more, no proof is in reach anyway.
CLOSE, MEASURE = "(close)", "(measure)"
OPEN, SETTLED = Literal("(open)", ()), Literal("(settled)", ())
VALUE: Atom = ("(value)",)


def with_choices(task: LiftedTask) -> Compiled:
    """It is left as it is if it has too many preferences."""
    ranges = [map(task.members, each.variables.values()) for each in task.preferences]
    if not 0 < sum(prod(map(len, objects)) for objects in ranges) <= MAX_CHOICES:
        return Compiled(task)
    choices = [(each.name, case) for each in task.preferences for case in _cases(task, each)]
    stages = [Literal(f"(stage){number}", ()) for number in range(len(choices) + 1)]
    hidden = [hidden_action(CLOSE, conjunction(OPEN, task.goal), [_turning(OPEN, stages[0])])]
    for number, (name, kept) in enumerate(choices):
        stage, onward = stages[number], _turning(stages[number], stages[number + 1])
        paying = onward._replace(changes=[Change("increase", violations(name), ONE)])
        hidden += [
            hidden_action(f"(collect){number}", conjunction(stage, kept), [onward]),
            hidden_action(f"(forgo){number}", conjunction(stage, negation(kept)), [paying]),
        ]
    return with_hidden(_until_closed(task, stages[-1]), hidden)


def with_reckoning(task: LiftedTask) -> Compiled:
    """Its metric is linear. A further step adds what the task's metric has beyond that."""
    task = with_counted_steps(task)
    effects = [_turning(OPEN, SETTLED)]
    for name, variables, (rule,) in task.preferences:
        count = Change("increase", violations(name), ONE)
        effects.append(Effect(variables, negation(rule.conditions[0]), [], [count]))
    hidden = [hidden_action(CLOSE, conjunction(OPEN, task.goal), effects)]
    linear, rest = linear_part(_metric_of_what_changes(task))
    if rest == ZERO:
        return with_hidden(_until_closed(task, SETTLED), hidden)
    measured = Literal("(measured)", ())
    measuring = _turning(SETTLED, measured)._replace(changes=[Change("increase", VALUE, rest)])
    hidden.append(hidden_action(MEASURE, SETTLED, [measuring]))
    counts = {term: 0 for term in terms_in(rest) if term[0] in task.counters}
    task = task._replace(metric=plus(linear, (VALUE,)), values=counts | task.values | {VALUE: 0})
    return with_hidden(_until_closed(task, measured), hidden)


def without_preferences(task: LiftedTask) -> Compiled:
    """Any plan will do, so each step costs 1."""
    actions = []
    for action in task.actions:
        effects = [x for x in action.effects if not any(map(_is_violation, x.changes))]
        actions.append(action._replace(effects=effects))
    metric = task.metric if _may_lack_a_value(task) else (TOTAL_TIME,)
    plain = task._replace(actions=actions, preferences=(), metric=metric, maximises=False)
    return Compiled(plain, WayBack(Preserves.SOLVABILITY))


def has_preferences(task: LiftedTask) -> bool:
    """In its preconditions too."""
    return bool(task.preferences) or any(map(_is_violation, task.changes()))


def has_linear_metric(task: LiftedTask) -> bool:
    return linear_part(_metric_of_what_changes(task))[1] == ZERO


def _metric_of_what_changes(task: LiftedTask) -> Expression:
    """With the values of all other terms."""
    changed, terms = task.changed_functions() | {TOTAL_TIME[0]}, terms_in(task.metric or ())
    fixed = [term for term in terms if term[0] not in changed and not preference_of(term)]
    values = {term: (task.first_value(term) or 0,) for term in fixed}
    return replaced(task.metric or (TOTAL_TIME,), values)


def _may_lack_a_value(task: LiftedTask) -> bool:
    """Of the metric. A plan must end where it has one."""
    terms = [term for term in terms_in(task.metric or ()) if term != TOTAL_TIME]
    is_unset = any(task.first_value(term) is None for term in terms)
    return is_unset or ("/" in (task.metric or ()) and not has_linear_metric(task))


def _is_violation(change: Change) -> bool:
    return preference_of(change.target) is not None


def _cases(task: LiftedTask, preference: Preference) -> Iterator[Formula]:
    _, variables, (rule,) = preference
    for objects in product(*map(task.members, variables.values())):
        binding = dict(zip(variables, objects, strict=True))
        yield with_leaves(rule.conditions[0], methodcaller("bound", binding))


def _turning(old: Literal, new: Literal) -> Effect:
    return Effect.plain([old.negated(), new])


def _until_closed(task: LiftedTask, done: Literal) -> LiftedTask:
    actions = [
        action._replace(precondition=conjunction(OPEN, action.precondition))
        for action in task.actions
    ]
    return task._replace(
        actions=actions,
        init=[*task.init, OPEN.atom({})],
        goal=conjunction(task.goal, done),
        preferences=(),
    )
