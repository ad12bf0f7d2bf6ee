"""Answers a conjunctive query, one binding at a time (Corrêa et al., ICAPS 2020).

After each binding it goes on with the pattern, or the variable's type, that has the fewest
candidates. So it needs no join order, and a negation or inequality prunes as soon as it is bound.

Layout: in a pattern, `~i` stands for variable `i`. Relations below `boundary` are static, and
relation 0 is equality. `bound_at` and `settled_at` have the depth at which a variable got its value
and a pattern was seen to hold; depth 0 is what the caller gave. At each depth, `chosen` is a
pattern, or the number of patterns plus a variable.

Invariant: the relations do not change between `start` and the last `next`.
"""

from collections.abc import Iterable, Sequence

import cython
from cython.cimports.planner.engines.lifted.focus import Focus
from cython.cimports.planner.engines.lifted.join import EXHAUSTED, FOUND, PAUSED, Candidates
from cython.cimports.planner.engines.lifted.relations import Relations, having, is_true
from cython.cimports.translate.tables.rows import Rows, Span, count, fill, i32, i64, row, view

OPEN = cython.declare(i32, 0x7FFFFFFF)
FAILED = cython.declare(i32, -2)
COMPLETE = cython.declare(i32, -3)
Patterns = Sequence[Sequence[int]]


@cython.final
@cython.cclass
class Query:
    """Asks for the bindings under which all of `present` hold and none of `absent`.

    `types` has an entry for each variable, -1 for those that take no part. Of bindings that agree
    on the `needed` variables, one is enough.
    """

    def __init__(
        self,
        types: list[int],
        present: Patterns,
        absent: Patterns,
        needed: Iterable[int],
        add: Patterns = (),
        delete: Patterns = (),
    ) -> None:
        self.types, self.needed = types, sorted(needed)
        self.variables = [variable for variable, kind in enumerate(types) if kind >= 0]
        self.body, self.positives = Rows([*present, *absent]), len(present)
        self.heads, self.adds = Rows([*add, *delete]), len(add)


