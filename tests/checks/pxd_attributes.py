"""A mypy plugin that gives a kernel's classes the attributes that its .pxd file declares.

A C number is an int or a float to mypy. Any other type is unknown to it, so the attribute's
name is checked and its use is not.
"""

import re
from pathlib import Path

from mypy.nodes import MDEF, ImportFrom, SymbolTableNode, Var
from mypy.plugin import Plugin
from mypy.types import AnyType, TypeOfAny

NUMBERS = {"i32": "int", "i64": "int", "u64": "int", "int": "int", "double": "float"}
FIELD = re.compile(r"    cdef (?:readonly |public )?(.+?) (\w+(?:, \w+)*)(?: +#.*)?")


def attributes(pxd, class_name):
    """Each name, with its C type."""
    body = re.search(rf"^cdef class {class_name}\b.*:\n((?:(?: .*)?\n)*)", pxd, re.MULTILINE)
    for line in body[1].splitlines() if body else ():
        if field := FIELD.fullmatch(line):
            yield from ((name, field[1]) for name in field[2].split(", "))


def declarations(context):
    """The class's own, and those of its base class, which mypy cannot follow through a cimport."""
    module = context.api.modules[context.cls.info.module_name]
    homes = {context.cls.name: Path(module.path).with_suffix(".pxd")}
    for base in context.cls.base_type_exprs:
        for line in module.imports:
            if isinstance(line, ImportFrom) and (base.name, None) in line.names:
                folder = line.id.removeprefix("cython.cimports.").replace(".", "/")
                homes[base.name] = Path(f"{folder}.pxd")
    for name, path in homes.items():
        yield from attributes(path.read_text() if path.exists() else "", name)


def declare(context):
    info = context.cls.info
    for name, kind in declarations(context):
        if kind in NUMBERS:
            variable = Var(name, context.api.named_type(f"builtins.{NUMBERS[kind]}"))
        else:
            variable = Var(name, AnyType(TypeOfAny.special_form))
        variable.info, variable._fullname = info, f"{info.fullname}.{name}"
        info.names[name] = SymbolTableNode(MDEF, variable, plugin_generated=True)


class PxdAttributes(Plugin):
    def get_class_decorator_hook(self, fullname):
        return declare if fullname.endswith(".cclass") else None


def plugin(version):
    return PxdAttributes
