"""Lazy greedy search that extends a course. A move that no times fit is no successor.

From each node that it evaluates, it also *looks ahead*: it takes the moves of the relaxed plan for
as long as it can (Vidal, ICAPS 2004).

Layout: a node has no state of its own, as the course is taken back and forth to it. `seen` has the
hash of each state, with the `earliest` makespan at which it was reached. Where the clock matters,
a state is searched again if it is reached sooner. The search is therefore not complete.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.planner.engines.numeric.space import Reals
from cython.cimports.planner.engines.temporal.course import APPOINTMENT, END, INVARIANT
from cython.cimports.planner.engines.temporal.timely import Timely
from cython.cimports.planner.kernels.nodes import Nodes, Search, node_count
from cython.cimports.planner.kernels.queues import OpenLists
from cython.cimports.translate.tables.rows import Ints, Span, copy, i32, i64, row, view
from cython.cimports.translate.tables.tuples import TupleTable

from translate.support.checkpoint import checkpoint

MAX_TURNS = cython.declare(i32, 1_000)  # of a lookahead, beyond one for each entry
# What a lookahead takes: first what the relaxed plan says, then what does the same, then what may
# close a door.
WILLINGLY = cython.declare(i32, 0)
INSTEAD = cython.declare(i32, 1)
AT_LAST = cython.declare(i32, 2)


@cython.final
@cython.cclass
class TimedSearch(Search):
    def __init__(self, heuristic: Timely) -> None:
        self.course, self.heuristic = heuristic.course, heuristic
        self.chosen.resize(self.course.space.operators, 0)

    def size(self) -> int:
        """In words."""
        if self.open is None:
            return 0
        return self.nodes.words() + self.open.edges.total() + 16 * node_count(self.nodes)

    def run(self, budget: i64) -> list[tuple[int, float, float]] | None:
        """A schedule for the task; or None after `budget` ticks or once `exhausted`."""
        end = self.course.space.work + budget
        checkpoint()
        self.found = False
        if self.open is None:
            self.course.back(0)
            self.begin(view(self.course.goal), True)
        while not (self.found or self.exhausted) and self.course.space.work < end:
            self.step()
        return self.course.schedule() if self.found else None

    @cython.cfunc
    def solve(self, goal: Span, is_final: cython.bint, evaluations: i32) -> cython.bint:
        """Extends the course to where the goal holds; or leaves it as it was, if that takes more
        evaluations. If it `is_final`, nothing may be left running."""
        last = self.evaluated + evaluations
        self.begin(goal, is_final)
        while not (self.found or self.exhausted) and self.evaluated < last:
            self.step()
        if not self.found:
            self.course.back(self.base)
        return self.found

    @cython.cfunc
    def begin(self, goal: Span, is_final: cython.bint) -> cython.void:
        copy(self.goal, goal)
        self.nodes, self.seen, self.open = Nodes(), TupleTable(), OpenLists([True, False])
        self.earliest.clear()
        self.depths.clear()
        self.base, self.is_final, self.best = self.course.path.size(), is_final, INFINITY
        self.found = self.exhausted = False
        self.course.space.work += 1_000
        self.visit(-1)

    @cython.cfunc
    def step(self) -> cython.void:
        move = self.open.pop()
        if move < 0:
            self.exhausted = True
            return
        self.go_to(self.open.node)
        if self.course.take(move):
            self.visit(self.open.node)

    @cython.cfunc
    def visit(self, parent: i32) -> cython.void:
        """The end of the course, and what lies ahead of it for as long as that comes nearer."""
        node = self.add(parent)
        is_first: cython.bint = True
        while node >= 0:
            best = self.best
            if not self.expand(node) or not (is_first or self.best < best):
                break
            self.look_ahead()
            node, is_first = self.add(node), False

    @cython.cfunc
    def go_to(self, node: i32) -> cython.void:
        self.route.resize(self.depths[node])
        at: i32 = self.depths[node]
        while node > 0:
            steps = row(self.nodes.steps, node)
            at -= steps.size()
            for index in range(steps.size()):
                self.route[at + index] = steps[index]
            node = self.nodes.parents[node]
        same = self.course.back_to_prefix(self.base, view(self.route))
        for at in range(same, cython.cast(i32, self.route.size())):
            self.course.retake(self.route[at])
        self.course.space.work += 20 + 2 * self.route.size()

    @cython.cfunc
    def is_new(self) -> cython.bint:
        course, key = self.course, Ints(2)
        key[0], key[1] = course.code >> 32, cython.cast(i32, course.code)
        time: cython.double = 0
        if course.running.size() or (course.punctual and course.appointments.size()):
            course.look_out(True)
            time = course.makespan
        number = self.seen.intern(view(key))
        if number == self.earliest.size():
            self.earliest.push_back(INFINITY)
        if time >= self.earliest[number]:
            return False
        self.earliest[number] = time * (1 - 1e-3)  # To gain a gap or two is no news.
        return True

    @cython.cfunc
    def add(self, parent: i32) -> i32:
        """A node for the end of the course; or -1 if that is a goal or nothing new."""
        course = self.course
        self.found = course.holds(view(self.goal)) and not (self.is_final and course.running.size())
        if self.found or not self.is_new():
            return -1
        self.route.clear()
        for at in range(
            self.base + (self.depths[parent] if parent >= 0 else 0), course.path.size()
        ):
            self.route.push_back(course.path[at].move)
        self.depths.push_back(course.path.size() - self.base)
        number: i32 = node_count(self.nodes)
        return self.nodes.add(Span(cython.address(number), 1), parent, view(self.route))

    @cython.cfunc
    def expand(self, node: i32) -> cython.bint:
        """Returns whether it is no dead end."""
        course, space, plan = self.course, self.course.space, self.heuristic
        space.judge(course.state.data())
        is_alive: cython.bint = plan.estimate(course.state.data(), view(self.goal)) < INFINITY
        self.evaluated += 1
        self.preferred.clear()
        self.others.clear()
        steps: cython.double = course.running.size() if self.is_final else 0
        if is_alive:
            for move in plan.used:
                steps += plan.counts[move] * (course.kinds[move] != END or not self.is_final)
                self.chosen[move] = 1
            for opener in course.running:
                self.chosen[course.partners[course.path[opener].move]] = 1
            for move in range(space.operators):
                if space.truth[space.preconditions[move]] and course.kinds[move] != INVARIANT:
                    if self.chosen[move]:
                        self.preferred.push_back(move)
                    else:
                        self.others.push_back(move)
                self.chosen[move] = 0
        space.work += 200 + space.operators
        self.generated += self.preferred.size() + self.others.size()
        self.dead_ends += not is_alive
        self.open.add_node(view(self.preferred), view(self.others))
        if is_alive:
            self.open.push(0, node, cython.cast(i64, min(steps, 1e9)))
            self.open.push(1, node, cython.cast(i64, min(steps, 1e9)))
        if is_alive and steps < self.best:
            self.best, self.nearer = steps, True
            self.open.boost()
        return is_alive

    @cython.cfunc
    def look_ahead(self) -> cython.void:
        course = self.course
        left: Reals = self.heuristic.times
        size = course.path.size()
        for _ in range(MAX_TURNS + left.size()):
            if not (
                self.take_next(cython.address(left), WILLINGLY)
                or self.take_next(cython.address(left), INSTEAD)
                or (course.path.size() == size and self.take_next(cython.address(left), AT_LAST))
            ):
                break
        stuck: cython.bint = course.path.size() == size
        at: i32 = course.running.size()
        while at > 0 and (stuck or (self.is_final and course.holds(view(self.goal)))):
            at -= 1
            if course.take(course.partners[course.path[course.running[at]].move]):
                stuck = False

    @cython.cfunc
    def take_next(self, left: cython.pointer[Reals], reluctance: i32) -> cython.bint:
        """The first entry of the relaxed plan that can be taken, and is still needed."""
        course, space, plan = self.course, self.course.space, self.heuristic
        for at in range(left.size()):
            move, purpose = plan.plan[at], plan.purposes[at]
            if left[0][at] <= 0:
                continue
            space.work += 4
            if purpose >= 0 and space.value(space.tests[purpose], course.state.data()) >= 0:
                continue
            is_closing: cython.bint = course.kinds[move] == END or course.kinds[move] == APPOINTMENT
            if is_closing != (reluctance == AT_LAST):
                continue
            if reluctance == INSTEAD:
                is_taken: cython.bint = self.take_other(purpose)
            elif space.allows(move, course.state.data()):
                is_taken = course.take(move)
                left[0][at] *= is_taken or is_closing  # No time fits it, and none will later.
            else:
                continue
            if is_taken:
                left[0][at] -= 1
                return True
        return False

    @cython.cfunc
    def take_other(self, purpose: i32) -> cython.bint:
        """The quickest move that applies, and makes that literal true."""
        course, space, units = self.course, self.course.space, self.heuristic.units
        if purpose < 0 or self.heuristic.variable_of[purpose] >= space.atoms:
            return False
        best: i32 = -1
        least: cython.double = INFINITY
        for output in row(units.supporters, purpose):
            move = units.operator_of[units.unit_of[output]]
            if course.kinds[move] < END and space.plain[move]:
                if space.allows(move, course.state.data()):
                    duration = course.duration(move, course.state.data())
                    if duration < least:
                        best, least = move, duration
        return best >= 0 and course.take(best)
