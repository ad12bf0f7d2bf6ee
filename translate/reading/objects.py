"""Writes the `pddl` package's objects as PDDL, by their structure. Their own `str` loses things.

The package keeps most lists as sets, so they are sorted here: the same input gives the same plan.
"""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from pddl.core import Domain, Problem
from pddl.logic import base, effects, functions, predicates
from pddl.logic.terms import Term, Variable

from translate.support.trampoline import Call, run


def text_of(definition: Domain | Problem) -> str:
    if isinstance(definition, Domain):
        return _list("define", f"(domain {definition.name})", *_domain(definition), separator="\n")
    return _list("define", f"(problem {definition.name})", *_problem(definition), separator="\n")


def _domain(domain: Domain) -> Iterable[str]:
    types = [f"{name} - {parent or 'object'}" for name, parent in domain.types.items()]
    yield _list(":types", *sorted(x for x in types if x != "object - object"))
    yield _list(":constants", *sorted(map(_typed, domain.constants)))
    for keyword, some in ((":predicates", domain.predicates), (":functions", domain.functions)):
        yield _list(keyword, *sorted(_list(x.name, *map(_typed, x.terms)) for x in some))
    rules = [
        _list(
            ":derived",
            _list(x.predicate.name, *map(_typed, x.predicate.terms)),
            _whole(x.condition),
        )
        for x in domain.derived_predicates
    ]
    actions = [
        f"(:action {x.name} :parameters {_list(*map(_typed, x.parameters))}"
        f" :precondition {_whole(x.precondition)} :effect {_whole(x.effect)})"
        for x in domain.actions
    ]
    yield from sorted(rules) + sorted(actions)


def _problem(problem: Problem) -> Iterable[str]:
    yield f"(:domain {problem.domain_name})"
    yield _list(":objects", *sorted(map(_typed, problem.objects)))
    yield _list(":init", *sorted(map(_whole, problem.init)), separator="\n")
    yield _list(":goal", _whole(problem.goal))
    if problem.metric is not None:
        yield _list(":metric", problem.metric.optimization, _whole(problem.metric.expression))


def _whole(formula: Any) -> str:
    """The package reads `()` as an empty `or`."""
    empty = formula is None or (isinstance(formula, base.Or) and not formula.operands)
    return "()" if empty else run(_formula(formula))


def _formula(node: Any) -> Call[str]:
    if isinstance(node, Term):
        return _name(node)
    if isinstance(node, predicates.Predicate | functions.NumericFunction):
        return _list(node.name, *map(_name, node.terms))
    if isinstance(node, functions.NumericValue | int | float):
        return format(Decimal(str(getattr(node, "value", node))), "f")
    if isinstance(node, predicates.EqualTo):
        words, parts = ["="], [node.left, node.right]
    elif isinstance(node, effects.When):
        words, parts = ["when"], [node.condition, node.effect]
    elif isinstance(node, effects.Forall | base.QuantifiedCondition):
        words = [getattr(node, "SYMBOL", "forall"), _list(*sorted(map(_typed, node.variables)))]
        parts = [node.effect if isinstance(node, effects.Forall) else node.condition]
    else:
        words = [getattr(node.SYMBOL, "value", node.SYMBOL)]
        if isinstance(node, base.UnaryOp | functions.UnaryMinus):
            parts = [node.argument if isinstance(node, base.UnaryOp) else node.operand]
        else:
            parts = node.operands
    for part in parts:
        words.append((yield _formula(part)))
    return _list(*words)


def _name(term: Term) -> str:
    return f"?{term.name}" if isinstance(term, Variable) else str(term.name)


def _typed(term: Term) -> str:
    tags = sorted(term.type_tags) or ["object"]
    return f"{_name(term)} - {_list('either', *tags) if tags[1:] else tags[0]}"


def _list(*words: str, separator: str = " ") -> str:
    return f"({separator.join(words)})"
