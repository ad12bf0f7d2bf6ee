"""The atoms that are true at the start, the values of the function terms, and what is timed."""

from fractions import Fraction

from translate.model.expressions import Atom, Number, show_atom
from translate.model.formulas import EQUALS, Change, Literal
from translate.model.task import Appointment
from translate.reading.formulas import FormulaReader
from translate.reading.numbers import number, term
from translate.reading.sexpr import Node, is_number
from translate.reading.terms import Terms
from translate.support.checkpoint import checkpoint
from translate.support.errors import closest


class InitialState:
    def __init__(self, sections: list[Node], terms: Terms) -> None:
        self._terms, self._reader = terms, FormulaReader(terms, {})
        self._truth: dict[Atom, bool] = {}
        self.values: dict[Atom, Number] = {}
        self._objects: dict[Atom, str] = {}  # the values of the object fluents
        self.first_timed: Node | None = None
        self._appointments: dict[tuple[Number, Atom], Appointment] = {}
        # For each predicate that has had a sound atom: the words that may stand at each position.
        self._shapes: dict[str, list[set[str]]] = {}
        self._lists = list(sections)
        for section in self._lists:
            terms.vocabulary.undeclared.section = section
            for index in range(1, len(section)):
                if not index & 1023:
                    checkpoint()
                if not self._take_plain(section[index]):
                    with terms.log.recovering():
                        self._read(section.child(index, "an atom"))
        self.atoms = [atom for atom, positive in self._truth.items() if positive]
        self.appointments = sorted(self._appointments.values(), key=lambda each: each.time)

    def _take_plain(self, node: Node) -> bool:
        """A short cut for the many atoms with which nothing is wrong."""
        try:
            shape = self._shapes[node[0]]
            fits = len(shape) == len(node) and all(map(set.__contains__, shape, node))
        except (LookupError, TypeError):
            return False
        return fits and isinstance(node, Node) and self._truth.setdefault(tuple(node), True)

    def _read(self, node: Node) -> None:
        if node.head == "and":
            self._lists.append(node)
        elif fact := self._terms.vocabulary.object_fluents.fact(node):
            self._assign_object(fact)
        elif node.head == EQUALS:
            self._assign(node)
        elif len(node) == 3 and _is_value(node[1]) and isinstance(node[2], Node):
            if node.head != "at":
                raise node.unsupported("probabilistic facts")
            self._appoint(node)
        elif node:
            self._state(node)

    def _appoint(self, node: Node) -> None:
        time, inner = _value(node, 1), node[2]
        if time < 0:
            raise node.error("negative-time", "a time cannot be negative", 1)
        result: Literal | Change
        is_assignment = inner.head == "assign" and any(isinstance(item, Node) for item in inner)
        if self._terms.vocabulary.object_fluents.fact(inner):
            raise node.unsupported("timed values of object fluents")
        if inner.head == EQUALS or is_assignment:
            inner.expect(2)
            result = Change("assign", term(inner, 1, self._terms, {}), (_value(inner, 2),))
        else:
            result = self._reader.basic_literal(inner, {}, ":init")
        found, self.first_timed = Appointment(time, result), self.first_timed or node
        if self._appointments.setdefault((time, found.target), found) != found:
            cause = f":init already says something else of {show_atom(found.target)} at that time"
            raise node.error("contradiction", cause)

    def _state(self, node: Node) -> None:
        vocabulary = self._terms.vocabulary
        predicate, args, positive = self._reader.basic_literal(node, {}, ":init")
        if self._truth.setdefault((predicate, *args), positive) != positive:
            raise node.error("contradiction", ":init has this atom both true and false")
        if predicate in self._terms.first_uses["predicate"]:
            signature = vocabulary.predicates[predicate]
            self._shapes[predicate] = [{predicate}, *map(vocabulary.types.members, signature)]

    def _assign_object(self, fact: Node) -> None:
        *fluent, value = fact.spelling()[1:-1]
        if self._objects.setdefault(tuple(fluent), value) != value:
            cause = f":init gives {show_atom(tuple(fluent))} two values"
            raise fact.error("contradiction", cause)
        self._state(fact)

    def _assign(self, node: Node) -> None:
        node.expect(2)
        if node[1] == node[2] and isinstance(node[1], str):
            return  # An object equals itself anyway.
        if is_number(node[2]) and self._is_of_no_use(node):
            return
        fluent, value = term(node, 1, self._terms, {}), _value(node, 2)
        if self.values.get(fluent, value) != value:  # VAL takes the last one too.
            cause = f":init gives {show_atom(fluent)} a second value, which replaces the first"
            self._terms.log.add(node.warning("second-value", cause))
        self.values[fluent] = value

    def _is_of_no_use(self, node: Node) -> bool:
        """Nothing can read the value of an undeclared function, unless its name is misspelt."""
        vocabulary, log = self._terms.vocabulary, self._terms.log
        name = node[1].head if isinstance(node[1], Node) else node[1]
        if not name or name in vocabulary.functions or name in vocabulary.predicates:
            return False
        if name in log.unread or vocabulary.undeclared.has(name):
            return False
        if closest(name, vocabulary.functions):
            return False
        cause = f"the function '{name}' is not declared, so its value is of no use"
        log.add(node.warning("undeclared-value", cause).about(name))
        return True


def _is_value(item: str | Node) -> bool:
    return item.head == "/" if isinstance(item, Node) else is_number(item)


def _value(parent: Node, index: int) -> Number:
    """A number, or a quotient of two."""
    given, value = parent[index], number(parent, index)
    if value is None and given[:1] == ["/"] and len(given) == 3:
        above, below = number(given, 1), number(given, 2)
        if below == 0:
            raise given.error("division-by-zero", "this divides by zero")
        value = None if above is None or below is None else Fraction(above) / below
    if value is None:
        raise parent.malformed("expected a number", index)
    return value
