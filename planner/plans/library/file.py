"""The library file (see docs/library.md)."""

import fcntl
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from hashlib import sha256
from typing import NamedTuple

from planner.plans.macro_plan import Macro, Step
from translate.reading.source import Source, from_file
from translate.support.errors import FileError, InputError, UnsupportedError
from translate.support.files import Path, is_stream, replacing

FORMAT = 1
MAX_MACROS, MAX_TABLES = 32, 4
MAX_TABLE_BYTES = 8_000_000
MAX_BYTES = MAX_TABLES * MAX_TABLE_BYTES + 1_000_000

_HEADER = re.compile(r"; mph macro library format ([0-9]{1,9})")
_DOMAIN = re.compile(r"; domain = ([0-9a-f]{32})")
_TABLE = re.compile(r"; table = ([0-9a-f]{32}), effort ([0-9]{1,18})")
_NAME = r"[^\s()\[\];]+"
_STEPS = rf"((?: \({_NAME}(?: {_NAME})*\))+)"
_MACRO = re.compile(rf"; m([0-9]{{1,9}})(?:\[(\?{_NAME}(?: \?{_NAME})*)\])? ={_STEPS}")
_ENTRY = re.compile(r"; (entry|focused) = \((.*)\)")
_END = "; end"


class Table(NamedTuple):
    """A word is its moves, each an action's name and the objects that the state does not decide."""

    effort: int  # ticks that have gone into it
    entries: list[list[str]]  # in the order of their levels
    focused: list[list[str]]


class Library(NamedTuple):
    domain: str  # its fingerprint
    macros: list[Macro]
    tables: Mapping[str, Table]  # by the fingerprint of the static facts
    lines: Mapping[str, int] = {}  # of each macro

    def merged(self, other: "Library") -> "Library":
        """Macros keep their numbers, as exported domains use those. Of two tables for the same
        facts, the better trained stays."""
        bodies = dict.fromkeys((x.parameters, tuple(x.parts)) for x in self.macros + other.macros)
        kept = list(bodies)[: max(MAX_MACROS, len(self.macros))]
        macros = [Macro(f"m{i}", parts, own) for i, (own, parts) in enumerate(kept, 1)]
        tables = dict(self.tables)
        for key, table in other.tables.items():
            if table.effort > tables[key].effort if key in tables else len(tables) < MAX_TABLES:
                tables[key] = table
        return Library(self.domain, macros, tables)


def fingerprint(words: Iterable[str]) -> str:
    return sha256(" ".join(words).encode(errors="replace")).hexdigest()[:32]


def domain_fingerprint(domain: Source) -> str:
    """Comments, spacing and case do not count."""
    return fingerprint(re.findall(r"[()]|[^\s()]+", re.sub(r";.*", "", domain.text.lower())))


def read_library(path: Path) -> Library | None:
    """None if there is no such file, or an empty one. Raises InputError."""
    if is_stream(os.fspath(path)):
        raise FileError("a macro library must be a plain file", os.fspath(path))
    if not os.path.exists(path) or not os.path.getsize(path):
        return None
    source = from_file(path, MAX_BYTES)
    lines = [x.strip() for x in source.text.lower().rstrip().split("\n")]

    def error(number: int, cause: str, kind: type[InputError] = InputError) -> InputError:
        return kind(cause, source.name, number, 1, lines[number - 1][:200])

    if not (header := _HEADER.fullmatch(lines[0])):
        raise error(1, "this is no macro library: expected '; MPH macro library format 1'")
    if int(header[1]) > FORMAT:
        raise error(1, f"macro library format {header[1]} needs a newer MPH", UnsupportedError)
    if lines[-1] != _END:
        raise error(len(lines), f"the library is cut short: its last line must be '{_END}'")
    if not (domain := _DOMAIN.fullmatch(lines[1])):
        raise error(2, "expected '; domain =' and a fingerprint")
    macros: list[Macro] = []
    tables: dict[str, Table] = {}
    places, table = {}, None
    for number, line in enumerate(lines[2:-1], 3):
        if table and (match := _ENTRY.fullmatch(line)):
            word = match[2].split(") (")
            if not match[2].count("(") == match[2].count(")") == len(word) - 1:
                raise error(number, "expected moves such as (turn a) (turn b)")
            (table.entries if match[1] == "entry" else table.focused).append(word)
        elif match := _TABLE.fullmatch(line):
            table = tables[match[1]] = Table(int(match[2]), [], [])
        elif match := _MACRO.fullmatch(line):
            if fault := _fault(macro := _macro(match), len(macros) + 1):
                raise error(number, fault)
            macros.append(macro)
            places[macro.name] = number
        elif line:
            raise error(
                number, "expected a macro such as '; m1[?x] = (take ?x) (put ?x)', or a table"
            )
    return Library(domain[1], macros, tables, places)


def add_to_library(path: Path, more: Library) -> Library | None:
    """What the file then holds; or None, and no change, if it is for another domain."""
    with _locked(path):
        old = read_library(path)
        if old and old.domain != more.domain:
            return None
        new = (old or Library(more.domain, [], {})).merged(more)
        if not old or (len(new.macros), new.tables) != (len(old.macros), old.tables):
            with replacing(path) as file:
                file.writelines(f"{line}\n".encode() for line in _lines(new))
        return new


def _macro(match: re.Match[str]) -> Macro:
    steps = [Step(name, tuple(args)) for name, *args in map(str.split, match[3][2:-1].split(") ("))]
    return Macro(f"m{match[1]}", steps, (match[2] or "").split())


def _fault(macro: Macro, number: int) -> str | None:
    used = {
        x for step in macro.pieces() if isinstance(step, Step) for x in step.args if x[0] == "?"
    }
    if macro.name != f"m{number}":
        return f"expected 'm{number}', as the macros are numbered in order"
    if sorted(used) != sorted(macro.parameters):
        return f"'{macro.name}' must declare each of its variables once, and no others"
    return None


def _lines(library: Library) -> Iterator[str]:
    yield f"; MPH macro library format {FORMAT}"
    yield f"; domain = {library.domain}"
    for macro in library.macros:
        yield " ".join([";", str(macro), "=", *map(str, macro.parts)])
    for key, table in library.tables.items():
        yield f"; table = {key}, effort {table.effort}"
        room = MAX_TABLE_BYTES
        for kind, words in (("entry", table.entries), ("focused", table.focused)):
            for word in words:
                line = f"; {kind} = ({') ('.join(word)})"
                room -= len(line.encode()) + 1
                if room >= 0:
                    yield line
    yield _END


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The lock is on the folder, as the file itself is replaced. It goes when its process does."""
    try:
        folder = os.open(os.path.dirname(os.path.realpath(path)), os.O_RDONLY)
    except OSError as error:
        raise FileError(f"cannot write the file: {error.strerror}", os.fspath(path)) from None
    try:
        fcntl.flock(folder, fcntl.LOCK_EX)
        yield
    finally:
        os.close(folder)
