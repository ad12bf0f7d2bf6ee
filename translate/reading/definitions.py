"""The `(define ...)` of a file, split into its sections."""

from collections import defaultdict
from typing import NamedTuple

from translate.reading.sexpr import Node
from translate.support.errors import did_you_mean

_SECTIONS = {
    "domain": (
        *(":requirements", ":types", ":constants", ":predicates", ":functions"),
        *(":action", ":derived"),
    ),
    "problem": (":domain", ":requirements", ":objects", ":init", ":goal", ":metric", ":length"),
}
_BEYOND_CLASSICAL = {
    ":durative-action": "durative actions (temporal planning)",
    ":process": "processes (temporal planning)",
    ":event": "events (temporal planning)",
    ":constraints": "trajectory constraints and preferences",
    ":axiom": "PDDL 1.2 axioms (write :derived instead)",
    ":goal-reward": "probabilistic rewards",
    ":task": "hierarchical tasks",
    ":method": "hierarchical methods",
    ":htn": "hierarchical task networks",
}


class Definition(NamedTuple):
    name: str
    node: Node
    sections: defaultdict[str, list[Node]]

    def single(self, keyword: str) -> Node | None:
        """A section that may be repeated only word for word."""
        found = self.sections[keyword]
        for repeat in found[1:]:
            if repeat.spelling() != found[0].spelling():
                raise repeat.error(f"there is already a different {keyword} section")
        return found[0] if found else None


def definition(top: Node, kind: str) -> Definition:
    """The file's domain or problem. One file may hold both."""
    node = _find(top, kind)
    sections = defaultdict(list)
    for index in range(2, len(node)):
        section = node.child(index, "a section")
        keyword = section.word(0, "a section keyword such as " + _SECTIONS[kind][2])
        if keyword in _BEYOND_CLASSICAL:
            raise section.unsupported(_BEYOND_CLASSICAL[keyword])
        if keyword not in _SECTIONS[kind]:
            hint = did_you_mean(keyword, _SECTIONS[kind])
            raise section.error(f"a {kind} has no section '{keyword}'{hint}", 0)
        sections[keyword].append(section)
    return Definition(node[1].word(1, f"the name of the {kind}"), node, sections)


def _find(top: Node, kind: str) -> Node:
    expected = f"(define ({kind} NAME) ...)"
    found: dict[str, Node] = {}
    for index, node in enumerate(top):
        if isinstance(node, Node) and node.head == "in-package":
            continue
        if not isinstance(node, Node) or node.head != "define":
            if found:
                raise top.error("this stands after the end of the definition", index)
            raise top.error(f"expected {expected}", index)
        header = node.child(1, f"{kind} NAME")
        if header.head not in _SECTIONS:
            raise header.error(f"expected ({kind} NAME){did_you_mean(header.head, [kind])}")
        first = found.setdefault(header.head, node)
        if first is not node and first.spelling() != node.spelling():
            raise node.error(f"the file defines a second {header.head}")
    if kind in found:
        return found[kind]
    for other, node in found.items():
        raise node[1].error(
            f"expected a {kind}, but this file defines a {other}; "
            "give the domain first and the problem second"
        )
    raise top.error(f"the file is empty; expected {expected}")
