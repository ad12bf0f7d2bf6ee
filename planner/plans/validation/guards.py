"""Atoms that must be true for a formula to have a given truth. A join over them finds the few
bindings that are worth a look."""

from collections.abc import Mapping
from typing import NamedTuple

from translate.model.formulas import EQUALS, Comparison, Formula, Junction, Literal, Variables
from translate.model.task import Axiom
from translate.support.trampoline import Call, run

MAX_CASES, MAX_UNFOLDINGS = 16, 100


class Guards(NamedTuple):
    """All atoms of one of the `cases` are true, for some objects in place of `others`."""

    cases: list[list[Literal]]
    others: Variables


def guards(formula: Formula, truth: bool, rules: Mapping[str, list[Axiom]]) -> Guards:
    """Through disjunctions, quantifiers and the rules of derived predicates."""
    others: Variables = {}
    unfolded: list[str] = []
    budget = iter(range(MAX_UNFOLDINGS))

    def cases(formula: Formula, truth: bool, names: dict[str, str]) -> Call[list[list[Literal]]]:
        """One empty case says that nothing is known."""
        if isinstance(formula, Comparison):
            return [[]]
        if isinstance(formula, Junction):
            every = formula.conjunctive == truth
            found: list[list[Literal]] = [[]] if every else []
            for part in formula.parts:
                more = yield cases(part, truth, names)
                if not every:
                    found += more
                elif len(found) * len(more) <= MAX_CASES:
                    found = [first + second for first in found for second in more]
            return found if len(found) <= MAX_CASES else [[]]
        if not isinstance(formula, Literal):
            if formula.universal == truth:
                return [[]]
            fresh = {name: f"{name} {len(others)}" for name in formula.variables}
            others.update({fresh[name]: kind for name, kind in formula.variables.items()})
            return (yield cases(formula.body, truth, names | fresh))
        predicate, *args = formula.atom(names)
        if formula.positive != truth or predicate == EQUALS or predicate in unfolded:
            return [[]]
        if predicate not in rules:
            return [[Literal(predicate, tuple(args))]]
        if next(budget, None) is None:
            return [[]]
        unfolded.append(predicate)
        found = []
        for head, parameters, body in rules[predicate]:
            passed = {x: arg for x, arg in zip(head.args, args, strict=True) if x in parameters}
            found += yield cases(body, True, passed)
        unfolded.pop()
        return found if len(found) <= MAX_CASES else [[]]

    return Guards(run(cases(formula, truth, {})), others)
