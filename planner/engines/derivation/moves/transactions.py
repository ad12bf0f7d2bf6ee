"""Joins moves that must follow each other.

A *lock* is a fact that each move either consumes or is mutex with, and that comes back after a
run of the second kind without a loop: a hand is empty, then carries something, then is empty
again. Such a run is a *transaction*. Taken one by one, its moves hide what must be set up before
the lock is taken.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable

from planner.engines.derivation.moves.plain import Moves
from planner.mph.actions import Action, combine
from planner.mph.instance import Instance
from planner.run.progress import Work
from translate.support.bits import bitset, members
from translate.tables.operators import Operators

MAX_JOINS = 400_000  # a few seconds and a few hundred megabytes
MOVE_WORK, JOIN_WORK = 5_000, 2_500  # ticks


def join_transactions(instance: Instance, moves: Moves, rivals: list[int]) -> Work[Moves | None]:
    """None if there is no lock, or if there are too many transactions."""
    # A task starts or ends at rest.
    locks = (instance.init | instance.goal) & ~_union(rivals[x] for x in members(instance.goal))
    actions, excluded = {}, {}
    for move, (pre, post) in enumerate(zip(moves.table.pre, moves.table.effects, strict=True)):
        needs, against = bitset(pre), _union(rivals[fact] for fact in pre)
        if not needs & against:
            after = needs & ~instance.scope(post) | bitset(post)
            actions[move] = Action(needs, after, instance.scope(pre + post), moves.table.cost(move))
            excluded[move] = against
            locks &= needs & ~after | against
            if not locks:
                return None
        instance.space.work += MOVE_WORK
        if not move & 127:
            yield None
    takers = Counter(x for action in actions.values() for x in members(action.pre & locks))
    for lock, count in takers.most_common(1):
        if count < len(actions):
            return (yield from _join(instance, moves, actions, excluded, lock, rivals))
    return None


def _join(
    instance: Instance,
    moves: Moves,
    actions: dict[int, Action],
    excluded: dict[int, int],
    lock: int,
    rivals: list[int],
) -> Work[Moves | None]:
    """One move for each run from taking the lock to freeing it. None if there are too many."""
    busy = rivals[lock]  # what holds only within a transaction
    off_goal, may_overshoot = _union(rivals[fact] for fact in members(instance.goal)), False
    users = Counter(fact for action in actions.values() for fact in members(action.pre & busy))
    following = defaultdict(list)
    stack: list[tuple[Action, tuple[int, ...]]] = []
    for move, action in actions.items():
        if action.pre & busy:
            following[min(members(action.pre & busy), key=users.__getitem__)].append(move)
        else:
            stack.append((action, (move,)))
    if begun := instance.init & busy:
        stack.append((Action(begun, begun, instance.scope(members(begun)), 0), ()))
    table, operators, joins = Operators(), [], 0
    while stack:
        action, run = stack.pop()
        if action.after >> lock & 1:
            if action.post:
                post = [(fact, ()) for fact in members(action.post)]
                table.append(members(action.pre), post, action.cost)
                operators.append(tuple(x for move in run for x in moves.steps(move)))
            continue
        before = joins
        may_overshoot |= not action.after & off_goal
        for fact in members(action.after & busy):
            for move in following[fact]:
                joins += 1
                if excluded[move] & action.after or actions[move].pre & busy & ~action.after:
                    continue
                if move in run or joins > MAX_JOINS:
                    return None
                stack.append((combine(action, actions[move]), (*run, move)))
        instance.space.work += JOIN_WORK * (joins - before + 1)
        yield None
    return moves._replace(table=table, operators=operators, may_overshoot=may_overshoot)


def _union(sets: Iterable[int]) -> int:
    found = 0
    for some in sets:
        found |= some
    return found
