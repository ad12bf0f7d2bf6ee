"""Keeps the derived atoms of a lifted state up to date, by joins on what has changed.

A condition that has come true may give new heads. One that has failed casts doubt on the heads that
agree with it, and each of those is derived again. Recursive predicates could support themselves,
so they are emptied and rebuilt. Between two of their rounds, the auxiliary predicates of their
quantifiers are brought up to date, so `forall` may occur in a recursion.

Layout: derived `relations` are in the order of their evaluation; `place` has each one's index, or
-1. Those that depend on each other share a `group`. `readers` has, by relation, the rules and
positions that test it; `pending` has, by place, such a rule and position and the changed atom.

Invariant: the caller flips the atoms in `flips` after each `more`, and `note`s all that it flips.
"""

import cython
from cython.cimports.planner.engines.lifted.join import FOUND, PAUSED, Join, Query
from cython.cimports.planner.engines.lifted.relations import Relations, is_true
from cython.cimports.translate.tables.rows import Rows, count, end_row, i32, i64, row, view

from planner.engines.lifted.task import NumberedTask, variables_in
from planner.run.progress import TooMuchWork
from translate.support.checkpoint import checkpoint
from translate.support.graphs import components

MAX_WORK = cython.declare(i64, 200_000_000)  # for one state; it cannot pause, and others wait
MAX_WITNESSES = cython.declare(i32, 1_000)


def _groups(task: NumberedTask) -> list[list[int]]:
    """The derived relations, in groups that depend on each other, each after those that it uses."""
    uses: dict[int, list[int]] = {axiom.add[0][0]: [] for axiom in task.axioms}
    for axiom in task.axioms:
        body = [pattern[0] for pattern in (*axiom.pre, *axiom.absent, *axiom.guards)]
        uses[axiom.add[0][0]] += [relation for relation in body if relation in uses]
    without_cycles = {
        head: [relation for relation in body if relation not in task.recursive]
        for head, body in uses.items()
    }
    order = {
        relation: (relation in task.recursive, position)
        for position, (relation,) in enumerate(components(without_cycles))
    }
    return [sorted(group, key=order.__getitem__) for group in components(uses)]


