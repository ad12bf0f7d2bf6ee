"""Ruin and recreate (Schrimpf et al., 2000), under simulated annealing.

A trial changes the plan, and follows what is left of it. Short searches close the gaps, and win
what is wanted. That is the paper's loop with "a better plan" in the place of "one more goal".
The kinds of change that have paid are tried more often (Ropke and Pisinger, 2006).
"""

from collections.abc import Callable
from math import exp, inf, log

from planner.engines.numeric.encoding import Encoding, encode
from planner.engines.numeric.greedy import NumericSearch
from planner.engines.numeric.rebuilding.causes import Footprints
from planner.engines.numeric.rebuilding.course import Course
from planner.engines.numeric.rebuilding.ruin import Draft, Ruin, Sketch
from planner.engines.numeric.rebuilding.stakes import Stakes
from planner.engines.numeric.space import NumericSpace
from planner.engines.numeric.subgoaling import Subgoaling
from planner.engines.numeric.units import Units
from translate.model.numeric.conditions import Test
from translate.model.numeric.task import NumericTask

MAX_STEPS = 3_000  # of a plan. A trial takes time in step with that.
DETOUR, ERRAND = 4, 20  # evaluations, on the way to one step and to a condition
# The heat that a round begins with, as a part of what a worse plan typically loses.
HEATS = (0.03, 0.3, 0.1)
ROUND, GROWTH = 10, 1.25  # trials for each step in the first round, and how the rounds grow
STEP_HEAT = 0.3  # Of plans that are no better, each further step counts as this part of the heat.
TRIAL_WORK, STEP_WORK, SEARCH_WORK = 10_000, 150, 8_000  # ticks, in Python


class Rebuilder:
    """`best` has the operators of the best plan so far. `metered` makes a space for an encoding."""

    def __init__(self, task: NumericTask, metered: Callable[[Encoding, str], NumericSpace]) -> None:
        self.stakes = stakes = Stakes(task)
        wishes = [wish.condition for wish in stakes.wishes]
        self._full = encode(stakes.task, stakes.goals + wishes)
        self._space = metered(self._full, "the course")
        actions: dict[str, int] = {}
        self._course = Course(
            self._space,
            self._full.values(stakes.task.init),
            [actions.setdefault(each.words[0], len(actions)) for each in task.operators],
            stakes.observer,
            stakes.closers,
        )
        self._goals = [self._full.numbers[goal] for goal in stakes.goals]
        self._wishes = [self._full.numbers[wish] for wish in wishes]
        nodes = stakes.conditions.nodes
        tests = [node for node in self._full.numbers if isinstance(nodes[node], Test)]
        tests += [stakes.conditions.literal(atom, True) for atom in range(task.atoms)]
        self._lean = encode(stakes.lean, [*stakes.goals, *stakes.sought, *tests])
        self._searched = metered(self._lean, "its gaps")
        self._heuristic = Subgoaling(Units(self._searched), replenishes=False, use_costs=True)
        self._evaluation = self._searched.work
        self._heuristic.distances(self._course.state, list(self._lean.numbers.values()))
        self._evaluation = self._searched.work - self._evaluation + SEARCH_WORK // 10
        self._ruin, self._footprints = (
            Ruin(stakes, self._course, self._full.numbers),
            Footprints(stakes),
        )
        self._random = self._ruin.random
        self._plan = self.best = Draft([], inf, [], self._footprints)
        self._odds = _Odds(len(self._ruin.changes))
        self._annealing = _Annealing()

    @property
    def is_exact(self) -> bool:
        return self._space.exact

    @property
    def price_scale(self) -> int:
        return self._full.price_scale

    def with_hidden_steps(self, steps: list[int]) -> list[int]:
        observing = [self.stakes.observer] if self.stakes.observer >= 0 else []
        observed = [each for step in steps for each in (step, *observing)]
        return observing + observed + self.stakes.closers

    def adopt(self, steps: list[int]) -> None:
        """Goes on from those operators, if they are a better plan."""
        self._heuristic.vary(0, 0, [], False)
        plan = self._rebuilt([step for step in steps if step not in self.stakes.hidden], inf)
        if plan and plan.price < self.best.price:
            self._plan = self.best = plan

    def trial(self) -> None:
        old, random, start = self._plan, self._random, self._work()
        if self._annealing.begins_a_round(len(self.best.steps)):
            old = self._plan = self.best
        kind = self._odds.choice(random.random())
        self._ruin.shunned = []
        sketch = self._ruin.changes[kind](old)
        noise = 3 * random.random() ** 2
        self._heuristic.vary(
            random.getrandbits(62), noise, self._ruin.shunned, random.random() < 0.3
        )
        allowance = -log(1 - random.random())
        heat = self._annealing.heat()
        new = self._rebuilt(sketch, old.price + heat * allowance) if sketch != old.steps else None
        self._space.work += TRIAL_WORK + STEP_WORK * len(sketch)
        is_better = new is not None and new.price < old.price
        self._odds.note(kind, is_better, self._work() - start)
        if new is None:
            return
        loss, longer = new.price - old.price, len(new.steps) - len(old.steps)
        self._annealing.note(loss)
        if is_better or (loss / heat if loss else 0) + STEP_HEAT * longer <= allowance:
            self._plan = new
            if (new.price, len(new.steps)) < (self.best.price, len(self.best.steps)):
                self.best = new

    def _work(self) -> int:
        return self._space.work + self._searched.work

    def _rebuilt(self, sketch: Sketch, limit: float) -> Draft | None:
        """None if it cannot be made a plan, or is sure to cost more than the limit."""
        course, stakes = self._course, self.stakes
        at, flexibly = course.begin(sketch), self._random.random() < 0.9
        while True:
            at, item = course.follow(sketch, at, flexibly)
            if at > len(sketch):
                break
            if course.spent > limit and not stakes.gainful and not stakes.closers[1:]:
                return None
            if item < 0:
                self._win([~item, *self._guarded()], ERRAND)
            else:
                self._lead_to(item)
        if not self._win(stakes.goals, 2 * ERRAND) or len(steps := course.path) > MAX_STEPS:
            return None
        unmet = [stakes.wishes[index] for index in course.failing(self._wishes)]
        return Draft(steps, course.price(), unmet, self._footprints)

    def _guarded(self) -> list[int]:
        """At times, the goals and wishes that hold are to hold afterwards too."""
        if self._random.random() < 0.7:
            return []
        known = [*self.stakes.goals, *self.stakes.sought]
        failing = set(self._course.failing([self._full.numbers[each] for each in known]))
        return [each for index, each in enumerate(known) if index not in failing]

    def _lead_to(self, operator: int) -> None:
        size = len(self._course.path)
        needs = self.stakes.task.operators[operator].precondition
        if not (self._win([needs], DETOUR) and self._course.take(operator)):
            self._course.back(size)

    def _win(self, wanted: list[int], evaluations: int) -> bool:
        """Goes on to where the conditions hold, if a short search finds the way."""
        course, lean, full = self._course, self._lean.numbers, self._full.numbers
        checked = [full[each] for each in wanted if each in full]
        if len(checked) == len(wanted) and not course.failing(checked):
            return True
        if not all(each in lean for each in wanted):
            return False
        seed = self._random.getrandbits(62)
        search = NumericSearch(self._heuristic, course.state, [lean[x] for x in wanted], seed=seed)
        runs = search.run(evaluations * self._evaluation)
        self._space.work += SEARCH_WORK
        if runs is None or sum(times for _, times in runs) > MAX_STEPS:
            return False
        size = len(course.path)
        for operator, times in runs:
            for _ in range(times if operator not in self.stakes.hidden else 0):
                course.take(operator)
        if course.failing(checked):
            course.back(size)
            return False
        return True


