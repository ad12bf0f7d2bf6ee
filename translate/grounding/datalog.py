"""The least model of a Datalog program, by semi-naive evaluation over hash indexes.

An atom is a row of integers: its relation, then its objects. In a pattern, `~i` stands for
variable `i`. Each new atom triggers the clauses that it matches. A join looks at all remaining
patterns after every binding and continues with the one that has the fewest candidates, so it
needs no plan and gives up as soon as any pattern has none. Each instance is found exactly once.
"""

from collections.abc import Iterator

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.translate.grounding.datalog import substitute
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Rows,
    Span,
    count,
    fill,
    i32,
    row,
    u64,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

from translate.support.checkpoint import checkpoint

# What is known of a pattern, other than the bucket that holds its candidates.
FAILED = cython.declare(i32, -1)
HOLDS = cython.declare(i32, -2)
UNDECIDED = cython.declare(i32, -3)
UNBOUND = cython.declare(i32, -1)
MASK_BITS = cython.declare(i32, 64)
TURNS = cython.declare(i32, 20_000)  # between pauses


@cython.cclass
class Clause:
    """`heads` follow from `body` where no atom of the static patterns `absent` exists."""

    def __init__(
        self,
        types: list[int],
        body: list[list[int]],
        absent: list[list[int]],
        heads: list[list[int]],
        recorded: bool,
    ) -> None:
        self.types = Ints()
        for kind in types:
            self.types.push_back(kind)
        self.width = len(types)
        self.body = Rows(body + absent)
        self.positives = len(body)
        self.heads = Rows(heads)
        self.recorded = recorded
        self.bindings = Ints()
        self.instances = 0

    def distinct(self, variables: list[int]) -> int:
        """The number of recorded instances that differ in these variables."""
        chosen: Ints = variables
        seen, key = TupleTable(), Ints(chosen.size(), 0)
        instance: cython.longlong
        for instance in range(self.instances):
            for i in range(chosen.size()):
                key[i] = self.bindings.at(instance * self.width + chosen[i])
            seen.intern(view(key))
        return count(seen.rows)


