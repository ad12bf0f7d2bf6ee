"""Objects that can be swapped, so that A* searches one state for many (Domshlak et al., 2015).

Names only suggest a swap. It counts if it maps variables to variables, and leaves the start, the
goal and the operators with their costs as they are. For plain operators only.

Layout: a swap is an image for each fact, and is its own inverse. `moved` has the variables that it
changes, in ascending order, and `moving` for each fact the swaps that change it. `applied` lists
the swaps of the last `canonicalise`; those that it has yet to try are `pending`.
"""

import re
from collections import defaultdict

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.planner.engines.optimal.priced import PricedTask
from cython.cimports.translate.tables.rows import Ints, Rows, count, i32, row, view
from cython.cimports.translate.tables.tuples import TupleTable

from translate.sas.task import SASTask
from translate.support.checkpoint import checkpoint

MAX_WORK = 100_000_000  # ticks for finding them


@cython.final
@cython.cclass
class Symmetries:
    def __init__(self, task: PricedTask) -> None:
        self.task, self.moved, self.operators = task, Rows(), TupleTable()
        space, sas = task.space, task.space.task
        self.moving.resize(space.facts)
        if not task.plain:
            return
        words = [tuple(re.split(r"[(), ]+", sas.value_name(x))) for x in range(space.facts)]
        identity: Ints = range(space.facts)
        for operator in range(count(space.operators.pre)):
            if task.usable[operator]:
                self.describe(operator, identity.data())
                self.operators.intern(view(self.key))
        end = space.work + MAX_WORK
        for names in _lookalikes(words, sas.init, sas.goal):
            # Each joins the first class whose last member it can be swapped with.
            lasts: list[str] = []
            for name in names:
                for index, last in enumerate(lasts):
                    if space.work < end and self.add(_image(words, sas, {name: last, last: name})):
                        lasts[index] = name
                        break
                else:
                    lasts.append(name)

    def __len__(self) -> int:
        return self.images.size()

    def tells_operators_apart(self) -> bool:
        """Whether no two do the same, so that `real_path` gives each path a different one."""
        usable: i32 = 0
        for flag in self.task.usable:
            usable += flag
        return count(self.operators.rows) == usable

    def add(self, facts: list[int] | None) -> bool:
        """Keeps the swap if it is a symmetry."""
        space, sas = self.task.space, self.task.space.task
        checkpoint()
        space.work += 200 * space.facts
        if facts is None or [facts[x] for x in facts] != list(range(space.facts)):
            return False
        if any({facts[x] for x in some} != set(some) for some in (sas.init, sas.goal)):
            return False
        image: Ints = facts
        moved = sorted({space.variable_of[x] for x in range(space.facts) if image[x] != x})
        for fact in range(space.facts):
            first: i32 = space.first[space.variable_of[fact]]
            if space.variable_of[image[fact]] != space.variable_of[image[first]]:
                return False
        for operator in range(count(space.operators.pre)):
            if self.task.usable[operator]:
                self.describe(operator, image.data())
                if self.operators.find(view(self.key)) < 0:
                    return False
        for fact in range(space.facts):
            if image[fact] != fact:
                self.moving[fact].push_back(self.images.size())
        self.images.push_back(image)
        self.is_pending.push_back(0)
        self.moved.append(moved)
        return True

    def real_path(self, operators: list[int]) -> list[int]:
        """For operators that were each applied to a canonical state."""
        space = self.task.space
        space.check_operators(operators)
        canonical: Ints = space.task.init
        real: Ints = range(space.facts)  # the image of each fact of the canonical state
        path, state = [], space.task.init
        for operator in operators:
            self.describe(operator, real.data())
            wanted: Ints = self.key
            identity: Ints = range(space.facts)
            for other in space.applicable_operators(state):
                self.describe(other, identity.data())
                if self.key == wanted:
                    path.append(other)
                    break
            state = space.result(state, path[len(path) - 1 :])
            parent: Ints = canonical
            space.advance(space.operators, operator, canonical.data())
            self.canonicalise(parent.data(), canonical.data())
            for swap in self.applied:
                self.scratch = real
                for fact in range(space.facts):
                    real[fact] = self.scratch[self.images[swap][fact]]
        return path

    @cython.cfunc
    def describe(self, operator: i32, image: cython.p_int) -> cython.void:
        """Set `key` to the cost, precondition and effects of the operator's image."""
        table = self.task.space.operators
        self.key.clear()
        self.key.push_back(self.task.costs[operator] >> 30)
        self.key.push_back(self.task.costs[operator] & 0x3FFFFFFF)
        for fact in row(table.pre, operator):
            self.key.push_back(image[fact])
        for fact in row(table.effects, operator):
            self.key.push_back(~image[fact])
        sort(self.key.begin() + 2, self.key.end())
        self.task.space.work += 10 * self.key.size()

    @cython.cfunc
    def canonicalise(self, parent: cython.p_int, state: cython.p_int) -> cython.void:
        """Swap for as long as that makes the state smaller. Not every class gets just one state.
        No swap makes the `parent` smaller, so only those that move a changed fact are tried."""
        space = self.task.space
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


def _lookalikes(words: list[tuple[str, ...]], init: list[int], goal: list[int]) -> list[list[str]]:
    """The objects that stand at the same places equally often, in facts, start and goal."""
    places = defaultdict(list)
    for kind, facts in enumerate((range(len(words)), init, goal)):
        for fact in facts:
            for position, name in enumerate(words[fact]):
                if position > 1 and name and words[fact][0] != "<none":
                    places[name].append((kind, *words[fact][:2], position))
    groups = defaultdict(list)
    for name, some in places.items():
        groups[tuple(sorted(some))].append(name)
    return list(groups.values())


def _image(words: list[tuple[str, ...]], sas: SASTask, names: dict[str, str]) -> list[int] | None:
    numbers = {some: fact for fact, some in enumerate(words)}
    image = [numbers.get((*some[:2], *[names.get(x, x) for x in some[2:]]), -1) for some in words]
    for variable in range(len(sas.variables)):
        # "None of those" has no name of its own, and goes where its variable does.
        first, last = sas.first[variable], sas.first[variable + 1] - 1
        if words[last][0] == "<none" and image[first] >= 0:
            image[last] = sas.first[sas.variable_of[image[first]] + 1] - 1
    return None if -1 in image else image
