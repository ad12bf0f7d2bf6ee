"""Landmarks and their orders (after Richter, Helmert and Westphal, 2008)."""

from collections import defaultdict
from typing import NamedTuple

from planner.engines.search.heuristics.ff import FFHeuristic
from planner.engines.search.heuristics.landmark_labels import LandmarkLabels
from translate.sas.task import SASTask
from translate.support.checkpoint import checkpoint

MAX_DISJUNCTION = 4  # facts in a landmark; a larger one is met by chance


class LandmarkGraph(NamedTuple):
    """The goals are the first landmarks, in their order."""

    facts: list[tuple[int, ...]]  # one of each landmark's facts must become true
    needs: list[list[int]]  # greedy-necessary: true just before the landmark first is
    threatens: list[list[int]]  # reasonable: the goals that achieving the landmark destroys


def find_landmarks(task: SASTask, ff: FFHeuristic, initial: list[int]) -> LandmarkGraph:
    """The facts and disjunctions that every plan reaches, found backwards from the goal."""
    true = set(initial)
    kinds = _predicates(task)
    rivals = _rival_goals(task)
    labels = LandmarkLabels(ff, initial, list(rivals))
    graph = LandmarkGraph([], [], [])
    numbers: dict[tuple[int, ...], int] = {}
    covered: set[int] = set()

    def number(facts: tuple[int, ...]) -> int:
        if facts not in numbers:
            numbers[facts] = len(graph.facts)
            graph.facts.append(facts)
            covered.update(facts)
        return numbers[facts]

    for fact in [*task.goal, *labels.preceding(task.goal)]:
        number((fact,))
    for index, facts in enumerate(graph.facts):
        checkpoint()
        if facts[0] in true:
            graph.needs.append([])
            graph.threatens.append([])
            continue
        needs, gives, choices = labels.first_achievers(list(facts), kinds, MAX_DISJUNCTION)
        before = [number((fact,)) for fact in needs]
        for options in map(tuple, choices):
            if options in numbers or (true.isdisjoint(options) and covered.isdisjoint(options)):
                before.append(number(options))
        implied = {*needs, *gives, *(facts if len(facts) == 1 else ())}
        graph.needs.append(before)
        graph.threatens.append(sorted({g for f in implied for g in rivals.get(f, ())} - {index}))
    return graph


def _predicates(task: SASTask) -> list[int]:
    """For each fact a number for its predicate, or -1 if it is no atom."""
    numbers: dict[str, int] = {}
    return [
        numbers.setdefault(name.partition("(")[0], len(numbers)) if name[:5] == "Atom " else -1
        for variable in task.variables
        for name in variable.values
    ]


def _rival_goals(task: SASTask) -> dict[int, list[int]]:
    """For each fact, the numbers of the goals that it is mutex with."""
    goals = {fact: index for index, fact in enumerate(task.goal)}
    rivals = defaultdict(list)
    for group in task.all_mutex_groups():
        for goal in goals.keys() & group:
            for fact in group:
                if fact != goal:
                    rivals[fact].append(goals[goal])
    return rivals
