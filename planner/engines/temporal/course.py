"""A sequence of moves with its state and its earliest schedule, which grows and shrinks at its end.

Layout: `path` has a `Taken` for each move, with its first `entry` on the timeline, and what undoes
it: the `changed` variables from `changes_at` on had the `old` values. `running` has the positions
of the starts that have not ended; an end has that of its `opener`. `code` is a hash of the state.

Invariant: the invariants of the running actions hold, and times fit the path with their ends after
it. If it is `punctual`, they also fit with all remaining appointments after those. If it is
`elastic`, an action that is too short for what it holds is stretched, and counts as late.
"""

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.planner.engines.numeric.space import TEST, NumericSpace
from cython.cimports.planner.engines.temporal.course import (
    APPOINTMENT,
    END,
    INVARIANT,
    START,
    WHOLE,
    Taken,
    end_of,
    start_of,
)
from cython.cimports.planner.plans.scheduling.timeline import Timeline
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    add_row,
    contains,
    end_row,
    i32,
    mix,
    row,
    u64,
    view,
)

from planner.engines.temporal.moves import Moves


@cython.final
@cython.cclass
class Course:
    """By move, `reads` has the variables of its conditions, `writes` those of its effects, and
    `durations` the program for its duration, or -1."""

    def __init__(self, moves: Moves, punctual: bool, elastic: bool = False) -> None:
        self.elastic = elastic
        self.moves, self.punctual, self.timeline = moves, punctual, Timeline(moves.epsilon)
        self.space, self.state, self.goal = moves.space, moves.start, moves.goal
        self.busy, self.weight = moves.busy, moves.weight
        self.time_scale, self.price_scale = moves.time_scale, moves.price_scale
        self.kinds, self.times, self.deadlines = moves.kinds, moves.times, moves.deadlines
        self.partners, self.invariants = moves.partners, moves.invariants
        space: NumericSpace = self.space
        self.footprints.resize(space.operators, -1)
        self.durations.resize(space.operators, -1)
        self.most.resize(space.operators, 0)
        self.past.resize(space.operators, 0)
        self.reads, self.writes, variables = Rows(), Rows(), Ints()
        for move in range(space.operators):
            variables.clear()
            self.read(space.preconditions[move], cython.address(variables))
            for effect in row(space.effects, move):
                self.read(space.conditions[effect], cython.address(variables))
                if space.targets[effect] == self.busy and self.busy >= 0:
                    self.durations[move] = space.sources[effect]
                elif space.targets[effect] >= 0:
                    self.writes.items.push_back(space.targets[effect])
            add_row(self.reads, view(variables))
            end_row(self.writes)
            if self.kinds[move] == APPOINTMENT:
                self.appointments.push_back(move)
        self.goal_variables = Rows()
        for node in self.goal:
            self.read(node, cython.address(self.goal_variables.items))
            end_row(self.goal_variables)
        self.appointments = sorted(self.appointments, key=moves.times.__getitem__)
        space.work += 100 * space.operators

    def schedule(self) -> list[tuple[int, float, float]]:
        """Each move with its start and its end."""
        return [
            (self.path[at].move, start_of(self, at), end_of(self, at))
            for at in range(cython.cast(i32, self.path.size()))
        ]

    @cython.cfunc
    def read(self, node: i32, variables: cython.pointer[Ints]) -> cython.void:
        """Adds the variables of a condition to them."""
        space, nodes = self.space, Ints()
        nodes.push_back(node)
        at: cython.size_t = 0
        while at < nodes.size():
            node, at = nodes[at], at + 1
            for part in row(space.parts, node):
                if not contains(view(nodes), part):
                    nodes.push_back(part)
            if space.kinds[node] != TEST:
                continue
            for form in row(space.programs, space.tests[node]):
                if form >= 0:
                    for variable in row(space.terms, form):
                        variables.push_back(variable)

    @cython.cfunc
    @cython.exceptval(check=False)
    def duration(self, move: i32, state: cython.p_double) -> cython.double:
        if self.durations[move] < 0:
            return 0
        return self.space.value(self.durations[move], state) / self.time_scale

    @cython.cfunc
    @cython.exceptval(check=False)
    def holds(self, nodes: Span) -> cython.bint:
        space = self.space
        for node in nodes:
            if space.kinds[node] != TEST:
                space.judge(self.state.data())
                return space.all_hold(nodes)
            if not space.value(space.tests[node], self.state.data()) >= 0:
                return False
        return True

    @cython.cfunc
    def take(self, move: i32) -> cython.bint:
        """Returns whether it could. If not, all is as it was."""
        kind, space = self.kinds[move], self.space
        if kind == INVARIANT or not space.allows(move, self.state.data()):
            return False
        if kind == START and (self.partners[move] < 0 or self.invariants[move] < 0):
            return False
        size: i32 = self.path.size()
        fits: cython.bint = self.retake(move)
        for opener in self.running:
            fits = fits and space.allows(self.invariants[self.path[opener].move], self.state.data())
        if fits and (self.running.size() or (self.punctual and self.appointments.size())):
            fits = self.look_out(False)
        if not fits:
            self.back(size)
        return fits

    @cython.cfunc
    def retake(self, move: i32) -> cython.bint:
        """For a move that has been taken here before."""
        at: i32 = self.path.size()
        opener: i32 = -1
        if self.kinds[move] == START:
            self.running.push_back(at)
        for index in range(self.running.size() if self.kinds[move] == END else 0):
            if self.path[self.running[index]].move == self.partners[move]:
                opener = self.running[index]
                self.running.erase(self.running.begin() + index)
                break
        entry: i32 = self.timeline.entries.size()
        duration = self.duration(move, self.state.data())
        changes_at: i32 = self.changed.size()
        self.path.push_back(Taken(move, entry, changes_at, opener, duration, self.spent, self.code))
        self.advance(move)
        fits = self.place(at)
        self.space.work += 30 + self.timeline.work
        self.timeline.work = 0
        return fits

    @cython.cfunc
    def advance(self, move: i32) -> cython.void:
        """Of the variables that it writes, only those that change stay on the trail."""
        first: cython.size_t = self.changed.size()
        for variable in row(self.writes, move):
            if not contains(
                Span(self.changed.data() + first, self.changed.size() - first), variable
            ):
                self.changed.push_back(variable)
                self.old.push_back(self.state[variable])
        self.space.advance(move, self.state.data(), 1)
        self.spent += self.space.cost / self.price_scale
        kept = first
        for at in range(first, self.changed.size()):
            variable = self.changed[at]
            if self.old[at] != self.state[variable]:
                self.code ^= _code(variable, self.old[at]) ^ _code(variable, self.state[variable])
                self.changed[kept], self.old[kept] = variable, self.old[at]
                kept += 1
        self.changed.resize(kept)
        self.old.resize(kept)

    @cython.cfunc
    def footprint(self, move: i32) -> i32:
        """That of its end is the next one. Most moves are never taken, so it is found on use."""
        if self.footprints[move] < 0:
            found, most = self.moves.describe(move)
            self.footprints[move] = min([self.timeline.learn(each) for each in found])
            self.most[move] = most
        return self.footprints[move]

    @cython.cfunc
    def place(self, at: i32) -> cython.bint:
        move = self.path[at].move
        if self.kinds[move] == END:
            return self.path[at].opener >= 0 and self.close(self.path[at].opener)
        if self.kinds[move] == APPOINTMENT:
            self.past[move] = 1
            return self.timeline.add_fixed(self.footprint(move), self.times[move])
        self.timeline.add_start(self.footprint(move))
        return self.kinds[move] != WHOLE or self.close(at)

    @cython.cfunc
    def close(self, opener: i32) -> cython.bint:
        taken: Taken = self.path[opener]
        most: cython.double = self.most[taken.move]
        footprint = self.footprints[taken.move] + 1
        most = max(most, taken.duration)
        if self.timeline.add_end(footprint, taken.entry, taken.duration, most, False):
            return True
        return self.elastic and self.timeline.add_end(
            footprint, taken.entry, taken.duration, most, True
        )

    @cython.cfunc
    def look_out(self, measuring: cython.bint) -> cython.bint:
        """Whether times fit the events that are still to come. The running actions end in the
        reverse order of their starts, as envelopes do, or else in the same order."""
        timeline, count = self.timeline, cython.cast(i32, self.running.size())
        size: i32 = timeline.entries.size()
        fits: cython.bint = False
        for nested in (True, False):
            fits = True
            for at in range(count):
                fits = fits and self.close(self.running[count - 1 - at if nested else at])
            for move in self.appointments:
                if fits and not self.past[move]:
                    timeline.add_fixed(self.footprint(move), self.times[move])
            if fits and (measuring or (self.punctual and self.appointments.size())):
                self.measure()
                fits = not (self.punctual and self.lateness)
            timeline.retract(size)
            if fits or count < 2:
                break
        return fits

    @cython.cfunc
    def measure(self) -> cython.void:
        """Also notes the entries on the way to the latest end, or to the worst delay."""
        entries = cython.address(self.timeline.entries)
        self.makespan = self.lateness = 0
        last: i32 = -1
        worst: i32 = -1
        for at in range(cython.cast(i32, entries.size())):
            if not entries[0][at].fixed and entries[0][at].time >= self.makespan:
                self.makespan, last = entries[0][at].time, at
            if entries[0][at].late > 0:
                self.lateness += entries[0][at].late
                if worst < 0 or entries[0][at].late > entries[0][worst].late:
                    worst = at
        self.critical.clear()
        last = worst if worst >= 0 else last
        while last >= 0:
            self.critical.push_back(last)
            last = entries[0][last].cause
        self.space.work += 2 * entries.size()

    @cython.cfunc
    def back(self, size: i32) -> cython.void:
        """Keeps so many moves."""
        if size >= self.path.size():
            return
        first: Taken = self.path[size]
        self.timeline.retract(first.entry)
        self.spent, self.code = first.spent, first.code
        while self.changed.size() > first.changes_at:
            self.state[self.changed.back()] = self.old.back()
            self.changed.pop_back()
            self.old.pop_back()
        while self.running.size() and self.running.back() >= size:
            self.running.pop_back()
        for at in range(size, cython.cast(i32, self.path.size())):
            self.past[self.path[at].move] = 0
            opener: i32 = self.path[at].opener
            if 0 <= opener < size:
                place: cython.size_t = 0
                while place < self.running.size() and self.running[place] < opener:
                    place += 1
                self.running.insert(self.running.begin() + place, opener)
        self.space.work += 10 * (self.path.size() - size)
        self.path.resize(size)

    @cython.cfunc
    def back_to_prefix(self, base: i32, moves: Span) -> i32:
        """Keeps `base` moves, and as many more as are the first of these. Returns how many."""
        same: i32 = 0
        while same < moves.size() and base + same < self.path.size():
            if self.path[base + same].move != moves[same]:
                break
            same += 1
        self.back(base + same)
        return same


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _code(variable: i32, value: cython.double) -> u64:
    bits: u64 = 0
    memcpy(cython.address(bits), cython.address(value), 8)
    return mix(mix(mix(1, variable), bits >> 32), bits)
