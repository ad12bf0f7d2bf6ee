"""The paper's notions on states: wrong goals, improvement, domination and the ball H(s, k)."""

from collections.abc import Iterator
from itertools import combinations, product

from planner.mph.actions import State
from planner.mph.improvements import is_improvement
from planner.mph.instance import Instance
from translate.support.bits import members
from translate.support.checkpoint import checkpoint


def wrong(instance: Instance, s: State) -> set[str]:
    """The names of the goal variables that do not have their goal value."""
    return set(instance.assignment(instance.goal ^ instance.goals_in(s)))


def improvement(instance: Instance, t: State, s: State) -> bool:
    """Whether t is an improvement of s: it keeps all goals of s and has another."""
    return is_improvement(instance.goals_in(t), instance.goals_in(s))


def dominates(instance: Instance, s: State, t: State) -> bool:
    """Whether s differs from t in goal variables only, and has all the goals that t has."""
    elsewhere = (s ^ t) & ~instance.scope(instance.task.goal)
    return not elsewhere and wrong(instance, s) <= wrong(instance, t)


def distance(s: State, t: State) -> int:
    """The Hamming distance."""
    return (s ^ t).bit_count() // 2


def H(instance: Instance, s: State, k: int) -> Iterator[State]:
    """All states within Hamming distance k of s, reachable or not, the nearest first."""
    flips = [
        [
            (fact, other)
            for other in instance.domain(instance.task.variable_of[fact])
            if other != fact
        ]
        for fact in members(s)
    ]
    for size in range(min(k, len(flips)) + 1):
        for chosen in combinations(flips, size):
            for changes in product(*chosen):
                yield s ^ sum(1 << old | 1 << new for old, new in changes)


def ball_size(instance: Instance, k: int) -> int:
    """|H(s, k)|, which is the same for every s."""
    at_distance = [1] + [0] * min(k, len(instance.variables))
    for variable in instance.variables:
        checkpoint()
        others = len(instance.domain(variable)) - 1
        for d in range(len(at_distance) - 1, 0, -1):
            at_distance[d] += at_distance[d - 1] * others
    return sum(at_distance)
