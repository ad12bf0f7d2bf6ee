"""What a macro library holds, and what it is filed under."""

import re
from collections.abc import Iterable, Mapping
from hashlib import sha256
from typing import NamedTuple

from planner.plans.macro_plan import Macro
from translate.reading.source import Source

FORMAT = 1
MAX_MACROS, MAX_TABLES = 32, 4
MAX_TABLE_BYTES = 8_000_000
MAX_BYTES = MAX_TABLES * MAX_TABLE_BYTES + 1_000_000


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
        bodies = dict.fromkeys((one.parameters, one.parts) for one in self.macros + other.macros)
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
