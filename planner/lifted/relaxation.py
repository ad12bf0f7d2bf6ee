"""The FF heuristic without grounding: the Datalog program of `rules`, evaluated by rising additive
cost, and only as far as the target needs (Corrêa et al., AAAI 2022). It can pause anywhere.

Layout: `reached` has the atoms whose cost is final, numbered as in the state. An atom's `support`
is the place in `pool` of its best rule and binding, or -1. `queue` is a heap of
-(cost << 32 | atom). `triggers` has, for each relation, the rules and positions that it matches.
A rule may have a table of its heads, of size `cells`, by their objects' `ranks` in their types.

Invariants: the first `permanent` of the `unprompted` rules give the same atoms in every state. They
run once, and their atoms stay; the others run at each start.
Costs stop at CEILING, so that no sum reads as out of reach.
"""

from math import prod

import cython
from cython.cimports.libcpp.algorithm import pop_heap, push_heap, sort
from cython.cimports.planner.lifted.join import FOUND, PAUSED, Join, Query
from cython.cimports.planner.lifted.relations import Relations, is_true
from cython.cimports.planner.lifted.space import Space, holds
from cython.cimports.translate.tables.rows import Ints, Span, count, fill, i32, i64, row, view

from planner.lifted.rules import Program
from planner.lifted.task import StripsTask, variables_in
from translate.support.checkpoint import checkpoint

UNREACHED = cython.declare(i32, 0x7FFFFFFF)
CEILING = cython.declare(i64, 1 << 30)
NEVER = cython.declare(i64, 1 << 62)
MAX_CELLS = 4_000_000
MAX_ATOMS = cython.declare(i32, 30_000_000)  # about 2 GB
# Marks of an atom.
NEEDED = cython.declare(i32, 1)
WELCOME = cython.declare(i32, 2)
PLANNED = cython.declare(i32, 4)


