"""Narrows each wide quantifier to the parts that use its variables.

`exists a b. p(a) and q(b)` has n^2 bindings, but `(exists a. p(a)) and (exists b. q(b))` has 2n.
"""

from math import prod

from translate.model.formulas import (
    Comparison,
    Formula,
    Junction,
    Literal,
    Quantified,
    names_in,
    operands,
)
from translate.model.task import LiftedTask
from translate.support.trampoline import Call, run

WIDE = 10_000  # bindings


def narrowed(task: LiftedTask) -> LiftedTask:
    return task.with_conditions(lambda formula: run(_narrowed(task, formula)))


def _narrowed(task: LiftedTask, formula: Formula) -> Call[Formula]:
    if isinstance(formula, Literal | Comparison):
        return formula
    if isinstance(formula, Junction):
        parts = []
        for part in formula.parts:
            parts.append(part if isinstance(part, Literal) else (yield _narrowed(task, part)))
        return Junction(formula.conjunctive, parts)
    universal, variables, body = formula
    while isinstance(body, Quantified) and body.universal == universal:
        variables, body = variables | body.variables, body.body
    if len(variables) < 2 or prod(len(task.members(kind)) for kind in variables.values()) <= WIDE:
        return formula._replace(body=(yield _narrowed(task, formula.body)))
    cases = []
    for case in operands((yield _narrowed(task, body)), conjunctive=universal):
        cases.append(_eliminated(Quantified(universal, variables, case)))
    return Junction(universal, cases)


def _eliminated(formula: Quantified) -> Formula:
    """One variable at a time, first the one that shares a part with the fewest others."""
    universal, variables = formula.universal, dict(formula.variables)
    parts = [
        (part, names_in(part) & variables.keys())
        for part in operands(formula.body, conjunctive=not universal)
    ]

    def scope(name: str) -> set[str]:
        return set().union(*[used for _, used in parts if name in used])

    while variables:
        name = min(variables, key=lambda name: len(scope(name)))
        kind, around = variables.pop(name), scope(name)
        group = [part for part, used in parts if name in used]
        parts = [(part, used) for part, used in parts if name not in used]
        if len(group) == 1 and isinstance(group[0], Quantified) and group[0].universal == universal:
            inner = group[0]._replace(variables={name: kind} | group[0].variables)
            parts.append((inner, around - {name}))
        elif group:
            inner = Quantified(universal, {name: kind}, Junction(not universal, group))
            parts.append((inner, around - {name}))
    return Junction(not universal, [part for part, _ in parts])
