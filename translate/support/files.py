"""Output files that appear whole or not at all."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from translate.support.errors import FileError

Path = str | os.PathLike[str]


def is_stream(name: str) -> bool:
    """A pipe or a device, which cannot be replaced. Standard output may lead to a file."""
    if os.path.abspath(name).startswith(("/dev/std", "/dev/fd/", "/proc/")):
        return True
    return os.path.exists(name) and not os.path.isfile(name)


def _opened_stream(name: str) -> BinaryIO:
    """If standard output or error leads to that file, it is written through the same descriptor.
    A second one would have its own position, and the log would overwrite what it wrote."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(os.fstat(descriptor), os.stat(name)):
                return open(os.dup(descriptor), "wb")
    return open(name, "ab")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that is replaced keeps its mode. Raises FileError."""
    name = os.fspath(path)
    try:
        if is_stream(name):
            with _opened_stream(name) as stream:
                yield stream
            return
        target = os.path.realpath(name)
        # An unrelated name: the IPC's scripts take any `sas_plan.*` for a plan.
        draft = os.path.join(os.path.dirname(target), f".mph-{os.urandom(6).hex()}")
        try:
            with open(draft, "xb") as file:
                with suppress(OSError):  # There may be no such file yet.
                    os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
                yield file
            os.replace(draft, target)
        finally:
            with suppress(FileNotFoundError):
                os.remove(draft)
    except OSError as error:
        raise FileError(f"cannot write the file: {error.strerror}", name) from None
