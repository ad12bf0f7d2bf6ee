"""What a run has done so far."""


class Counters:
    """Updated while the engines run, so that a watcher can show progress."""

    def __init__(self) -> None:
        self.phase = "reading"
        self.goals = self.goals_reached = 0
        self.milestones = 0  # times that some engine came closer to the goal than it had been
        self.macros = self.longest_macro = 0
        self.evaluated = self.generated = self.dead_ends = 0

    def advance(self, goals: int) -> None:
        self.milestones += 1
        self.goals_reached = max(self.goals_reached, goals)

    def add_search(self, evaluated: int, generated: int, dead_ends: int) -> None:
        self.evaluated += evaluated
        self.generated += generated
        self.dead_ends += dead_ends
