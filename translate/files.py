"""Output files that appear whole or not at all, and never in place of an input."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from translate.errors import FileError, InputError
from translate.reading.source import Path, from_file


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


def check_outputs(outputs: list[str], inputs: list[str]) -> None:
    """Refuse, before any work is done, what could not be written or would destroy something."""
    seen = set()
    for name in outputs:
        target = os.path.realpath(name)
        folder = os.path.dirname(target)
        if os.path.isdir(target):
            raise FileError("cannot write the file: it is a folder", name)
        if is_stream(name):
            continue
        if not os.path.isdir(folder) or not os.access(folder, os.W_OK):
            raise FileError("cannot write the file: its folder is missing or read-only", name)
        if is_input(name, inputs):
            raise FileError("this is an input or a PDDL file, and will not be overwritten", name)
        if target in seen:
            raise FileError("two outputs have this name", name)
        seen.add(target)


def is_input(name: str, inputs: list[str]) -> bool:
    """Also true of other PDDL: `domain.pddl p*.pddl` would name a problem as the plan file."""
    if not os.path.isfile(name):
        return False
    if any(os.path.exists(other) and os.path.samefile(name, other) for other in inputs):
        return True
    try:
        lines = from_file(name, 8 << 20).text.lower().split("\n")
    except InputError:
        return name.lower().endswith(".pddl")
    code = "".join([line.partition(";")[0] for line in lines[:2000]])
    return "".join(code.split()).startswith(("(define(", "(in-package"))
