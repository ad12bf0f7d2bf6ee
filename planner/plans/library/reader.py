"""Reads a library file. library.lark has the grammar."""

import os
import re
from typing import Any

from lark import UnexpectedInput

from planner.plans.library.contents import FORMAT, MAX_BYTES, Library, Table
from planner.plans.macro_plan import Macro, Step
from translate.reading.grammar import Builder, Grammar
from translate.reading.source import Source, from_file
from translate.support.errors import FileError, InputError, UnsupportedError
from translate.support.files import Path, is_stream

_MACRO = re.compile(r"; (m[0-9]+)(?:\[(.*)\])? = (.*)")


def read_library(path: Path) -> Library | None:
    """None if there is no such file, or an empty one. Raises InputError."""
    if is_stream(os.fspath(path)):
        raise FileError("a macro library must be a plain file", os.fspath(path))
    if not os.path.exists(path) or not os.path.getsize(path):
        return None
    source = from_file(path, MAX_BYTES)
    try:
        return _GRAMMAR.parse(source)
    except UnexpectedInput as error:
        raise _diagnosis(source, error.pos_in_stream or 0) from None


def _diagnosis(source: Source, offset: int) -> InputError:
    """What is wrong with a file that the grammar refuses there."""
    text = source.text.rstrip().lower()
    lines_before = len([line for line in text[:offset].split("\n") if line.strip()])
    last_line = text.rfind("\n") + 1
    if not re.match(r"\s*; mph macro library format [0-9]{1,9}\s*$", text, re.MULTILINE):
        cause = f"this is no macro library: expected '; MPH macro library format {FORMAT}'"
        return source.error(0, cause)
    if text[last_line:].strip() != "; end":
        return source.error(last_line, "the library is cut short: its last line must be '; end'")
    if lines_before == 1:
        return source.error(offset, "expected '; domain =' and a fingerprint")
    if text.startswith(("; entry = (", "; focused = ("), offset) and "; table" in text[:offset]:
        return source.error(offset, "expected moves such as (turn a) (turn b)")
    cause = "expected a macro such as '; m1[?x] = (take ?x) (put ?x)', or a table"
    return source.error(offset, cause)


class _Builder(Builder):
    def begin(self, source: Source) -> None:
        super().begin(source)
        self._macros: list[Macro] = []
        self._lines: dict[str, int] = {}
        self._tables: dict[str, Table] = {}

    def start(self, items: list[Any]) -> Library:
        fingerprint = items[1].lower().split()[-1]
        return Library(fingerprint, self._macros, self._tables, self._lines)

    def table(self, tokens: list[Any]) -> None:
        *_, fingerprint, _, effort = tokens[0].lower().replace(",", "").split()
        table = self._tables[fingerprint] = Table(int(effort), [], [])
        for token in tokens[1:]:
            self.tick()
            kind, _, moves = token.lower().partition("=")
            (table.entries if "entry" in kind else table.focused).append(_in_parentheses(moves))

    def HEADER(self, token: Any) -> None:
        if (version := int(token.split()[-1])) > FORMAT:
            cause = f"macro library format {version} needs a newer MPH"
            raise self.source.error(token.start_pos, cause, UnsupportedError)

    def MACRO(self, token: Any) -> None:
        match = _MACRO.match(token.lower())
        assert match
        name, parameters = match[1], (match[2] or "").split()
        steps = [
            Step(words[0], (*words[1:],)) for words in map(str.split, _in_parentheses(match[3]))
        ]
        if name != (expected := f"m{len(self._macros) + 1}"):
            cause = f"expected '{expected}', as the macros are numbered in order"
            raise self.source.error(token.start_pos, cause)
        used = {arg for step in steps for arg in step.args if arg[0] == "?"}
        if sorted(used) != sorted(parameters):
            cause = f"'{name}' must declare each of its variables once, and no others"
            raise self.source.error(token.start_pos, cause)
        self._macros.append(Macro(name, steps, parameters))
        self._lines[name] = token.line


def _in_parentheses(text: str) -> list[str]:
    return text.strip()[1:-1].split(") (")


_GRAMMAR = Grammar(__file__, "library.lark", _Builder)
