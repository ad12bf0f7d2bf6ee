"""One state, changed in place, and the steps that have been met so far.

Layout: fluent atoms and steps are numbered when they are first met. A literal is 2 * atom, or
2 * atom + 1 for its negation. A step is its schema and its objects; `needs` and `effects` have its
literals, but for those of `conditional` effects, and `possible` says whether its static conditions
hold. Derived atoms are part of the state.

Invariant: `delta` has, in ascending order, the atoms in which the state differs from the one at the
last `rebase`. So a search stores what has changed, however large a state is.
"""

import cython
from cython.cimports.libc.math import NAN
from cython.cimports.libcpp.algorithm import lower_bound
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.lifted.axioms import Axioms
from cython.cimports.planner.engines.lifted.focus import Focus
from cython.cimports.planner.engines.lifted.join import EXHAUSTED, FOUND, PAUSED, Join, Query
from cython.cimports.planner.engines.lifted.relations import Relations, is_true
from cython.cimports.planner.engines.lifted.space import all_hold, holds
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    contains,
    copy,
    count,
    end_row,
    i32,
    i64,
    row,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

from planner.engines.lifted.task import NumberedTask, Pattern, Schema, Words, variables_in
from translate.support.checkpoint import checkpoint

ACHIEVER_WORK = cython.declare(i64, 100_000)  # ticks, after which the look for one is given up
OBJECT_WORK = cython.declare(i64, 300)  # for each one of a focus, and for choosing it


def _query(schema: Schema, every_step: bool = False) -> Query:
    """Unless `every_step` is wanted, bindings that differ in the precondition alone are one."""
    types, changes = schema.types, schema.add + schema.delete
    changes += [term for test in schema.tests for term in test.terms()]
    changes += [update.target for update in schema.updates]
    for effect in schema.conditional:
        changes += effect.pre + effect.absent + effect.add + effect.delete
    needed = [variable for variable in variables_in(changes) if variable < len(types)]
    if every_step:
        needed = list(range(len(types)))
    return Query(types, schema.pre, schema.absent, needed, schema.add, schema.delete)


