"""Objects that can be swapped, so that one state is searched for many (Domshlak et al., 2015).

Names only suggest a swap. It counts if it maps variables to variables, and leaves the goal and
the operators with their costs as they are. The start need not stay: two vans are alike wherever
they stand. For plain operators only.

Layout: a swap is an image for each fact, and is its own inverse. `moved` has the variables that it
changes, in ascending order. For each fact, `moving` has the swaps that change it and `mentioning`
its operators. `applied` lists the swaps of the last `canonicalise`; those that it has yet to try
are `pending`.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    add_row,
    count,
    end_row,
    i32,
    row,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

from planner.engines.search.lookalikes import Lookalikes
from translate.support.bits import members
from translate.support.checkpoint import checkpoint

MAX_WORK = 100_000_000  # ticks for finding them


@cython.final
@cython.cclass
class Symmetries:
    def __init__(
        self, space: StateSpace, usable: bytes | None = None, rivals: list[int] | None = None
    ) -> None:
        """`usable` has a flag for each operator, and `rivals` a set of facts for each fact. A swap
        must keep both, as a heuristic that relies on them would misjudge the swapped state."""
        self.space, self.moved, self.operators = space, Rows(), TupleTable()
        self.moving.resize(space.facts)
        self.identity, self.rivals = range(space.facts), rivals
        if space.operators.has_conditions() or not space.defaults.empty():
            return
        self._index_operators(usable or b"\1" * count(space.operators.pre))
        lookalikes, end = Lookalikes(space.task), space.work + MAX_WORK
        for names in lookalikes.groups():
            # Each joins the first class whose last member it can be swapped with.
            lasts: list[str] = []
            for name in names:
                for index, last in enumerate(lasts):
                    if space.work < end and self._add(lookalikes.swap(name, last)):
                        lasts[index] = name
                        break
                else:
                    lasts.append(name)

    def _index_operators(self, usable: bytes) -> None:
        table, mentioned = self.space.operators, Rows()
        if len(usable) != count(table.pre):
            raise ValueError("there must be a flag for each operator")
        for operator in range(count(table.pre)):
            if not operator & 0xFFF:
                checkpoint()
            if usable[operator]:
                self.describe(operator, self.identity.data())
                self.has_twins |= self.operators.find(view(self.key)) >= 0
                self.operators.intern(view(self.key))
                for fact in row(table.pre, operator):
                    mentioned.items.push_back(fact)
                for fact in row(table.effects, operator):
                    mentioned.items.push_back(fact)
            end_row(mentioned)
        self.mentioning = mentioned.transposed(self.space.facts)

    def __len__(self) -> int:
        return self.images.size()

    def tells_operators_apart(self) -> bool:
        """Whether no two do the same, so that `real_path` gives each path a different one."""
        return not self.has_twins

    def _add(self, images: dict[int, int]) -> bool:
        """Keeps the swap if it is a symmetry. The facts that it leaves alone have no entry."""
        space, goal = self.space, set(self.space.task.goal)
        checkpoint()
        space.work += 200 * len(images) + 10 * len(goal) + space.facts // 8
        for source, target in images.items():
            if images.get(target) != source or (source in goal) != (target in goal):
                return False
        image: Ints = self.identity
        for source, target in images.items():
            image[source] = target
        changed: Ints = [source for source, target in images.items() if source != target]
        moved: Ints = sorted({space.variable_of[fact] for fact in changed})
        for variable in moved:
            if not self.keeps_together(variable, image.data()):
                return False
        for fact in changed:
            if not self.keeps_operators(fact, image.data()):
                return False
        if self.rivals and not self._keeps_rivals(images):
            return False
        for fact in changed:
            self.moving[fact].push_back(self.images.size())
        self.images.push_back(image)
        self.is_pending.push_back(0)
        add_row(self.moved, view(moved))
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def keeps_together(self, variable: i32, image: cython.p_int) -> cython.bint:
        """Whether its values all go to one variable."""
        space = self.space
        first: i32 = space.first[variable]
        for fact in range(first, space.first[variable + 1]):
            if space.variable_of[image[fact]] != space.variable_of[image[first]]:
                return False
        return True

    @cython.cfunc
    def keeps_operators(self, fact: i32, image: cython.p_int) -> cython.bint:
        """Whether each operator that mentions it has an image."""
        for operator in row(self.mentioning, fact):
            self.describe(operator, image)
            if self.operators.find(view(self.key)) < 0:
                return False
        return True

    def _keeps_rivals(self, images: dict[int, int]) -> bool:
        named = sum([1 << fact for fact in images])
        for source, target in images.items():
            checkpoint()
            among = members(self.rivals[source] & named)
            self.space.work += 100 * len(among)
            swapped = self.rivals[source] & ~named | sum([1 << images[fact] for fact in among])
            if swapped != self.rivals[target]:
                return False
        return True

    def real_path(self, operators: list[int]) -> list[int]:
        """For operators that were each applied to a canonical state."""
        space = self.space
        space.check_operators(operators)
        canonical: Ints = space.task.init
        self.canonicalise_afresh(canonical.data())
        real: Ints = self.identity  # the image of each fact of the canonical state
        path, state = [], space.task.init
        for operator in operators:
            for swap in self.applied:
                self.scratch = real
                for fact in range(space.facts):
                    real[fact] = self.scratch[self.images[swap][fact]]
            self.describe(operator, real.data())
            wanted: Ints = self.key
            for other in space.applicable_operators(state):
                self.describe(other, self.identity.data())
                if self.key == wanted:
                    path.append(other)
                    break
            state = space.result(state, path[len(path) - 1 :])
            parent: Ints = canonical
            space.advance(space.operators, operator, canonical.data())
            self.canonicalise(parent.data(), canonical.data())
        return path

    @cython.cfunc
    def describe(self, operator: i32, image: cython.p_int) -> cython.void:
        """Set `key` to the cost, precondition and effects of the operator's image."""
        table = self.space.operators
        self.key.clear()
        self.key.push_back(table.costs[operator] >> 30)
        self.key.push_back(table.costs[operator] & 0x3FFFFFFF)
        for fact in row(table.pre, operator):
            self.key.push_back(image[fact])
        for fact in row(table.effects, operator):
            self.key.push_back(~image[fact])
        sort(self.key.begin() + 2, self.key.end())
        self.space.work += 10 * self.key.size()

    @cython.cfunc
    def canonicalise_afresh(self, state: cython.p_int) -> cython.void:
        for swap in range(self.images.size()):
            self.is_pending[swap] = 1
            self.pending.push_back(swap)
        self.canonicalise(state, state)

    @cython.cfunc
    def canonicalise(self, parent: cython.p_int, state: cython.p_int) -> cython.void:
        """Swap for as long as that makes the state smaller. Not every class gets just one state.
        No swap makes the `parent` smaller, so only those that move a changed fact are tried."""
        space = self.space
        variable_of = space.variable_of.data()
        self.applied.clear()
        self.scratch.resize(space.variables)
        for variable in range(space.variables):
            _note_change(self, parent[variable], state[variable])
        while not self.pending.empty():
            swap: i32 = self.pending.back()
            self.pending.pop_back()
            image, variables = self.images[swap].data(), row(self.moved, swap)
            difference: i32 = 0
            for variable in variables:
                source: i32 = variable_of[image[space.first[variable]]]
                difference = image[state[source]] - state[variable]
                if difference:
                    break
            space.work += 4 + variables.size()
            if difference < 0:
                for variable in variables:
                    self.scratch[variable] = state[variable]
                for variable in variables:
                    fact: i32 = image[self.scratch[variable]]
                    _note_change(self, state[variable_of[fact]], fact)
                    state[variable_of[fact]] = fact
                self.applied.push_back(swap)
            self.is_pending[swap] = 0


@cython.cfunc
@cython.inline
def _note_change(symmetries: Symmetries, old: i32, fresh: i32) -> i32:
    if old != fresh:
        for side in range(2):
            for swap in view(symmetries.moving[fresh if side else old]):
                if not symmetries.is_pending[swap]:
                    symmetries.is_pending[swap] = 1
                    symmetries.pending.push_back(swap)
    return 0
