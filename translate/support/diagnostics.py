"""What is said about a place in an input: as data, and as the lines that people read."""

from collections.abc import Iterable
from typing import Any, NamedTuple

ERROR, WARNING = "error", "warning"
_EXCERPT = 120  # characters


class Diagnostic(NamedTuple):
    """`line` and `column` count from 1, and are 0 if unknown. docs/checker.md lists the codes."""

    severity: str
    code: str
    file: str
    line: int
    column: int
    message: str
    text: str = ""  # of that line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        heading = ": ".join(part for part in (place, self.severity, self.message) if part)
        if not self.text.strip():
            return heading
        skip = max(0, self.column - _EXCERPT * 3 // 4)
        shown = "".join(c if c.isprintable() else " " for c in self.text[skip : skip + _EXCERPT])
        return f"{heading}\n  {shown.rstrip()}\n  {' ' * (self.column - 1 - skip)}^"


class Diagnostics(list[Diagnostic]):
    """In the order of the files and their lines. `omitted` counts those beyond the limit."""

    def __init__(self, shown: Iterable[Diagnostic] = (), omitted: int = 0) -> None:
        super().__init__(shown)
        self.omitted = omitted

    def errors(self) -> list[Diagnostic]:
        return [found for found in self if found.severity == ERROR]

    def one_line_each(self) -> list[str]:
        """As a run's log and its result have them."""
        lines = [f"{one.file}:{one.line}: {one.severity}: {one.message}" for one in self]
        if self.omitted:
            lines.append(f"{self[-1].file}: warning: there are {self.omitted} more warnings")
        return lines

    def as_json(self) -> dict[str, Any]:
        keys = [key for key in Diagnostic._fields if key != "text"]
        listed = [{key: getattr(found, key) for key in keys} for found in self]
        if self.omitted:
            return {"diagnostics": listed, "omitted": self.omitted}
        return {"diagnostics": listed}

    def __str__(self) -> str:
        lines = [str(found) for found in self]
        if self.omitted:
            lines.append(f"... and {self.omitted} more.")
        return "\n".join(lines)