@cython.final
@cython.cclass
class Space:
    def __init__(
        self, task: NumberedTask, schemas: list[Schema] | None = None, every_step: bool = False
    ) -> None:
        self.state = Relations(task.arities, len(task.objects))
        self.state.load(task.init, task.relations, task.numbers)
        self.atoms, self.steps = self.state.atoms, TupleTable()
        self.needs, self.effects = Rows(), Rows()
        self.join = Join(task.static, self.state, task.boundary, task.types)
        schemas = task.schemas if schemas is None else schemas
        self.static_queries = []
        for x in schemas:
            static = [[y for y in some if not task.is_fluent(y)] for some in (x.pre, x.absent)]
            self.static_queries.append(Query(x.types, *static, range(len(x.types)), x.add))
        self.queries = [_query(x, every_step) for x in schemas]
        self.conditional = [[_query(effect) for effect in x.conditional] for x in schemas]
        self.plain, self.axioms = task.plain, Axioms(task, self.state)
        self.focus, self.numbers = Focus(task, self.state), task.first_numbers(schemas)
        for term in range(self.numbers.holders.size() if self.numbers is not None else 0):
            self.hold(term)
        self.derive()
        self.delta.clear()
        self.goal = [self.literal(atom, positive) for atom, positive in task.goal]
        self.join.work += 100 * len(task.init) + 300 * len(task.goal) + 10_000 * len(self.queries)

    def literal(self, atom: Pattern, positive: bool = True) -> int:
        key: Ints = atom
        self.state.check(view(key))
        return 2 * self.atoms.intern(view(key)) + (not positive)

    def number(self, words: Words) -> int:
        items: Ints = words
        query: Query = self.queries[range(len(self.queries)).index(words[0])]
        if items.size() != query.types.size() + 1:
            raise ValueError("the schema has another number of parameters")
        for i in range(query.types.size()):
            if not self.join.belongs[query.types[i]].at(items[i + 1]):
                raise ValueError("an object is of another type")
        return self.step(items[0], items.data() + 1)

    def true_atoms(self) -> list[int]:
        return [atom for atom in range(count(self.atoms.rows)) if is_true(self.state, atom)]

    def literals(self, atoms: list[int]) -> list[int]:
        """What holds of them."""
        return [2 * atom + (not is_true(self.state, atom)) for atom in atoms]

    def wrong(self, literals: list[int]) -> list[int]:
        self.join.work += 20 * len(literals)
        return [literal for literal in literals if not holds(self, literal)]

    def flip(self, atoms: list[int]) -> None:
        """To another state. Its derived atoms are the caller's to flip too."""
        for atom in atoms:
            if not 0 <= atom < count(self.atoms.rows):
                raise ValueError("there is no such atom")
            self.toggle(atom)

    def flip_and_derive(self, atoms: list[int]) -> None:
        """To another state, given by its basic atoms."""
        self.flip(atoms)
        for atom in atoms:
            self.axioms.note(atom)
        self.derive()
        self.delta.clear()

    def all_successors(self) -> list[int]:
        """As `successors`, however many there are."""
        self.start_successors()
        while self.more_successors(self.join.work + ACHIEVER_WORK):
            checkpoint()
        return self.applicable

    def take(self, step: i32) -> bool:
        """Apply the step if it is applicable."""
        if not (self.possible.at(step) and self.allows(step)):
            return False
        self.apply(step)
        return True

    def successors(self, most: i32 = 100_000) -> list[int] | None:
        """The applicable steps; of those that differ in their precondition alone, at least one.
        None if there are more than `most`, or if they take far more work than that."""
        self.start_successors()
        if (
            self.more_successors(self.join.work + 10 * ACHIEVER_WORK)
            or self.applicable.size() > most
        ):
            return None
        return self.applicable

    def achievers(self, atom: i32, most: i32) -> list[int] | None:
        """The steps that add the atom in some state; or None if there are more than `most`."""
        join = self.join
        found: list[int] = []
        key: Ints = self.atoms.rows[atom]
        query: Query
        for schema, query in enumerate(self.static_queries):
            for position in range(query.adds):
                join.start(query)
                if join.bind(row(query.heads, position), view(key)):
                    end = join.work + ACHIEVER_WORK
                    while (status := join.next(end)) == FOUND and len(found) < most:
                        found.append(self.step(schema, join.values.data()))
                    if status != EXHAUSTED:
                        return None
        return found

    def rebase(self) -> list[int]:
        """Returns the atoms that have changed since the last time."""
        changed: list[int] = self.delta
        self.delta.clear()
        return changed

    def focus_on(self, objects: list[int] | None) -> None:
        """Successors and estimates have no other objects from now on. None stands for all."""
        items: Ints = objects or []
        self.focus.choose(view(items), self.join.belongs.data())
        self.focus.is_whole = objects is None
        self.join.work += OBJECT_WORK * items.size()

    def charge(self, ticks: i64) -> None:
        self.join.work += ticks

    @cython.cfunc
    def check_literals(self, literals: Span) -> cython.void:
        for literal in literals:
            if not 0 <= literal >> 1 < count(self.atoms.rows):
                raise ValueError("there is no such atom")

    @cython.cfunc
    def step(self, schema: i32, values: cython.p_int) -> i32:
        """Its objects must be of the right types."""
        join = self.join
        query: Query = self.queries[schema]
        self.words.clear()
        self.words.push_back(schema)
        for variable in range(query.types.size()):
            self.words.push_back(values[variable])
        step = self.steps.intern(view(self.words))
        join.work += 15
        if step < self.possible.size():
            return step
        self.possible.push_back(1)
        for position in range(count(query.body)):
            join.fill_key(row(query.body, position), values)
            negated: i32 = position >= query.positives
            if join.key[0] >= join.boundary:
                self.needs.items.push_back(2 * self.atoms.intern(view(join.key)) + negated)
            elif (join.look_up() < 0) != negated:
                self.possible[step] = 0
        end_row(self.needs)
        for position in range(count(query.heads)):
            join.fill_key(row(query.heads, position), values)
            added = 2 * self.atoms.intern(view(join.key))
            # The adds come first, and win.
            if not contains(view(self.effects.items).subspan(self.effects.start.back()), added):
                self.effects.items.push_back(added + (position >= query.adds))
        end_row(self.effects)
        join.work += 15 * (count(query.body) + count(query.heads))
        return step

    @cython.cfunc
    def toggle(self, atom: i32) -> cython.void:
        if is_true(self.state, atom):
            self.state.remove(atom)
        else:
            self.state.insert(atom)
        if self.numbers is not None:
            self.numbers.note(atom, row(self.atoms.rows, atom), is_true(self.state, atom))
        at = lower_bound(self.delta.begin(), self.delta.end(), atom)
        if at != self.delta.end() and cython.operator.dereference(at) == atom:
            self.delta.erase(at)
        else:
            self.delta.insert(at, atom)
        self.join.work += 12 + self.delta.size() // 64

    @cython.cfunc
    def allows(self, step: i32) -> cython.bint:
        if not (self.possible[step] and all_hold(self, row(self.needs, step))):
            return False
        words = row(self.steps.rows, step)
        return self.affords(words[0], words.data() + 1)

    @cython.cfunc
    def affords(self, schema: i32, values: cython.p_int) -> cython.bint:
        """Whether the resources allow that step."""
        if self.numbers is None:
            return True
        self.join.work += 20 * row(self.numbers.tests, schema).size()
        return self.numbers.allow(schema, values)

    @cython.cfunc
    def affords_all(self, steps: Span) -> cython.bint:
        """The same for those steps in turn."""
        if self.numbers is None:
            return True
        values = cython.address(self.numbers.changing.values)
        before: vector[cython.double] = values[0]
        afforded: cython.size_t = 0
        for step in steps:
            words = row(self.steps.rows, step)
            if not self.affords(words[0], words.data() + 1):
                break
            self.numbers.advance(words[0], words.data() + 1)
            afforded += 1
        before.resize(values.size(), NAN)
        values.swap(before)
        return afforded == steps.size()

    @cython.cfunc
    def hold(self, term: i32) -> cython.void:
        """Puts the term's value into the state."""
        old: i32 = self.numbers.holders[term]
        new = self.atoms.intern(self.numbers.as_atom(term))
        if new != old:
            self.toggle(new)
            if old >= 0:
                self.toggle(old)

    @cython.cfunc
    def apply(self, step: i32) -> cython.void:
        if self.numbers is not None:
            words = row(self.steps.rows, step)
            self.numbers.advance(words[0], words.data() + 1)
            for term in self.numbers.touched:
                self.hold(term)
        if self.plain:
            for literal in row(self.effects, step):
                if not holds(self, literal):
                    self.toggle(literal >> 1)
            return
        self.fire(step)
        for deleting in range(1, -1, -1):  # The adds come last, and win.
            for literal in self.firing:
                if literal & 1 == deleting and not holds(self, literal):
                    self.toggle(literal >> 1)
                    self.axioms.note(literal >> 1)
        self.derive()

    @cython.cfunc
    def fire(self, step: i32) -> cython.void:
        """Lists in `firing` all the effects that the step has in this state."""
        join, words = self.join, row(self.steps.rows, step)
        copy(self.firing, row(self.effects, step))
        query: Query
        for query in self.conditional[words[0]]:
            join.start(query)
            for i in range(1, words.size()):
                join.values[i - 1] = words[i]
            while (status := join.next(join.work + ACHIEVER_WORK)) != EXHAUSTED:
                if status == PAUSED:
                    checkpoint()
                    continue
                for position in range(count(query.heads)):
                    join.fill_key(row(query.heads, position), join.values.data())
                    added = 2 * self.atoms.intern(view(join.key))
                    self.firing.push_back(added + (position >= query.adds))
                    join.work += 15

    @cython.cfunc
    def derive(self) -> cython.void:
        while self.axioms.more():
            for atom in self.axioms.flips:
                self.toggle(atom)
                self.axioms.note(atom)
        self.join.work += self.axioms.spent()

    @cython.cfunc
    def go_to(self, delta: Span) -> cython.void:
        self.words.clear()
        at: cython.size_t = 0
        for atom in self.delta:
            while at < delta.size() and delta[at] < atom:
                self.words.push_back(delta[at])
                at += 1
            if at < delta.size() and delta[at] == atom:
                at += 1
            else:
                self.words.push_back(atom)
        for atom in delta.subspan(at):
            self.words.push_back(atom)
        self.join.work += delta.size() // 2
        for atom in self.words:
            self.toggle(atom)

    @cython.cfunc
    def start_successors(self) -> cython.void:
        self.applicable.clear()
        self.schema = 0
        if self.queries:
            self.join.start_within(self.queries[0], self.focus)

    @cython.cfunc
    def more_successors(self, limit: i64) -> cython.bint:
        """Adds to `applicable`. Returns whether it has paused with more to come."""
        while self.schema < len(self.queries):
            status = self.join.next(limit)
            if status == PAUSED:
                return True
            if status == EXHAUSTED:
                self.schema += 1
                if self.schema < len(self.queries):
                    self.join.start_within(self.queries[self.schema], self.focus)
            elif self.affords(self.schema, self.join.values.data()):
                self.applicable.push_back(self.step(self.schema, self.join.values.data()))
        return False

    @cython.cfunc
    def achiever(self, atom: i32) -> i32:
        """An applicable step that adds the atom, or -1 if none is found soon."""
        join = self.join
        query: Query
        for schema in range(len(self.queries)):
            query = self.queries[schema]
            for position in range(query.adds):
                if row(query.heads, position)[0] == row(self.atoms.rows, atom)[0]:
                    join.start_within(query, self.focus)
                    if join.bind(row(query.heads, position), row(self.atoms.rows, atom)):
                        end = join.work + ACHIEVER_WORK
                        while join.next(end) == FOUND:
                            if self.affords(schema, join.values.data()):
                                return self.step(schema, join.values.data())
        return -1