class _Annealing:
    """The heat falls to nothing in each round. Each is longer, and begins from the best plan."""

    def __init__(self) -> None:
        self._rounds = self._left = self._length = 0
        self._losses, self._sum_of_logs = 0, 0.0

    def begins_a_round(self, steps: int) -> bool:
        self._left -= 1
        if self._left > 0:
            return False
        self._rounds += 1
        self._left = self._length = max(int(GROWTH * self._length), ROUND * (steps + 10))
        return True

    def heat(self) -> float:
        typical = exp(self._sum_of_logs / self._losses) if self._losses else 1e-9
        return typical * HEATS[self._rounds % len(HEATS)] * self._left / self._length

    def note(self, loss: float) -> None:
        if 0 < loss < inf:
            self._losses += 1
            self._sum_of_logs += log(loss)


class _Odds:
    """Half of the work is shared evenly among the kinds of change, and half by their gains."""

    def __init__(self, kinds: int) -> None:
        self._trials, self._gains, self._work = [1.0] * kinds, [1.0] * kinds, [1.0] * kinds
        self._wheel = list(range(kinds))
        self._notes = 0

    def choice(self, chance: float) -> int:
        return self._wheel[int(chance * len(self._wheel))]

    def note(self, kind: int, has_gained: bool, work: int) -> None:
        self._trials[kind] += 1
        self._gains[kind] += has_gained
        self._work[kind] += work
        self._notes += 1
        if self._notes % 100 == 0:
            self._revise()

    def _revise(self) -> None:
        kinds = range(len(self._work))
        rates = [self._gains[kind] / self._work[kind] for kind in kinds]
        shares = [rate / sum(rates) + 1 / len(kinds) for rate in rates]
        odds = [shares[kind] * self._trials[kind] / self._work[kind] for kind in kinds]
        self._wheel = [kind for kind in kinds for _ in range(1 + int(200 * odds[kind] / sum(odds)))]
        for tally in (self._trials, self._gains, self._work):
            tally[:] = [0.95 * value + 0.01 for value in tally]