@cython.final
@cython.cclass
class Relaxation:
    def __init__(self, space: Space, task: StripsTask, program: Program) -> None:
        self.space, self.auxiliary = space, len(task.arities)
        self.reached = Relations(program.arities, len(task.objects), space.atoms)
        self.join = Join(task.static, self.reached, task.boundary, task.types)
        self.triggers.resize(len(program.arities))
        self.tables.resize(len(program.rules))
        self.ranks.resize(len(task.types))
        for kind, members in enumerate(task.types):
            self.ranks[kind].resize(len(task.objects))
            for rank, item in enumerate(members):
                self.ranks[kind][item] = rank
        self.queries = []
        fixed: list[int] = []
        free: list[int] = []
        for number, (schema, types, body, absent, head) in enumerate(program.rules):
            changing = [x for x in body if x[0] not in program.fixed]
            needed = variables_in([head, *changing])
            self.queries.append(Query(types, body, absent, needed, [head]))
            self.schemas.push_back(schema)
            cells = prod([len(task.types[types[~term]]) for term in head if term < 0])
            self.cells.push_back(cells * (cells <= MAX_CELLS))
            self.due.push_back(min(cells, MAX_CELLS) // 16)
            for pattern in changing:
                self.triggers[pattern[0]].push_back(number)
                self.triggers[pattern[0]].push_back(body.index(pattern))
            if all(pattern[0] < self.auxiliary for pattern in changing):
                (fixed if head[0] in program.fixed else free).append(number)
        self.unprompted, self.permanent = fixed + free, len(fixed)
        space.join.work += 30_000 * len(program.rules)

    def steps_to(self, literals: list[int]) -> int:
        """The estimate for the space's state, without a pause; -1 if they are out of reach."""
        target: Ints = literals
        self.space.check_literals(view(target))
        self.start(view(target), view(target).first(0))
        while self.proceed(self.space.join.work + 1_000_000):
            checkpoint()
        return self.estimate()

    @cython.cfunc
    def start(self, all_of: Span, any_of: Span) -> cython.void:
        """For the space's state; and for all of some literals, and the nearest of some others."""
        space = self.space
        while not self.settled.empty():
            self.reached.remove(self.settled.back())
            self.settled.pop_back()
        for atom in self.touched:
            self.cost[atom], self.support[atom], self.marks[atom] = UNREACHED, -1, 0
        space.join.work += 6 * self.touched.size() + 2 * (all_of.size() + any_of.size())
        self.touched.clear()
        self.queue.clear()
        self.goals.clear()
        self.pool.resize(self.pool_base)
        self.grow()
        self.started = min(self.started, self.permanent)
        self.rule = self.atom = self.nearest = -1
        self.missing = self.extra = 0
        self.begun, self.enough = self.join.work, NEVER
        # A negated goal is beyond the relaxation. It counts as one step.
        for literal in all_of:
            if literal & 1:
                self.extra += not holds(space, literal)
            elif not self.marks[literal >> 1] and not holds(space, literal):
                self.marks[literal >> 1] = NEEDED
                self.touched.push_back(literal >> 1)
                self.goals.push_back(literal >> 1)
                self.missing += 1
        self.wants_any = not any_of.empty()
        negated = False
        for literal in any_of:
            self.wants_any = self.wants_any and not holds(space, literal)
            negated = negated or literal & 1
        if self.wants_any and negated:
            self.wants_any, self.extra = False, self.extra + 1
        for literal in any_of.first(any_of.size() * self.wants_any):
            self.marks[literal >> 1] |= WELCOME
            self.touched.push_back(literal >> 1)
        # One join for each rule over the whole state is far less work than one for each atom.
        for relation in range(self.auxiliary):
            for atom in space.state.members[relation]:
                self.cost[atom] = 0
                self.reached.insert(atom)
                self.settled.push_back(atom)
                self.touched.push_back(atom)
        space.join.work += 6 * self.settled.size()

    @cython.cfunc
    def proceed(self, limit: i64) -> cython.bint:
        """Returns whether it has paused, as the space's work is at `limit`."""
        before = self.join.work
        paused = self.explore(before + limit - self.space.join.work)
        self.space.join.work += self.join.work - before
        return paused

    @cython.cfunc
    def explore(self, limit: i64) -> cython.bint:
        join = self.join
        while self.missing or (self.wants_any and join.work < self.enough):
            if join.work >= limit:
                return True
            if self.rule >= 0:
                status = join.next(limit)
                if status == FOUND:
                    self.derive()
                elif status != PAUSED:
                    self.rule = -1
            elif self.started < self.unprompted.size():
                self.rule = self.unprompted[self.started]
                self.started += 1
                join.start(self.queries[self.rule])
            elif self.atom >= 0:
                triggers = view(self.triggers[row(self.reached.atoms.rows, self.atom)[0]])
                if self.cursor == triggers.size():
                    self.atom = -1
                    continue
                join.start(self.queries[triggers[self.cursor]])
                if join.assume(triggers[self.cursor + 1], self.atom):
                    self.rule = triggers[self.cursor]
                self.cursor += 2
            elif not self.pop():
                break
        return False

    @cython.cfunc
    def pop(self) -> cython.bint:
        """Make the cheapest atom final. Returns whether it is worth going on."""
        if self.queue.empty():
            return False
        key: i64 = -self.queue.front()
        if not self.missing and self.nearest >= 0 and key >> 32 >= self.cost[self.nearest] - 1:
            return False
        pop_heap(self.queue.begin(), self.queue.end())
        self.queue.pop_back()
        self.join.work += 25 + min(self.cost.size() >> 12, 200)  # Large tables miss the cache.
        if not is_true(self.reached, cython.cast(i32, key)):
            self.atom, self.cursor = cython.cast(i32, key), 0
            self.reached.insert(self.atom)
            self.settled.push_back(self.atom)
        return True

    @cython.cfunc
    def derive(self) -> cython.void:
        join = self.join
        atom = self.head()
        cost: i64 = row(join.query.heads, 0)[0] < self.auxiliary
        for position in range(join.query.positives):
            if row(join.query.body, position)[0] >= join.boundary:
                cost += self.cost[join.matched[position]]
        lasting = self.started <= self.permanent and self.atom < 0
        if lasting and self.cost[atom]:
            self.cost[atom] = 0
            self.reached.insert(atom)
        elif lasting or not self.offer(atom, min(cost, CEILING)):
            return
        if self.pool.size() > CEILING:
            raise MemoryError
        self.support[atom] = self.pool.size()
        self.pool.push_back(self.rule)
        for item in join.values:
            self.pool.push_back(item)
        if lasting:
            self.pool_base = self.pool.size()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def head(self) -> i32:
        """Most heads have been derived before, and a table finds those far sooner than a hash."""
        join, table = self.join, cython.address(self.tables[self.rule])
        pattern = row(join.query.heads, 0)
        cell: i64 = 0
        if not table.empty():
            for term in pattern:
                if term < 0:
                    kind: i32 = join.query.types[~term]
                    cell = cell * join.members[kind].size() + self.ranks[kind][join.values[~term]]
            if table[0][cell] >= 0:
                join.work += 2
                return table[0][cell]
        join.fill_key(pattern, join.values.data())
        atom = self.reached.atoms.intern(view(join.key))
        join.work += 12
        if atom >= self.cost.size():
            self.grow()
        if not table.empty():
            table[0][cell] = atom
        elif self.cells[self.rule] > 0:
            # A table is made once the rule has fired often enough to pay for it.
            self.due[self.rule] -= 1
            if self.due[self.rule] < 0:
                table.resize(self.cells[self.rule], -1)
        return atom

    @cython.cfunc
    def offer(self, atom: i32, cost: i64) -> cython.bint:
        """Returns whether that is the lowest cost so far."""
        if cost >= self.cost[atom]:
            return False
        if self.cost[atom] == UNREACHED:
            self.touched.push_back(atom)
            self.missing -= self.marks[atom] & NEEDED
        self.cost[atom] = cost
        self.queue.push_back(-(cost << 32 | atom))
        push_heap(self.queue.begin(), self.queue.end())
        self.join.work += 12
        if self.marks[atom] & WELCOME and (self.nearest < 0 or cost < self.cost[self.nearest]):
            if self.nearest < 0:  # A nearer one is worth half as much work again.
                self.enough = self.join.work + (self.join.work - self.begun) // 2
            self.nearest = atom
        return True

    @cython.cfunc
    def grow(self) -> cython.void:
        size = count(self.reached.atoms.rows)
        if size > MAX_ATOMS:
            raise MemoryError
        if size > self.cost.size():
            size += size // 8
            self.support.resize(size, -1)
            self.marks.resize(size, 0)
            self.cost.resize(size, UNREACHED)

    @cython.cfunc
    def estimate(self) -> i32:
        """After `proceed`: the number of steps in `plan`, or -1 if the target is out of reach.

        A step comes after those that it needs, the hardest first, and with the atom in `purpose`.
        """
        self.plan.clear()
        self.purpose.clear()
        if self.missing or (self.wants_any and self.nearest < 0):
            return -1
        self.stack.clear()
        if self.wants_any:
            self.goals.push_back(self.nearest)
        for atom in self.goals:
            self.stack.push_back((CEILING - self.cost[atom]) << 32 | atom)
        sort(self.stack.begin(), self.stack.end())
        waiting = Ints()
        while not self.stack.empty():
            entry: i64 = self.stack.back()
            self.stack.pop_back()
            if entry < 0:
                self.plan.push_back(waiting.back())
                self.purpose.push_back(~entry)
                waiting.pop_back()
                continue
            atom = cython.cast(i32, entry)
            if self.support[atom] >= 0 and not self.marks[atom] & PLANNED:
                self.marks[atom] |= PLANNED
                self.stack.push_back(~atom)
                self.gather(atom)
                schema: i32 = self.schemas[self.pool[self.support[atom]]]
                waiting.push_back(self.space.step(schema, self.values.data()))
        waiting = self.plan
        sort(waiting.begin(), waiting.end())
        steps = self.extra
        for i in range(waiting.size()):
            steps += not i or waiting[i] != waiting[i - 1]
        return steps

    @cython.cfunc
    def gather(self, atom: i32) -> cython.void:
        """Put the supporter's binding together in `values`, and stack the atoms that it needs."""
        join, first = self.join, self.stack.size()
        query: Query = self.queries[self.pool[self.support[atom]]]
        fill(self.values, query.types.size(), -1)
        parts = Ints(1, atom)
        while not parts.empty():
            record = self.pool.data() + self.support[parts.back()]
            parts.pop_back()
            query = self.queries[record[0]]
            for variable in query.variables:
                self.values[variable] = record[variable + 1]
            for position in range(query.positives):
                join.fill_key(row(query.body, position), record + 1)
                if join.key[0] >= self.auxiliary:
                    parts.push_back(join.look_up())
                elif join.key[0] >= join.boundary:
                    needed = join.look_up()
                    self.stack.push_back(cython.cast(i64, self.cost[needed]) << 32 | needed)
            self.space.join.work += 40
        sort(self.stack.begin() + first, self.stack.end())
