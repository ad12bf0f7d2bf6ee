import ast
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES

from tests.helpers import ROOT
from translate.support.graphs import components

SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(
        ".__init__"
    ): path.read_text()
    for package in ("planner", "translate")
    for path in (ROOT / package).rglob("*.py")
}
KERNELS = sorted(name for name, text in SOURCES.items() if "\nimport cython\n" in text)


def imports(name):
    nodes = [
        node for node in ast.walk(ast.parse(SOURCES[name])) if isinstance(node, ast.ImportFrom)
    ]
    found = set()
    for node in nodes:
        module = node.module.removeprefix("cython.cimports.")
        found |= {full if (full := f"{module}.{x.name}") in SOURCES else module for x in node.names}
    return found & SOURCES.keys() - {name}


# A floor may import only from those above it in this list, and from itself.
FLOORS = [
    "translate.support",
    "translate",
    "planner.options planner.version planner.cli.own_translator",
    "planner.kernels.prefix_tree planner.run.progress planner.kernels.open_lists",
    "planner.kernels.edge_lists planner.kernels.space",
    "planner.engines.search.heuristics",
    "planner.engines.search planner.engines.lifted",
    "planner.mph",
    "planner.plans",
    "planner.engines.derivation planner.explain planner.result planner.plans.shortening planner.plans.validation",
    "planner.plans.library planner.engines.tables planner.engines.numeric",
    "planner.run",
    "planner.portfolio",
    "planner",
]
PAPER = {"combine", "better", "addlabel", "apply", "transitive", "compute_macros", "solve_mph"}


def within(name, package):
    return f"{name}.".startswith(f"{package}.")


def room(name):
    """Its floor, and the innermost of the listed packages that holds it."""
    rooms = [(i, x) for i, floor in enumerate(FLOORS) for x in floor.split() if within(name, x)]
    return max(rooms, key=lambda room: len(room[1]))


def test_imports_point_one_way():
    graph = {name: imports(name) for name in SOURCES}
    assert [cycle for cycle in components(graph) if len(cycle) > 1] == []
    for name, used in graph.items():
        assert [x for x in used if room(x) != room(name) and room(x)[0] >= room(name)[0]] == []


def test_only_the_roster_knows_which_attempts_there_are():
    engines = "search lifted mph derivation shortening portfolio.ground portfolio.lifted".split()
    general = [name for name in SOURCES if within(name, "planner.run")]
    general += [f"planner.portfolio.{name}" for name in ("run", "answer", "call", "roster")]
    general += [name for name in SOURCES if name.startswith(("planner.cli", "planner.report"))]
    for name in general:
        used = imports(name) - {"planner.run.progress"}
        assert [x for x in used if any(within(x, f"planner.{y}") for y in engines)] == [], name


def test_the_validator_shares_only_the_reader():
    """But for `sas_world`, which has no PDDL to ask."""
    allowed = ("planner.plans.validation", "planner.plans", "translate.support", "translate.lifted")
    for name in SOURCES:
        if within(name, "planner.plans.validation") and not name.endswith("sas_world"):
            assert [x for x in imports(name) if not x.startswith(allowed)] == []


def test_each_procedure_of_the_paper_is_there_once_and_fits_a_screen():
    found = [
        (node.name, node.end_lineno - node.lineno)
        for name, text in SOURCES.items()
        if within(name, "planner.mph") and not within(name, "planner.mph.compiled")
        for node in ast.parse(text).body
        if isinstance(node, ast.FunctionDef) and node.name in PAPER
    ]
    assert sorted(name for name, _ in found) == sorted(PAPER)
    assert max(lines for _, lines in found) < 25


def test_the_kernels_are_compiled():
    assert KERNELS
    for name in KERNELS:
        assert import_module(name).__file__.endswith(tuple(EXTENSION_SUFFIXES))
