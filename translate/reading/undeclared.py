"""Names that are used and not declared. Each is one error, with a hint where one is safe.

A look-alike is offered only if it fits the place, and if no other does as well. Nor is it offered
for a name that is used again and again beside it: that name is meant, and lacks a declaration.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from translate.reading.log import Log, Remark
from translate.reading.sexpr import Node
from translate.support.errors import closest

COMMA = "a comma does not separate names in PDDL; use a space"
MAX_LETTERS_APART = 2  # One wrong letter counts twice. Names that differ by a word mean two things.
# What other languages call these.
_SYNONYMS = {
    **dict.fromkeys(("=>", "->", "implies"), "imply"),
    **dict.fromkeys(("&", "&&"), "and"),
    **dict.fromkeys(("|", "||"), "or"),
    **dict.fromkeys(("!", "~"), "not"),
    **dict.fromkeys(("set", ":="), "assign"),
    "if": "when",
    "==": "=",
    "=<": "<=",
    "+=": "increase",
    "-=": "decrease",
}
_UNEQUAL = ("!=", "<>", "/=", "~=", "\u2260", "neq", "not=")
Candidates = Callable[[], Iterable[str]]


class Undeclared:
    """`section` is the one being read. Without a problem, objects may `await_problem`."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self.section = Node()
        self.await_problem = False
        self.with_objects: list[Node] = []  # the sections in which objects are used
        self.between_commas: set[str] = set()  # the pieces of declared names such as `a,b`
        self._sections: dict[Any, list[Node]] = {}  # of each use, by the subject of its remark
        self._words: dict[int, set[str]] = {}

    def note(self, what: str, name: str, node: Node, index: int, candidates: Candidates) -> None:
        """`candidates` gives the declared names that would fit there."""
        if name in self._log.unread and what != "variable":
            return
        if "," in name or name in self.between_commas:
            remark = node.error("comma", f"'{name}' is not declared: {COMMA}", index)
            self._log.add(remark.about(node.source.name))
            return
        remark = node.error(f"undeclared-{what}", f"undeclared {what} '{name}'", index)
        if what == "object" and self.await_problem:
            cause = f"'{name}' is no constant of the domain, so each problem must declare it"
            remark = node.warning("undeclared-constant", cause, index)
        # No one declaration would mend all the uses of these.
        is_plain_atom = name.isalpha() and all(isinstance(item, str) for item in node)
        is_operator = (name in _UNEQUAL or name in _SYNONYMS) and not is_plain_atom
        is_local = what == "variable" or is_operator
        remark.about(name, self.section.offset if is_local else None)
        self._sections.setdefault(remark.subject, []).append(self.section)
        remark.hint = partial(self._hint, remark, name, node, candidates)
        self._log.add(remark)

    def has(self, name: str) -> bool:
        return (name, None) in self._sections

    def names(self) -> list[str]:
        return [name for name, _ in self._sections]

    def _hint(self, remark: Remark, name: str, node: Node, candidates: Candidates) -> str:
        if remark.code == "undeclared-predicate" and name in _UNEQUAL:
            operands = " ".join(x if isinstance(x, str) else "(...)" for x in node[1:])
            return f"; write (not (= {operands}))"
        known = set(candidates())
        meant = _same_but_for_spelling(name, known) or self._look_alike(remark, name, known)
        return f"; did you mean '{meant}'?" if meant else ""

    def _look_alike(self, remark: Remark, name: str, known: set[str]) -> str | None:
        meant = closest(name, [one for one in known if (one[0] == "?") == (name[0] == "?")])
        if meant is None or _letters_apart(name, meant) > MAX_LETTERS_APART:
            return None
        sections = self._sections[remark.subject]
        near = self.with_objects if remark.code == "undeclared-object" else sections
        if len(sections) > 1 and any(meant in self._words_in(section) for section in near):
            return None
        return meant

    def _words_in(self, section: Node) -> set[str]:
        if id(section) not in self._words:
            self._words[id(section)] = set(section.spelling())
        return self._words[id(section)]


def _letters_apart(one: str, other: str) -> int:
    """How many letters only one of them has, in whatever order they stand."""
    letters = Counter(one)
    letters.subtract(other)
    return sum(map(abs, letters.values()))


def _same_but_for_spelling(name: str, known: set[str]) -> str | None:
    forms = [_SYNONYMS.get(name), f"?{name}", name.replace("_", "-"), name.replace("-", "_")]
    return next((form for form in forms if form in known), None)
