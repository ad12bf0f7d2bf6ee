"""A fact's achievers in the current state, and how hard it is, by joins.

An achiever is *anchored*: what it uses up of an object that the fact names must hold already.
An atom's *freedom* is an estimate of how many ground moves delete it. A move is as hard as the
least free atom that its anchors say it changes, and a fact as hard as its easiest achiever.
That stands in for the ranks of a ground task.

Layout: a way is a schema with one of its effects. `ways` has their numbers for each relation and
sign, as 2 * relation + negated. `marks` is by literal. Each of the three joins serves one level of
nesting: listing achievers, finding a fact's ease, and an atom's freedom.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.lifted.join import FOUND, Join, Query
from cython.cimports.planner.engines.lifted.relations import having, is_true
from cython.cimports.planner.engines.lifted.space import Space
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    add_row,
    contains,
    count,
    i32,
    i64,
    row,
    view,
)

from planner.engines.lifted.task import NumberedTask, Pattern, Schema, variables_in

LIST_WORK = cython.declare(i64, 10_000_000)  # ticks for one fact's achievers, and for one's ease
EASE_WORK = cython.declare(i64, 2_000)
ENOUGH = cython.declare(i32, 16)  # harmless achievers of one way, where there are no ranks
# Marks of a literal.
KEPT = cython.declare(i32, 1)
WANTED = cython.declare(i32, 2)
PENDING = cython.declare(i32, 4)


@cython.final
@cython.cclass
class Way:
    schema: i32
    effect: Ints
    anchors: Query
    ranked: Query  # the anchors and the static conditions
    decided: Query  # also the conditions that the anchors leave open

    def __init__(self, task: NumberedTask, number: i32, schema: Schema, effect: Pattern) -> None:
        self.schema, self.effect = number, effect
        bound, anchors = variables_in([effect]), []
        for pattern in [x for x in schema.pre if x in schema.delete] * 2:
            if set() < variables_in([pattern]) & bound < variables_in([pattern]):
                anchors.append(pattern)
                bound |= variables_in([pattern])

        def inside(pattern: Pattern) -> bool:
            return variables_in([pattern]) <= bound

        both = schema.pre, schema.absent
        static, barred = ([x for x in some if not task.is_fluent(x)] for some in both)
        loose = [[x for x in some if task.is_fluent(x) and not inside(x)] for some in both]
        types = [kind if variable in bound else -1 for variable, kind in enumerate(schema.types)]
        changes = list(filter(inside, schema.add + schema.delete))
        present = anchors + list(filter(inside, static))
        self.anchors = Query(types, present, list(filter(inside, barred)), bound, changes)
        every = range(len(types))
        self.ranked = Query(schema.types, anchors + static, barred, every)
        self.decided = Query(schema.types, anchors + static + loose[0], barred + loose[1], every)


@cython.final
@cython.cclass
class Achievers:
    space: Space
    listing: Join
    easing: Join
    counting: Join
    all_ways: list
    ways: vector[Ints]
    marks: Ints
    eases: vector[cython.double]  # by literal, as of the listing in `eased_in`
    eased_in: vector[i64]
    listings: i64
    freedoms: vector[cython.double]  # by atom, or -1

    def __init__(self, space: Space, task: NumberedTask, schemas: list[Schema]) -> None:
        self.space, self.listing, self.all_ways = space, space.join, []
        self.easing = Join(task.static, space.state, task.boundary, task.types)
        self.counting = Join(task.static, space.state, task.boundary, task.types)
        self.ways.resize(2 * len(task.arities))
        for number, schema in enumerate(schemas):
            for negated, effects in enumerate((schema.add, schema.delete)):
                for effect in effects:
                    self.ways[2 * effect[0] + negated].push_back(len(self.all_ways))
                    self.all_ways.append(Way(task, number, schema, effect))
        space.join.work += 15_000 * len(self.all_ways)

    def keep(self, literals: list[int], kept: bool = True) -> None:
        """From now on, to undo these is harm."""
        self.mark(literals, KEPT, kept)

    def freedom_of(self, atom: i32) -> float:
        key: Ints = self.space.atoms.rows[atom]
        return self.freedom(view(key))

    def ease_of(self, literal: i32) -> float:
        """Negative if it has no achiever now."""
        key: Ints = self.space.atoms.rows[literal >> 1]
        ease = self.ease(view(key), literal & 1)
        self.settle()
        return ease

    def best(
        self, literal: i32, wanted: list[int], pending: list[int], ranked: bool, most: i32
    ) -> list[tuple[int, int]]:
        """The `most` best steps, each after its rating: harm counts in units of 2^20.

        If `ranked`, a step may only lack what is easier than itself. Otherwise it may only lack
        what its anchors name.
        """
        join, fact = self.listing, Ints()
        fact = self.space.atoms.rows[literal >> 1]
        self.mark(wanted, WANTED, True)
        self.mark([literal, *pending], PENDING, True)
        self.listings += 1
        self.eases.resize(self.marks.size())
        self.eased_in.resize(self.marks.size(), 0)
        found, order = Rows(), vector[pair[i64, i32]]()
        end = join.work + LIST_WORK
        way: Way
        for number in self.ways[2 * fact[0] + (literal & 1)]:
            way, harmless = self.all_ways[number], 0
            join.start(way.ranked if ranked else way.decided)
            if not join.bind(view(way.effect), view(fact)):
                continue
            while (ranked or harmless < ENOUGH) and join.next(end) == FOUND:
                rating = self.rate(way, ranked)
                self.settle()
                if rating >= 0:
                    harmless += rating < 1 << 20
                    order.push_back(pair[i64, i32](rating, count(found)))
                    found.items.push_back(way.schema)
                    add_row(found, view(join.values))
        self.mark(wanted, WANTED, False)
        self.mark([literal, *pending], PENDING, False)
        sort(order.begin(), order.end())
        steps = []
        for i in range(min(most, order.size())):
            words = row(found, order[i].second)
            steps.append((order[i].first, self.space.step(words[0], words.data() + 1)))
        return steps

    @cython.cfunc
    def settle(self) -> cython.void:
        self.listing.work += self.easing.work + self.counting.work
        self.easing.work = self.counting.work = 0

    @cython.cfunc
    def mark(self, literals: list, mark: i32, on: cython.bint) -> cython.void:
        self.marks.resize(2 * count(self.space.atoms.rows), 0)
        for literal in literals:
            self.marks[literal] = self.marks.at(literal) & ~mark | mark * on
        self.listing.work += 5 * len(literals)

    @cython.cfunc
    def rate(self, way: Way, ranked: cython.bint) -> i64:
        """The step that `listing` has found; or -1 if it will not do."""
        join, atoms = self.listing, self.space.atoms
        move: Query = self.space.queries[way.schema]
        harm: i64 = 0
        missing: i64 = 0
        own: cython.double = self.least_freedom(join, way) if ranked else -1
        for position in range(count(move.body)):
            if row(move.body, position)[0] >= join.boundary:
                join.fill_key(row(move.body, position), join.values.data())
                join.work += 8
                atom = atoms.find(view(join.key))
                negated: i32 = position >= move.positives
                if is_true(self.space.state, atom) == negated:
                    if atom >= 0 and self.marks[2 * atom + negated] & PENDING:
                        return -1
                    missing += 1
                    if self.ease_now(view(join.key), atom, negated) <= own:
                        return -1
        for position in range(count(move.heads)):
            join.fill_key(row(move.heads, position), join.values.data())
            join.work += 8
            atom = atoms.find(view(join.key))
            if atom >= 0:
                harm += self.marks[2 * atom + (position < move.adds)] & (KEPT | WANTED) != 0
        # An object that stands in two roles seldom does what the modeller meant.
        for i in range(join.values.size()):
            for j in range(i):
                harm += join.values[i] == join.values[j]
        return harm << 20 | min(missing, 1023) << 10 | min(count(move.heads), 1023)

    @cython.cfunc
    def ease_now(self, fact: Span, atom: i32, negated: i32) -> cython.double:
        """Most achievers of one fact lack the same things."""
        if atom < 0:
            return self.ease(fact, negated)
        if self.eased_in[2 * atom + negated] != self.listings:
            self.eased_in[2 * atom + negated] = self.listings
            self.eases[2 * atom + negated] = self.ease(fact, negated)
        return self.eases[2 * atom + negated]

    @cython.cfunc
    def least_freedom(self, join: Join, way: Way) -> cython.double:
        least: cython.double = 1e308
        for position in range(count(way.anchors.heads)):
            join.fill_key(row(way.anchors.heads, position), join.values.data())
            least = min(least, self.freedom(view(join.key)))
        return least

    @cython.cfunc
    def ease(self, fact: Span, negated: i32) -> cython.double:
        join = self.easing
        ease: cython.double = -1
        way: Way
        end = join.work + EASE_WORK
        for number in self.ways[2 * fact[0] + negated]:
            way = self.all_ways[number]
            join.start(way.anchors)
            if join.bind(view(way.effect), fact):
                while join.next(end) == FOUND:
                    ease = max(ease, self.least_freedom(join, way))
        return ease

    @cython.cfunc
    def freedom(self, atom: Span) -> cython.double:
        join, known = self.counting, self.space.atoms.find(atom)
        join.work += 6
        if 0 <= known < self.freedoms.size() and self.freedoms[known] >= 0:
            return self.freedoms[known]
        total: cython.double = 0
        way: Way
        for number in self.ways[2 * atom[0] + 1]:
            way = self.all_ways[number]
            join.start(way.ranked)
            if join.bind(view(way.effect), atom):
                product: cython.double = 1
                for variable in way.ranked.variables:
                    if join.values[variable] < 0:
                        product = min(product * self.choices(way.ranked, variable), 1e100)
                total += product
        if known >= 0:
            if known >= self.freedoms.size():
                self.freedoms.resize(2 * known + 1, -1)
            self.freedoms[known] = total
        return total

    @cython.cfunc
    def choices(self, query: Query, variable: i32) -> i64:
        """How many objects the static conditions leave for a variable, as `counting` is bound."""
        join = self.counting
        fewest: i64 = join.members[query.types[variable]].size()
        for position in range(query.positives):
            pattern = row(query.body, position)
            if pattern[0] < join.boundary and contains(pattern, ~variable):
                join.fill_key(pattern, join.values.data())
                for at in range(1, pattern.size()):
                    if join.key[at] >= 0:
                        size: i64 = having(join.static, pattern[0], at, join.key[at]).size()
                        fewest = min(fewest, size)
        return fewest
