"""What a run has done so far, for its statistics and its progress line. No engine reads it."""

from planner.progress import Progress


class Counters:
    def __init__(self) -> None:
        self.phase = "reading"
        self.goals = self.goals_reached = 0
        self.macros = self.evaluated = self.generated = self.dead_ends = 0

    def add(self, progress: Progress) -> None:
        self.goals_reached = max(self.goals_reached, progress.goals)
        self.macros += progress.macros
        self.evaluated += progress.evaluated
        self.generated += progress.generated
        self.dead_ends += progress.dead_ends
