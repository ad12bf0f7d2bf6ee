"""The order in which to win the positions: each time, the one that rules out fewest short words."""

from random import Random

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.tables.groups.ball import Ball
from cython.cimports.planner.engines.tables.groups.focused import FocusedMacros
from cython.cimports.translate.tables.rows import (
    Flags,
    Rows,
    count,
    end_row,
    i32,
    i64,
    mix,
    row,
    u64,
)


def base_order(ball: Ball, macros: FocusedMacros, late: list[bool], seed: int) -> list[int]:
    """Those that are `late` come last. Positions that always move together follow each other.
    A `seed` other than 0 blurs the choice."""
    alphabet, n, supports = ball.alphabet, ball.alphabet.degree, Rows()
    weights, loads, codes = vector[i64](), vector[i64](n, 0), vector[u64](n, 0)
    for element in range(count(ball.words)):
        for x in range(n):
            if row(ball.perms, element)[x] != x:
                supports.items.push_back(x)
        end_row(supports)
        weights.push_back(_weight(row(ball.words, element).size()))
    for macro in range(macros.costs.size()):
        change = row(macros.changes.rows, macro)
        for at in range(0, change.size(), 2):
            supports.items.push_back(change[at])
        end_row(supports)
        weights.push_back(_weight(row(macros.words, macros.word_of[macro]).size()))
    for element in range(count(supports)):
        for position in row(supports, element):
            loads[position] += weights[element]
            codes[position] = mix(codes[position], element)
    movers: Rows = supports.transposed(n)
    alphabet.work += 8 * supports.items.size() + 30 * n * n
    gone, order, left = Flags(count(supports), 0), [], list(range(n))
    random = Random(seed)
    while left:
        blur = [random.uniform(1, 2) if seed else 1 for _ in range(n)]
        chosen: i32 = min([(late[y], loads[y] * blur[y], y) for y in left])[2]
        order += [y for y in left if codes[y] == codes[chosen]]
        left = [y for y in left if codes[y] != codes[chosen]]
        for mover in row(movers, chosen):
            if not gone[mover]:
                gone[mover] = 1
                for position in row(supports, mover):
                    loads[position] -= weights[mover]
    return order


@cython.cfunc
def _weight(length: i32) -> i64:
    """A generator outweighs all words of two letters, and so on while there are bits."""
    return cython.cast(i64, 1) << max(42 - 7 * length, 6 - length // 3, 0)
