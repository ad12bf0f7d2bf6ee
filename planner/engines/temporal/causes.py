"""A finished course as a plan, with what each of its moves is there for.

Layout: by position, `moves`, `starts` and `links`. A link is the position that last changed an atom
that the move reads; it is doubled, plus 1 if the move leaves that atom as it is. `winners` has for
each variable of each goal the position that last changed it, or -1. `critical` has the positions on
the critical path. `busy` is the sum of all durations, and `goal_time` a mean of the winners' ends.
"""

import cython
from cython.cimports.libc.math import sqrt
from cython.cimports.planner.engines.temporal.course import Course, end_of, start_of
from cython.cimports.translate.tables.rows import Ints, Rows, contains, end_row, i32, row, view


@cython.final
@cython.cclass
class Causes:
    def __init__(self, course: Course) -> None:
        """It also measures the course."""
        course.look_out(True)
        size: i32 = course.path.size()
        changers = Ints(course.space.variables, -1)
        self.links = Rows()
        for at in range(size):
            move = course.path[at].move
            self.moves.push_back(move)
            self.starts.push_back(start_of(course, at))
            self.busy += course.path[at].duration
            if contains(view(course.critical), course.path[at].entry):
                self.critical.push_back(at)
            for variable in row(course.reads, move):
                if variable < course.space.atoms and changers[variable] >= 0:
                    leaves: cython.bint = not contains(row(course.writes, move), variable)
                    self.links.items.push_back(2 * changers[variable] + leaves)
            end_row(self.links)
            end: i32 = course.path[at + 1].changes_at if at + 1 < size else course.changed.size()
            for index in range(course.path[at].changes_at, end):
                changers[course.changed[index]] = at
        squares: cython.double = 0
        for variable in course.goal_variables.items:
            winner: i32 = changers[variable]
            self.winners.push_back(winner)
            squares += end_of(course, winner) * end_of(course, winner) if winner >= 0 else 0
        self.goal_time = sqrt(squares / max(self.winners.size(), 1))
        course.space.work += 300 + course.space.variables // 4 + 30 * size
