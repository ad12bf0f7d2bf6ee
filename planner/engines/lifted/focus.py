"""The objects that a search may use for the time being. Its work then grows with those alone.

In a task without conditional effects and axioms, a step on these objects changes only atoms about
them. So what is found in the focus is a part of a plan for the whole task.

Layout: `has` has a flag for each object, and `members` lists those in the focus by type. Of the
`relations`, those below `boundary` are static.
"""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.lifted.relations import Relations, having
from cython.cimports.planner.kernels.queues import Heap, first_key, pop, push
from cython.cimports.translate.tables.rows import Flags, Ints, Span, i32, row

from planner.engines.lifted.task import NumberedTask

FARTHEST = cython.declare(i32, 1 << 29)


@cython.final
@cython.cclass
class Focus:
    """At first it is whole."""

    def __init__(self, task: NumberedTask, state: Relations) -> None:
        self.static, self.state = task.static, state
        self.boundary, self.relations, self.is_whole = task.boundary, task.holders, True
        self.has.resize(state.objects, 0)
        self.met.resize(state.objects, 0)
        self.members.resize(len(task.types))

    @cython.cfunc
    def choose(self, objects: Span, belongs: cython.pointer[Flags]) -> cython.void:
        """`belongs` has, for each type, a flag for each object."""
        for item in self.objects:
            self.has[item] = 0
        self.objects.clear()
        for item in objects:
            if not self.has.at(item):
                self.has[item] = 1
                self.objects.push_back(item)
        for kind in range(self.members.size()):
            self.members[kind].clear()
            for item in self.objects:
                if belongs[kind][item]:
                    self.members[kind].push_back(item)

    def around(self, seeds: list[int], most: i32) -> list[int]:
        """The seeds and the objects nearest to them, nearest first, until there are `most`.

        Objects are neighbours if a true atom names both. The more atoms an object has at one
        position of one relation, the farther away their objects are: a parcel is near to its
        place, but a place is not near to each of a hundred parcels.
        """
        found: Ints = seeds
        heap, lists, sources = Heap(), vector[Span](), Ints()
        for item in found:
            self.met[item] = self.met.at(item) | 1
        opened: cython.size_t = 0
        distance: i32 = 0
        relations: Relations
        while found.size() < most:
            while opened < found.size():
                for relation in range(1, self.relations):
                    relations = self.static if relation < self.boundary else self.state
                    arity: i32 = relations.first_column[relation + 1]
                    arity -= relations.first_column[relation]
                    for position in range(1, arity + 1 if arity > 1 else 0):
                        atoms = having(relations, relation, position, found[opened])
                        if not atoms.empty():
                            farther: i32 = distance + atoms.size()
                            push(heap, min(farther, FARTHEST), lists.size())
                            lists.push_back(Span(atoms.data(), atoms.size()))
                            sources.push_back(relation)
                opened += 1
            if heap.empty():
                break
            distance = first_key(heap)
            nearest = pop(heap)
            relations = self.static if sources[nearest] < self.boundary else self.state
            for atom in lists[nearest]:
                if found.size() >= most:
                    break
                for item in row(relations.atoms.rows, atom).subspan(1):
                    if not self.met[item]:
                        self.met[item] = 1
                        found.push_back(item)
        for item in found:
            self.met[item] = 0
        return found

    @cython.cfunc
    def list_atoms(self) -> cython.void:
        """Sets `atoms` to the true fluent ones within it."""
        state = self.state
        self.atoms.clear()
        for relation in range(self.boundary, self.relations):
            if self.is_whole or state.members[relation].size() <= self.objects.size():
                for atom in state.members[relation]:
                    if self.is_whole or self.covers(row(state.atoms.rows, atom)):
                        self.atoms.push_back(atom)
            elif state.first_column[relation] == state.first_column[relation + 1]:
                self.atoms.push_back(state.members[relation].front())
            else:
                for item in self.objects:
                    for atom in having(state, relation, 1, item)[0]:
                        if self.covers(row(state.atoms.rows, atom)):
                            self.atoms.push_back(atom)

    @cython.cfunc
    @cython.exceptval(check=False)
    def covers(self, atom: Span) -> cython.bint:
        for item in atom.subspan(1):
            if not self.has[item]:
                return False
        return True
