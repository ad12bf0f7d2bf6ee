"""The declared names of a task: types, objects, predicates and functions."""

from collections.abc import Iterator

from translate.model.formulas import EQUALS, Type, Variables
from translate.model.task import ROOT
from translate.reading.log import Log, Remark
from translate.reading.object_fluents import ObjectFluents
from translate.reading.sexpr import Node
from translate.reading.types import ANYTHING, UNKNOWN, Types, typed_list
from translate.reading.undeclared import COMMA, Undeclared

TOTAL_COST = "total-cost"
_NUMBERS = (("number",), ("int",), ("integer",), ("float",), ("real",))
Signatures = dict[str, list[Type]]


class Vocabulary:
    """A declaration that cannot be read is skipped, and the uses of its names are let pass."""

    def __init__(self, log: Log) -> None:
        self.log, self.types, self.undeclared = log, Types(), Undeclared(log)
        self.objects = self.types.objects
        self.predicates: Signatures = {EQUALS: [ANYTHING, ANYTHING]}
        self.functions: Signatures = {TOTAL_COST: []}
        self.derived: set[str] = set()
        self.object_fluents = ObjectFluents(self.objects)
        self.preferences: dict[str, Node] = {}  # where each name first stands

    def declare_types(self, section: Node) -> None:
        for items, parents, _ in typed_list(section, 1):
            for index in items:
                self.types.declare(section.word(index, "a type name"), parents)

    def declare_objects(self, section: Node) -> None:
        for index, kind in self._typed(section, 1):
            with self.log.recovering():
                self._declare_object(section, index, kind)

    def declare_predicates(self, section: Node) -> None:
        for index in range(1, len(section)):
            self.declare(section, index, "predicate")

    def declare_functions(self, section: Node) -> None:
        for items, kind, place in typed_list(section, 1):
            for index in items:
                if kind in _NUMBERS or (kind == ANYTHING and place == items.start):
                    self.declare(section, index, "function")
                else:
                    self._declare_object_fluent(section.child(index, "a function"), kind)

    def declare(self, parent: Node, index: int, what: str) -> None:
        """A predicate or function. If it is declared again, it takes the types of both."""
        signatures = self.predicates if what == "predicate" else self.functions
        try:
            node = parent.child(index, f"a {what}")
            name = node.word(0, f"the name of a {what}")
            kinds = [kind for _, kind in self._variables(node, 1)]
        except Remark as mistake:
            self.skip(Node(parent[index : index + 1]), mistake)
            return
        known = signatures.get(name, kinds)
        if len(known) != len(kinds):
            cause = f"{what} '{name}' was declared with {len(known)} argument(s)"
            self.skip(Node([name]), node.error("duplicate", cause, 0))
            return
        pairs = zip(known, kinds, strict=True)
        signatures[name] = [tuple(dict.fromkeys(old + new)) for old, new in pairs]

    def skip(self, declarations: Node, mistake: Remark) -> None:
        self.log.add(mistake)
        self.log.unread.update(declarations.spelling())

    def variables(self, node: Node, start: int = 0) -> Variables:
        found: Variables = {}
        for index, kind in self._variables(node, start):
            if node[index] in found:
                raise node.error("duplicate", f"variable '{node[index]}' is declared twice", index)
            found[node[index]] = kind
        return found

    def _declare_object_fluent(self, node: Node, kind: Type) -> None:
        """It is a predicate with one more argument."""
        name = node.word(0, "the name of a function")
        if name in self.predicates and name not in self.object_fluents.kinds:
            raise node.error("duplicate", f"'{name}' is already the name of a predicate", 0)
        if unknown := [each for each in kind if each not in self.types.parents]:
            self.undeclared.note("type", unknown[0], node, 0, self.types.parents.keys)
            kind = ANYTHING
        self.predicates[name] = [*[each for _, each in self._variables(node, 1)], kind]
        self.object_fluents.kinds[name] = kind
        self.object_fluents.arities[name] = len(self.predicates[name]) - 1

    def _declare_object(self, section: Node, index: int, kind: Type) -> None:
        name = section.word(index, "an object name")
        if name[0] in "?:" or "," in (name[0], name[-1]):
            self.log.unread.update([name, *name.lstrip("?:").split(",")])
            if name[0] in "?:":
                raise section.malformed(f"'{name}' cannot be the name of an object", index)
            raise section.error("comma", COMMA, index).about(section.source.name)
        if "," in name:
            self.undeclared.between_commas.update(name.split(","))
        known = self.objects.setdefault(name, set())
        if known - {ROOT} and not known.issuperset(kind) and kind != ANYTHING:
            types = " and ".join(sorted({*known, *kind} - {ROOT}))
            cause = f"'{name}' is declared with two types, and counts as both: {types}"
            self.log.add(section.warning("two-types", cause, index))
        known.update(kind)

    def _variables(self, node: Node, start: int) -> Iterator[tuple[int, Type]]:
        for index, kind in self._typed(node, start):
            name = node.word(index, "a variable")
            if name[0] == ",":
                raise node.error("comma", COMMA, index)
            if name[0] != "?" or name == "?":
                cause = f"expected a variable such as '?x', found '{name}'"
                if name in self.types.parents and index > start:
                    cause += "; a type follows a '-', with a space on each side"
                raise node.malformed(cause, index)
            if "," in name:
                self.undeclared.between_commas.update(name.split(","))
            yield index, kind

    def _typed(self, node: Node, start: int) -> Iterator[tuple[int, Type]]:
        for items, kind, place in typed_list(node, start):
            missing = [name for name in kind if name not in self.types.parents and items]
            for name in missing:
                self.undeclared.note("type", name, node, place, self.types.parents.keys)
            for index in items:
                yield index, UNKNOWN if missing else kind
