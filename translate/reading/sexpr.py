"""S-expressions that know where they stand in their source."""

import re
from collections.abc import Iterable, Iterator
from sys import intern
from typing import Any

from lark import Token, UnexpectedInput

from translate.reading.grammar import Builder, Grammar
from translate.reading.log import Remark, Spot
from translate.reading.parentheses import WORD, first_fault, tokens
from translate.reading.source import Source
from translate.support.diagnostics import ERROR, WARNING

MAX_NESTING = 2000
_FLAT = re.compile(r"\((not\s*+\()?([^();]*+)\)")
_WORD = re.compile(WORD)
_NUMBER = re.compile(r"[-+]?([0-9]{1,40}(\.[0-9]{0,40})?|\.[0-9]{1,40})(e[-+]?[0-9]{1,2})?")


class Node(list[Any]):
    """A list of lower-case words and further nodes."""

    __slots__ = ("offset", "source")
    offset: int
    source: Source

    @property
    def head(self) -> str:
        return self[0] if self and isinstance(self[0], str) else ""

    def error(self, code: str, cause: str, index: int | None = None) -> Remark:
        """An error at this list or at one of its items."""
        return Remark(ERROR, code, cause, self, index)

    def warning(self, code: str, cause: str, index: int | None = None) -> Remark:
        return Remark(WARNING, code, cause, self, index)

    def malformed(self, cause: str, index: int | None = None) -> Remark:
        """Once a list has lost its shape, all its later items may seem wrong too."""
        return self.error("syntax", cause, index).about(self.source.name, self.offset)

    def unsupported(self, feature: str) -> Remark:
        return self.error("unsupported", f"{feature} are not supported").about(feature)

    def word(self, index: int, what: str) -> str:
        if index >= len(self) or not isinstance(self[index], str):
            raise self.malformed(f"expected {what}", index)
        return self[index]

    def child(self, index: int, what: str) -> "Node":
        if index >= len(self) or isinstance(self[index], str):
            found = f", found '{self[index]}'" if index < len(self) else ""
            raise self.malformed(f"expected {what} in parentheses{found}", index)
        return self[index]

    def expect(self, operands: int) -> None:
        if len(self) != operands + 1:
            raise self.malformed(
                f"'{self.head}' takes {operands} argument(s), but has {len(self) - 1}",
                operands + 1,
            )

    def with_head_as(self, operator: str, operand: str) -> "Node":
        """For a first word that is really two."""
        node = _Unglued([operator, operand, *self[1:]])
        node.source, node.offset = self.source, self.offset
        return node

    def rewritten(self, *items: Any) -> "Node":
        """Another list, whose mistakes are reported at this one."""
        node = _Rewritten(items)
        node.source, node.offset = self.source, self.offset
        return node

    def spelling(self) -> list[str]:
        """The tokens, for telling a repeat from a redefinition."""
        found: list[str] = []
        stack: list[Any] = [self]
        while stack:
            item = stack.pop()
            if isinstance(item, str):
                found.append(item)
            else:
                stack += [")", *reversed(item), "("]
        return found

    def text(self) -> str:
        """On one line, in lower case and without comments."""
        return " ".join(self.spelling()).replace("( ", "(").replace(" )", ")")

    def offset_of(self, index: int | None) -> int:
        # Words carry no position, to keep them plain strings; an error scans for it.
        if index is None or index >= len(self):
            return max(self.offset, 0)
        depth = 0
        for offset, token in tokens(self.source.text, self.offset + 1):
            if depth == 0:
                if index == 0:
                    return offset
                index -= 1
            depth += (token == "(") - (token == ")")
        return self.offset


class _Rewritten(Node):
    """Its items are not those of the source."""

    __slots__ = ()

    def offset_of(self, index: int | None) -> int:
        return super().offset_of(None)


class _Unglued(Node):
    """Its first two items are one word of the source."""

    __slots__ = ()

    def offset_of(self, index: int | None) -> int:
        return super().offset_of(index and index - 1)


class _Builder(Builder):
    """Makes nodes of the rules and tokens of pddl.lark, as the parser finds them."""

    def begin(self, source: Source) -> None:
        super().begin(source)
        self._depth = 0

    def start(self, items: list[Any]) -> Node:
        return self._node(_spliced(items), -1)

    def nested(self, items: list[Any]) -> Node:
        self._depth -= 1
        self.tick()
        return self._node(_spliced(items[1:-1]), items[0].start_pos)

    def OPEN(self, token: Any) -> Token:
        self._depth += 1
        if self._depth > MAX_NESTING:
            cause = f"parentheses are nested deeper than the limit of {MAX_NESTING}"
            raise Remark(ERROR, "too-deep", cause, Spot(self.source, token.start_pos))
        return token

    def FLAT_LISTS(self, token: Any) -> tuple[Node, ...]:
        self.tick()
        nodes = []
        for match in _FLAT.finditer(self.source.text, token.start_pos, token.end_pos):
            node = self._node(_words(match[2]), match.start(2) - 1)
            nodes.append(self._node(["not", node], match.start()) if match[1] else node)
        return tuple(nodes)

    def WORD(self, token: Token) -> str:
        self.tick()
        return intern(token.lower())

    def _node(self, items: Iterable[Any], offset: int) -> Node:
        node = Node(items)
        node.source, node.offset = self.source, offset
        return node


_GRAMMAR = Grammar(__file__, "pddl.lark", _Builder)


def parse(source: Source) -> Node:
    """The list of the source's top-level items. Raises a Remark."""
    try:
        return _GRAMMAR.parse(source)
    except UnexpectedInput:
        raise first_fault(source) from None


def is_number(word: object) -> bool:
    return isinstance(word, str) and bool(_NUMBER.fullmatch(word))


def _words(text: str) -> Iterator[str]:
    """One string for each name saves memory, and time wherever atoms are compared."""
    text = text.lower()
    return map(intern, _WORD.findall(text) if ":" in text else text.replace("?", " ?").split())


def _spliced(items: list[Any]) -> list[Any]:
    """A run of flat lists comes as one tuple."""
    spliced: list[Any] = []
    for item in items:
        spliced += item if isinstance(item, tuple) else [item]
    return spliced
