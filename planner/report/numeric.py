"""What a numeric plan's improvements gain, and what its macros need and do."""

from typing import Any

from planner.plans.macro_plan import Macro
from planner.plans.plan import Plan
from planner.plans.validation.numeric_execution import Bound, Direction, NumericExecution
from planner.plans.validation.numeric_world import NumericWorld
from translate.model.expressions import CONSTANT, Atom, Form, added, show_atom, show_number
from translate.model.formulas import operands, show
from translate.model.task import LiftedTask


def follow(
    plan: Plan, task: LiftedTask, gains: list[list[str]], examples: dict[Macro, dict[str, Any]]
) -> None:
    """Fills in the goals that each improvement gains, and an example of each macro."""
    world, goals = NumericWorld(task), operands(task.goal)
    execution = NumericExecution(world, plan, thorough=True)
    held = [world.goal_holds(number, world.init) for number in range(len(goals))]
    before = world.init
    for _ in execution.improvements():
        gains.append([])
        for number in world.goals_on([*world.atoms_in(before ^ execution.state), *world.touched]):
            holds = world.goal_holds(number, execution.state)
            if holds and not held[number]:
                gains[-1].append(show(goals[number], {}))
            held[number] = holds
        before = execution.state
        world.touched.clear()
    for macro, (summary, *_) in execution.summaries.items():
        pre = world.literals(max(summary.read, 0), summary.entry)
        pre += [_condition(direction, bound) for direction, bound in summary.bounds.items()]
        post = world.literals(summary.written & (summary.entry ^ summary.result), summary.result)
        post += [_effect(term, form) for term, form in summary.updates.items() if form != {term: 1}]
        examples[macro.definition] = {"example": macro.arguments, "pre": pre, "post": post}


def _condition(direction: Direction, bound: Bound) -> str:
    """With a positive first weight."""
    sign, relation = (1, ">") if direction[0][1] > 0 else (-1, "<")
    if not bound.strict:
        relation += "="
    form = added({}, dict(direction), sign)
    return f"({relation} {_shown(form)} {show_number(sign * bound.least)})"


def _effect(term: Atom, form: Form) -> str:
    if form.get(term) != 1:
        return f"(assign {show_atom(term)} {_shown(form)})"
    rest = added(form, {term: -1})
    sign, operation = (1, "increase") if max(rest.values(), default=0) > 0 else (-1, "decrease")
    return f"({operation} {show_atom(term)} {_shown(added({}, rest, sign))})"


def _shown(form: Form) -> str:
    parts = [
        show_atom(term) if weight == 1 else f"(* {show_number(weight)} {show_atom(term)})"
        for term, weight in form.items()
        if term != CONSTANT
    ]
    if CONSTANT in form or not parts:
        parts.append(show_number(form.get(CONSTANT, 0)))
    return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"
