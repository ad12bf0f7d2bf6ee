"""Partition-based path pruning (Nissim, Apsel and Brafman, ECAI 2012), for plain operators.

An agent is a set of variables, and no operator mentions those of two. An operator that mentions
nothing else is private: it can wait until just before its agent's next step, and without one it is
of use only if it achieves a goal. So after any other private step it is still that agent's turn,
and the moves of several vehicles are never interleaved.

Layout: `agent_of` and `turn_after` have an agent or ANYONE for each operator. `mentions` has each
operator's variables, and `users` the converse. `met` has, for each variable, the one agent that
its users belong to, or ANYONE or SEVERAL.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.optimal.agents import ANYONE
from cython.cimports.planner.engines.optimal.priced import PricedTask
from cython.cimports.translate.tables.rows import (
    Flags,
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

SEVERAL = cython.declare(i32, -2)


@cython.final
@cython.cclass
class Agents:
    def __init__(self, task: PricedTask) -> None:
        if not task.plain:
            raise ValueError("agents need plain operators")
        space, table = task.space, task.space.operators
        is_goal, variables = Flags(space.facts, 0), Ints()
        for fact in space.goal:
            is_goal[fact] = 1
        self.mentions, idle = Rows(), vector[i64]()
        for operator in range(count(table.pre)):
            variables.clear()
            achieves: cython.bint = False
            if task.usable[operator]:
                for fact in row(table.pre, operator):
                    variables.push_back(space.variable_of[fact])
                for fact in row(table.effects, operator):
                    achieves |= is_goal[fact]
                    if not contains(view(variables), space.variable_of[fact]):
                        variables.push_back(space.variable_of[fact])
            add_row(self.mentions, view(variables))
            if not (achieves or variables.empty()):
                idle.push_back(cython.cast(i64, variables.size()) << 32 | operator)
        sort(idle.begin(), idle.end())
        self.users = self.mentions.transposed(space.variables)
        self.agent_of.resize(count(table.pre), ANYONE)
        self.turn_after.resize(count(table.pre), ANYONE)
        self.met.resize(space.variables, ANYONE)
        self.owned.resize(space.variables, 0)
        # All are founded before any grows, or the first would swallow the rest.
        for growing in range(2):
            for entry in idle:
                self.make_private(cython.cast(i32, entry), growing)
        space.work += 40 * self.mentions.items.size()

    def __len__(self) -> int:
        return self.size

    @cython.cfunc
    def make_private(self, operator: i32, growing: cython.bint) -> cython.void:
        """If its variables can found an agent, or join one."""
        agent: i32 = ANYONE
        for variable in row(self.mentions, operator):
            agent = _together(agent, self.met[variable])
        if agent == ANYONE:
            agent, self.size = self.size, self.size + 1
        elif agent == SEVERAL or not growing:
            return
        self.turn_after[operator] = agent
        for variable in row(self.mentions, operator):
            if not self.owned[variable]:
                self.owned[variable] = 1
                self.enlist(row(self.users, variable), agent)

    @cython.cfunc
    def enlist(self, operators: Span, agent: i32) -> cython.void:
        for operator in operators:
            self.agent_of[operator] = agent
            for variable in row(self.mentions, operator):
                self.met[variable] = _together(self.met[variable], agent)

    @cython.cfunc
    def prune(self, turn: i32, applicable: cython.pointer[Ints]) -> cython.void:
        kept: cython.size_t = 0
        for operator in applicable[0]:
            applicable[0][kept] = operator
            kept += self.agent_of[operator] == turn
        applicable.resize(kept)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _together(one: i32, other: i32) -> i32:
    if one == ANYONE or one == other:
        return other
    return one if other == ANYONE else SEVERAL
