"""Checks atoms and function terms against their declarations."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import combinations
from typing import NamedTuple

from translate.model.expressions import Atom, show_atom
from translate.model.formulas import EQUALS, OPERATIONS, RELATIONS, Type, show_type
from translate.model.task import Swap
from translate.reading.log import Remark
from translate.reading.sexpr import Node
from translate.reading.undeclared import COMMA
from translate.reading.vocabulary import Vocabulary

MAX_SWAPS = 20  # that are kept for an explanation
_CONNECTIVES = ("and", "or", "not", "imply", "forall", "exists", "when", *OPERATIONS, *RELATIONS)


class Variable(NamedTuple):
    name: str  # It is unique within its action, though the name as written may not be.
    kind: Type


Scope = dict[str, Variable]  # by the names as written


class Terms:
    """`first_uses` has the first place of each predicate and function that is used as declared."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary, self.log = vocabulary, vocabulary.log
        self._signatures = {"predicate": vocabulary.predicates, "function": vocabulary.functions}
        self.first_uses: dict[str, dict[str, Node]] = {"predicate": {}, "function": {}}
        self.swaps: list[Swap] = []
        self._miscounts: dict[tuple[str, str], list[Remark]] = defaultdict(list)

    def read(self, node: Node, what: str, scope: Scope) -> Atom:
        """With its variables renamed. If it has a mistake, that is noted, and it is of no use."""
        name = node.word(0, f"the name of a {what}")
        signature = self._signatures[what].get(name)
        if signature is None:
            candidates = partial(self._heads_for, node, what, scope)
            self.vocabulary.undeclared.note(what, name, node, 0, candidates)
            return tuple(node.spelling()[1:-1])
        if len(node) - 1 != len(signature):
            self._note_miscount(node, what, len(signature))
            return tuple(node.spelling()[1:-1])
        self.first_uses[what].setdefault(name, node)
        atom, all_fit = [name], True
        for index, kind in enumerate(signature, 1):
            term = node.word(index, f"an object or variable as argument of '{name}'")
            if term not in scope and term not in self.vocabulary.objects:
                sort = "variable" if term[0] == "?" or f"?{term}" in scope else "object"
                fitting = partial(self._terms_of, kind, scope)
                self.vocabulary.undeclared.note(sort, term, node, index, fitting)
            all_fit = all_fit and self._fits(term, kind, scope)
            atom.append(scope[term].name if term in scope else term)
        if not all_fit:
            self._note_ill_typed(node, signature, scope)
        return tuple(atom)

    def log_miscounts(self) -> None:
        """If no use fits a declaration and all agree, the declaration is their one cause."""
        for (what, name), remarks in self._miscounts.items():
            agree = len({remark.message for remark in remarks}) == 1
            for remark in remarks:
                if agree and len(remarks) > 1 and name not in self.first_uses[what]:
                    remark.about(what, name).hint = lambda: "; no use fits its declaration"
                self.log.add(remark)

    def _fits(self, term: str, kind: Type, scope: Scope) -> bool:
        types = self.vocabulary.types
        if term in scope:
            return types.overlap(scope[term].kind, kind)
        return term not in types.objects or types.has(term, kind)

    def _all_fit(self, terms: list[str], signature: list[Type], scope: Scope) -> bool:
        if len(terms) != len(signature):
            return False
        return all(self._fits(*pair, scope) for pair in zip(terms, signature, strict=True))

    def _terms_of(self, kind: Type, scope: Scope) -> list[str]:
        names = [*scope, *self.vocabulary.objects]
        return [name for name in names if self._fits(name, kind, scope)]

    def _heads_for(self, node: Node, what: str, scope: Scope) -> Iterator[str]:
        if any(isinstance(item, Node) for item in node):
            yield from _CONNECTIVES if what == "predicate" else ()
            return
        for name, signature in self._signatures[what].items():
            if self._all_fit(node[1:], signature, scope):
                yield name

    def _note_miscount(self, node: Node, what: str, arity: int) -> None:
        words = [word for word in node if isinstance(word, str)]
        if any("," in word and word not in self.vocabulary.objects for word in words):
            raise node.error("comma", COMMA).about(node.source.name)
        cause = f"{what} '{node.head}' takes {arity} argument(s), but has {len(node) - 1}"
        remark = node.error("wrong-arity", cause)
        if "-" in words:
            remark.hint = lambda: "; a type is given only where a name is declared"
        elif node.head != EQUALS:
            self._miscounts[what, node.head].append(remark)
            return
        raise remark

    def _note_ill_typed(self, node: Node, signature: list[Type], scope: Scope) -> None:
        """An object of the wrong type is one cause, however often it is used as that other type."""
        pairs = zip(node[1:], signature, strict=True)
        term, kind = next(pair for pair in pairs if not self._fits(*pair, scope))
        own = scope[term].kind if term in scope else sorted(self.vocabulary.objects[term])
        written, section = tuple(node), self.vocabulary.undeclared.section
        cause = (
            f"in {show_atom(written)}, '{term}' has the type {show_type(own)}, "
            f"where '{node.head}' takes {show_type(kind)}"
        )
        remark = node.warning("ill-typed-atom", cause)
        meant = [atom for atom in _swapped(written) if self._all_fit([*atom[1:]], signature, scope)]
        if len(meant) == 1:
            remark.hint = lambda: f"; did you mean {show_atom(meant[0])}?"
            if len(self.swaps) < MAX_SWAPS:
                owner = section[1] if section.head.endswith("action") else section.head
                self.swaps.append(Swap(written, meant[0], node.source.line(node.offset), owner))
        else:
            remark.about(term, kind, section.offset if term in scope else None)
        self.log.add(remark)


def _swapped(atom: Atom) -> Iterator[Atom]:
    for one, other in combinations(range(1, len(atom)), 2):
        words = list(atom)
        words[one], words[other] = words[other], words[one]
        yield tuple(words)
