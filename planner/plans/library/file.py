"""Adds to a library file, which other runs may be using too (see docs/library.md)."""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

from planner.plans.library.contents import FORMAT, MAX_TABLE_BYTES, Library
from planner.plans.library.reader import read_library
from translate.support.checkpoint import checkpoint
from translate.support.errors import FileError
from translate.support.files import Path, replacing

MAX_WAIT = 1.0  # seconds for the lock; another run holds it only while it writes
RETRY = 0.01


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
    yield "; end"


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The lock is on the folder, as the file itself is replaced. It goes when its process does."""
    name = os.fspath(path)
    try:
        folder = os.open(os.path.dirname(os.path.realpath(path)), os.O_RDONLY)
    except OSError as error:
        raise FileError(f"cannot write the file: {error.strerror}", name) from None
    try:
        _wait_for_lock(folder, name)
        yield
    finally:
        os.close(folder)


def _wait_for_lock(folder: int, name: str) -> None:
    """Waiting takes no CPU time, so no time limit would end it."""
    deadline = time.monotonic() + MAX_WAIT
    while True:
        try:
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        except BlockingIOError:
            if time.monotonic() >= deadline:
                raise FileError("another process holds the lock on its folder", name) from None
        except OSError as error:
            raise FileError(f"cannot lock its folder: {error.strerror}", name) from None
        checkpoint()
        time.sleep(RETRY)
