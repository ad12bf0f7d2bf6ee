"""The one family of exceptions for bad input."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from translate.support.diagnostics import ERROR, Diagnostic, Diagnostics

_ALIKE = 0.74  # Three letters of four agree.
_NO_DIGITS = str.maketrans("", "", "0123456789")


class InputError(Exception):
    """An input cannot be used. Reads `FILE:LINE:COLUMN: error: cause`, as far as that is known.

    That is the first error. `diagnostics` has it too, with all else that was found.
    """

    code = "bad-file"

    def __init__(
        self, cause: str, file: str = "", line: int = 0, column: int = 0, text: str = ""
    ) -> None:
        super().__init__(cause, file, line, column, text)
        self.cause, self.file, self.line, self.column, self.text = cause, file, line, column, text
        self._first = Diagnostic(ERROR, self.code, file, line, column, cause, text)
        self.diagnostics = Diagnostics([self._first])

    def __str__(self) -> str:
        return str(self._first)


class FileError(InputError):
    """A file cannot be opened, read or written."""


class UnsupportedError(InputError):
    """The input is well formed, but asks for something outside classical planning."""

    code = "unsupported"


def error_for(diagnostics: Diagnostics) -> InputError:
    """The first error among them decides its class."""
    first = diagnostics.errors()[0]
    kind = UnsupportedError if first.code == UnsupportedError.code else InputError
    error = kind(first.message, first.file, first.line, first.column, first.text)
    error.diagnostics = diagnostics
    return error


def closest(word: str, known: Iterable[str]) -> str | None:
    """The one known name that the word may be a misspelling of.

    A word that differs from a known name in its digits alone is one more of that family.
    """
    from difflib import SequenceMatcher, get_close_matches

    word, names = word[:100], sorted(known)
    if word.translate(_NO_DIGITS) in {name.translate(_NO_DIGITS) for name in names}:
        return None
    shuffled = [name for name in names if len(name) == len(word) and sorted(name) == sorted(word)]
    close = shuffled or get_close_matches(word, names, n=2, cutoff=_ALIKE)
    likeness = [SequenceMatcher(None, name, word).ratio() for name in close]
    best = [name for name, ratio in zip(close, likeness, strict=True) if ratio == max(likeness)]
    return best[0] if len(best) == 1 else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A suffix for a message, empty if nothing is close."""
    meant = closest(word, known)
    return f"; did you mean '{meant}'?" if meant else ""


@contextmanager
def loading() -> Iterator[None]:
    """For a late import: a kernel that no longer fits in memory fails with an ImportError."""
    try:
        yield
    except ImportError as error:
        if "failed to map" in str(error) or "allocate memory" in str(error):
            raise MemoryError from None
        raise
