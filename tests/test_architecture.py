import ast
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES

import pytest

from planner.run.roster import ROSTER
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
    "translate.model",
    "translate",
    "planner.options planner.version planner.cli.own_translator planner.run.progress",
    "planner.kernels",
    "planner.mph planner.engines.search.heuristics",
    "planner.plans",
    "planner.plans.library planner.plans.shortening planner.plans.validation planner.result",
    "planner.plans.scheduling",
    "planner.run.attempt planner.run.findings planner.run.record",
    "planner.engines planner.explain planner.acting",
    "planner.run",
    "planner",
]
# The modules through which an engine meets the run. Its algorithms know nothing of that.
FACING_THE_RUN = ("attempts", "subject", "ground", "rivals", "pruned", "windows", "searching")
ENGINES = sorted(path.name for path in (ROOT / "planner" / "engines").glob("[a-z]*/"))
PAPER = {"combine", "better", "addlabel", "apply", "transitive", "compute_macros", "solve_mph"}


def within(name, package):
    return f"{name}.".startswith(f"{package}.")


def floor(name):
    """That of the innermost of the listed packages that holds it."""
    holders = [
        (len(x), i) for i, rooms in enumerate(FLOORS) for x in rooms.split() if within(name, x)
    ]
    return max(holders)[1]


def test_imports_point_one_way():
    graph = {name: imports(name) for name in SOURCES}
    assert [cycle for cycle in components(graph) if len(cycle) > 1] == []
    for name, used in graph.items():
        assert [other for other in used if floor(other) > floor(name)] == [], name


def test_only_the_roster_knows_which_attempts_there_are():
    assert " ".join(ENGINES) == (
        "anytime counting derivation lifted numeric optimal search tables temporal"
    )
    # These bring the engines their subjects, and train their libraries.
    bringers = (
        "planner.run.input",
        "planner.run.timed",
        "planner.run.training",
        "planner.run.timed_repair",
    )
    for name in SOURCES.keys() - set(bringers):
        if name.startswith(("planner.run", "planner.cli", "planner.report", "planner.api")):
            used = [
                x for x in imports(name) if within(x, "planner.engines") or within(x, "planner.mph")
            ]
            assert used == [], name


@pytest.mark.parametrize("engine", ENGINES)
def test_each_engine_has_its_attempts_in_one_file(engine):
    home = f"planner.engines.{engine}"
    modules = {row.start.partition(":")[0] for rows in ROSTER.values() for row in rows}
    assert [module for module in modules if within(module, home)] == [f"{home}.attempts"]
    for name in SOURCES:
        if within(name, home) and not name.endswith(FACING_THE_RUN):
            used = [other for other in imports(name) if within(other, "planner.run")]
            assert used in ([], ["planner.run.progress"]), name


def test_each_goal_by_goal_engine_runs_the_one_loop():
    users = {name for name in SOURCES if "planner.mph.solve" in imports(name)}
    assert users == {
        "planner.mph.solution",
        "planner.engines.derivation.strategies.lifted",
        "planner.engines.lifted.improvement",
        "planner.engines.numeric.agenda",
        "planner.engines.tables.sliding.solver",
    }


def test_the_validator_shares_only_the_reader():
    """And the compilation to action costs. `sas_world` has no PDDL to ask."""
    allowed = ("planner.plans", "translate.support", "translate.model")
    allowed += ("translate.compilations.action_costs",)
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
