"""Reads each task of some lists from its files and through the `pddl` package, and compares."""

import sys
from collections import Counter
from pathlib import Path

import pddl

from benchmarks.tables import read_suite
from translate.model.formulas import Comparison, Literal, Quantified, operands
from translate.reading.inputs import source_of
from translate.reading.source import from_file
from translate.reading.task import read_task


def typed(variables):
    return [(name, frozenset(kind)) for name, kind in variables.items()]


def shape(formula):
    """Apart from order, and from how conjunctions or disjunctions are nested."""
    if isinstance(formula, Literal | Comparison):
        return formula
    if isinstance(formula, Quantified):
        return formula.universal, frozenset(typed(formula.variables)), shape(formula.body)
    parts = frozenset(map(shape, operands(formula, formula.conjunctive)))
    return next(iter(parts)) if len(parts) == 1 else (formula.conjunctive, parts)


def content(task):
    actions = {
        (
            x.name,
            tuple(typed(x.parameters)),
            shape(x.precondition),
            frozenset(
                (frozenset(typed(y.variables)), shape(y.condition), z)
                for y in x.effects
                for z in (*y.literals, *y.changes)
            ),
            tuple(x.cost),
        )
        for x in task.actions
    }
    objects = {kind: set(names) for kind, names in task.objects.items()}
    axioms = {(x.head, shape(x.body)) for x in task.axioms}
    return objects, actions, axioms, set(task.init), task.values, shape(task.goal), task.metric


def agrees(domain, problem):
    """None if either reader refuses the files."""
    try:
        objects = pddl.parse_domain(domain), pddl.parse_problem(problem)
        expected = read_task(from_file(domain), from_file(problem))
    except Exception:  # The package has no common base for its errors.
        return None
    return content(read_task(*[source_of(x, "task") for x in objects])) == content(expected)


if __name__ == "__main__":
    tasks = sorted({task for name in sys.argv[1:] for task in read_suite(Path(name))})
    verdicts = {task.name: agrees(task.domain, task.problem) for task in tasks}
    print(*[f"{name} differs\n" for name, x in verdicts.items() if x is False], sep="", end="")
    counts = Counter(verdicts.values())
    print(f"{counts[True]} agree, {counts[False]} differ, {counts[None]} are not read")
    sys.exit(counts[False] > 0 or not counts[True])
