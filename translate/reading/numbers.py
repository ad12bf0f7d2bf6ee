"""Numeric expressions, comparisons and effects (PDDL 2.1, level 2)."""

import re
from fractions import Fraction

from translate.lifted import ARITHMETIC, TOTAL_TIME, Change, Comparison, Expression, Literal, Number
from translate.reading.sexpr import Node, is_number
from translate.reading.vocabulary import Vocabulary
from translate.support.errors import UnsupportedError
from translate.support.trampoline import Call

OPERATIONS = ("assign", "increase", "decrease", "scale-up", "scale-down")
# Each as a relation of a difference to 0, and whether the sides change places; then its negation.
RELATIONS = {
    ">=": ((">=", False), (">", True)),
    ">": ((">", False), (">=", True)),
    "<=": ((">=", True), (">", False)),
    "<": ((">", True), (">=", False)),
    "=": (("=", False), ("!=", False)),
}
Scope = dict[str, str]


def number(parent: Node, index: int) -> Number | None:
    word = parent[index]
    if is_number(word):
        value = int(word) if word.isdigit() else Fraction(word)
        return int(value) if value.denominator == 1 else value
    if isinstance(word, str) and re.fullmatch(
        r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", word, re.ASCII
    ):
        cause = "a number may have 40 digits before and after its point, and two in its exponent"
        raise parent.source.error(parent.offset, cause, UnsupportedError)
    return None


def is_numeric(equation: Node, vocabulary: Vocabulary) -> bool:
    """Of one between words, which may also be about objects."""
    words = [x for x in equation[1:] if x not in vocabulary.objects]
    return any(is_number(x) or x in vocabulary.functions for x in words)


def expression(
    parent: Node, index: int, vocabulary: Vocabulary, scope: Scope, timed: bool = False
) -> Call[Expression]:
    """If `timed`, it may have `total-time`."""
    if (value := number(parent, index)) is not None:
        return [value]
    item = parent[index]
    if timed and item in ("total-time", ["total-time"]):
        return [TOTAL_TIME]
    if isinstance(item, str) or item.head not in ARITHMETIC:
        return [term(parent, index, vocabulary, scope)]
    if len(item) < 3 and (item.head != "-" or len(item) < 2):
        raise item.error(f"'{item.head}' takes two operands or more")
    found: Expression = [0] * (len(item) == 2)
    for operand in range(1, len(item)):
        found += yield expression(item, operand, vocabulary, scope, timed)
        found += [item.head] * (operand > 1 or len(item) == 2)
    return found


def term(parent: Node, index: int, vocabulary: Vocabulary, scope: Scope) -> tuple[str, ...]:
    if isinstance(word := parent[index], str) and vocabulary.functions.get(word) == 0:
        return (word,)
    node = parent.child(index, "a number, or a function term")
    if node.head in vocabulary.predicates and node.head not in vocabulary.functions:
        raise node.error(f"'{node.head}' is a predicate, not a function; it has no number", 0)
    if node.head in ("is-violated", "reward") and node.head not in vocabulary.functions:
        raise node.unsupported("preferences and rewards")
    found = (node.head, *vocabulary.arguments(node, vocabulary.functions, "function", scope))
    vocabulary.uses.setdefault(node.head, node)
    return found


def comparison(node: Node, vocabulary: Vocabulary, scope: Scope, positive: bool) -> Call[Literal]:
    node.expect(2)
    relation, swapped = RELATIONS[node.head][not positive]
    sides = []
    for index in (1, 2):
        sides.append((yield expression(node, index, vocabulary, scope)))
    text, args, (left, right) = _template(node.head, sides)
    name = f" {text}" if positive else f" (not {text})"
    difference = [*right, *left, "-"] if swapped else [*left, *right, "-"]
    vocabulary.numbers.comparisons[name] = Comparison(relation, difference)
    return Literal(name, args)


def change(
    node: Node, vocabulary: Vocabulary, scope: Scope, others: list[Literal]
) -> Call[Literal]:
    """`others` are the effects that take place with it."""
    node.expect(2)
    target = term(node, 1, vocabulary, scope)
    amount = yield expression(node, 2, vocabulary, scope)
    text, args, ((pattern,), renamed) = _template(node.head, [[target], amount])
    assert isinstance(pattern, tuple)
    changes = vocabulary.numbers.changes
    for other in (x for x in others if x.predicate in changes):
        operation, (name, *terms), _ = changes[other.predicate]
        same = (name, *[other.args[int(x[1:])] if x[0] == "?" else x for x in terms]) == target
        if same and {operation, node.head} - {"increase", "decrease"}:
            raise node.error(f"another effect of this action already changes '{name}'")
    # Spaces keep two equal increases apart, as both count.
    name = f" {text}" + " " * sum(x.predicate.rstrip() == f" {text}" for x in others)
    changes[name] = Change(node.head, pattern, renamed)
    if any(isinstance(x, Number) and x < 0 for x in amount):
        vocabulary.negative = vocabulary.negative or node
    return Literal(name, args)


def _template(head: str, sides: list[Expression]) -> tuple[str, tuple[str, ...], list[Expression]]:
    """The PDDL as a format string, its variables, and the sides with those as `?0`, `?1`, ..."""
    terms = [x for side in sides for x in side if isinstance(x, tuple)]
    variables = tuple(dict.fromkeys(y for x in terms for y in x if y[0] == "?"))
    names = {name: f"?{index}" for index, name in enumerate(variables)}
    renamed = [
        [tuple(map(names.get, x, x)) if isinstance(x, tuple) else x for x in y] for y in sides
    ]
    stack: list[str] = []
    for item in (x for side in renamed for x in side):
        if isinstance(item, str):
            stack[-2:] = [f"({item} {stack[-2]} {stack[-1]})"]
        elif isinstance(item, tuple):
            words = [x.replace("{", "{{").replace("}", "}}") for x in item]
            stack.append(f"({' '.join(f'{{{x[1:]}}}' if x[0] == '?' else x for x in words)})")
        else:
            stack.append(spelt(item))
    return f"({head} {' '.join(stack)})", variables, renamed


def spelt(value: Number) -> str:
    """Exactly."""
    places = next((x for x in range(150) if (value * 10**x).denominator == 1), None)
    if places is None:
        return f"(/ {value.numerator} {value.denominator})"
    whole, part = divmod(int(abs(value) * 10**places), 10**places)
    return f"{'-' * (value < 0)}{whole}" + f".{part:0{places}}" * (places > 0)
