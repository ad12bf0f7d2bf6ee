"""The one family of exceptions for bad input."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_EXCERPT = 120


class InputError(Exception):
    """An input cannot be used. Reads `FILE:LINE:COLUMN: error: cause`, as far as that is known."""

    def __init__(
        self, cause: str, file: str = "", line: int = 0, column: int = 0, text: str = ""
    ) -> None:
        super().__init__(cause, file, line, column, text)
        self.cause, self.file, self.line, self.column, self.text = cause, file, line, column, text

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        message = f"{place}: error: {self.cause}" if place else f"error: {self.cause}"
        if not self.text.strip():
            return message
        skip = max(0, self.column - _EXCERPT * 3 // 4)
        shown = "".join(c if c.isprintable() else " " for c in self.text[skip : skip + _EXCERPT])
        return f"{message}\n  {shown.rstrip()}\n  {' ' * (self.column - 1 - skip)}^"


class FileError(InputError):
    """A file cannot be opened, read or written."""


class UnsupportedError(InputError):
    """The input is well formed, but asks for something outside classical planning."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A suffix for a message, empty if nothing is close."""
    from difflib import get_close_matches

    close = get_close_matches(word[:100], sorted(known), n=1)
    return f"; did you mean '{close[0]}'?" if close else ""


@contextmanager
def loading() -> Iterator[None]:
    """For a late import: a kernel that no longer fits in memory fails with an ImportError."""
    try:
        yield
    except ImportError as error:
        if "failed to map" in str(error) or "allocate memory" in str(error):
            raise MemoryError from None
        raise
