"""The additive heuristic without grounding: the Datalog program of `rules`, evaluated by rising
cost, and only as far as the target needs (Corrêa et al., AAAI 2022). It can pause anywhere.

Layout: `reached` has the atoms whose cost is final, numbered as in the state. An atom's `support`
is the place in `pool` of its best rule and binding, or -1. `queue` is a heap of atoms by their
cost. `triggers` has, for each relation, the rules and positions that it matches. For each rule,
`tests` has those of resources, and `used_up` the positions that its action deletes.
A rule may have a table of its heads, of size `cells`, by their objects' `ranks` in their types.

Invariants: the first `permanent` of the `unprompted` rules give the same atoms in every state. They
run once, and their atoms stay; the others run at each start.
Costs stop at CEILING, so that no sum reads as out of reach.
"""

from math import prod

import cython
from cython.cimports.planner.engines.lifted.exploration import (
    CEILING,
    KEPT,
    NEEDED,
    UNREACHED,
    WELCOME,
)
from cython.cimports.planner.engines.lifted.join import FOUND, PAUSED, Join, Query
from cython.cimports.planner.engines.lifted.relations import Relations, is_true
from cython.cimports.planner.engines.lifted.space import Space, holds
from cython.cimports.planner.kernels.queues import first_key, pop, push
from cython.cimports.translate.tables.rows import Rows, Span, count, i32, i64, row, view

from planner.engines.lifted.rules import Program
from planner.engines.lifted.task import NumberedTask, variables_in

NEVER = cython.declare(i64, 1 << 62)
MAX_CELLS = 4_000_000
MAX_ATOMS = cython.declare(i32, 30_000_000)  # about 2 GB
# Where negations matter, it goes on for so many ticks, and as long again, to see what undoes them.
LINGER = cython.declare(i64, 1_000_000)
# What a step costs more if it undoes a goal that is to be kept while another is won.
SACRIFICE = cython.declare(i64, 1 << 22)


