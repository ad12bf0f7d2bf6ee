"""Takes the free variables (see `routes`) out of the moves.

Left in, such a variable is set up first or for the wrong twin, at the price of needless steps.
"""

from collections import defaultdict

from planner.engines.derivation.moves.plain import Moves
from planner.engines.derivation.moves.routes import Routes, Twin
from planner.mph.instance import Instance
from planner.run.progress import Work
from translate.support.bits import bitset, members
from translate.support.checkpoint import checkpoint
from translate.tables.operators import Operators

MAX_VALUES = 256  # the test is quadratic in them
LOOK_WORK, MOVE_WORK = 60, 1_500  # ticks

Row = tuple[int, int, int]  # what a move needs, makes and costs


def without_free_variables(
    instance: Instance, moves: Moves, goals: list[int], thorough: bool = False
) -> Work[Moves]:
    """For moves of one operator each. Twins become one move.

    A variable that a goal names and only its own moves change is like any other of the lowest
    rank. It stays unless `thorough`, so that derivation counts the steps that set it last.
    """
    task, table = instance.task, moves.table
    if not (suspects := _suspects(instance, table)):
        return moves
    rows: list[Row] = []
    users = defaultdict(list)
    for move, (pre, post) in enumerate(zip(table.pre, table.effects, strict=True)):
        rows.append((bitset(pre), bitset(post), table.cost(move)))
        for variable in suspects.intersection([task.variable_of[fact] for fact in pre + post]):
            users[variable].append(move)
        instance.space.work += MOVE_WORK
        if not move & 511:
            yield None
    routes = Routes(instance)
    for variable in sorted(users):
        values = instance.scope([task.first[variable]])
        own = [rows[move] for move in users[variable]]
        last = {goal & values for goal in goals} - {0}
        instance.space.work += MOVE_WORK * len(own) // 4
        yield None
        if last and not thorough and not any(x & values and x & ~values for _, x, _ in own):
            continue
        for move, (needs, makes, cost) in zip(users[variable], own, strict=True):
            if makes and not (needs | makes) & ~values:
                operator = moves.steps(move)[0][0].operator
                # One case of an operator does not show all its conditional effects.
                if not bitset(task.operators.effects[operator]) & ~values:
                    routes.add(needs or values, makes, cost, operator)
        # Where most moves set it in passing, a detour at the end will do for a route to its goal.
        passing = 3 * sum(bool(x & values and x & ~values) for _, x, _ in own) > len(rows)
        if _is_free(
            values, own, instance.init, set() if passing and not thorough else last, routes
        ):
            routes.free |= values
    if not (free := routes.free):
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


def _suspects(instance: Instance, table: Operators) -> set[int]:
    """The variables with a move of their own or a pair of twins. Most tasks have none."""
    variable_of, testers = instance.task.variable_of, table.pre.transposed(instance.task.first[-1])

    def without(variable: int, move: int) -> list[list[int]]:
        instance.space.work += 10 * LOOK_WORK
        rows = table.pre[move], table.effects[move]
        return [sorted(x for x in row if variable_of[x] != variable) for row in rows]

    found = set()
    for move, post in enumerate(table.effects):
        if len(post) == 1 and not without(variable_of[post[0]], move)[0]:
            found.add(variable_of[post[0]])
    instance.space.work += LOOK_WORK * len(table)
    small = [x for x in instance.variables if len(instance.domain(x)) <= MAX_VALUES]
    for variable in small:
        checkpoint()
        tested = sorted(filter(None, [testers[x] for x in instance.domain(variable)]), key=len)
        # Twins come in equal numbers for each value.
        if len(tested) > 1 and len(tested[0]) == len(tested[1]):
            sample = without(variable, tested[0][0])
            if any(without(variable, move) == sample for move in tested[1]):
                found.add(variable)
    return found.intersection(small)


def _is_free(values: int, rows: list[Row], init: int, last: set[int], routes: Routes) -> bool:
    possible = init & values
    accepted: dict[Row, int] = defaultdict(int)  # by one twin or another
    for needs, makes, cost in rows:
        possible |= makes & values
        if makes & ~values:
            accepted[needs & ~values, makes & ~values, cost] |= needs & values or values
    wanted = last.union(accepted.values())
    return all(
        some & in_reach for in_reach in map(routes.in_reach, members(possible)) for some in wanted
    )