@cython.final
@cython.cclass
class Axioms:
    def __init__(self, task: NumberedTask, state: Relations) -> None:
        self.state, self.entered = state, -1
        self.join = Join(task.static, state, task.boundary, task.types)
        self.checker = Join(task.static, state, task.boundary, task.types)
        self.place.resize(len(task.arities), -1)
        self.readers.resize(len(task.arities))
        for number, group in enumerate(_groups(task)):
            for relation in group:
                self.place[relation] = self.relations.size()
                self.relations.push_back(relation)
                self.group.push_back(number)
                self.recursive.push_back(relation in task.recursive)
        self.pending.resize(self.relations.size())
        self.rules_of.resize(self.relations.size())
        self.afresh.resize(self.relations.size(), 1)
        self.rules, self.suspects, self.explanations = [], [], []
        for number, x in enumerate(task.axioms):
            present, kept = [*x.pre, *x.guards], variables_in(x.add)
            self.rules.append(Query(x.types, present, x.absent, kept, x.add))
            self.suspects.append(Query(x.types, x.add, [], kept, x.add))
            self.explanations.append(Query(x.types, x.pre, x.absent, range(len(x.types)), x.add))
            self.rules_of[self.place[x.add[0][0]]].push_back(number)
            for position, pattern in enumerate(present + x.absent):
                self.readers[pattern[0]].push_back(number)
                self.readers[pattern[0]].push_back(position)

    @cython.cfunc
    @cython.exceptval(check=False)
    def spent(self) -> i64:
        """Since the last call."""
        work = self.join.work + self.checker.work
        self.join.work = self.checker.work = 0
        return work

    @cython.cfunc
    def note(self, atom: i32) -> cython.void:
        readers = view(self.readers[row(self.state.atoms.rows, atom)[0]])
        for i in range(readers.size() // 2):
            rule: Query = self.rules[readers[2 * i]]
            place: i32 = self.place[rule.heads.items[0]]
            self.pending[place].push_back(readers[2 * i])
            self.pending[place].push_back(readers[2 * i + 1])
            self.pending[place].push_back(atom)
            self.lowest = min(self.lowest, place)

    @cython.cfunc
    def more(self) -> cython.bint:
        """False once all is up to date."""
        self.flips.clear()
        while self.lowest < self.relations.size() and not self.afresh[self.lowest]:
            if not self.pending[self.lowest].empty():
                break
            self.lowest += 1
        if self.lowest == self.relations.size():
            self.entered = -1
            return False
        if self.entered != self.group[self.lowest] and self.withdraw():
            return True
        self.round += 1
        pending, join = view(self.pending[self.lowest]), self.join
        changes = pending.size() // 3
        if self.afresh[self.lowest]:
            changes = 0
            for number in self.rules_of[self.lowest]:
                join.start(self.rules[number])
                self.gain()
        for i in range(changes):
            rule: Query = self.rules[pending[3 * i]]
            position, atom = pending[3 * i + 1], pending[3 * i + 2]
            holds = is_true(self.state, atom) == (position < rule.positives)
            if holds or not self.recursive[self.lowest]:
                join.start(rule if holds else self.suspects[pending[3 * i]])
                if join.bind(row(rule.body, position), row(self.state.atoms.rows, atom)):
                    if holds:
                        self.gain()
                    else:
                        self.lose()
        self.afresh[self.lowest] = 0
        self.pending[self.lowest].clear()
        return True

    @cython.cfunc
    def withdraw(self) -> cython.bint:
        """The recursive predicates of the group that is next. Returns whether they had atoms."""
        self.entered = self.group[self.lowest]
        place: i32 = self.lowest
        while place and self.group[place - 1] == self.entered:
            place -= 1
        while place < self.relations.size() and self.group[place] == self.entered:
            if self.recursive[place]:
                self.afresh[place], self.lowest = 1, min(self.lowest, place)
                for atom in self.state.members[self.relations[place]]:
                    self.flips.push_back(atom)
            place += 1
        return not self.flips.empty()

    @cython.cfunc
    def gain(self) -> cython.void:
        while self.finds(self.join):
            atom = self.head()
            if not is_true(self.state, atom) and self.seen[atom] != self.round:
                self.seen[atom] = self.round
                self.flips.push_back(atom)

    @cython.cfunc
    def lose(self) -> cython.void:
        while self.finds(self.join):
            atom = self.head()
            if self.seen[atom] == self.round:
                continue
            self.seen[atom] = self.round
            for number in self.rules_of[self.lowest]:
                rule: Query = self.rules[number]
                self.checker.start(rule)
                if self.checker.bind(row(rule.heads, 0), row(self.state.atoms.rows, atom)):
                    if self.finds(self.checker):
                        break
            else:
                self.flips.push_back(atom)

    @cython.cfunc
    def head(self) -> i32:
        join = self.join
        join.fill_key(row(join.query.heads, 0), join.values.data())
        atom = self.state.atoms.intern(view(join.key))
        join.work += 12
        if atom >= self.seen.size():
            self.seen.resize(2 * atom + 1, 0)
        return atom

    @cython.cfunc
    def finds(self, join: Join) -> cython.bint:
        while (status := join.next(join.work + 1_000_000)) == PAUSED and join.work < MAX_WORK:
            checkpoint()
        if join.work >= MAX_WORK:
            raise TooMuchWork("the derived atoms of one state are too many")
        return status == FOUND

    @cython.cfunc
    def witnesses(self, atom: i32, found: Rows) -> cython.void:
        """Adds a row for each way in which the atom is derived now, with its changing literals."""
        join, first = self.join, count(found)
        for number in self.rules_of[self.place[row(self.state.atoms.rows, atom)[0]]]:
            rule: Query = self.explanations[number]
            join.start(rule)
            if join.bind(row(rule.heads, 0), row(self.state.atoms.rows, atom)):
                while count(found) < first + MAX_WITNESSES and self.finds(join):
                    for position in range(count(rule.body)):
                        join.fill_key(row(rule.body, position), join.values.data())
                        if join.key[0] >= join.boundary:
                            other = self.state.atoms.intern(view(join.key))
                            found.items.push_back(2 * other + (position >= rule.positives))
                    end_row(found)