@cython.cclass
class Exploration:
    def __init__(self, space: Space, task: NumberedTask, program: Program) -> None:
        self.space, self.auxiliary = space, program.auxiliary
        self.priced, self.lingers = program.has_prices(), bool(program.gone)
        self.weights.resize(len(task.static.atoms.rows) * self.priced, 0)
        for key, weight in program.weights.items():
            self.weights[task.static.atoms.number(list(key))] = weight
        self.reached = Relations(program.arities, len(task.objects), space.atoms)
        self.join = Join(task.static, self.reached, task.boundary, task.types)
        self.triggers.resize(len(program.arities))
        self.tables.resize(len(program.rules))
        self.ranks.resize(len(task.types))
        for kind, members in enumerate(task.types):
            self.ranks[kind].resize(len(task.objects))
            for rank, item in enumerate(members):
                self.ranks[kind][item] = rank
        self.queries, self.rule = [], -1
        fixed: list[int] = []
        free: list[int] = []
        self.tests = Rows()
        self.used_up = Rows([program.used_up(rule) for rule in program.rules])
        for number, (source, types, body, absent, head, tests) in enumerate(program.rules):
            changing = [x for x in body if x[0] not in program.fixed]
            weighty = [x for x in body if x[0] >= self.auxiliary or x[0] in task.priced.values()]
            tested = [term for test in tests for term in test.terms()]
            needed = variables_in([head, *changing, *tested, *weighty * self.priced])
            self.queries.append(Query(types, body, absent, needed, [head]))
            self.tests.append([space.numbers.add_test(test) for test in tests])
            self.sources.push_back(source)
            self.prices.push_back(program.sources[source].price if head[0] < self.auxiliary else 0)
            cells = prod([len(task.types[types[~term]]) for term in head if term < 0])
            self.cells.push_back(cells if cells <= MAX_CELLS else 0)
            self.due.push_back(min(cells, MAX_CELLS) // 16)
            for pattern in changing:
                self.triggers[pattern[0]].push_back(number)
                self.triggers[pattern[0]].push_back(body.index(pattern))
            if all(pattern[0] < self.auxiliary for pattern in changing):
                (fixed if head[0] in program.fixed else free).append(number)
        self.unprompted, self.permanent = fixed + free, len(fixed)
        space.join.work += 30_000 * len(program.rules)

    @cython.final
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
        if self.rule >= 0 and 0 < self.started <= self.permanent and self.atom < 0:
            self.started -= 1  # It was left in the middle of a rule that runs only once.
        self.started = min(self.started, self.permanent)
        self.rule = self.atom = self.nearest = -1
        self.missing = 0
        self.unwanted.clear()
        self.last_call = NEVER if self.lingers else 0
        self.begun, self.enough = self.join.work, NEVER
        for literal in all_of:
            if literal & 1:
                if not holds(space, literal):
                    self.unwanted.push_back(literal >> 1)
            elif not self.marks[literal >> 1] and not holds(space, literal):
                self.marks[literal >> 1] = NEEDED
                self.touched.push_back(literal >> 1)
                self.goals.push_back(literal >> 1)
                self.missing += 1
            elif not any_of.empty():
                self.marks[literal >> 1] |= KEPT
                self.touched.push_back(literal >> 1)
        self.wants_any = not any_of.empty()
        negated: i32 = -1
        for literal in any_of:
            self.wants_any = self.wants_any and not holds(space, literal)
            if negated < 0 and literal & 1:
                negated = literal >> 1
        if self.wants_any and negated >= 0:
            self.wants_any = False
            self.unwanted.push_back(negated)
        for literal in any_of.first(any_of.size() * self.wants_any):
            self.marks[literal >> 1] |= WELCOME
            self.touched.push_back(literal >> 1)
        # One join for each rule over the whole state is far less work than one for each atom.
        space.focus.list_atoms()
        for atom in space.focus.atoms:
            self.cost[atom] = 0
            self.reached.insert(atom)
            self.settled.push_back(atom)
            self.touched.push_back(atom)
        space.join.work += 6 * self.settled.size()

    @cython.final
    @cython.cfunc
    def proceed(self, limit: i64) -> cython.bint:
        """Returns whether it has paused, as the space's work is at `limit`."""
        before = self.join.work
        paused = self.explore(before + limit - self.space.join.work)
        self.space.join.work += self.join.work - before
        return paused

    @cython.final
    @cython.cfunc
    def explore(self, limit: i64) -> cython.bint:
        """Derives atoms until the targets are reached. Returns whether `limit` has paused it."""
        join = self.join
        while True:
            if not self.missing and not (self.wants_any and join.work < self.enough):
                if self.last_call == NEVER:
                    self.last_call = 2 * join.work - self.begun + LINGER
                if join.work >= self.last_call:
                    break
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
                if self.started <= self.permanent:
                    join.start(self.queries[self.rule])
                else:
                    join.start_within(self.queries[self.rule], self.space.focus)
            elif self.atom >= 0:
                triggers = view(self.triggers[row(self.reached.atoms.rows, self.atom)[0]])
                if self.cursor == triggers.size():
                    self.atom = -1
                    continue
                join.start_within(self.queries[triggers[self.cursor]], self.space.focus)
                if join.assume(triggers[self.cursor + 1], self.atom):
                    self.rule = triggers[self.cursor]
                self.cursor += 2
            elif not self.pop():
                break
        return False

    @cython.final
    @cython.cfunc
    def pop(self) -> cython.bint:
        """Make the cheapest atom final. Returns whether it is worth going on."""
        if self.queue.empty():
            return False
        least: i32 = first_key(self.queue)
        if not self.missing and self.nearest >= 0 and least >= self.cost[self.nearest] - 1:
            self.enough = 0
            if not self.lingers:
                return False
        atom: i32 = pop(self.queue)
        self.join.work += 25 + min(self.cost.size() >> 12, 200)  # Large tables miss the cache.
        if not is_true(self.reached, atom):
            self.atom, self.cursor = atom, 0
            if self.priced:
                self.missing -= self.marks[self.atom] & NEEDED
            self.reached.insert(self.atom)
            self.settled.push_back(self.atom)
        return True

    @cython.final
    @cython.cfunc
    def derive(self) -> cython.void:
        join = self.join
        atom = self.head()
        cost: i64 = self.prices[self.rule]
        for position in range(join.query.positives):
            if row(join.query.body, position)[0] >= join.boundary:
                cost += self.cost[join.matched[position]]
            elif self.priced:
                cost += self.weights[join.matched[position]]
        for position in row(self.used_up, self.rule):
            if self.marks[join.matched[position]] & KEPT:
                cost += SACRIFICE
        if cost >= self.cost[atom]:
            return
        for test in row(self.tests, self.rule):
            join.work += 20
            if not self.space.numbers.passes(test, join.values.data()):
                return
        lasting = self.started <= self.permanent and self.atom < 0
        if lasting:
            if self.cost[atom] == UNREACHED:
                self.reached.insert(atom)
            self.cost[atom] = min(cost, CEILING)
        elif not self.offer(atom, min(cost, CEILING)):
            return
        if self.pool.size() > CEILING:
            raise MemoryError
        self.support[atom] = self.pool.size()
        self.pool.push_back(self.rule)
        for item in join.values:
            self.pool.push_back(item)
        if lasting:
            self.pool_base = self.pool.size()

    @cython.final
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

    @cython.final
    @cython.cfunc
    def offer(self, atom: i32, cost: i64) -> cython.bint:
        """Returns whether that is the lowest cost so far."""
        if cost >= self.cost[atom]:
            return False
        if self.cost[atom] == UNREACHED:
            self.touched.push_back(atom)
            # Where steps cost the same, the first way to a goal is seldom much worse than the best.
            if not self.priced:
                self.missing -= self.marks[atom] & NEEDED
        self.cost[atom] = cost
        push(self.queue, cost, atom)
        self.join.work += 12
        if self.marks[atom] & WELCOME and (self.nearest < 0 or cost < self.cost[self.nearest]):
            # A nearer one is worth half as much work again.
            if self.enough == NEVER and not self.priced and cost < SACRIFICE:
                self.enough = self.join.work + (self.join.work - self.begun) // 2
            self.nearest = atom
        return True

    @cython.final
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