@cython.final
@cython.cclass
class Join:
    def __init__(
        self, static: Relations, dynamic: Relations, boundary: i32, types: list[list[int]]
    ) -> None:
        self.static, self.dynamic, self.boundary = static, dynamic, boundary
        self.members = types
        self.belongs.resize(len(types))
        for kind in range(self.members.size()):
            self.belongs[kind].resize(static.objects, 0)
            for item in self.members[kind]:
                self.belongs[kind][item] = 1

    @cython.cfunc
    def start(self, query: Query) -> cython.void:
        width, patterns = query.types.size(), count(query.body)
        self.query, self.depth, self.descend, self.is_focused = query, 0, True, False
        fill(self.values, width, -1)
        fill(self.bound_at, width, 0)
        fill(self.settled_at, patterns, OPEN)
        if self.matched.size() < patterns:
            self.matched.resize(patterns)
        if self.chosen.size() < width + 2:
            self.chosen.resize(width + 2)
            self.cursor.resize(width + 2)
            self.candidates.resize(width + 2)
        self.work += 8

    @cython.cfunc
    def start_within(self, query: Query, focus: Focus) -> cython.void:
        """For the bindings that have no other objects."""
        self.start(query)
        if not focus.is_whole:
            self.focus, self.is_focused = focus, True

    @cython.cfunc
    @cython.exceptval(check=False)
    def bind(self, pattern: Span, atom: Span) -> cython.bint:
        if pattern[0] != atom[0]:
            return False
        for position in range(1, pattern.size()):
            variable, item = ~pattern[position], atom[position]
            if variable < 0:
                if pattern[position] != item:
                    return False
            elif self.values[variable] < 0:
                if not self.belongs[self.query.types[variable]][item]:
                    return False
                if self.is_focused and not self.focus.has[item]:
                    return False
                self.values[variable], self.bound_at[variable] = item, self.depth
            elif self.values[variable] != item:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def assume(self, position: i32, atom: i32) -> cython.bint:
        """Match a pattern of the body with a true atom."""
        pattern = row(self.query.body, position)
        self.settled_at[position], self.matched[position] = self.depth, atom
        if pattern[0] < self.boundary:
            return self.bind(pattern, row(self.static.atoms.rows, atom))
        return self.bind(pattern, row(self.dynamic.atoms.rows, atom))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def next(self, limit: i64) -> i32:
        """FOUND with `values` and `matched` set, EXHAUSTED, or PAUSED once `work` is at `limit`."""
        patterns = count(self.query.body)
        while True:
            if self.descend:
                self.descend = False
                choice = self.narrow()
                if choice == COMPLETE:
                    # Other values at the depths below would only be further witnesses.
                    self.depth = 0
                    for variable in self.query.needed:
                        if self.bound_at[variable] > self.depth:
                            self.depth = self.bound_at[variable]
                    return FOUND
                if choice != FAILED:
                    self.depth += 1
                    self.chosen[self.depth], self.cursor[self.depth] = choice, 0
            depth = self.depth
            if not depth:
                return EXHAUSTED
            if self.work >= limit:
                return PAUSED
            self.work += 3 + patterns // 2
            for variable in self.query.variables:
                if self.bound_at[variable] >= depth:
                    self.values[variable], self.bound_at[variable] = -1, 0
            for position in range(patterns):
                if self.settled_at[position] >= depth:
                    self.settled_at[position] = OPEN
            if self.cursor[depth] == self.candidates[depth].size():
                self.depth -= 1
                continue
            item: i32 = self.candidates[depth][0][self.cursor[depth]]
            self.cursor[depth] += 1
            if self.chosen[depth] < patterns:
                self.descend = self.assume(self.chosen[depth], item)
            else:
                variable = self.chosen[depth] - patterns
                self.values[variable], self.bound_at[variable] = item, depth
                self.descend = True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def narrow(self) -> i32:
        """Settle what is bound. Returns what to go on with, or COMPLETE, or FAILED."""
        choice: i32 = COMPLETE
        fewest: Candidates = cython.NULL
        some: Candidates
        patterns = count(self.query.body)
        for position in range(patterns):
            if self.settled_at[position] != OPEN:
                continue
            self.work += 3
            if not self.fill_key(row(self.query.body, position), self.values.data()):
                atom = self.look_up()
                if (atom >= 0) != (position < self.query.positives):
                    return FAILED
                self.settled_at[position], self.matched[position] = self.depth, atom
            elif position < self.query.positives:
                relation: i32 = self.key[0]
                relations: Relations = self.static if relation < self.boundary else self.dynamic
                best: Candidates = cython.address(relations.members[relation])
                for at in range(1, self.key.size()):
                    if self.key[at] >= 0:
                        some = having(relations, relation, at, self.key[at])
                        if some.size() < best.size():
                            best = some
                if best.empty():
                    return FAILED
                if fewest == cython.NULL or best.size() < fewest.size():
                    choice, fewest = position, best
        for variable in self.query.variables:
            if self.values[variable] < 0:
                some = cython.address(self.members[self.query.types[variable]])
                if self.is_focused:
                    some = cython.address(self.focus.members[self.query.types[variable]])
                if fewest == cython.NULL or some.size() < fewest.size():
                    choice, fewest = patterns + variable, some
        self.candidates[self.depth + 1] = fewest
        return choice

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def fill_key(self, pattern: Span, values: cython.p_int) -> i32:
        """Set `key` to the pattern with the values put in. Returns how many are unbound."""
        unbound: i32 = 0
        self.key.resize(pattern.size())
        for position in range(pattern.size()):
            item: i32 = pattern[position]
            if item < 0:
                item = values[~item]
                unbound += item < 0
            self.key[position] = item
        return unbound

    @cython.cfunc
    @cython.exceptval(check=False)
    def look_up(self) -> i32:
        """The number of the atom in `key` if it is true, and else -1."""
        if not self.key[0] and self.key[1] != self.key[2]:
            return -1
        self.work += 5
        if self.key[0] < self.boundary:
            return self.static.atoms.find(view(self.key))
        atom = self.dynamic.atoms.find(view(self.key))
        return atom if is_true(self.dynamic, atom) else -1
