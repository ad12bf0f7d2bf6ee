"""Takes the free variables (see `routes`) out of the moves.

Left in, such a variable is set up first or for the wrong twin, at the price of needless steps.
"""

from collections import defaultdict

from planner.derivation.moves import Moves
from planner.derivation.routes import Routes, Twin
from planner.mph.instance import Instance
from planner.progress import Work
from translate.support.bits import bitset, members
from translate.tables.operators import Operators

MAX_VALUES = 256  # the test is quadratic in them
MOVE_WORK = 1_500  # ticks

Row = tuple[int, int, int]  # what a move needs, makes and costs


def without_free_variables(instance: Instance, moves: Moves) -> Work[Moves]:
    """For moves of one operator each. Twins become one move."""
    task, table = instance.task, moves.table
    rows: list[Row] = []
    users = defaultdict(list)
    for move, (pre, post) in enumerate(zip(table.pre, table.effects, strict=True)):
        rows.append((bitset(pre), bitset(post), table.cost(move)))
        for variable in {task.variable_of[fact] for fact in pre + post}:
            users[variable].append(move)
        instance.space.work += MOVE_WORK
        if not move & 511:
            yield None
    free, routes = 0, Routes(instance)
    for variable in sorted(users.keys() - {task.variable_of[fact] for fact in task.goal}):
        if len(instance.domain(variable)) > MAX_VALUES:
            continue
        values = instance.scope([task.first[variable]])
        for move in users[variable]:
            needs, makes, cost = rows[move]
            if makes and not (needs | makes) & ~values:
                operator = moves.steps(move)[0][0].operator
                # One case of an operator does not show all its conditional effects.
                if not bitset(task.operators.effects[operator]) & ~values:
                    routes.add(needs or values, makes, cost, operator)
        if _is_free(values, [rows[move] for move in users[variable]], instance.init, routes):
            free |= values
        instance.space.work += MOVE_WORK * len(users[variable]) // 4
        yield None
    if not free:
        return moves
    twins = defaultdict(list)
    for move, (needs, makes, cost) in enumerate(rows):
        if makes & ~free:
            twin = Twin(moves.steps(move)[0][0].operator, needs & free)
            twins[needs & ~free, makes & ~free, cost].append(twin)
    projected = Operators()
    for needs, makes, cost in twins:
        projected.append(members(needs), [(fact, ()) for fact in members(makes)], cost)
    return Moves(projected, [(some,) for some in twins.values()], routes=routes)


def _is_free(values: int, rows: list[Row], init: int, routes: Routes) -> bool:
    possible = init & values
    accepted: dict[Row, int] = defaultdict(int)  # by one twin or another
    for needs, makes, cost in rows:
        possible |= makes & values
        if makes & ~values:
            accepted[needs & ~values, makes & ~values, cost] |= needs & values or values
    wanted = set(accepted.values())
    return all(
        some & in_reach for in_reach in map(routes.in_reach, members(possible)) for some in wanted
    )
