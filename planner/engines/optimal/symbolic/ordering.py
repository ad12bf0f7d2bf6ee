"""Orders the variables so that those that depend on each other are near, which keeps diagrams
small (Kissmann and Edelkamp, 2011). Random swaps lower the sum of the squared distances."""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.operators import Operators, first_effect
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Rows,
    count,
    end_row,
    i32,
    i64,
    mix,
    row,
    u64,
)

from translate.support.checkpoint import checkpoint

RESTARTS = cython.declare(i32, 8)
MAX_WORK = cython.declare(i64, 6_000_000)  # for each


def ordered(space: StateSpace, usable: bytes) -> list[int]:
    """The basic variables."""
    neighbours: Rows = _neighbours(space, usable)
    size = space.variables
    place: Ints = range(size)
    best, lowest = place, _spread(neighbours, place.data())
    code: u64 = 1
    for _ in range(RESTARTS if size > 2 else 0):
        checkpoint()
        end = space.work + min(MAX_WORK, 400 * cython.cast(i64, size) * neighbours.items.size())
        while space.work < end:
            code = mix(code, 1)
            one: i32 = (code >> 8) % size
            other: i32 = (code >> 36) % size
            before = _pull(neighbours, place.data(), one) + _pull(neighbours, place.data(), other)
            place[one], place[other] = place[other], place[one]
            after = _pull(neighbours, place.data(), one) + _pull(neighbours, place.data(), other)
            if after > before:
                place[one], place[other] = place[other], place[one]
            space.work += 8 + (row(neighbours, one).size() + row(neighbours, other).size()) // 2
        if _spread(neighbours, place.data()) < lowest:
            best, lowest = place, _spread(neighbours, place.data())
        for one in range(1, size):
            code = mix(code, 1)
            other = (code >> 8) % (one + 1)
            place[one], place[other] = place[other], place[one]
    places: list[int] = best
    basic: list[int] = space.basic
    return sorted(basic, key=places.__getitem__)


@cython.cfunc
def _neighbours(space: StateSpace, usable: bytes) -> Rows:
    linked = vector[Flags](space.variables, Flags(space.variables, 0))
    table: Operators
    for table in (space.operators, space.axioms):
        for index in range(count(table.pre)):
            if table is space.operators and not usable[index]:
                continue
            for effect in range(first_effect(table, index), first_effect(table, index + 1)):
                own = linked[space.variable_of[table.effects.items[effect]]].data()
                for fact in row(table.pre, index):
                    own[space.variable_of[fact]] = 1
                for fact in row(table.conditions, effect):
                    own[space.variable_of[fact]] = 1
                for fact in row(table.effects, index).first(
                    row(table.effects, index).size() * row(table.conditions, effect).empty()
                ):
                    own[space.variable_of[fact]] = 1
                space.work += row(table.pre, index).size() + 4
    neighbours = Rows()
    for one in range(space.variables):
        for other in range(space.variables):
            if one != other and (linked[one][other] or linked[other][one]):
                neighbours.items.push_back(other)
        end_row(neighbours)
    return neighbours


@cython.cfunc
@cython.exceptval(check=False)
def _pull(neighbours: Rows, place: cython.p_int, variable: i32) -> i64:
    total: i64 = 0
    for other in row(neighbours, variable):
        total += (place[other] - place[variable]) * (place[other] - place[variable])
    return total


@cython.cfunc
@cython.exceptval(check=False)
def _spread(neighbours: Rows, place: cython.p_int) -> i64:
    total: i64 = 0
    for variable in range(count(neighbours)):
        total += _pull(neighbours, place, variable)
    return total
