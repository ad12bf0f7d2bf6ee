"""Chooses the variables and writes the ground task in terms of them."""

import heapq

from translate.encoding.mutex_groups import MutexGroups
from translate.encoding.reachability import reachable
from translate.encoding.rewrite import ALWAYS, NEVER, Rewriter
from translate.grounding.ground import GroundTask, Unreachable, Unsolvable
from translate.model.expressions import Atom
from translate.model.formulas import show
from translate.sas.task import BASIC, SASTask, Variable
from translate.support.checkpoint import checkpoint


def encode(ground: GroundTask, mutexes: MutexGroups, metric: bool) -> SASTask:
    """`ground` must have been simplified by `mutexes`."""
    start = [2 * atom + (atom >= ground.initial_atoms) for atom in range(ground.atoms)]
    possible = reachable(2 * ground.atoms, start, ground.operators, ground.axioms)
    for literal, conjunct in ground.goal.items():
        if not possible[literal]:
            raise Unreachable(conjunct)
    goal = mutexes.simplified_goal(list(ground.goal))
    if goal is None:
        raise _contradiction(ground, mutexes)

    changing = [atom for atom in range(ground.atoms) if possible[2 * atom] & possible[2 * atom + 1]]
    free = {atom for atom in changing if not mutexes.must_be_binary(atom)}
    groups = _cover(mutexes.proved(), free)
    covered = {atom for group in groups for atom in group}
    groups += [[atom] for atom in changing if atom not in covered]

    image = [ALWAYS if flag else NEVER for flag in possible]
    variables, init, only_from, facts = [], [], {}, 0
    for index, group in enumerate(groups):
        checkpoint()
        none = facts + len(group)
        for fact, atom in enumerate(group, facts):
            image[2 * atom], image[2 * atom + 1] = fact, none
            if len(group) > 1:
                only_from[2 * atom + 1] = fact
        values = [f"Atom {_name(ground.atom(atom))}" for atom in group]
        values.append("<none of those>" if len(group) > 1 else f"Negated{values[0]}")
        variables.append(Variable(f"var{index}", values, ground.layers.get(group[0], BASIC)))
        init.append(facts if group[0] < ground.initial_atoms else none)
        facts = none + 1

    task = SASTask(
        variables,
        init,
        sorted(image[literal] for literal in goal if image[literal] >= 0),
        ground.operators,
        ground.names,
        mutexes=([image[2 * atom] for atom in group] for group in mutexes.proved()),
        metric=metric,
    )
    task.mutexes = [[fact for fact in group if fact >= 0] for group in task.mutexes]
    rewriter = Rewriter(image, task.variable_of, only_from)
    task.operators = rewriter.rewritten(ground.operators)
    task.axioms = rewriter.rewritten(ground.axioms)
    return task


def _cover(groups: list[list[int]], free: set[int]) -> list[list[int]]:
    """Greedily, the group with the most atoms that no variable has yet. Empties `free`."""
    heap = [(-len(group), index) for index, group in enumerate(groups)]
    heapq.heapify(heap)
    chosen = []
    while heap:
        checkpoint()
        size, index = heapq.heappop(heap)
        left = [atom for atom in groups[index] if atom in free]
        if len(left) == -size:
            chosen.append(left)
            free.difference_update(left)
        elif len(left) > 1:
            heapq.heappush(heap, (-len(left), index))
    return chosen


def _contradiction(ground: GroundTask, mutexes: MutexGroups) -> Unsolvable:
    literals = list(ground.goal)
    low, high = 0, len(literals)  # the shortest contradictory prefix ends in (low, high]
    while low + 1 < high:
        middle = (low + high) // 2
        if mutexes.simplified_goal(literals[:middle]) is None:
            high = middle
        else:
            low = middle
    last = literals[low]
    other = next(x for x in literals if mutexes.simplified_goal([x, last]) is None)
    first, second = show(ground.goal[other], {}), show(ground.goal[last], {})
    return Unsolvable(f"the goal {second} is unreachable together with {first}")


def _name(atom: Atom) -> str:
    return f"{atom[0]}({', '.join(atom[1:])})"
