"""The declared names of a task: types, objects, predicates and functions."""

from collections.abc import Iterator

from translate.model.formulas import EQUALS, Type, Variables
from translate.model.task import ROOT
from translate.reading.sexpr import Node
from translate.support.errors import did_you_mean

TOTAL_COST = "total-cost"
COMMA = "a comma does not separate names in PDDL; use a space"


class Vocabulary:
    def __init__(self) -> None:
        self.parents: dict[str, set[str]] = {ROOT: set()}
        self.objects: dict[str, set[str]] = {}
        self.predicates = {EQUALS: 2}
        self.functions = {TOTAL_COST: 0}
        self.derived: set[str] = set()
        self.signatures: dict[str, list[Type]] = {}
        self.uses: dict[str, Node] = {}  # the first of each function
        self.warnings: list[str] = []

    def declare_types(self, section: Node) -> None:
        for index, parents, _ in _typed_list(section, 1):
            self.parents.setdefault(section.word(index, "a type name"), set()).update(parents)
            for parent in parents:
                self.parents.setdefault(parent, set())

    def declare_objects(self, section: Node) -> None:
        for index, kind in self._typed(section, 1):
            name = section.word(index, "an object name")
            if name[0] in "?:":
                raise section.error(f"'{name}' cannot be the name of an object", index)
            if "," in (name[0], name[-1]):
                raise section.error(COMMA, index)
            known = self.objects.setdefault(name, set())
            if known - {ROOT} and not known.issuperset(kind) and kind != (ROOT,):
                types = " and ".join(sorted({*known, *kind} - {ROOT}))
                cause = f"'{name}' is declared with two types, and counts as both: {types}"
                self.warnings.append(section.warning(cause, index))
            known.update(kind)

    def declare_predicates(self, section: Node) -> None:
        for index in range(1, len(section)):
            self.declare(self.predicates, section.child(index, "a predicate"), "predicate")

    def declare_functions(self, section: Node) -> None:
        for index, kind, _ in _typed_list(section, 1):
            node = section.child(index, "a function")
            if kind not in ((ROOT,), ("number",), ("int",), ("integer",), ("float",), ("real",)):
                raise node.unsupported("object fluents")
            self.declare(self.functions, node, "function")

    def declare(self, arities: dict[str, int], node: Node, what: str) -> None:
        name = node.word(0, f"the name of a {what}")
        kinds = [kind for _, kind in self._variables(node, 1)]
        arity = len(kinds)
        if arities is self.predicates:
            self.signatures.setdefault(name, kinds)
        if arities.setdefault(name, arity) != arity:
            raise node.error(f"{what} '{name}' was declared with {arities[name]} argument(s)", 0)

    def variables(self, node: Node, start: int = 0) -> Variables:
        found: Variables = {}
        for index, kind in self._variables(node, start):
            if node[index] in found:
                raise node.error(f"variable '{node[index]}' is declared twice", index)
            found[node[index]] = kind
        return found

    def arguments(
        self, node: Node, arities: dict[str, int], what: str, scope: dict[str, str]
    ) -> tuple[str, ...]:
        """Check an atom or function term, and give its arguments with variables renamed."""
        name = node.word(0, f"the name of a {what}")
        if name not in arities:
            raise node.error(f"undeclared {what} '{name}'{did_you_mean(name, arities)}", 0)
        if len(node) - 1 != arities[name]:
            if any(isinstance(x, str) and "," in x and x not in self.objects for x in node):
                raise node.error(COMMA)
            raise node.error(
                f"{what} '{name}' takes {arities[name]} argument(s), but has {len(node) - 1}"
            )
        found = []
        for index in range(1, len(node)):
            term = node[index]
            if isinstance(term, Node):
                raise node.error(f"expected an object or variable as argument of '{name}'", index)
            if term not in scope and term not in self.objects:
                if "," in term or any(term in x.split(",") for x in (*scope, *self.objects)):
                    raise node.error(f"'{term}' is not declared: {COMMA}", index)
                kind = "variable" if term[0] == "?" else "object"
                hint = did_you_mean(term, [*scope, *self.objects])
                raise node.error(f"undeclared {kind} '{term}'{hint}", index)
            found.append(scope.get(term, term))
        return tuple(found)

    def objects_by_type(self) -> dict[str, list[str]]:
        members: dict[str, list[str]] = {kind: [] for kind in self.parents}
        for name, kinds in self.objects.items():
            ancestors, stack = set(), [ROOT, *kinds]
            while stack:
                kind = stack.pop()
                if kind not in ancestors:
                    ancestors.add(kind)
                    members[kind].append(name)
                    stack += self.parents[kind]
        return members

    def _variables(self, node: Node, start: int) -> Iterator[tuple[int, Type]]:
        for index, kind in self._typed(node, start):
            name = node.word(index, "a variable")
            if name[0] != "?" or name == "?":
                if name[0] == ",":
                    raise node.error(COMMA, index)
                raise node.error(f"expected a variable such as '?x', found '{name}'", index)
            yield index, kind

    def _typed(self, node: Node, start: int) -> Iterator[tuple[int, Type]]:
        for index, kind, place in _typed_list(node, start):
            for name in kind:
                if name not in self.parents:
                    hint = f": {COMMA}" if "," in name else did_you_mean(name, self.parents)
                    raise node.error(f"undeclared type '{name}'{hint}", place)
            yield index, kind


def _typed_list(node: Node, start: int) -> Iterator[tuple[int, Type, int]]:
    """Each item's index, its type and the type's index."""
    index = first = start
    while index < len(node):
        item = node[index]
        if isinstance(item, str) and item[0] == "-":
            end = index
            kind = (item[1:],)
            if item == "-":
                index += 1
                kind = _type(node, index)
            yield from ((member, kind, index) for member in range(first, end))
            first = index + 1
        index += 1
    yield from ((member, (ROOT,), member) for member in range(first, len(node)))


def _type(node: Node, index: int) -> tuple:
    if index < len(node) and isinstance(either := node[index], Node):
        if either.head != "either" or len(either) < 2:
            raise either.error("expected a type or (either TYPE ...)")
        return tuple(either.word(i, "a type") for i in range(1, len(either)))
    if index >= len(node) or node[index][0] in "?-":
        raise node.error("expected a type after '-'", index - 1)
    return (node[index],)
