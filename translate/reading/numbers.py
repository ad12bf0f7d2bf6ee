"""Numeric expressions, comparisons and effects (PDDL 2.1, level 2)."""

import re
from fractions import Fraction

from translate.model.expressions import ARITHMETIC, DURATION, TOTAL_TIME, Atom, Expression, Number
from translate.model.formulas import Change, Comparison
from translate.model.rules import violations
from translate.reading.sexpr import Node, is_number
from translate.reading.terms import Scope, Terms
from translate.reading.vocabulary import Vocabulary
from translate.support.errors import did_you_mean
from translate.support.trampoline import Call, run

_GLUED = re.compile(r"([<>]=?|[-+*/=])(.+)")
ELAPSED: Atom = ("#t",)
_PLACES = {
    DURATION[0]: "in the :duration or the effects of a durative action",
    ELAPSED[0]: "in a continuous effect of a durative action, such as (decrease (fuel) (* #t 2))",
}


def number(parent: Node, index: int) -> Number | None:
    word = parent[index]
    if is_number(word):
        value = int(word) if word.isdigit() else Fraction(word)
        return int(value) if value.denominator == 1 else value
    if isinstance(word, str) and re.fullmatch(
        r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", word, re.ASCII
    ):
        cause = "a number may have 40 digits before and after its point, and two in its exponent"
        raise parent.error("unsupported", cause)
    return None


def unglued(node: Node, vocabulary: Vocabulary) -> Node:
    """`(*2 (x))` as `(* 2 (x))`, unless `*2` is a declared name."""
    if node.head in vocabulary.predicates or node.head in vocabulary.functions:
        return node
    match = _GLUED.fullmatch(node.head)
    if match and (is_number(match[2]) or match[2] in (*_PLACES, *vocabulary.functions)):
        return node.with_head_as(match[1], match[2])
    return node


def is_numeric(equation: Node, vocabulary: Vocabulary) -> bool:
    """Of one between words, which may also be about objects."""
    words = [x for x in equation[1:] if x not in vocabulary.objects]
    return any(is_number(x) or x in vocabulary.functions or x == DURATION[0] for x in words)


def expression(
    parent: Node, index: int, terms: Terms, scope: Scope, clocks: tuple[Atom, ...] = ()
) -> Expression:
    """`clocks` has those of TOTAL_TIME, DURATION and ELAPSED that may stand in it."""
    return run(_expression(parent, index, terms, scope, clocks))


def _expression(
    parent: Node, index: int, terms: Terms, scope: Scope, clocks: tuple[Atom, ...]
) -> Call[Expression]:
    if (value := number(parent, index)) is not None:
        return (value,)
    node = parent[index]
    if TOTAL_TIME in clocks and node in ("total-time", ["total-time"]):
        return (TOTAL_TIME,)
    if isinstance(node, str) and node in _PLACES:
        if (node,) not in clocks:
            cause = f"'{node}' cannot stand here; it belongs {_PLACES[node]}"
            raise parent.error("misplaced", cause, index)
        return ((node,),)
    if not isinstance(node, str):
        node = unglued(node, terms.vocabulary)
    if TOTAL_TIME in clocks and isinstance(node, Node) and node.head == "is-violated":
        return (_violations(node, terms.vocabulary),)
    if isinstance(node, str) or node.head not in ARITHMETIC:
        return (term(parent, index, terms, scope),)
    if node.head == "-" and len(node) == 2:
        return (0, *(yield _expression(node, 1, terms, scope, clocks)), "-")
    if len(node) < 3:
        raise node.malformed(f"'{node.head}' takes two operands or more")
    items = list((yield _expression(node, 1, terms, scope, clocks)))
    for operand in range(2, len(node)):
        items += yield _expression(node, operand, terms, scope, clocks)
        items.append(node.head)
    return tuple(items)


def _violations(node: Node, vocabulary: Vocabulary) -> Atom:
    node.expect(1)
    name = node.word(1, "the name of a preference")
    if name not in vocabulary.preferences and name not in vocabulary.log.unread:
        hint = did_you_mean(name, vocabulary.preferences)
        cause = f"there is no preference '{name}', so it is never violated{hint}"
        vocabulary.log.add(node.warning("unknown-preference", cause, 1).about(name))
    return violations(name)


def term(parent: Node, index: int, terms: Terms, scope: Scope) -> Atom:
    predicates, functions = terms.vocabulary.predicates, terms.vocabulary.functions
    if isinstance(word := parent[index], str) and functions.get(word) == []:
        terms.first_uses["function"].setdefault(word, parent)
        return (word,)
    node = parent.child(index, "a number, or a function term")
    if node.head in predicates and node.head not in functions:
        cause = f"'{node.head}' is a predicate, not a function; it has no number"
        if node.head in terms.vocabulary.object_fluents.kinds:
            cause = f"the values of '{node.head}' are objects, and a number is needed here"
        raise node.error("misplaced", cause, 0).about(node.head)
    if node.head == "is-violated" and node.head not in functions:
        raise node.error("misplaced", "'is-violated' cannot stand here; it belongs in :metric", 0)
    if node.head == "reward" and node.head not in functions:
        raise node.unsupported("rewards")
    return terms.read(node, "function", scope)


def comparison(node: Node, terms: Terms, scope: Scope, positive: bool) -> Comparison:
    node.expect(2)
    left, right = expression(node, 1, terms, scope), expression(node, 2, terms, scope)
    return Comparison(node.head, left, right, positive)


def change(
    node: Node, terms: Terms, scope: Scope, others: list[Change], clocks: tuple[Atom, ...]
) -> Change:
    """`others` are the changes that take place with it."""
    node.expect(2)
    target = term(node, 1, terms, scope)
    found = Change(node.head, target, expression(node, 2, terms, scope, clocks))
    for other in others:
        if other.target == target and not (other.is_additive and found.is_additive):
            cause = f"another effect of this action already changes '{target[0]}'"
            raise node.error("contradiction", cause)
    return found
