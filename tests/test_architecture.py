import ast
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES

from tests.helpers import ROOT
from translate.graphs import components

SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(
        ".__init__"
    ): path.read_text()
    for package in ("planner", "translate")
    for path in (ROOT / package).rglob("*.py")
}


def imports(name):
    nodes = [
        node for node in ast.walk(ast.parse(SOURCES[name])) if isinstance(node, ast.ImportFrom)
    ]
    found = set()
    for node in nodes:
        module = node.module.removeprefix("cython.cimports.")
        found |= {full if (full := f"{module}.{x.name}") in SOURCES else module for x in node.names}
    return found & SOURCES.keys() - {name}


def test_imports_point_one_way():
    graph = {name: imports(name) for name in SOURCES}
    assert [cycle for cycle in components(graph) if len(cycle) > 1] == []
    for lower, higher in [
        ("translate", "planner"),
        ("planner.search", "planner.mph"),
        ("planner.mph", "planner.plans"),
    ]:
        assert not [
            x
            for name in graph
            if name.startswith(lower)
            for x in graph[name]
            if x.startswith(higher)
        ]


def test_the_kernels_are_compiled():
    kernels = [name for name, text in SOURCES.items() if "\nimport cython\n" in text]
    assert kernels
    for name in kernels:
        assert import_module(name).__file__.endswith(tuple(EXTENSION_SUFFIXES))
