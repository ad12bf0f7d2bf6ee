"""Writes a library's macros into a domain's own text, as further actions."""

import re

from planner.plans.library.summary import Inexpressible, as_action
from planner.plans.macro_plan import Macro
from planner.plans.writer import decimal
from translate.compilations import simplified
from translate.model.expressions import CONSTANT, Expression, linear_form, show_atom
from translate.model.formulas import operands, show
from translate.model.task import ROOT, Action, LiftedTask
from translate.reading.source import Source, from_text
from translate.reading.task import read_task


def with_macros(domain: Source, macros: list[Macro]) -> tuple[str, dict[str, str]]:
    """The text, and for each macro that is left out, why."""
    bare = re.sub(r";.*", lambda comment: " " * len(comment[0]), domain.text)
    has_costs = bool(re.search(r"\(\s*total-cost\s*\)", bare, re.IGNORECASE))
    task = _for_any_problem(domain, has_costs)
    texts, left_out = [], {}
    for macro in macros:
        try:
            action = as_action(task, macro)
            if any(x.name == action.name for x in task.actions):
                raise Inexpressible(f"the domain has an action '{action.name}' already")
            texts.append(
                f"\n  ; {' '.join(map(str, macro.parts))}\n{_text(task, action, has_costs)}"
            )
        except Inexpressible as why:
            left_out[macro.name] = str(why)
    end = bare.rindex(")")
    text = domain.text[:end] + "".join(["\n", *texts] if texts else []) + domain.text[end:]
    needed = [x for x in (":equality", ":negative-preconditions") if x not in bare.lower()]
    if needed and any("(not (= " in x for x in texts):
        if known := re.search(r"\(\s*:requirements[^)]*", bare, re.IGNORECASE):
            at, more = known.end(), " " + " ".join(needed)
        else:
            at, more = bare.index(")") + 1, f"\n  (:requirements :strips {' '.join(needed)})"
        text = text[:at] + more + text[at:]
    return text, left_out


def _for_any_problem(domain: Source, has_costs: bool) -> LiftedTask:
    """With an object of each type, which shows what types may share one."""
    metric = "(:metric minimize (total-cost))" if has_costs else ""

    def read(objects: str) -> LiftedTask:
        text = f"(define (problem any) {objects} (:init) (:goal (and)) {metric})"
        task = read_task(domain, from_text("<any>", text))
        task.refuse_time("a macro library")
        return simplified(task).task

    return read(f"(:objects {' '.join(f'any--{x} - {x}' for x in read('').objects)})")


def _type(kind: tuple[str, ...]) -> str:
    return kind[0] if len(kind) == 1 else f"(either {' '.join(kind)})"


def _text(task: LiftedTask, action: Action, has_costs: bool) -> str:
    typed = len(task.objects) > 1
    parameters = [
        f"{name} - {_type(kind)}" if typed or kind != (ROOT,) else name
        for name, kind in action.parameters.items()
    ]
    effects = [show(x, {}) for x in action.effects[0].literals]
    if has_costs:
        effects.append(f"(increase (total-cost) {_cost(action.cost)})")
    return (
        f"  (:action {action.name}\n"
        f"    :parameters ({' '.join(parameters)})\n"
        f"    :precondition (and {' '.join(show(x, {}) for x in operands(action.precondition))})\n"
        f"    :effect (and {' '.join(effects)}))\n"
    )


def _cost(cost: Expression) -> str:
    """Classical planners read one number or one function, and no sum."""
    form = linear_form(cost)
    if form is not None and form.keys() <= {CONSTANT}:
        return decimal(form.get(CONSTANT, 0))
    if form is None or list(form.values()) != [1]:
        raise Inexpressible("its cost is a sum with a function in it, which few planners read")
    return show_atom(*form)
