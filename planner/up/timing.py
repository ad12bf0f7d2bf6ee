"""Times that PDDL lacks are met with some to spare. A plan may be lost, and must be checked."""

from fractions import Fraction
from typing import Any

from unified_planning.model import (
    DurativeAction,
    EndTiming,
    Fluent,
    GlobalStartTiming,
    OpenTimeInterval,
    Problem,
    StartTiming,
)


def move_to_the_ends(action: DurativeAction) -> None:
    """A condition in the middle must hold throughout. What is taken away in the middle is taken at
    the start, and what is given is given at the end."""
    conditions, effects = dict(action.conditions), dict(action.effects)
    rates = dict(action.continuous_effects)
    action.clear_conditions()
    action.clear_effects()
    for interval, some in conditions.items():
        is_plain = not (interval.lower.delay or interval.upper.delay)
        times = [interval] if is_plain else [OpenTimeInterval(StartTiming(), EndTiming())]
        if not is_plain:
            times += [end for end in (interval.lower, interval.upper) if not end.delay]
        for time in times:
            for condition in some:
                action.add_condition(time, condition)
    for time, some in effects.items():
        for effect in some:
            takes = effect.is_decrease() or effect.value.is_false()
            end = StartTiming() if takes else EndTiming()
            action._add_effect_instance(end if time.delay else time, effect)
    if not action.continuous_effects:
        for interval, some in rates.items():
            for effect in some:
                action._add_continuous_effect_instance(interval, effect)


def watch_timed_goals(problem: Problem, gap: Fraction) -> set[str]:
    """Each becomes an action that must run from before its interval until after it, and needs the
    goal throughout. Returns their names."""
    timed_goals, names = dict(problem.timed_goals), set()
    problem.clear_timed_goals()
    for interval, goals in timed_goals.items():
        if not interval.upper.is_from_start():
            for goal in goals:
                problem.add_goal(goal)
        if interval.lower.is_from_start():
            first = Fraction(interval.lower.delay)
            last = Fraction(interval.upper.delay) if interval.upper.is_from_start() else first
            names.add(_watch(problem, goals, first, last, gap))
    return names


def _watch(
    problem: Problem, goals: list[Any], first: Fraction, last: Fraction, gap: Fraction
) -> str:
    early, late, done = (new_fluent(problem, name, []) for name in ("early", "late", "watched"))
    action = DurativeAction(unused_name(problem, "watch"), _env=problem.environment)
    problem.set_initial_value(early, True)
    problem.add_timed_effect(GlobalStartTiming(max(first, gap)), early, False)
    problem.add_timed_effect(GlobalStartTiming(max(last, gap)), late, True)
    action.set_fixed_duration(last - first + 2 * gap)
    action.add_condition(StartTiming(), early)
    action.add_condition(EndTiming(), late)
    for goal in goals:
        action.add_condition(OpenTimeInterval(StartTiming(), EndTiming()), goal)
    action.add_effect(EndTiming(), done, True)
    problem.add_action(action)
    problem.add_goal(done)
    return action.name


def new_fluent(problem: Problem, name: str, signature: list[Any]) -> Fluent:
    """It is false at the start."""
    fluent = Fluent(unused_name(problem, name), None, signature, problem.environment)
    problem.add_fluent(fluent, default_initial_value=False)
    return fluent


def unused_name(problem: Problem, name: str) -> str:
    while problem.has_name(name):
        name += "_"
    return name
