"""A timed task with a step for each start and each end, in two forms.

`as_events` leaves the clock to a search of its own. `without_clock` is a sequential task that has
a plan if the timed one has, so that every engine's proof that it has none carries over.
"""

from translate.compilations.compression import (
    Kind,
    appointments_as_steps,
    name_of,
    never_negative,
)
from translate.compilations.succession import TRUE
from translate.model.expressions import DURATION, TOTAL_TIME, Expression, terms_in
from translate.model.formulas import (
    Change,
    Comparison,
    Formula,
    Leaf,
    Literal,
    Quantified,
    comparisons_in,
    conjunction,
    literals_in,
    with_leaves,
)
from translate.model.task import MEMORY, Action, Durative, Effect, LiftedTask


def as_events(task: LiftedTask) -> LiftedTask:
    """DURATION is a fluent, which the search sets. An invariant's step has the rates as its
    changes. The `(begun)` atoms are there for the grounder, to keep the instances few."""
    steps = list(task.actions)
    keep = Effect({}, conjunction(), [], [Change("assign", DURATION, (DURATION, 1, "+"))])
    for action in task.durative:
        begun = Literal(f"(begun){action.name}", tuple(action.parameters))
        start, during, end = action.parts()
        for step, kind in (
            (_with(start, effects=[Effect.plain([begun]), keep]), Kind.START),
            (_with(during, begun, effects=[keep]), Kind.INVARIANT),
            (_with(end, begun, effects=[keep]), Kind.END),
        ):
            steps.append(step._replace(name=name_of(action, kind, 0)))
    steps += [each.action(f"(at){number}") for number, each in enumerate(task.appointments)]
    return task.with_actions(steps)._replace(values=task.values | {DURATION: 0})


def without_clock(task: LiftedTask) -> LiftedTask | None:
    """None if an effect's condition depends on time. Of an action's runs, a state only knows
    whether none, one or several have begun, and whether the invariant has held since."""
    unknown = _dependent_on_time(task)

    def is_unknown(leaf: Leaf) -> bool:
        if isinstance(leaf, Comparison):
            return _reads(leaf.difference, unknown)
        return leaf.predicate.startswith(MEMORY)

    def hoping(condition: Formula) -> Formula:
        return with_leaves(condition, lambda leaf: TRUE if is_unknown(leaf) else leaf)

    def known(step: Action) -> Action:
        effects = []
        for effect in step.effects:
            changes = [change for change in effect.changes if change.target[0] not in unknown]
            effects.append(effect._replace(changes=changes))
        return step._replace(precondition=hoping(step.precondition), effects=effects)

    exact = [effect.condition for step in task.events() for effect in step.effects]
    formula = conjunction(*exact, *[axiom.body for axiom in task.axioms])
    if any(map(is_unknown, literals_in(formula))) or any(map(is_unknown, comparisons_in(formula))):
        return None
    steps, due, past = appointments_as_steps(task)
    goals: list[Formula] = [hoping(task.goal), *past.values()]
    for action in task.durative:
        begun = Literal(f"(begun){action.name}", tuple(action.parameters))
        steps += _runs(task, action, begun)
        goals.append(Quantified(True, action.parameters, begun.negated()))
    untimed = task.with_actions(list(map(known, task.actions + steps)))
    return untimed._replace(init=task.init + due, goal=conjunction(*goals), metric=(TOTAL_TIME,))


def _runs(task: LiftedTask, action: Durative, begun: Literal) -> list[Action]:
    """A run that takes no time has no invariant to keep."""
    held = Literal(f"(held){action.name}", begun.args)
    several = Literal(f"(several){action.name}", begun.args)
    over = Effect.plain([begun.negated(), held.negated(), several.negated()])
    lower = [bound for bound in action.bounds if -1 not in bound.signs]
    lasts = any(never_negative(task, bound.right, nor_zero=0 in bound.signs) for bound in lower)
    during = action.during._replace(effects=[])
    during = during if lasts else during._replace(precondition=TRUE)
    steps = {
        "start": _with(action.start, begun.negated(), effects=[Effect.plain([begun])]),
        "again": _with(action.start, begun, effects=[Effect.plain([several])]),
        "hold": _with(during, begun, effects=[Effect.plain([held])]),
        "end": _with(action.end, held, several, effects=[]),
        "last": _with(action.end, held, effects=[over]),
    }
    return [step._replace(name=f"({part}){action.name}") for part, step in steps.items()]


def _with(step: Action, *needs: Formula, effects: list[Effect]) -> Action:
    precondition = conjunction(*needs, step.precondition)
    return step._replace(precondition=precondition, effects=step.effects + effects)


def _dependent_on_time(task: LiftedTask) -> set[str]:
    """The functions whose values depend on a duration, or on when an event takes place."""
    found = {DURATION[0]} | {x.target[0] for each in task.durative for x in each.during.changes()}
    changes = task.changes()
    while more := {x.target[0] for x in changes if _reads(x.amount, found)} - found:
        found |= more
    return found


def _reads(expression: Expression, functions: set[str]) -> bool:
    return any(term[0] in functions for term in terms_in(expression))
