"""The `(define ...)` of a file, split into its sections."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from translate.reading.log import Log
from translate.reading.parentheses import balanced
from translate.reading.sexpr import Node, parse
from translate.reading.source import Source
from translate.support.errors import closest, did_you_mean

_SECTIONS = {
    "domain": (
        *(":requirements", ":types", ":constants", ":predicates", ":functions"),
        *(":action", ":durative-action", ":derived", ":constraints"),
    ),
    "problem": (
        *(":domain", ":requirements", ":objects", ":init", ":goal"),
        *(":constraints", ":metric", ":length"),
    ),
}
_BEYOND_CLASSICAL = {
    ":process": "processes (PDDL+)",
    ":event": "events (PDDL+)",
    ":axiom": "PDDL 1.2 axioms (write :derived instead)",
    ":goal-reward": "probabilistic rewards",
    ":task": "hierarchical tasks",
    ":method": "hierarchical methods",
    ":htn": "hierarchical task networks",
}
_KEYWORDS = (*_SECTIONS["domain"], *_SECTIONS["problem"], *_BEYOND_CLASSICAL)


class Definition(NamedTuple):
    name: str
    node: Node
    sections: defaultdict[str, list[Node]]

    def single(self, keyword: str) -> Node | None:
        """A section that may be repeated only word for word."""
        found = self.sections[keyword]
        for repeat in found[1:]:
            if repeat.spelling() != found[0].spelling():
                raise repeat.error("duplicate", f"there is already a different {keyword} section")
        return found[0] if found else None

    def actions(self) -> list[Node]:
        """The plain ones, and then the durative ones."""
        return self.sections[":action"] + self.sections[":durative-action"]

    def around(self, keyword: str) -> tuple[str, str]:
        """The text of a problem before and after those sections, in the order that PDDL has."""
        order = _SECTIONS["problem"]
        at = order.index(keyword)

        def text(keywords: tuple[str, ...]) -> str:
            return "\n".join(
                [f"  {node.text()}" for key in keywords for node in self.sections[key]]
            )

        return f"(define {self.node[1].text()}\n{text(order[:at])}", f"{text(order[at + 1 :])})"


def definition(source: Source, kind: str, log: Log) -> Definition | None:
    """The file's domain or problem, or None if none can be made out. One file may hold both."""
    with log.recovering():
        node = _find(parse(balanced(source, _KEYWORDS, log)), kind, log)
        found = Definition(node[1].word(1, f"the name of the {kind}"), node, defaultdict(list))
        for index in range(2, len(node)):
            if keyword := _section_keyword(node, index, kind, log):
                found.sections[keyword].append(node[index])
            else:
                log.unread.update(Node([node[index]]).spelling())
        return found
    return None


def meant_keyword(node: Node, index: int, known: Collection[str], lack: str, log: Log) -> str:
    """A misspelt keyword is noted, and read as what was meant. Raises a Remark if that is open."""
    word = node[index]
    if word in known:
        return word
    meant = closest(word, known)
    hint = f"; did you mean '{meant}'?" if meant else ""
    mistake = node.error("unknown-keyword", f"{lack} '{word}'{hint}", index)
    if not meant:
        raise mistake
    log.add(mistake)
    return meant


def _section_keyword(node: Node, index: int, kind: str, log: Log) -> str | None:
    with log.recovering():
        section = node.child(index, "a section")
        if not section.head or (section.head[0] != ":" and f":{section.head}" not in _KEYWORDS):
            cause = f"expected a section such as ({_SECTIONS[kind][2]} ...)"
            raise node.malformed(cause, index)
        if section.head in _BEYOND_CLASSICAL:
            raise section.unsupported(_BEYOND_CLASSICAL[section.head])
        if section.head in _KEYWORDS and section.head not in _SECTIONS[kind]:
            cause = f"a {kind} has no section '{section.head}'; it belongs in the other file"
            raise section.error("misplaced", cause, 0)
        return meant_keyword(section, 0, _SECTIONS[kind], f"a {kind} has no section", log)
    return None


def _find(top: Node, kind: str, log: Log) -> Node:
    """The file's first definition of that kind."""
    expected = f"(define ({kind} NAME) ...)"
    found: dict[str, Node] = {}
    for index, node in enumerate(top):
        if isinstance(node, Node) and node.head == "in-package":
            continue
        if not isinstance(node, Node) or node.head != "define":
            if not found:
                raise top.malformed(f"expected {expected}", index)
            log.add(top.malformed("this stands after the end of the definition", index))
            log.unread.update(Node([node]).spelling())
            continue
        header = node.child(1, f"{kind} NAME")
        if header.head not in _SECTIONS:
            raise header.malformed(f"expected ({kind} NAME){did_you_mean(header.head, [kind])}")
        first = found.setdefault(header.head, node)
        if first is not node and first.spelling() != node.spelling():
            log.add(node.error("duplicate", f"the file defines a second {header.head}"))
    if kind in found:
        return found[kind]
    for other, node in found.items():
        cause = f"expected a {kind}, but this file defines a {other}"
        advice = "give the domain first and the problem second"
        raise node[1].error("wrong-file", f"{cause}; {advice}").about("the order")
    raise top.malformed(f"the file is empty; expected {expected}")
