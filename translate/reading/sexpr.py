"""S-expressions that know where they stand in their source."""

import os
import re
from sys import intern
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput

from translate.reading.parentheses import WORD, tokens, unbalanced
from translate.reading.source import Source
from translate.support.checkpoint import checkpoint
from translate.support.errors import InputError, UnsupportedError

MAX_NESTING = 2000

# A run of innermost lists is one token: most of a large file is atoms, and lark pays per token.
_FLAT = re.compile(r"\(([^();]*)\)")
_GRAMMAR = rf"""
start: _item*
nested: OPEN _item* CLOSE
_item: nested | FLAT | WORD
FLAT.2: /(?:\([^();]*\)\s*){{1,256}}/
OPEN: "("
CLOSE: ")"
WORD: /{WORD}/
%ignore /(?:\s+|;[^\n]*)+/
"""
# Compiling the grammar takes a sixth of a small run. Lark does without if it cannot write here.
_CACHE = os.path.join(os.path.dirname(__file__), "__pycache__", "sexpr.lark")


class Node(list[Any]):
    """A list of lower-case words and further nodes."""

    __slots__ = ("offset", "source")
    offset: int
    source: Source

    @property
    def head(self) -> str:
        return self[0] if self and isinstance(self[0], str) else ""

    def error(self, cause: str, index: int | None = None) -> InputError:
        """An error at this list or at one of its items."""
        return self.source.error(self._locate(index), cause)

    def unsupported(self, feature: str) -> InputError:
        cause = f"{feature} are not supported: this is a classical planner"
        return self.source.error(self.offset, cause, UnsupportedError)

    def warning(self, cause: str, index: int | None = None) -> str:
        return f"{self.source.name}:{self.source.line(self._locate(index))}: warning: {cause}"

    def word(self, index: int, what: str) -> str:
        if index >= len(self) or not isinstance(self[index], str):
            raise self.error(f"expected {what}", index)
        return self[index]

    def child(self, index: int, what: str) -> "Node":
        if index >= len(self) or isinstance(self[index], str):
            found = f", found '{self[index]}'" if index < len(self) else ""
            raise self.error(f"expected {what} in parentheses{found}", index)
        return self[index]

    def expect(self, operands: int) -> None:
        if len(self) != operands + 1:
            raise self.error(
                f"'{self.head}' takes {operands} argument(s), but has {len(self) - 1}",
                operands + 1,
            )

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

    def _locate(self, index: int | None) -> int:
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


class Reader(Transformer[Token, Node]):
    """Reads one source after another; building the parser costs more than a small file."""

    def __init__(self) -> None:
        super().__init__()
        self._source = Source("", "")
        self._depth = self._nodes = 0
        self._parser = Lark(
            _GRAMMAR,
            parser="lalr",
            lexer="basic",
            transformer=self,
            cache=_CACHE,
            lexer_callbacks={"OPEN": self._enter},
        )

    def read(self, source: Source) -> Node:
        """The list of the source's top-level items."""
        self._source, self._depth = source, 0
        try:
            top: Any = self._parser.parse(source.text)
        except UnexpectedInput:
            raise unbalanced(source) from None
        return top

    def start(self, items: list[Any]) -> Node:
        return self._node(_spliced(items), -1)

    def nested(self, items: list[Any]) -> Node:
        self._depth -= 1
        return self._node(_spliced(items[1:-1]), items[0].start_pos)

    def FLAT(self, token: Any) -> tuple[Node, ...]:
        checkpoint()
        nodes = []
        for match in _FLAT.finditer(self._source.text, token.start_pos, token.end_pos):
            # One string for each name saves memory, and time wherever atoms are compared.
            node = Node(map(intern, match[1].lower().replace("?", " ?").split()))
            node.source, node.offset = self._source, match.start()
            nodes.append(node)
        return tuple(nodes)

    def WORD(self, token: Token) -> str:
        return intern(token.lower())

    def _enter(self, token: Any) -> Token:
        self._depth += 1
        if self._depth > MAX_NESTING:
            cause = f"parentheses are nested deeper than the limit of {MAX_NESTING}"
            raise self._source.error(token.start_pos, cause)
        return token

    def _node(self, items: list[Any], offset: int) -> Node:
        self._nodes += 1
        if not self._nodes & 1023:
            checkpoint()
        node = Node(items)
        node.source, node.offset = self._source, offset
        return node


def _spliced(items: list[Any]) -> list[Any]:
    return [part for item in items for part in (item if isinstance(item, tuple) else (item,))]


def is_number(word: object) -> bool:
    return isinstance(word, str) and bool(_NUMBER.fullmatch(word))


_NUMBER = re.compile(r"[-+]?([0-9]{1,40}(\.[0-9]{0,40})?|\.[0-9]{1,40})(e[-+]?[0-9]{1,2})?")
