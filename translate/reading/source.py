"""Input text, however an editor saved it, and errors that point into it."""

import codecs
import os
import re
from typing import NamedTuple

from translate.support.errors import FileError, InputError
from translate.support.files import Path

MEBIBYTE = 1 << 20
MAX_PDDL_BYTES = 128 * MEBIBYTE
MAX_DATA_BYTES = 2048 * MEBIBYTE  # plan and SAS files

# UTF-32 first, as its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Byte-order marks, zero-width characters and the DOS end-of-file mark.
_INVISIBLE = "\ufeff\u200b\u2060\x1a"
# What word processors make of "-"; the last two are Windows-1252 read as Latin-1.
_DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212\x96\x97"


class Source(NamedTuple):
    name: str
    text: str

    def error(self, offset: int, cause: str, kind: type[InputError] = InputError) -> InputError:
        return kind(cause, self.name, *self.position(offset))

    def position(self, offset: int) -> tuple[int, int, str]:
        """The line, the column and the line's text."""
        start = self.text.rfind("\n", 0, offset) + 1
        end = self.text.find("\n", offset)
        return self.line(offset), offset - start + 1, self.text[start : end if end >= 0 else None]

    def line(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1


def from_text(name: str, text: str) -> Source:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\0")
    for character in _INVISIBLE:
        text = text.replace(character, "")
    for character in _DASHES:
        text = text.replace(character, "-")
    source = Source(name, text)
    if "\0" in text:
        raise source.error(text.index("\0"), "this is not a text file: it holds a NUL byte")
    return source


def from_file(path: Path, limit: int = MAX_PDDL_BYTES, last_line: bytes = b"") -> Source:
    """Reading stops after a line, other than the first, that begins with `last_line`."""
    name = os.fspath(path)
    too_large = InputError(f"the file is larger than the limit of {limit // MEBIBYTE} MiB", name)
    data = bytearray()
    try:
        with open(name, "rb") as file:
            if os.fstat(file.fileno()).st_size > limit:
                raise too_large
            # In pieces, because a pipe has no size to ask for.
            while piece := file.read(MEBIBYTE):
                data += piece
                if last_line and (end := _end_of_line(data, last_line, len(data) - len(piece))):
                    del data[end:]
                    break
                if len(data) > limit:
                    raise too_large
    except OSError as error:
        raise FileError(f"cannot read the file: {error.strerror}", name) from None
    return from_text(name, _decode(data))


def _end_of_line(data: bytearray, beginning: bytes, known: int) -> int:
    """Or 0. The line is not complete within the first `known` bytes."""
    start = data.find(b"\n" + beginning, max(data.rfind(b"\n", 0, known), 0))
    return data.find(b"\n", start + 1) + 1 if start >= 0 else 0


def _decode(data: bytearray) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    # UTF-16 without a mark shows as ASCII with every other byte zero.
    if re.match(rb"([^\0]\0){2}", data):
        return data.decode("utf-16-le", errors="replace")
    if re.match(rb"(\0[^\0]){2}", data):
        return data.decode("utf-16-be", errors="replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
