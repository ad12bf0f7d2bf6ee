"""Which facts can become true, ignoring deletes, and which can matter to the goal."""

import cython
from cython.cimports.translate.tables.operators import Operators, first_effect
from cython.cimports.translate.tables.rows import Flags, Ints, Rows, count, end_row, i32, row, view
from cython.cimports.translate.tables.tuples import TupleTable

from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class _Frontier:
    """A growing set of facts, in the order of discovery."""

    marked: Flags
    queue: Ints

    def __init__(self, size: i32, facts: list[int]) -> None:
        self.marked.resize(size, 0)
        for fact in facts:
            self.add(fact)

    @cython.cfunc
    def add(self, fact: i32) -> cython.void:
        if not self.marked[fact]:
            self.marked[fact] = 1
            self.queue.push_back(fact)
            if not self.queue.size() & 0xFF:
                checkpoint()

    @cython.cfunc
    def flags(self) -> bytes:
        return self.marked.data()[: self.marked.size()]


@cython.final
@cython.cclass
class _Forward:
    table: Operators
    needed_by: Rows
    triggers: Rows
    missing: Ints
    waiting: Ints  # per effect: its unmet conditions, and one for the precondition

    def __init__(self, table: Operators, size: i32, frontier: _Frontier) -> None:
        self.table = table
        self.needed_by = table.pre.transposed(size)
        self.triggers = table.conditions.transposed(size)
        for effect in range(count(table.conditions)):
            self.waiting.push_back(row(table.conditions, effect).size() + 1)
        for operator in range(count(table.pre)):
            self.missing.push_back(row(table.pre, operator).size() + 1)
            self.relieve_operator(operator, frontier)

    @cython.cfunc
    def reach(self, fact: i32, frontier: _Frontier) -> cython.void:
        for operator in row(self.needed_by, fact):
            self.relieve_operator(operator, frontier)
        for effect in row(self.triggers, fact):
            self.relieve_effect(effect, frontier)

    @cython.cfunc
    def relieve_operator(self, operator: i32, frontier: _Frontier) -> cython.void:
        self.missing[operator] -= 1
        if not self.missing[operator]:
            for effect in range(
                first_effect(self.table, operator), first_effect(self.table, operator + 1)
            ):
                self.relieve_effect(effect, frontier)

    @cython.cfunc
    def relieve_effect(self, effect: i32, frontier: _Frontier) -> cython.void:
        self.waiting[effect] -= 1
        if not self.waiting[effect]:
            frontier.add(self.table.effects.items[effect])


def reachable(size: i32, start: list[int], operators: Operators, axioms: Operators) -> bytes:
    """A flag for each fact. `start` includes the default of each derived variable."""
    frontier = _Frontier(size, start)
    acting, deriving = _Forward(operators, size, frontier), _Forward(axioms, size, frontier)
    done: cython.size_t = 0
    while done < frontier.queue.size():
        acting.reach(frontier.queue[done], frontier)
        deriving.reach(frontier.queue[done], frontier)
        done += 1
    return frontier.flags()


def relevant(
    goal: list[int],
    first: list[int],
    variable_of: list[int],
    operators: Operators,
    axioms: Operators,
) -> bytes:
    """A flag for each fact that a plan may need to make true.

    An effect condition or axiom body can matter by being false, so all values of its variables
    count. Operators that make no flagged fact true can be left out of any plan.
    """
    start: Ints = first
    owner: Ints = variable_of
    frontier = _Frontier(owner.size(), goal)
    read, watched = _Frontier(start.size(), []), _Frontier(start.size(), [])
    achievers: Rows = operators.effects.transposed(owner.size())
    rules: Rows = axioms.effects.transposed(owner.size())
    triggers = _conditions_by_fact(operators, owner.size())
    done: cython.size_t = 0
    while done < frontier.queue.size():
        fact = frontier.queue[done]
        done += 1
        for operator in row(achievers, fact):
            for needed in row(operators.pre, operator):
                frontier.add(needed)
        variable = owner[fact]
        if read.marked[variable]:
            continue
        read.add(variable)
        known = watched.queue.size()
        for value in range(start[variable], start[variable + 1]):
            for rule in row(rules, value):
                for needed in row(axioms.pre, rule):
                    watched.add(owner[needed])
            for needed in row(triggers, value):
                watched.add(owner[needed])
        for i in range(known, watched.queue.size()):
            for value in range(start[watched.queue[i]], start[watched.queue[i] + 1]):
                frontier.add(value)
    return frontier.flags()


@cython.cfunc
def _conditions_by_fact(operators: Operators, size: i32) -> Rows:
    """For each fact, the conditions of all effects that set it."""
    sets = Rows()  # the same thing, by condition fact
    users: Rows = operators.conditions.transposed(size)
    for fact in range(size):
        for effect in row(users, fact):
            sets.items.push_back(operators.effects.items[effect])
        end_row(sets)
    return sets.transposed(size)


def causal_arcs(table: Operators, variables: list[int]) -> list[tuple[int, int, int]]:
    """Each variable with one whose change depends on it, and in how many effects."""
    table.check(len(variables))
    variable_of: Ints = variables
    arcs, weights, arc = TupleTable(), Ints(), Ints(2, 0)
    for operator in range(count(table.pre)):
        if not operator & 0xFFF:
            checkpoint()
        for effect in range(first_effect(table, operator), first_effect(table, operator + 1)):
            arc[1] = variable_of[table.effects.items[effect]]
            for conditional in range(2):
                facts = row(table.conditions, effect) if conditional else row(table.pre, operator)
                for fact in facts:
                    arc[0] = variable_of[fact]
                    if arc[0] != arc[1]:
                        number = arcs.intern(view(arc))
                        weights.resize(count(arcs.rows), 0)
                        weights[number] += 1
    return [(*pair, weights[number]) for number, pair in enumerate(arcs.rows)]
