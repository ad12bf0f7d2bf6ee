"""Finds the parenthesis that most likely causes an imbalance."""

import re
from collections.abc import Iterator

from translate.reading.source import Source
from translate.support.checkpoint import checkpoint
from translate.support.errors import InputError

# As in pddl.lark.
WORD = r"\?[^\s();?]*|:[^\s();?:]*|(?:(?!:(?i:parameters|precondition|effect)\b)[^\s();?])+"
_TOKEN = re.compile(rf";[^\n]*|[()]|{WORD}")
ACTION_PARTS = (":parameters", ":precondition", ":effect")


def tokens(text: str, start: int = 0) -> Iterator[tuple[int, str]]:
    for number, match in enumerate(_TOKEN.finditer(text, start)):
        if not number & 0xFFF:
            checkpoint()
        if match[0][0] != ";":
            yield match.start(), match[0]


def unbalanced(source: Source) -> InputError:
    """Counting only notices a fault at the end. Keywords, whose depth is fixed, and indentation
    say where it began."""
    found = list(tokens(source.text))
    missing = sum((token == "(") - (token == ")") for _, token in found) > 0
    opened: list[int] = []
    closed = section = 0
    for offset, token in found:
        if token == "(":
            opened.append(offset)
        elif token == ")":
            closed = offset
            if not opened:
                missing = False
                break
            opened.pop()
        elif token.startswith(":") and opened:
            heads_list = not source.text[opened[-1] + 1 : offset].strip()
            if not heads_list and token.lower() not in ACTION_PARTS:
                continue
            if missing and len(opened) > 2:
                suspect = opened[1] if heads_list else opened[2]
                return _unclosed(source, _by_indentation(source, suspect, offset))
            if not missing and len(opened) < 2:
                closed = _stray(source, section, closed)
                break
            section = offset
    if missing:
        return _unclosed(source, _by_indentation(source, opened[-1], len(source.text)))
    return source.error(closed, "unbalanced parentheses: this ')' is one too many")


def _unclosed(source: Source, offset: int) -> InputError:
    return source.error(offset, "unbalanced parentheses: this '(' is never closed")


def _by_indentation(source: Source, start: int, end: int) -> int:
    """The first list from `start` on that is still open when a line begins no further right."""
    opened: list[tuple[int, int]] = []
    previous = start
    line_start = source.text.rfind("\n", 0, start) + 1
    for offset, token in tokens(source.text[:end], start):
        newline = source.text.rfind("\n", previous, offset)
        line_start = newline + 1 if newline >= 0 else line_start
        if token == "(":
            if newline >= 0 and len(opened) > 1 and offset - line_start == opened[-1][1]:
                return opened[-1][0]
            opened.append((offset, offset - line_start))
        elif token == ")" and opened:
            opened.pop()
        previous = offset
    return start


def _stray(source: Source, start: int, end: int) -> int:
    """The first ')' after the keyword at `start` that closes its list although more follows."""
    depth = 0
    for offset, token in tokens(source.text[:end], start):
        depth += (token == "(") - (token == ")")
        if depth < 0:
            return offset
    return end
