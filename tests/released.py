"""What a release promises, as JSON. At a release, run this into `tests/data/released/`.

It lists the public names, the members that the docs show, their parameters, flags and exit codes.
"""

import inspect
import json
import re
import subprocess
import sys
from enum import Enum
from importlib import import_module
from pathlib import Path

MODULES = "planner", "planner.mph", "planner.up", "translate"
COMMANDS = (
    "planner",
    "planner.validate",
    "planner.expand",
    "planner.learn",
    "planner.export",
    "translate",
)


def parameters(value):
    """Name, kind and default of each."""
    try:
        found = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return []
    return [[x.name, x.kind.name, shown(x.default)] for x in found]


def shown(default):
    if default is inspect.Parameter.empty:
        return None
    return repr(default) if type(default) in (int, str, bool, type(None)) else "..."


def names(words=None):
    found = {}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            is_enum = inspect.isclass(value) and issubclass(value, Enum)
            found[path] = [] if is_enum else parameters(value)
            for member in dir(value) if inspect.isclass(value) else ():
                inherited = any(hasattr(x, member) for x in (str, Exception))
                if member[0] != "_" and not inherited and (words is None or member in words):
                    found[f"{path}.{member}"] = parameters(getattr(value, member))
            if is_enum:
                found |= {f"{path}({x.value!r})": [] for x in value}
            if hasattr(value, "_fields"):
                found[f"{path}{value._fields}"] = []
    return found


def flags():
    def listed(command):
        text = subprocess.check_output([sys.executable, "-m", command, "--help"], text=True)
        return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*[a-z]\b(?!-)|(?<![\w-])-[a-z]\b", text))

    return {command: sorted(listed(command)) for command in COMMANDS}


def codes():
    return sorted(x.value for x in import_module("translate.cli.codes").ExitCode)


if __name__ == "__main__":
    docs = " ".join(page.read_text() for page in Path("docs").glob("*.md"))
    code = " ".join(re.findall(r"```.*?```|`.*?`", docs, re.DOTALL))
    surface = {"names": names(set(re.findall(r"\w+", code))), "flags": flags(), "codes": codes()}
    print(re.sub(r"\n {3,}|\n  (?=])", "", json.dumps(surface, indent=1)))
