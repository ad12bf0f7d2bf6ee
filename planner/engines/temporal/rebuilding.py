"""Shortens a schedule by ruin and recreate (Schrimpf et al., 2000), under simulated annealing.

A trial changes the sequence of moves, and follows what is left of it. A move that would turn an
atom that is not there is skipped; for any other that does not apply, a short search finds the way.
So routes are made afresh around the moves that matter. Lost goals are won again by those who are
idle. A delay counts for more than anything, so late plans are mended too.

Layout: `plan` is the present one, with its `score`, and `elite` the sequence with the lowest yet.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs, log
from cython.cimports.planner.engines.numeric.space import TEST
from cython.cimports.planner.engines.temporal.causes import Causes
from cython.cimports.planner.engines.temporal.course import APPOINTMENT, Course, end_of, needs_of
from cython.cimports.planner.engines.temporal.greedy import TimedSearch
from cython.cimports.planner.engines.temporal.ruin import WIN, Ruin
from cython.cimports.planner.engines.temporal.timely import Timely
from cython.cimports.translate.tables.rows import Flags, Ints, Span, contains, i32, i64, row, view

from translate.support.checkpoint import checkpoint

LATE = cython.declare(cython.double, 20)  # what a delay counts for, beside the makespan
# Most changes leave the makespan as it is. So the times of the goals count too, and the work.
GUIDE = cython.declare(cython.double, 0.3)
HEAT = cython.declare(cython.double, 0.005)  # the most, as a part of the score
MENDING = cython.declare(cython.double, 10)  # times as much, until a plan is in time
ROUND = cython.declare(i32, 15)  # trials for each move, in the first round
DETOUR = cython.declare(i32, 4)  # evaluations, on the way to one move
ERRAND = cython.declare(i32, 30)  # evaluations, on the way to a goal


@cython.final
@cython.cclass
class Rebuilder:
    """`best` is the schedule with the lowest metric, its `value`, of those that are not late."""

    course: Course
    heuristic: Timely
    search: TimedSearch
    ruin: Ruin
    feeds: Flags  # by move, whether it may raise a comparison
    plan: Causes
    score: cython.double
    busy_weight: cython.double
    elite_score: cython.double
    round_end: i64
    round_length: i64
    elite = cython.declare(Ints, visibility="readonly")
    best = cython.declare(list, visibility="readonly")
    value = cython.declare(cython.double, visibility="readonly")
    trials = cython.declare(i64, visibility="readonly")

    def __init__(self, course: Course) -> None:
        self.course, self.heuristic, self.ruin = course, Timely(course), Ruin(course)
        self.search = TimedSearch(self.heuristic)
        self.value = self.elite_score = INFINITY
        units = self.heuristic.units
        self.feeds.resize(course.space.operators, 0)
        for output in range(units.outputs.total()):
            if (
                not 0
                <= self.heuristic.variable_of[units.outputs.items[output]]
                < course.space.atoms
            ):
                self.feeds[units.operator_of[units.unit_of[output]]] = 1

    def adopt(self, moves: list[int]) -> bool:
        """Goes on from that sequence. Returns whether it could be made a plan, if a late one."""
        if [move for move in moves if not 0 <= move < self.course.space.operators]:
            raise ValueError("these are not moves of this task")
        self.ruin.sketch = moves
        if not self.follow(INFINITY, 20 * ERRAND):
            return False
        plan = Causes(self.course)
        self.busy_weight = self.course.makespan / plan.busy if plan.busy else 0
        self.accept(plan)
        return True

    def run(self, budget: i64) -> None:
        end = self.course.space.work + budget
        while self.course.space.work < end and self.plan is not None:
            checkpoint()
            self.course.space.work += 300 + 20 * self.plan.moves.size()
            self.trial()

    @cython.cfunc
    def trial(self) -> cython.void:
        """The heat falls to nothing in each round. Each is longer, and begins from the elite."""
        ruin, heuristic = self.ruin, self.heuristic
        self.trials += 1
        if self.trials >= self.round_end:
            self.round_length += self.round_length // 2 + ROUND * (self.plan.moves.size() + 1)
            self.round_end = self.trials + self.round_length
            ruin.sketch = self.elite
            if self.follow(INFINITY, ERRAND):
                self.accept(Causes(self.course))
        heat = HEAT * (self.round_end - self.trials) / self.round_length
        heat *= 1 if self.best is not None else MENDING
        limit = self.score - heat * fabs(self.score) * log(ruin.random())
        ruin.vary(self.plan)
        heuristic.seed, heuristic.shunned = ruin.seed, ruin.shunned
        heuristic.noise = 2 * ruin.random() * ruin.random() * ruin.random()
        heuristic.haste = ruin.random() if ruin.random() < 0.3 else 1
        heuristic.roomy = ruin.random() < 0.5
        heuristic.replenishes = ruin.random() < 0.3 and self.course.space.changing.size() > 1
        if not self.follow(limit, ERRAND):
            return
        plan = Causes(self.course)
        if self.prune(plan):
            if not self.follow(limit, 1):
                return
            plan = Causes(self.course)
        if self.score_of(plan) <= limit:
            self.accept(plan)

    @cython.cfunc
    def follow(self, limit: cython.double, evaluations: i32) -> cython.bint:
        """Makes the course a plan along the sketch, unless its score is sure to pass the limit."""
        course, sketch = self.course, view(self.ruin.sketch)
        for at in range(course.back_to_prefix(0, sketch), cython.cast(i32, sketch.size())):
            move: i32 = sketch[at]
            if move == WIN:
                self.win(evaluations)
            elif not course.take(move) and (move == self.ruin.forced or self.is_ripe(move)):
                self.lead_to(move)
            last: i32 = course.path.size() - 1
            if last >= 0 and course.kinds[course.path[last].move] != APPOINTMENT:
                if course.spent >= 0 and course.weight * end_of(course, last) > limit > 0:
                    return False
        return self.search.solve(view(course.goal), True, evaluations)

    @cython.cfunc
    def is_ripe(self, move: i32) -> cython.bint:
        """Whether its precondition fails, though all the atoms that it turns are there."""
        course, space = self.course, self.course.space
        for need in needs_of(course, move):
            variable = self.heuristic.variable_of[need]
            if 0 <= variable < space.atoms and contains(row(course.writes, move), variable):
                if space.value(space.tests[need], course.state.data()) < 0:
                    return False
        return not space.allows(move, course.state.data())

    @cython.cfunc
    def lead_to(self, move: i32) -> cython.void:
        course = self.course
        size: i32 = course.path.size()
        if not (self.search.solve(needs_of(course, move), False, DETOUR) and course.take(move)):
            course.back(size)

    @cython.cfunc
    def win(self, evaluations: i32) -> cython.void:
        """The lost goals, a few at a time. Those that hold are kept."""
        course, ruin, wanted = self.course, self.ruin, Ints()
        group: i32 = 1 if ruin.random() < 0.6 else 1 + ruin.below(ruin.lost.size())
        while ruin.lost.size():
            wanted.clear()
            for node in course.goal:
                if course.space.kinds[node] == TEST and course.holds(Span(cython.address(node), 1)):
                    wanted.push_back(node)
            for _ in range(min(group, cython.cast(i32, ruin.lost.size()))):
                wanted.push_back(ruin.lost.back())
                ruin.lost.pop_back()
            if not self.search.solve(view(wanted), False, evaluations):
                return

    @cython.cfunc
    def prune(self, plan: Causes) -> cython.bint:
        """Whether the course has moves that serve nothing. The sketch is then without them."""
        course = self.course
        size: i32 = plan.moves.size()
        serves = Flags(size, 0)
        for at in plan.winners:
            if at >= 0:
                serves[at] = 1
        for at in range(size - 1, -1, -1):
            serves[at] |= self.feeds[plan.moves[at]] or course.kinds[plan.moves[at]] == APPOINTMENT
            for link in row(plan.links, at):
                serves[link >> 1] |= serves[at]
        self.ruin.sketch.clear()
        for at in range(size):
            opener = course.path[at].opener
            if serves[at] or (opener >= 0 and serves[opener]):
                self.ruin.sketch.push_back(plan.moves[at])
        return self.ruin.sketch.size() < size

    @cython.cfunc
    @cython.exceptval(check=False)
    def score_of(self, plan: Causes) -> cython.double:
        """Of the course, which that has just measured."""
        course = self.course
        guide = GUIDE * (plan.goal_time + self.busy_weight * plan.busy)
        time = course.makespan + guide + LATE * course.lateness
        return course.spent + max(course.weight, 1e-3) * time

    @cython.cfunc
    def accept(self, plan: Causes) -> cython.void:
        course = self.course
        self.plan, self.score = plan, self.score_of(plan)
        if self.score < self.elite_score:
            self.elite, self.elite_score = plan.moves, self.score
        value = course.spent + course.weight * course.makespan
        if not course.lateness and value < self.value - 1e-9:
            self.best, self.value = course.schedule(), value
