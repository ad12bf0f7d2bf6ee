"""Puts a domain and a problem together."""

from fractions import Fraction

from translate.model.expressions import Atom, Number, show_atom
from translate.model.formulas import EQUALS, Formula
from translate.model.task import LiftedTask
from translate.reading.definitions import Definition, definition
from translate.reading.formulas import FormulaReader
from translate.reading.metric import with_metric
from translate.reading.numbers import number, term
from translate.reading.schemas import declare_derived, read_actions, read_axiom, stratify
from translate.reading.scopes import narrowed
from translate.reading.sexpr import Node, is_number, parse
from translate.reading.source import Source
from translate.reading.vocabulary import Vocabulary
from translate.support.checkpoint import checkpoint
from translate.support.errors import did_you_mean


def read_task(domain_source: Source, problem_source: Source) -> LiftedTask:
    """Raises InputError."""
    domain = definition(parse(domain_source), "domain")
    problem = definition(parse(problem_source), "problem")
    vocabulary = _vocabulary(domain, problem)
    actions = read_actions(domain.sections[":action"], vocabulary)
    axioms = [read_axiom(node, vocabulary) for node in domain.sections[":derived"]]
    init, values = _initial_state(problem, vocabulary)
    warnings = [
        node.warning(f"the problem is for domain '{node[1]}', but the domain is '{domain.name}'")
        for node in problem.sections[":domain"]
        if node.word(1, "the name of the domain") != domain.name
    ]
    task = LiftedTask(
        name=problem.name,
        objects=vocabulary.objects_by_type(),
        actions=actions,
        axioms=axioms,
        strata=stratify(axioms, domain.sections[":derived"]),
        init=init,
        values=values,
        goal=_goal(problem, vocabulary),
        warnings=vocabulary.warnings + warnings,
        signatures=vocabulary.signatures,
        problem_file=problem_source.name,
    )
    return narrowed(with_metric(task, domain, problem, vocabulary))


def _vocabulary(domain: Definition, problem: Definition) -> Vocabulary:
    vocabulary = Vocabulary()
    for sections, declare in (
        (domain.sections[":types"], vocabulary.declare_types),
        (domain.sections[":constants"], vocabulary.declare_objects),
        (domain.sections[":predicates"], vocabulary.declare_predicates),
        (domain.sections[":functions"], vocabulary.declare_functions),
        (problem.sections[":objects"], vocabulary.declare_objects),
    ):
        for section in sections:
            declare(section)
    declare_derived(domain.sections[":derived"], vocabulary)
    return vocabulary


def _initial_state(
    problem: Definition, vocabulary: Vocabulary
) -> tuple[list[Atom], dict[Atom, Number]]:
    """The atoms that are true, and the values of the function terms."""
    reader = FormulaReader(vocabulary, {})
    truth: dict[Atom, bool] = {}
    values: dict[Atom, Number] = {}
    special, objects = {EQUALS, "and", "not", *vocabulary.derived}, set(vocabulary.objects)
    plain = {name: size + 1 for name, size in vocabulary.predicates.items() if name not in special}
    lists = list(problem.sections[":init"])
    for section in lists:
        for index in range(1, len(section)):
            if not index & 1023:
                checkpoint()
            node = section.child(index, "an atom")
            if _is_plain(node, plain, objects) and truth.setdefault(tuple(node), True):
                continue
            if node.head == "and":
                lists.append(node)
            elif node.head == EQUALS:
                _assign(node, vocabulary, values)
            elif len(node) == 3 and is_number(node[1]) and isinstance(node[2], Node):
                timed = node.head == "at"
                raise node.unsupported(
                    "timed initial literals (temporal planning)" if timed else "probabilistic facts"
                )
            elif node:
                predicate, args, positive = reader.basic_literal(node, {}, ":init")
                if truth.setdefault((predicate, *args), positive) != positive:
                    raise node.error(":init has this atom both true and false")
    return [atom for atom, positive in truth.items() if positive], values


def _is_plain(node: Node, lengths: dict[str, int], objects: set[str]) -> bool:
    """A short cut for the many atoms with which nothing is wrong."""
    try:
        return lengths[node[0]] == len(node) and objects.issuperset(node[1:])
    except (LookupError, TypeError):
        return False


def _assign(node: Node, vocabulary: Vocabulary, values: dict[Atom, Number]) -> None:
    node.expect(2)
    if node[1] == node[2] and isinstance(node[1], str):
        return  # An object equals itself anyway.
    name = node[1].head if isinstance(node[1], Node) else node[1]
    if name not in (*vocabulary.functions, *vocabulary.predicates) and is_number(node[2]):
        if name and not did_you_mean(name, vocabulary.functions):  # Nothing can read it.
            cause = f"the function '{name}' is not declared, so its value is of no use"
            vocabulary.warnings.append(node.warning(cause))
            return
    atom, given, value = term(node, 1, vocabulary, {}), node[2], number(node, 2)
    if value is None and given[:1] == ["/"] and len(given) == 3:
        above, below = number(given, 1), number(given, 2)
        if below == 0:
            raise given.error("this divides by zero")
        value = None if above is None or below is None else Fraction(above) / below
    if value is None:
        raise node.error("expected a number", 2)
    if values.get(atom, value) != value:  # VAL takes the last one too.
        cause = f":init gives {show_atom(atom)} a second value, which replaces the first"
        vocabulary.warnings.append(node.warning(cause))
    values[atom] = value


def _goal(problem: Definition, vocabulary: Vocabulary) -> Formula:
    section = problem.single(":goal")
    if section is None:
        raise problem.node.error("the problem has no :goal")
    if len(section) > 2:
        raise section.error(":goal takes one condition; is an (and ...) missing?", 2)
    return FormulaReader(vocabulary, {}).condition(section.child(1, "a condition"))
