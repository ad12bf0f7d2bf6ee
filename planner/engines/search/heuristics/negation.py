"""Relaxed rules for making a derived variable false: each of its axioms needs a false condition.

The negation stays an AND/OR graph, so it is no larger than the axioms. It is wrong for a variable
that depends on itself, where two can each keep the other false; such a variable gets no rules.
"""

from typing import NamedTuple

from translate.sas.task import BASIC, SASTask
from translate.support.checkpoint import checkpoint
from translate.support.graphs import components

MAX_VALUES = 64  # Negating each value of a larger variable would take its size squared.


class Negation(NamedTuple):
    nodes: int  # the facts, then the nodes that the rules bring
    rules: list[tuple[list[int], int]]  # inputs and output
    unexplained: list[int]  # defaults that a relaxation has to take as always in reach


def negation(task: SASTask, nodes: int) -> Negation:
    """New nodes are numbered from `nodes`."""
    owner, first = task.variable_of, task.first
    bodies: dict[int, list[list[int]]] = {
        v: [] for v, variable in enumerate(task.variables) if variable.axiom_layer != BASIC
    }
    if not bodies:
        return Negation(nodes, [], [])
    unexplained = set()
    for body, (head,) in zip(task.axioms.pre, task.axioms.effects, strict=True):
        bodies[owner[head]].append(body)
        if head == task.init[owner[head]]:
            unexplained.add(owner[head])
    uses = {}
    for variable, its_bodies in bodies.items():
        uses[variable] = {owner[fact] for body in its_bodies for fact in body}
    for group in components({v: used & bodies.keys() for v, used in uses.items()}):
        large = any(first[v + 1] - first[v] > MAX_VALUES for v in uses[group[0]])
        if large or len(group) > 1 or group[0] in uses[group[0]]:
            unexplained.update(group)

    rules: list[tuple[list[int], int]] = []
    disjunctions: dict[tuple[int, ...], int] = {}

    def any_of(options: list[int]) -> int:
        key = tuple(sorted(set(options)))
        if len(key) == 1:
            return key[0]
        if key not in disjunctions:
            disjunctions[key] = nodes + len(disjunctions)
            rules.extend(([option], disjunctions[key]) for option in key)
        return disjunctions[key]

    opposites: dict[int, int] = {}

    def opposite(fact: int) -> int:
        if fact not in opposites:
            values = range(first[owner[fact]], first[owner[fact] + 1])
            opposites[fact] = any_of([other for other in values if other != fact])
        return opposites[fact]

    # Only the defaults that something asks for, as every rule slows each estimate.
    asked = [*task.goal, *task.operators.condition_facts(), *task.axioms.condition_facts()]
    queue = list(dict.fromkeys(owner[f] for f in asked if f == task.init[owner[f]]))
    seen = set(queue)
    for variable in queue:
        if variable in bodies and variable not in unexplained:
            checkpoint()
            refuted = {any_of([opposite(fact) for fact in body]) for body in bodies[variable]}
            rules.append((sorted(refuted), task.init[variable]))
            queue += sorted(uses[variable] - seen)
            seen |= uses[variable]
    rest = [task.init[v] for v in bodies if v in unexplained or v not in seen]
    return Negation(nodes + len(disjunctions), rules, rest)
