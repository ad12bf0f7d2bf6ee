"""S-expressions that know where they stand in their source."""

import re
from sys import intern
from typing import Any

from translate.reading.parentheses import WORD, tokens, unbalanced
from translate.reading.source import Source
from translate.support.checkpoint import checkpoint
from translate.support.errors import InputError, UnsupportedError

MAX_NESTING = 2000
# An innermost list is one token, as most of a large file is atoms. To import a parser library
# would take a third of a small run.
_TOKEN = re.compile(rf"\(([^();]*)\)|(\()|(\))|;[^\n]*|({WORD})")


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


def parse(source: Source) -> Node:
    """The list of the source's top-level items."""
    top = Node()
    top.source, top.offset = source, -1
    stack = [top]
    for number, token in enumerate(_TOKEN.finditer(source.text)):
        if not number & 1023:
            checkpoint()
        kind = token.lastindex
        if kind == 4:
            # One string for each name saves memory, and time wherever atoms are compared.
            stack[-1].append(intern(token[4].lower()))
        elif kind == 3:
            if stack.pop() is top:
                raise unbalanced(source)
        elif kind:
            node = Node(map(intern, (token[1] or "").lower().replace("?", " ?").split()))
            node.source, node.offset = source, token.start()
            stack[-1].append(node)
            if kind == 2:
                stack.append(node)
                if len(stack) > MAX_NESTING + 1:
                    cause = f"parentheses are nested deeper than the limit of {MAX_NESTING}"
                    raise source.error(token.start(), cause)
    if len(stack) > 1:
        raise unbalanced(source)
    return top


def is_number(word: object) -> bool:
    return isinstance(word, str) and bool(_NUMBER.fullmatch(word))


_NUMBER = re.compile(r"[-+]?([0-9]{1,40}(\.[0-9]{0,40})?|\.[0-9]{1,40})(e[-+]?[0-9]{1,2})?")
