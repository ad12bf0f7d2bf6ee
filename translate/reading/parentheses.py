"""Finds the parentheses that most likely cause an imbalance.

Counting notices a fault only at the end of the file. But sections begin with keywords, so each is
counted by itself. Within one, the parts of an action and the indentation say where the fault is.
"""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise

from translate.reading.log import Log, Remark, Spot
from translate.reading.source import Source
from translate.support.checkpoint import checkpoint
from translate.support.diagnostics import ERROR

# As in pddl.lark.
WORD = r"\?[^\s();?]*|:[^\s();?:]*|(?:(?!:(?i:parameters|precondition|effect)\b)[^\s();?])+"
_TOKEN = re.compile(rf";[^\n]*|[()]|{WORD}")
_COMMENT = re.compile(r";[^\n]*")
_HEAD = re.compile(r"\(\s*(:[\w-]+|(?i:define)(?=\s*\())")
ACTION_PARTS = (":parameters", ":precondition", ":effect")
DURATIVE_PARTS = (":parameters", ":duration", ":condition", ":effect")


def tokens(text: str, start: int = 0, end: int | None = None) -> Iterator[tuple[int, str]]:
    for number, match in enumerate(_TOKEN.finditer(text, start, len(text) if end is None else end)):
        if not number & 0xFFF:
            checkpoint()
        if match[0][0] != ";":
            yield match.start(), match[0]


def unbalanced(source: Source, offset: int) -> Remark:
    fault = "'(' is never closed" if source.text[offset] == "(" else "')' is one too many"
    message = f"unbalanced parentheses: this {fault}"
    return Remark(ERROR, "unbalanced-parentheses", message, Spot(source, offset))


def balanced(source: Source, keywords: Collection[str], log: Log) -> Source:
    """The source with blanks for each section that is not balanced. Sections begin with one of the
    keywords. Raises a Remark if the fault lies before all sections."""
    text = _COMMENT.sub(lambda comment: " " * len(comment[0]), source.text)
    heads = [(match.start(), match[1].lower()) for match in _HEAD.finditer(text)]
    # For the start of each section or `define`: whether it is the latter.
    starts = {at: word[0] != ":" for at, word in heads if word in keywords or word[0] != ":"}
    if not any(starts.values()) or not starts[min(starts)]:
        return source  # This is no definition at all, which is the thing to say.
    pieces = [source.text[: min(starts)]]
    for start, end in pairwise([*starts, len(text)]):
        opens, closes = starts[start], starts.get(end, True)  # whether it does so to a `define`
        excess = text.count("(", start, end) - text.count(")", start, end) - opens + closes
        if not excess:
            pieces.append(source.text[start:end])
            continue
        culprit = _unclosed(text, start, end) if excess > 0 else _stray(text, start, end)
        mistake = unbalanced(source, culprit)
        if opens:
            raise mistake
        if excess > 0 and closes:
            mistake.message += ", or else one around it"
        elif excess > 0 and text.count("(") == text.count(")"):
            mistake.message = "a section begins inside this list; is a ')' missing before it?"
        log.add(mistake)
        log.unread.update(token.lower() for _, token in tokens(text, start, end))
        pieces.append((")" if closes else " ") + re.sub(r"[^\n]", " ", text[start + 1 : end]))
    return Source(source.name, "".join(pieces))


def first_fault(source: Source) -> Remark:
    """By counting alone, in a text that is known not to be balanced."""
    opened = []
    for offset, token in tokens(source.text):
        if token == "(":
            opened.append(offset)
        elif token == ")" and not opened:
            return unbalanced(source, offset)
        elif token == ")":
            opened.pop()
    return unbalanced(source, _by_indentation(source.text, opened[-1], len(source.text)))


def _unclosed(text: str, start: int, end: int) -> int:
    """The '(' in this section. A part of an action must not begin inside the one before it."""
    opened: list[int] = []
    last_part = start
    for offset, token in tokens(text, start, end):
        if token == "(":
            opened.append(offset)
        elif token == ")" and opened:
            opened.pop()
        elif token.lower() in ACTION_PARTS + DURATIVE_PARTS:
            if len(opened) > 1:
                return _by_indentation(text, opened[1], offset)
            last_part = offset
    found = _by_indentation(text, start, end)
    return max(text.find("(", last_part, end), start) if found == start else found


def _by_indentation(text: str, start: int, end: int) -> int:
    """The first list from `start` on that is still open when a line begins no further right."""
    opened: list[tuple[int, int]] = []
    previous = start
    line_start = text.rfind("\n", 0, start) + 1
    for offset, token in tokens(text, start, end):
        newline = text.rfind("\n", previous, offset)
        line_start = newline + 1 if newline >= 0 else line_start
        if token == "(":
            if newline >= 0 and len(opened) > 1 and offset - line_start == opened[-1][1]:
                return opened[-1][0]
            opened.append((offset, offset - line_start))
        elif token == ")" and opened:
            opened.pop()
        previous = offset
    return start


def _stray(text: str, start: int, end: int) -> int:
    """The ')' that closes the section, although more follows."""
    depth = 0
    for offset, token in tokens(text, start, end):
        depth += (token == "(") - (token == ")")
        if not depth:
            return offset
    return start