@cython.cclass
class Datalog:
    def __init__(
        self, relations: i32, objects: i32, types: list[list[int]], clauses: list[Clause]
    ) -> None:
        self.atoms, self.keys, self.trigger_keys = TupleTable(), TupleTable(), TupleTable()
        self.clauses = clauses
        self.types = vector[Flags](len(types))
        for kind, members in enumerate(types):
            self.types[kind].resize(objects, 0)
            for member in members:
                self.types[kind][member] = 1
        self.members = vector[Ints](relations)
        self.masks = vector[vector[u64]](relations)
        self.trigger_masks = vector[vector[u64]](relations)
        clause: Clause
        for number, clause in enumerate(clauses):
            for position in range(clause.positives):
                self.watch(number, position, row(clause.body, position))

    def add(self, atom: list[int]) -> None:
        self.key = atom
        self.atoms.intern(view(self.key))

    def saturate(self) -> Iterator[tuple[int, int]]:
        """At each pause: the turns of the joins and the instances recorded since the last one."""
        atom: i32
        clause: Clause
        for atom in range(count(self.atoms.rows)):
            self.index(atom)
        self.newest, self.trigger = count(self.atoms.rows) - 1, -1
        for clause in self.clauses:
            self.begin(clause)
            while self.join(clause):
                yield self.pause()
        while self.newest + 1 < count(self.atoms.rows):
            self.newest += 1
            self.index(self.newest)
            self.fire(self.newest)
            i: cython.size_t
            for i in range(self.due.size() // 2):
                clause, self.trigger = self.clauses[self.due[2 * i]], self.due[2 * i + 1]
                self.begin(clause)
                while self.join(clause):
                    yield self.pause()
        yield self.pause()
        self.keys = self.trigger_keys = None
        self.buckets.clear()

    def pause(self) -> tuple[int, int]:
        checkpoint()
        done = self.turns, self.recorded
        self.turns = self.recorded = 0
        return done

    def atoms_of(self, relation: i32) -> list[int]:
        return self.members.at(relation)

    @cython.cfunc
    def index(self, atom: i32) -> cython.void:
        relation = row(self.atoms.rows, atom)[0]
        self.members[relation].push_back(atom)
        for slot in range(self.masks[relation].size()):
            self.file(atom, slot)

    @cython.cfunc
    def file(self, atom: i32, slot: i32) -> cython.void:
        items = row(self.atoms.rows, atom)
        self.project(items, self.masks[items[0]][slot], slot)
        bucket = self.keys.intern(view(self.key))
        if bucket == self.buckets.size():
            self.buckets.resize(bucket + 1)
        self.buckets[bucket].push_back(atom)

    @cython.cfunc
    def project(self, atom: Span, mask: u64, slot: i32) -> cython.void:
        """Set `key` to the atom's objects at the positions in `mask`."""
        self.key.clear()
        self.key.push_back(slot)
        for i in range(min(atom.size(), MASK_BITS)):
            if mask >> i & 1:
                self.key.push_back(atom[i])

    @cython.cfunc
    def watch(self, number: i32, position: i32, pattern: Span) -> cython.void:
        # Keyed by constants: a domain written out ground has thousands of patterns per relation.
        mask = _known(pattern)
        self.project(pattern, mask, _slot(cython.address(self.trigger_masks[pattern[0]]), mask))
        key = self.trigger_keys.intern(view(self.key))
        self.triggers.resize(count(self.trigger_keys.rows))
        self.triggers[key].push_back(number)
        self.triggers[key].push_back(position)

    @cython.cfunc
    def fire(self, atom: i32) -> cython.void:
        """List in `due` the clauses and positions that the atom may match, in turn."""
        self.due.clear()
        relation = row(self.atoms.rows, atom)[0]
        for slot in range(self.trigger_masks[relation].size()):
            self.project(row(self.atoms.rows, atom), self.trigger_masks[relation][slot], slot)
            key = self.trigger_keys.find(view(self.key))
            if key >= 0:
                for number in self.triggers[key]:
                    self.due.push_back(number)

    @cython.cfunc
    def begin(self, clause: Clause) -> cython.void:
        """For the instances that match the newest atom at position `trigger`, or all if none."""
        patterns: cython.longlong = count(clause.body)
        fill(self.values, clause.width, UNBOUND)
        fill(self.bound_at, clause.width, UNBOUND)
        self.chosen.resize(clause.width + 1)
        self.cursor.resize(clause.width + 1)
        self.frontier.resize(max(self.frontier.size(), (clause.width + 1) * patterns))
        self.depth = -1
        self.matched = self.trigger < 0 or self.bind(
            clause, row(clause.body, self.trigger), self.newest, 0
        )

    @cython.cfunc
    def join(self, clause: Clause) -> cython.bint:
        """Emit them. Returns whether it has paused."""
        patterns: cython.longlong = count(clause.body)
        depth, matched = self.depth, self.matched
        while True:
            self.turns += 1
            if self.turns > TURNS:
                self.depth, self.matched = depth, matched
                return True
            if matched:
                position = self.narrow(clause, depth + 1)
                if position == HOLDS:
                    self.emit(clause)
                elif position != FAILED:
                    depth += 1
                    self.chosen[depth], self.cursor[depth] = position, 0
            if depth < 0:
                return False
            self.unbind(clause, depth + 1)
            position = self.chosen[depth]
            bucket = self.frontier[depth * patterns + position]
            matched = False
            if self.cursor[depth] == self.buckets[bucket].size():
                depth -= 1
                continue
            atom = self.buckets[bucket][self.cursor[depth]]
            self.cursor[depth] += 1
            if atom != self.newest or position > self.trigger:
                matched = self.bind(clause, row(clause.body, position), atom, depth + 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def bind(self, clause: Clause, pattern: Span, atom: i32, depth: i32) -> cython.bint:
        items = row(self.atoms.rows, atom)
        for i in range(1, pattern.size()):
            variable, value = ~pattern[i], items[i]
            if variable < 0:
                if pattern[i] != value:
                    return False
            elif self.values[variable] == UNBOUND:
                if not self.types[clause.types[variable]][value]:
                    return False
                self.values[variable], self.bound_at[variable] = value, depth
            elif self.values[variable] != value:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def unbind(self, clause: Clause, depth: i32) -> cython.void:
        for variable in range(clause.width):
            if self.bound_at[variable] >= depth:
                self.values[variable] = self.bound_at[variable] = UNBOUND

    @cython.cfunc
    def narrow(self, clause: Clause, depth: i32) -> i32:
        """The pattern with the fewest candidates, or HOLDS, or FAILED."""
        patterns: cython.longlong = count(clause.body)
        matched = self.chosen[depth - 1] if depth else self.trigger
        best: i32 = HOLDS
        fewest: cython.size_t = 0
        for position in range(patterns):
            status = self.frontier[(depth - 1) * patterns + position] if depth else UNDECIDED
            if position == matched:
                status = HOLDS
            elif status != HOLDS:
                stale = depth == 0
                for term in row(clause.body, position):
                    stale = stale or (term < 0 and self.bound_at[~term] == depth)
                if stale:
                    status = self.candidates(clause, position)
            if status == FAILED:
                return FAILED
            self.frontier[depth * patterns + position] = status
            if status >= 0 and (best == HOLDS or self.buckets[status].size() < fewest):
                best, fewest = position, self.buckets[status].size()
        return best

    @cython.cfunc
    def candidates(self, clause: Clause, position: i32) -> i32:
        substitute(self.partial, row(clause.body, position), self.values.data())
        complete = True
        for item in self.partial:
            complete = complete and item != UNBOUND
        if position >= clause.positives:
            if not complete:
                return UNDECIDED
            return HOLDS if self.atoms.find(view(self.partial)) < 0 else FAILED
        if complete:
            atom = self.atoms.find(view(self.partial))
            return HOLDS if 0 <= atom <= self.newest - (position < self.trigger) else FAILED
        relation, mask = self.partial[0], _known(view(self.partial))
        indexes = self.masks[relation].size()
        slot = _slot(cython.address(self.masks[relation]), mask)
        if slot == indexes:
            for atom in self.members[relation]:
                self.file(atom, slot)
        self.project(view(self.partial), mask, slot)
        return self.keys.find(view(self.key))

    @cython.cfunc
    def emit(self, clause: Clause) -> cython.void:
        for head in range(count(clause.heads)):
            substitute(self.key, row(clause.heads, head), self.values.data())
            self.atoms.intern(view(self.key))
        if clause.recorded:
            clause.instances += 1
            self.recorded += 1
            for value in self.values:
                clause.bindings.push_back(value)


@cython.cfunc
@cython.exceptval(check=False)
def _known(pattern: Span) -> u64:
    """The positions that hold a relation or an object."""
    mask: u64 = 0
    for i in range(min(pattern.size(), MASK_BITS)):
        mask |= cython.cast(u64, pattern[i] >= 0) << i
    return mask


@cython.cfunc
def _slot(masks: cython.pointer[vector[u64]], mask: u64) -> i32:
    for slot in range(masks.size()):
        if masks[0][slot] == mask:
            return slot
    masks.push_back(mask)
    return masks.size() - 1
