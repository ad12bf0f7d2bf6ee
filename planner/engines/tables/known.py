"""A group solver's words as a library's table, and back. Moves go by name, as their numbers differ
from task to task."""

from planner.engines.tables.analysis.puzzle import Puzzle
from planner.engines.tables.arrangement import Arrangement
from planner.engines.tables.groups.solver import Knowledge, Solver
from planner.plans.library.contents import Table, fingerprint
from translate.model.expressions import show_atom
from translate.model.task import LiftedTask


def facts_fingerprint(task: LiftedTask) -> str:
    fluents = task.fluents()
    return fingerprint(sorted({show_atom(atom) for atom in task.init if atom[0] not in fluents}))


def names_of(puzzle: Puzzle, arrangement: Arrangement) -> list[str] | None:
    """Of the generators; or None with gaps, where those are round trips from this task's start."""
    if puzzle.gaps:
        return None
    ways = [puzzle.moves[move].ways[0] for (move,) in arrangement.moves]
    return [" ".join([way.family.original.name, *way.selectors]) for way in ways]


def knowledge_in(table: Table, names: list[str]) -> Knowledge:
    """Words with moves that this task lacks are passed over."""
    numbers = {name: number for number, name in enumerate(names)}

    def known(words: list[list[str]]) -> list[list[int]]:
        usable = [word for word in words if numbers.keys() >= set(word)]
        return [[numbers[name] for name in word] for word in usable]

    return Knowledge(known(table.entries), known(table.focused))


def table_of(solver: Solver, names: list[str], before: Table | None) -> Table:
    def named(words: list[list[int]]) -> list[list[str]]:
        return [[names[generator] for generator in word] for word in words]

    entries, focused = solver.knowledge()
    effort = solver.alphabet.work + (before.effort if before else 0)
    return Table(effort, named(entries), named(focused))
