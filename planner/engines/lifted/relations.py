"""A set of true atoms as indexed relations, which is changed in place.

Layout: an atom is a row of `atoms`: its relation, then its objects. `members` lists each relation's
true atoms, and `place` has an atom's index there, or -1. A column is one argument position of one
relation; it lists the true atoms by their object at that position.

Invariants: a column is empty until it is first asked for, and kept up from then on. The lists
never move in memory, so a join may point at them.
"""

from collections.abc import Iterable

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.lifted.relations import having, is_true
from cython.cimports.translate.tables.rows import Ints, Span, i32, row, view
from cython.cimports.translate.tables.tuples import TupleTable

from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class Relations:
    def __init__(self, arities: list[int], objects: i32, atoms: TupleTable = None) -> None:
        """Sets that share `atoms` number them alike."""
        self.atoms = TupleTable() if atoms is None else atoms
        self.objects = objects
        self.first_column.push_back(0)
        for arity in arities:
            self.first_column.push_back(self.first_column.back() + arity)
        self.members.resize(len(arities))
        self.columns.resize(self.first_column.back())

    def load(
        self, atoms: Iterable[tuple[str, ...]], relations: dict[str, int], objects: dict[str, int]
    ) -> None:
        """Atoms of other relations are left out."""
        key = Ints()
        atom: tuple
        for atom in atoms:
            relation = relations.get(atom[0])
            if relation is not None:
                key.clear()
                key.push_back(relation)
                for position in range(1, len(atom)):
                    key.push_back(objects[atom[position]])
                self.check(view(key))
                number = self.atoms.intern(view(key))
                if not is_true(self, number):
                    self.insert(number)
                if not number & 0xFFF:
                    checkpoint()

    def holds(self, atom: list[int]) -> bool:
        return is_true(self, self.atoms.number(atom))

    def distinct(self, relation: i32, position: i32) -> int:
        """How many objects occur at this position."""
        if not 0 < position <= self.first_column.at(relation + 1) - self.first_column.at(relation):
            raise ValueError("there is no such position")
        found = 0
        for item in range(self.objects):
            found += not having(self, relation, position, item).empty()
        return found

    def firsts(self, relation: i32) -> list[int]:
        """The first object of each true atom."""
        return [self.atoms.rows[atom][1] for atom in self.members.at(relation)]

    @cython.cfunc
    def check(self, atom: Span) -> cython.void:
        if not (atom.size() and 0 <= atom[0] < self.members.size()):
            raise ValueError("there is no such relation")
        if atom.size() - 1 != self.first_column[atom[0] + 1] - self.first_column[atom[0]]:
            raise ValueError("the relation has another arity")
        for position in range(1, atom.size()):
            if not 0 <= atom[position] < self.objects:
                raise ValueError("there is no such object")

    @cython.cfunc
    def insert(self, atom: i32) -> cython.void:
        items = row(self.atoms.rows, atom)
        if atom >= self.place.size():
            self.place.resize(atom + atom // 4 + 1, -1)
        self.place[atom] = self.members[items[0]].size()
        self.members[items[0]].push_back(atom)
        for position in range(1, items.size()):
            column = cython.address(self.columns[self.first_column[items[0]] + position - 1])
            if not column.empty():
                column[0][items[position]].push_back(atom)

    @cython.cfunc
    @cython.exceptval(check=False)
    def remove(self, atom: i32) -> cython.void:
        items = row(self.atoms.rows, atom)
        members = cython.address(self.members[items[0]])
        last: i32 = members.back()
        members[0][self.place[atom]] = last
        self.place[last] = self.place[atom]
        members.pop_back()
        self.place[atom] = -1
        for position in range(1, items.size()):
            column = cython.address(self.columns[self.first_column[items[0]] + position - 1])
            if not column.empty():
                atoms = cython.address(column[0][items[position]])
                at = atoms.size() - 1  # From the back, as most removals undo an insertion.
                while atoms[0][at] != atom:
                    at -= 1
                atoms[0][at] = atoms.back()
                atoms.pop_back()

    @cython.cfunc
    def index(self, relation: i32, position: i32) -> cython.void:
        # Aside, so that running out of memory leaves no half of a column to those who share it.
        column = vector[Ints]()
        column.resize(self.objects)
        for atom in self.members[relation]:
            column[row(self.atoms.rows, atom)[position]].push_back(atom)
        self.columns[self.first_column[relation] + position - 1].swap(column)
