"""Object fluents (PDDL 3.1), which are rewritten before they are read.

The function `(place ?t) - city` is the predicate `(place ?t ?city)`, which holds for one city at
most. So `(open (place ?t))` is read as `(exists (?c - city) (and (place ?t ?c) (open ?c)))`.
An atom or an effect that reads a fluent without a value is false, or does not take place.
"""

from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any

from translate.model.formulas import EQUALS, OPERATIONS, Type
from translate.reading.sexpr import Node
from translate.support.trampoline import Call, run

UNDEFINED = "undefined"


class ObjectFluents:
    """`kinds` has the type of each one's values, and `arities` the number of its arguments.
    Each method gives None for a list that names none of them."""

    def __init__(self, objects: Mapping[str, object]) -> None:
        self._objects = objects
        self.kinds: dict[str, Type] = {}
        self.arities: dict[str, int] = {}
        self._numbers = count(1)

    def fact(self, node: Node) -> Node | None:
        """For `(= (place truck) home)` in `:init`."""
        if node.head != EQUALS or len(node) != 3 or not (term := self._term(node, 1)):
            return None
        return node.rewritten(*term, node.word(2, "an object"))

    def condition(self, leaf: Node) -> Node | None:
        if not self.kinds:
            return None
        for side, other in ((1, 2), (2, 1)) if leaf.head == EQUALS and len(leaf) == 3 else ():
            if term := self._term(leaf, side):
                return leaf.rewritten(*term, leaf[other])
        values = _Values(self._numbers)
        plain = run(self._flattened(leaf, values))
        if not values.atoms:
            return None
        both = leaf.rewritten("and", *values.atoms, plain)
        return leaf.rewritten("exists", leaf.rewritten(*values.variables), both)

    def effect(self, leaf: Node) -> Node | None:
        if not self.kinds:
            return None
        if leaf.head in OPERATIONS and len(leaf) == 3 and (term := self._term(leaf, 1)):
            return self._assignment(leaf, term)
        values = _Values(self._numbers)
        plain = run(self._flattened(leaf, values))
        if not values.atoms:
            return None
        guarded = leaf.rewritten("when", leaf.rewritten("and", *values.atoms), plain)
        return leaf.rewritten("forall", leaf.rewritten(*values.variables), guarded)

    def _assignment(self, leaf: Node, term: Node) -> Node:
        """It deletes every value and adds the new one, which wins."""
        if leaf.head != "assign":
            cause = f"the values of '{term.head}' are objects, so they can only be assigned"
            raise leaf.error("misplaced", cause, 0)
        old = _Values(self._numbers)
        old.of(term, self.kinds[term.head])
        deletion = leaf.rewritten("not", *old.atoms)
        forgetting = leaf.rewritten("forall", leaf.rewritten(*old.variables), deletion)
        if leaf[2] == UNDEFINED and UNDEFINED not in self._objects:
            return forgetting
        return leaf.rewritten("and", forgetting, term.rewritten(*term, leaf[2]))

    def _term(self, parent: Node, index: int) -> Node | None:
        """That item, if it is an object fluent. One without arguments needs no parentheses."""
        item = parent[index]
        if isinstance(item, str):
            is_term = self.arities.get(item) == 0 and item not in self._objects
            return parent.rewritten(item) if is_term else None
        if item.head not in self.kinds:
            return None
        if len(item) - 1 != (arity := self.arities[item.head]):
            if parent.head == "not":
                return None
            cause = f"function '{item.head}' takes {arity} argument(s), but has {len(item) - 1}"
            raise item.error("wrong-arity", cause)
        return item

    def _flattened(self, node: Node, values: "_Values") -> Call[Node]:
        """With a variable in the place of each object fluent among its arguments."""
        items = node[:1]
        for index in range(1, len(node)):
            if term := self._term(node, index):
                items.append(values.of((yield self._flattened(term, values)), self.kinds[term[0]]))
            elif isinstance(node[index], Node):
                items.append((yield self._flattened(node[index], values)))
            else:
                items.append(node[index])
        return node.rewritten(*items)


class _Values:
    """A typed list of new variables, and the atoms that give them their values."""

    def __init__(self, numbers: Iterator[int]) -> None:
        self._numbers = numbers
        self.variables: list[Any] = []
        self.atoms: list[Node] = []

    def of(self, term: Node, kind: Type) -> str:
        variable = f"?{term.head}({next(self._numbers)})"  # No PDDL name holds parentheses.
        self.variables += [variable, "-", term.rewritten("either", *kind)]
        self.atoms.append(term.rewritten(*term, variable))
        return variable
