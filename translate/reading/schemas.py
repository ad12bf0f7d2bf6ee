"""Actions and derived predicates."""

from collections.abc import Iterator
from typing import NamedTuple

from translate.model.formulas import Formula, Literal, Variables, conjunction, literals_in
from translate.model.task import Action, Axiom, Stratum
from translate.reading.definitions import meant_keyword
from translate.reading.formulas import FormulaReader, Places, Wish
from translate.reading.log import Log, Remark
from translate.reading.parentheses import ACTION_PARTS
from translate.reading.sexpr import Node
from translate.reading.terms import Terms
from translate.reading.types import UNKNOWN
from translate.reading.vocabulary import Vocabulary
from translate.support.checkpoint import checkpoint
from translate.support.graphs import components

_BEYOND_CLASSICAL = {
    ":vars": "PDDL 1.2 :vars (list them under :parameters)",
    ":observe": "sensing actions",
}
# What to say of a part that belongs to the other kind of action.
_OF_THE_OTHER_KIND = {
    ":duration": "only a :durative-action has a :duration",
    ":precondition": "a durative action has a :condition in place of a :precondition",
}


class WrittenAction(NamedTuple):
    action: Action
    node: Node
    conditions: Places
    results: Places


def read_actions(nodes: list[Node], terms: Terms) -> list[WrittenAction]:
    """Several may have one name. A step then stands for any of them."""
    return [_action(node, terms) for node in distinct_actions(nodes, terms.log)]


def distinct_actions(nodes: list[Node], log: Log) -> Iterator[Node]:
    """Those that have a name, and do not repeat an earlier one word for word."""
    named: dict[str, list[Node]] = {}
    for node in nodes:
        with log.recovering():
            if node.word(1, "the name of the action").startswith(":"):
                raise node.malformed("expected the name of the action", 1)
            namesakes = named.setdefault(node[1], [])
            if not any(other.spelling() == node.spelling() for other in namesakes):
                namesakes.append(node)
                yield node


def parts_and_parameters(
    node: Node, keywords: tuple[str, ...], terms: Terms
) -> tuple[dict[str, Node], Variables]:
    checkpoint()
    terms.vocabulary.undeclared.section = node
    parts, is_whole = _parts(node, keywords, terms.log)
    parameters: Variables = {} if is_whole else _any_variables(node)
    if ":parameters" in parts:
        try:
            parameters |= terms.vocabulary.variables(parts[":parameters"])
        except Remark as mistake:
            terms.log.add(mistake)
            words = [word for word in parts[":parameters"] if isinstance(word, str)]
            parameters = _any_variables(node) | dict.fromkeys(words, UNKNOWN)
    return parts, parameters


def _action(node: Node, terms: Terms) -> WrittenAction:
    parts, parameters = parts_and_parameters(node, ACTION_PARTS, terms)
    reader = FormulaReader(terms, parameters)
    precondition: Formula = conjunction()
    wishes: list[Wish] = []
    if ":precondition" in parts:
        precondition, wishes = reader.condition_and_wishes(parts[":precondition"])
    effects = reader.effects(parts[":effect"]) if ":effect" in parts else []
    effects += [wish.penalty() for wish in wishes]
    action = Action(node[1], parameters, precondition, effects)
    return WrittenAction(action, node, reader.conditions, reader.results)


def _any_variables(action: Node) -> Variables:
    """Where the parameters cannot all be read, no variable is blamed for being undeclared."""
    return {word: UNKNOWN for word in action.spelling() if word[0] == "?"}


def _parts(node: Node, keywords: tuple[str, ...], log: Log) -> tuple[dict[str, Node], bool]:
    """By their keywords; and whether nothing was skipped that might have declared a variable."""
    parts: dict[str, Node] = {}
    index, is_whole = 2, True
    while index < len(node):
        try:
            _add_part(node, index, keywords, parts, log)
            index += 2
        except Remark as mistake:
            log.add(mistake)
            is_whole = is_whole and ":parameters" in parts and mistake.code != "unsupported"
            later = (at for at in range(index + 1, len(node)) if node[at] in keywords)
            index = next(later, len(node))
    return parts, is_whole


def _add_part(
    node: Node, index: int, keywords: tuple[str, ...], parts: dict[str, Node], log: Log
) -> None:
    keyword = node.word(index, "one of " + ", ".join(keywords) + "; is an (and ...) missing?")
    if keyword in _OF_THE_OTHER_KIND and keyword not in keywords:
        log.unread.update(node.spelling())
        raise node.error("misplaced", _OF_THE_OTHER_KIND[keyword], index)
    if keyword in _BEYOND_CLASSICAL:
        raise node.unsupported(_BEYOND_CLASSICAL[keyword])
    keyword = meant_keyword(node, index, keywords, "an action has no part", log)
    part = node.child(index + 1, f"the action's {keyword[1:]}")
    first = parts.setdefault(keyword, part)
    if first is not part and first.spelling() != part.spelling():
        raise node.error("duplicate", f"the action already has a different {keyword}", index)


def declare_derived(node: Node, vocabulary: Vocabulary) -> None:
    vocabulary.declare(node, 1, "predicate")
    vocabulary.derived.add(node.child(1, "a predicate").head)


def read_axioms(nodes: list[Node], terms: Terms) -> tuple[list[Axiom], list[Stratum]]:
    axioms, written = [], []
    for node in nodes:
        terms.vocabulary.undeclared.section = node
        with terms.log.recovering():
            node.expect(2)
            head = node.child(1, "a predicate")
            parameters = terms.vocabulary.variables(head, 1)
            body = FormulaReader(terms, parameters).condition(node.child(2, "a condition"))
            axioms.append(Axiom(Literal(head.head, tuple(parameters)), parameters, body))
            written.append(node)
    return axioms, _stratify(axioms, written, terms.log)


def _stratify(axioms: list[Axiom], nodes: list[Node], log: Log) -> list[Stratum]:
    uses: dict[str, list[str]] = {axiom.head.predicate: [] for axiom in axioms}
    for head, _, body in axioms:
        uses[head.predicate] += [x.predicate for x in literals_in(body) if x.predicate in uses]
    strata = components(uses)
    level = {predicate: index for index, members in enumerate(strata) for predicate in members}
    for (head, _, body), node in zip(axioms, nodes, strict=True):
        for predicate, _, positive in literals_in(body):
            if not positive and level.get(predicate) == level[head.predicate]:
                cause = (
                    f"'{head.predicate}' depends on its own negation through '{predicate}': "
                    "the derived predicates cannot be stratified"
                )
                log.add(node.error("not-stratified", cause).about(level[predicate]))
    return [Stratum(names, len(names) > 1 or names[0] in uses[names[0]]) for names in strata]
