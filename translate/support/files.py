"""Output files that appear whole or not at all."""

import os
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


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    name = os.fspath(path)
    try:
        if is_stream(name):
            with open(name, "ab") as stream:
                yield stream
            return
        target = os.path.realpath(name)
        # An unrelated name: the IPC's scripts take any `sas_plan.*` for a plan.
        draft = os.path.join(os.path.dirname(target), f".mph-{os.urandom(6).hex()}")
        try:
            with open(draft, "xb") as file:
                yield file
            os.replace(draft, target)
        finally:
            with suppress(FileNotFoundError):
                os.remove(draft)
    except OSError as error:
        raise FileError(f"cannot write the file: {error.strerror}", name) from None
