"""Ruin and recreate (Schrimpf et al., 2000), under simulated annealing.

A trial changes the plan, and mends what is left of it. That is the paper's loop with "a better
plan" in the place of "one more goal".

Some gains take many changes that each lose, as when a dear machine must be paid for by many small
jobs. So a round may begin with a *bias*: for a while, some wishes count for nothing, or for more.
Each round begins from the *elite*, which is the best plan since the search last started anew.
"""

from math import inf

from planner.engines.numeric.rebuilding.annealing import Annealing, Odds
from planner.engines.numeric.rebuilding.causes import Footprints
from planner.engines.numeric.rebuilding.mending import Mender, Metered
from planner.engines.numeric.rebuilding.ruin import Draft, Ruin
from planner.engines.numeric.rebuilding.stakes import Stakes
from translate.model.numeric.task import NumericTask

TRIAL_WORK, STEP_WORK = 10_000, 150  # ticks, in Python
REGAINED = 4  # wishes, at most, that a trial has lost
INSISTENCE = 4  # A wish that is insisted on counts so many times more.
BIASED = 2 / 3  # of the rounds that have heat


class Rebuilder:
    """`best` is the best plan so far. Prices are scaled as in the `mender`'s encoding."""

    def __init__(self, task: NumericTask, metered: Metered) -> None:
        self.stakes = Stakes(task)
        self._footprints = Footprints(self.stakes)
        self.mender = Mender(self.stakes, self._footprints, metered)
        self._ruin, self._random = Ruin(self.stakes, self.mender), self.mender.random
        self._plan = self._elite = self.best = Draft([], inf, [], self._footprints)
        self._odds, self._annealing = Odds(len(self._ruin.changes)), Annealing(self._random)
        self._bias: dict[int, float] = {}  # what is added to the price if that condition fails
        self.trials = 0
        self._score = inf  # of the present plan: its price with the bias

    def adopt(self, steps: list[int]) -> None:
        """Goes on from those operators, if they are a better plan."""
        shown = [step for step in steps if step not in self.stakes.hidden]
        if self.mender.mend(shown, [], inf) and self.mender.course.price() < self.best.price:
            self._accept()

    def trial(self) -> None:
        mender, annealing, start = self.mender, self._annealing, self.mender.work()
        self.trials += 1
        if annealing.begins_a_round(len(self.best.steps)):
            if annealing.is_stale:
                self._start_anew()
            self._go_on_from(self._elite, self._some_bias() if annealing.is_hot else {})
        elif self._bias and annealing.is_late:
            self._go_on_from(self._plan, {})
        old, kind = self._plan, self._odds.choice(self._random.random())
        self._ruin.shunned = []
        sketch = self._ruin.changes[kind](old)
        mender.space.work += TRIAL_WORK + STEP_WORK * len(sketch)
        is_bounded = self.stakes.only_rises and not self._bias
        limit = self._score + annealing.draw() if is_bounded else inf
        is_plan = sketch != old.steps and mender.mend(sketch, self._ruin.shunned, limit)
        loss = self._regained(old) - self._score if is_plan else inf
        self._odds.note(kind, loss < 0, mender.work() - start)
        if is_plan and annealing.accepts(loss, len(mender.course) - len(old.steps)):
            self._accept()

    def _start_anew(self) -> None:
        """From the first few steps of the best plan, or from none; or at times, from all."""
        self._annealing.start_anew()
        kept = int(len(self.best.steps) * self._random.random() ** 3)
        if self._random.random() < 3 / 4 and self.mender.mend(self.best.steps[:kept], [], inf):
            self._accept()
            self._elite = self._plan
        else:
            self._elite = self.best

    def _some_bias(self) -> dict[int, float]:
        random, scale = self._random, self.mender.encoding.price_scale
        if not self.stakes.wishes or random.random() > BIASED:
            return {}
        unmet = set(self.best.unmet)
        forgives = not unmet or (len(unmet) < len(self.stakes.wishes) and random.random() < 1 / 2)
        wishes = [wish for wish in self.stakes.wishes if (wish not in unmet) == forgives]
        count = round(len(wishes) ** random.random())
        chosen = random.choices(wishes, [wish.weight for wish in wishes], k=count)
        factor = -1 if forgives else INSISTENCE
        return {wish.condition: factor * scale * wish.weight for wish in chosen}

    def _go_on_from(self, plan: Draft, bias: dict[int, float]) -> None:
        self._plan, self._bias = plan, bias
        self._score = plan.price + sum(bias.get(wish.condition, 0) for wish in plan.unmet)

    def _scored(self) -> float:
        """Of the mended plan."""
        failing = self.mender.failing(list(self._bias)) if self._bias else []
        return self.mender.course.price() + sum(self._bias[each] for each in failing)

    def _regained(self, old: Draft) -> float:
        """The score of the mended plan. If that is no gain, it may win back what it has lost."""
        mender, score = self.mender, self._scored()
        if score <= self._score or not self.stakes.wishes or self._random.random() < 1 / 2:
            return score
        lost = mender.failing(self._ruin.kept_by(old))
        self._random.shuffle(lost)
        for wish in lost[:REGAINED]:
            size = len(mender.course)
            if mender.win([wish, *self.stakes.goals]) and self._scored() < score:
                score = self._scored()
            else:
                mender.course.back(size)
        return score

    def _accept(self) -> None:
        course = self.mender.course
        new = Draft(course.path, course.price(), self.mender.unmet(), self._footprints)
        self._plan, self._score = new, self._scored()
        if new.price < self._elite.price:
            self._annealing.note_a_record()
        if (new.price, len(new.steps)) < (self._elite.price, len(self._elite.steps)):
            self._elite = new
        if (new.price, len(new.steps)) < (self.best.price, len(self.best.steps)):
            self.best = new
