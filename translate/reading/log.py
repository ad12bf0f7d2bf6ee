"""Collects what is wrong with a domain and a problem, so that reading can go on.

A reader raises a `Remark` where it cannot make sense of an atom, a declaration or an action. The
nearest `with log.recovering()` notes it, and the reader goes on with the next of these.
"""

from collections.abc import Callable, Hashable, Iterable
from types import TracebackType
from typing import Protocol

from translate.reading.source import Source
from translate.support.diagnostics import ERROR, WARNING, Diagnostic, Diagnostics

MAX_SHOWN = 100
MAX_OTHER_LINES = 5  # that are named for one cause


class Place(Protocol):
    source: Source
    offset: int

    def offset_of(self, index: int | None) -> int: ...


class Spot:
    """A place that is no list."""

    def __init__(self, source: Source, offset: int) -> None:
        self.source, self.offset = source, offset

    def offset_of(self, index: int | None) -> int:
        return self.offset


class Remark(Exception):
    """An error or warning at a list, or at its item of that index.

    Remarks with one code and one `subject` have one cause, and only the first is shown. A file may
    have a million, so the line and the `hint` are worked out only for those that are.
    """

    def __init__(
        self, severity: str, code: str, message: str, place: Place, index: int | None = None
    ) -> None:
        self.severity, self.code, self.message = severity, code, message
        self.place, self.index = place, index
        self.subject: Hashable = place.source.name, place.offset, index
        self.hint: Callable[[], str] = str

    def about(self, *subject: Hashable) -> "Remark":
        self.subject = subject
        return self

    def position(self) -> tuple[str, int, int, str]:
        source = self.place.source
        return source.name, *source.position(self.place.offset_of(self.index))


class Log:
    """`unread` has the words of all text that had to be skipped, which may have declared them."""

    def __init__(self, files: Iterable[str]) -> None:
        self._files = list(files)
        self._causes: dict[tuple[str, Hashable], list[Remark]] = {}
        self.unread: set[str] = set()
        self.has_errors = False

    def add(self, remark: Remark) -> None:
        self._causes.setdefault((remark.code, remark.subject), []).append(remark)
        self.has_errors |= remark.severity == ERROR

    def remarks(self) -> list[Remark]:
        return [remark for some in self._causes.values() for remark in some]

    def recovering(self) -> "Log":
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: type | None, error: object, trace: TracebackType | None) -> bool:
        if isinstance(error, Remark):
            self.add(error.with_traceback(None))
        return isinstance(error, Remark)

    def diagnostics(self) -> Diagnostics:
        """Where there are too many, errors are kept before warnings."""

        def order(remark: Remark) -> tuple[int, int]:
            return self._files.index(remark.place.source.name), remark.place.offset

        causes = [sorted(remarks, key=order) for remarks in self._causes.values()]
        causes.sort(key=lambda remarks: (remarks[0].severity == WARNING, order(remarks[0])))
        shown = [_diagnostic(*remarks) for remarks in causes[:MAX_SHOWN]]
        shown.sort(key=lambda found: (self._files.index(found.file), found.line, found.column))
        return Diagnostics(shown, len(causes) - len(shown))


def _diagnostic(first: Remark, *repeats: Remark) -> Diagnostic:
    file, line, column, text = first.position()
    message = first.message + _elsewhere(file, line, repeats) + first.hint()
    return Diagnostic(first.severity, first.code, file, line, column, message, text)


def _elsewhere(file: str, line: int, repeats: tuple[Remark, ...]) -> str:
    """A suffix that names the other lines with the same cause."""
    if len(repeats) > MAX_OTHER_LINES:
        return f" (here and in {len(repeats)} more places)"
    places = dict.fromkeys(repeat.position()[:2] for repeat in repeats)
    places.pop((file, line), None)
    names = [f"line {number}" if name == file else f"{name}:{number}" for name, number in places]
    return f" (also at {', '.join(names)})" if names else ""
