"""The FF heuristic without grounding: a relaxed plan from the supporters of an `exploration`.

The exploration ignores negated conditions. Unless the task is plain, the plan then sees to those
that it needs and that are false now. Such an *obstacle* is deleted; or if it is derived, each way
to derive it is spoilt by the cheapest means. That is how `forall` gives one subgoal for each
object. An obstacle with no remedy in sight counts as a step, and never as a dead end.

Layout: `stack` has cost << 32 | atom for an atom to plan for, and ~atom once its needs are met.
`gone` has, by relation, its twin of deleted atoms or -1; `negations` has a query for each source.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.lifted.exploration import (
    CEILING,
    CLEARED,
    PLANNED,
    UNREACHED,
    Exploration,
)
from cython.cimports.planner.engines.lifted.join import Query
from cython.cimports.planner.engines.lifted.relations import is_true
from cython.cimports.planner.engines.lifted.space import Space
from cython.cimports.translate.tables.rows import Ints, Rows, copy, count, fill, i32, i64, row, view

from planner.engines.lifted.rules import Program
from planner.engines.lifted.task import NumberedTask
from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class Relaxation(Exploration):
    def __init__(self, space: Space, task: NumberedTask, program: Program) -> None:
        Exploration.__init__(self, space, task, program)
        self.actions = [source.action for source in program.sources]
        self.gone = [program.gone.get(relation, -1) for relation in range(len(task.arities))]
        self.negations = []
        for source in program.sources:
            deletable = [pattern for pattern in source.schema.absent if pattern[0] in program.gone]
            self.negations.append(Query([], deletable, [], []))
        self.witnesses = Rows()

    def steps_to(self, literals: list[int]) -> int:
        """The estimate for the space's state, without a pause; -1 if they are out of reach."""
        self.aim_at(literals, [])
        while self.go_on(1_000_000):
            checkpoint()
        return self.estimate()

    def aim_at(self, kept: list[int], wanted: list[int]) -> None:
        """Starts on all that are to be `kept`, and the nearest of the `wanted` literals."""
        all_of: Ints = kept
        any_of: Ints = wanted
        self.space.check_literals(view(all_of))
        self.space.check_literals(view(any_of))
        self.start(view(all_of), view(any_of))

    def go_on(self, budget: i64) -> bool:
        """Returns whether it has paused."""
        return self.proceed(self.space.join.work + budget)

    def objects(self) -> list[int]:
        """Once it has ended: those of the relaxed plan, which has none if there is no plan."""
        self.estimate()
        return [item for step in self.plan for item in self.space.steps.rows[step][1:]]

    @cython.cfunc
    def estimate(self) -> i32:
        """After `proceed`: the price of the steps in `plan`, or -1 if the target is out of reach.

        A step comes after those that it needs, the hardest first, and with the atom in `purpose`.
        """
        self.plan.clear()
        self.purpose.clear()
        if self.missing or (self.wants_any and self.nearest < 0):
            return -1
        self.stack.clear()
        if self.wants_any:
            self.goals.push_back(self.nearest)
        self.obstacles, self.unexplained = self.unwanted, 0
        self.clear_the_way()
        for goal in self.goals:
            self.stack.push_back(cython.cast(i64, CEILING - self.cost[goal]) << 32 | goal)
        sort(self.stack.begin(), self.stack.end())
        waiting, priced = Ints(), vector[i64]()
        while not self.stack.empty():
            entry: i64 = self.stack.back()
            self.stack.pop_back()
            if entry < 0:
                if waiting.back() >= 0:
                    self.plan.push_back(waiting.back())
                    self.purpose.push_back(~entry)
                waiting.pop_back()
                continue
            atom = cython.cast(i32, entry)
            if self.support[atom] >= 0 and not self.marks[atom] & PLANNED:
                self.marks[atom] |= PLANNED
                self.stack.push_back(~atom)
                price = self.gather(atom)
                step: i32 = self.actions[self.sources[self.pool[self.support[atom]]]]
                if step >= 0:
                    step = self.space.step(step, self.values.data())
                    priced.push_back(cython.cast(i64, step) << 32 | price)
                waiting.push_back(step)
        sort(priced.begin(), priced.end())
        total: i64 = self.unexplained
        for i in range(priced.size()):
            if not i or priced[i] >> 32 != priced[i - 1] >> 32:
                total += cython.cast(i32, priced[i])
        return min(total, CEILING)

    @cython.cfunc
    def gather(self, atom: i32) -> i32:
        """Put the supporter's binding together in `values`, and stack the atoms that it needs.
        Returns its price."""
        join, first = self.join, self.stack.size()
        rule: i32 = self.pool[self.support[atom]]
        query: Query = self.queries[rule]
        price: i64 = self.prices[rule]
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
                elif self.priced:
                    price += self.weights[join.look_up()]
            self.space.join.work += 40
        query = self.negations[self.sources[rule]]
        for position in range(count(query.body)):
            join.fill_key(row(query.body, position), self.values.data())
            needed = self.reached.atoms.find(view(join.key))
            if is_true(self.space.state, needed):
                self.obstacles.push_back(needed)
        self.clear_the_way()
        sort(self.stack.begin() + first, self.stack.end())
        return min(price, CEILING)

    @cython.cfunc
    def clear_the_way(self) -> cython.void:
        """Stack the atoms that would remove the `obstacles`."""
        axioms, ways = self.space.axioms, self.witnesses
        while not self.obstacles.empty():
            atom: i32 = self.obstacles.back()
            self.obstacles.pop_back()
            if self.marks[atom] & CLEARED:
                continue
            self.marks[atom] |= CLEARED
            ways.start.resize(1)
            ways.items.clear()
            if axioms.place[row(self.reached.atoms.rows, atom)[0]] >= 0:
                axioms.witnesses(atom, ways)
                self.space.join.work += axioms.spent()
                self.grow()
            else:
                ways.items.push_back(2 * atom)
                ways.start.push_back(1)
            for way in range(count(ways)):
                best: i32 = -1
                derived: i32 = -1
                for literal in row(ways, way):
                    other = self.opposite(literal)
                    if other >= 0 and (best < 0 or self.cost[other] < self.cost[best]):
                        best = other
                    relation: i32 = row(self.reached.atoms.rows, literal >> 1)[0]
                    if not literal & 1 and axioms.place[relation] >= 0:
                        derived = literal >> 1
                if best >= 0:
                    self.stack.push_back(cython.cast(i64, self.cost[best]) << 32 | best)
                elif derived >= 0:
                    self.obstacles.push_back(derived)
                else:
                    self.unexplained += 1

    @cython.cfunc
    def opposite(self, literal: i32) -> i32:
        """The atom that stands for its negation, if that has been reached; or -1."""
        atom: i32 = literal >> 1
        if not literal & 1:
            copy(self.join.key, row(self.reached.atoms.rows, atom))
            self.join.key[0] = self.gone[self.join.key[0]]
            atom = self.reached.atoms.find(view(self.join.key))
        self.space.join.work += 15
        return atom if atom >= 0 and self.cost[atom] != UNREACHED else -1
