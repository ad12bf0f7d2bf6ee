"""Actions and derived predicates."""

from translate.model.formulas import Formula, Junction, Literal, literals_in
from translate.model.task import Action, Axiom, Stratum
from translate.reading.formulas import FormulaReader
from translate.reading.parentheses import ACTION_PARTS
from translate.reading.sexpr import Node
from translate.reading.vocabulary import Vocabulary
from translate.support.checkpoint import checkpoint
from translate.support.errors import did_you_mean
from translate.support.graphs import components

_BEYOND_CLASSICAL = {
    ":vars": "PDDL 1.2 :vars (list them under :parameters)",
    ":observe": "sensing actions",
    ":duration": "durative actions (temporal planning)",
}


def read_actions(nodes: list[Node], vocabulary: Vocabulary) -> list[Action]:
    """Several may have one name. A step then stands for any of them."""
    named: dict[str, list[Node]] = {}
    distinct = []
    for node in nodes:
        namesakes = named.setdefault(node.word(1, "the name of the action"), [])
        if not any(other.spelling() == node.spelling() for other in namesakes):
            namesakes.append(node)
            distinct.append(node)
    return [_action(node, vocabulary) for node in distinct]


def _action(node: Node, vocabulary: Vocabulary) -> Action:
    checkpoint()
    if node[1].startswith(":"):
        raise node.error("expected the name of the action", 1)
    parts: dict[str, Node] = {}
    for index in range(2, len(node), 2):
        keyword = node.word(
            index, "one of " + ", ".join(ACTION_PARTS) + "; is an (and ...) missing?"
        )
        if keyword in _BEYOND_CLASSICAL:
            raise node.unsupported(_BEYOND_CLASSICAL[keyword])
        if keyword not in ACTION_PARTS:
            hint = did_you_mean(keyword, ACTION_PARTS)
            raise node.error(f"an action has no part '{keyword}'{hint}", index)
        part = node.child(index + 1, f"the action's {keyword[1:]}")
        first = parts.setdefault(keyword, part)
        if first is not part and first.spelling() != part.spelling():
            raise node.error(f"the action already has a different {keyword}", index)
    parameters = vocabulary.variables(parts[":parameters"]) if ":parameters" in parts else {}
    reader = FormulaReader(vocabulary, parameters)
    precondition: Formula = Junction(True, [])
    if ":precondition" in parts:
        precondition = reader.condition(parts[":precondition"])
    effects = reader.effects(parts[":effect"]) if ":effect" in parts else []
    return Action(node[1], parameters, precondition, effects)


def declare_derived(nodes: list[Node], vocabulary: Vocabulary) -> None:
    for node in nodes:
        node.expect(2)
        head = node.child(1, "the derived predicate")
        vocabulary.declare(vocabulary.predicates, head, "predicate")
        vocabulary.derived.add(head[0])


def read_axiom(node: Node, vocabulary: Vocabulary) -> Axiom:
    parameters = vocabulary.variables(node[1], 1)
    body = FormulaReader(vocabulary, parameters).condition(node.child(2, "a condition"))
    return Axiom(Literal(node[1][0], tuple(parameters)), parameters, body)


def stratify(axioms: list[Axiom], nodes: list[Node]) -> list[Stratum]:
    uses: dict[str, list[str]] = {axiom.head.predicate: [] for axiom in axioms}
    for head, _, body in axioms:
        uses[head.predicate] += [x.predicate for x in literals_in(body) if x.predicate in uses]
    strata = components(uses)
    level = {predicate: index for index, members in enumerate(strata) for predicate in members}
    for (head, _, body), node in zip(axioms, nodes, strict=True):
        for predicate, _, positive in literals_in(body):
            if not positive and level.get(predicate) == level[head.predicate]:
                raise node.error(
                    f"'{head.predicate}' depends on its own negation through '{predicate}': "
                    "the derived predicates cannot be stratified"
                )
    return [Stratum(names, len(names) > 1 or names[0] in uses[names[0]]) for names in strata]
