"""What a numeric plan's improvements gain, and what its macros need and do."""

from typing import Any

from planner.plans.macro_plan import Macro
from planner.plans.plan import Plan
from planner.plans.validation.numeric_execution import Summary, states
from planner.plans.validation.numeric_world import ONE, Form, NumericWorld, added
from translate.lifted import Atom, LiftedTask
from translate.reading.numbers import spelt


def follow(
    plan: Plan, task: LiftedTask, gains: list[list[str]], examples: dict[Macro, dict[str, Any]]
) -> None:
    world, known = NumericWorld(task), dict[Macro, list[Summary]]()
    held = set(world.goals(world.init))
    for state in states(world, plan, known, thorough=True):
        goals = world.goals(state)
        gains.append([goal for goal in goals if goal not in held])
        held = set(goals)
    for macro, (summary, *_) in known.items():
        pre = world.literals(max(summary.read, 0), summary.entry)
        for terms, (least, strict) in summary.bounds.items():
            sign = 1 if terms[0][1] > 0 else -1
            relation = "><"[sign < 0] + "=" * (not strict)
            pre.append(f"({relation} {_shown(added({}, dict(terms), sign))} {spelt(sign * least)})")
        post = world.literals(summary.written & (summary.entry ^ summary.result), summary.result)
        post += [_effect(x, y) for x, y in summary.updates.items() if y != {x: 1}]
        examples[macro.definition] = {"example": macro.arguments, "pre": pre, "post": post}


def _effect(term: Atom, form: Form) -> str:
    if form.get(term) != 1:
        return f"(assign {_shown({term: 1})} {_shown(form)})"
    rest = added(form, {term: -1})
    sign = 1 if max(rest.values()) > 0 else -1
    operation = "increase" if sign > 0 else "decrease"
    return f"({operation} {_shown({term: 1})} {_shown(added({}, rest, sign))})"


def _shown(form: Form) -> str:
    terms = [(f"({' '.join(x)})", y) for x, y in form.items() if x != ONE]
    parts = [name if weight == 1 else f"(* {spelt(weight)} {name})" for name, weight in terms]
    parts += [spelt(form.get(ONE, 0))] * (ONE in form or not parts)
    return f"(+ {' '.join(parts)})" if parts[1:] else parts[0]
