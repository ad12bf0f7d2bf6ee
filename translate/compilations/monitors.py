"""Rules about the course of a plan become atoms, which remember what its states have shown.

A rule is a small automaton (Bonassi, Gerevini, Percassi and Scala, ICAPS 2021). Its moves are
conditional effects, which take note of a state before it is left. What remains of the rule is a
condition on those atoms and on the last state: a goal, or a preference about the end.

All these effects belong to one hidden action, which must follow each step that may matter to them.
So the ground task grows by the number of rules, and not by that times the number of operators.
"""

from collections.abc import Callable
from typing import NamedTuple

from translate.compilations.bookkeeping import exactly_negatable, hidden_action, with_hidden
from translate.model.formulas import (
    Formula,
    Junction,
    Literal,
    Variables,
    conjunction,
    for_all,
    negation,
    symbols_in,
)
from translate.model.rules import Modality, Preference, Rule
from translate.model.task import Action, Effect, LiftedTask
from translate.model.way_back import Compiled

OBSERVE, OBSERVED = "(observe)", Literal("(observed)", ())


class Monitor(NamedTuple):
    """It is for all objects of its `variables`. The rule is kept if `kept` holds at the end."""

    variables: Variables
    kept: Formula
    effects: tuple[Effect, ...] = ()
    safe: Formula | None = None  # Where this fails, the rule is broken for good.

    def requirement(self) -> Formula:
        return conjunction() if self.safe is None else for_all(self.variables, self.safe)


def with_monitors(task: LiftedTask) -> Compiled:
    """For a sequential task. It has no hard rules then, and only preferences about the end."""
    if not task.all_rules():
        return Compiled(task)
    task, monitors = with_final_conditions(task, monitor_of)
    invariants = [each for each in monitors if not each.effects]
    actions = [guarded(task, action, invariants) for action in task.actions]
    if not (watchers := [each for each in monitors if each.effects]):
        return Compiled(task._replace(actions=actions))
    observe = hidden_action(OBSERVE, OBSERVED.negated(), [Effect.plain([OBSERVED])])
    for monitor in watchers:
        observe = watching(observe, monitor)
    read = set(symbols_in(conjunction(*observe.conditions())))
    for index, action in enumerate(actions):
        news = [Effect.plain([OBSERVED.negated()])] if may_change(task, action, read) else []
        precondition = conjunction(OBSERVED, action.precondition)
        actions[index] = action._replace(precondition=precondition, effects=action.effects + news)
    return with_hidden(task._replace(actions=actions), [observe])


def with_final_conditions(
    task: LiftedTask, monitored: Callable[[Rule, int, bool], Monitor]
) -> tuple[LiftedTask, list[Monitor]]:
    """With what its monitors ask of the end in the place of its rules. Each preference has one
    rule then, with no further variables. `monitored` also takes a number, and if it is hard."""
    task, monitors = exactly_negatable(task), list[Monitor]()

    def kept(rule: Rule, outer: Variables, is_hard: bool) -> Formula:
        monitors.append(monitored(rule, len(monitors), is_hard))
        inner = {name: kind for name, kind in rule.variables.items() if name not in outer}
        return for_all(inner, monitors[-1].kept)

    goals = [kept(rule, {}, is_hard=True) for rule in task.rules]
    preferences = []
    for name, variables, rules in task.preferences:
        condition = conjunction(*[kept(rule, variables, is_hard=False) for rule in rules])
        rule = Rule(Modality.AT_END, variables, (condition,))
        preferences.append(Preference(name, variables, [rule]))
    goal = conjunction(task.goal, *goals)
    return task._replace(goal=goal, rules=(), preferences=preferences), monitors


def monitor_of(rule: Rule, number: int, is_hard: bool) -> Monitor:
    """To note one state twice changes nothing. A deadline is left to the caller."""
    variables, first, last = rule.variables, rule.conditions[0], rule.conditions[-1]
    seen, left, waiting, broken = (
        Literal(f"({name}){number}", tuple(variables))
        for name in ("seen", "left", "waiting", "broken")
    )

    def when(condition: Formula, result: Literal) -> Effect:
        return Effect(variables, condition, [result])

    def never_unless(safe: Formula, *effects: Effect) -> Monitor:
        if is_hard:
            return Monitor(variables, safe, effects, safe)
        breach = when(negation(safe), broken)
        return Monitor(variables, conjunction(broken.negated(), safe), (*effects, breach))

    match rule.modality:
        case Modality.ALWAYS:
            return never_unless(first)
        case Modality.SOMETIME | Modality.WITHIN:
            return Monitor(variables, _either(seen, first), (when(first, seen),))
        case Modality.AT_MOST_ONCE:
            leaving = when(conjunction(seen, negation(first)), left)
            safe = _either(negation(first), left.negated())
            return never_unless(safe, when(first, seen), leaving)
        case Modality.SOMETIME_BEFORE:
            return never_unless(_either(negation(first), seen), when(last, seen))
        case Modality.SOMETIME_AFTER:
            calling = when(conjunction(first, negation(last)), waiting)
            kept = _either(last, conjunction(negation(first), waiting.negated()))
            return Monitor(variables, kept, (calling, when(last, waiting.negated())))
    return Monitor(variables, first)


def guarded(task: LiftedTask, action: Action, monitors: list[Monitor]) -> Action:
    """It takes note of the state itself, for each monitor whose conditions it may change."""
    concerned = []
    for monitor in monitors:
        conditions = [monitor.requirement(), *[effect.condition for effect in monitor.effects]]
        if may_change(task, action, set(symbols_in(conjunction(*conditions)))):
            concerned.append(monitor)
    for monitor in concerned:
        action = watching(action, monitor)
    return action


def watching(action: Action, monitor: Monitor) -> Action:
    precondition = conjunction(action.precondition, monitor.requirement())
    return action._replace(precondition=precondition, effects=[*action.effects, *monitor.effects])


def may_change(task: LiftedTask, action: Action, symbols: set[str]) -> bool:
    return not symbols.isdisjoint(action.changed_symbols() | task.derived())


def _either(*parts: Formula) -> Formula:
    return Junction(False, list(parts))
