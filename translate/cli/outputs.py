"""Keeps a command's outputs from landing on its inputs."""

import os

from translate.reading.source import from_file
from translate.support.errors import FileError, InputError
from translate.support.files import is_stream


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
