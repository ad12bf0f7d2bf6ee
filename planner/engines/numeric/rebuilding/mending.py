"""Makes a plan of a sketch.

A condition is won by following its relaxed plan as a sketch, and again from where that ends. A step
that is ripe has its precondition won in the same way. Only if that fails does a search have a try.
"""

from collections.abc import Callable
from random import Random

from planner.engines.numeric.encoding import Encoding, encode
from planner.engines.numeric.greedy import NumericSearch
from planner.engines.numeric.rebuilding.causes import RELIED_ON, Footprints
from planner.engines.numeric.rebuilding.course import Course
from planner.engines.numeric.rebuilding.stakes import Stakes, Wish
from planner.engines.numeric.space import NumericSpace
from planner.engines.numeric.subgoaling import Subgoaling
from planner.engines.numeric.units import Units
from translate.model.numeric.conditions import Test
from translate.support.checkpoint import checkpoint

MAX_STEPS = 3_000  # of a plan. A trial takes time in step with that.
TRIES = (8, 2)  # relaxed plans: for what a sketch wants, and for the preconditions on the way
EVALUATIONS = 40  # of a search
MAX_RELAXED = 150  # relaxed plans for one sketch
MAX_REPEATS = 300  # of steps in one relaxed plan
CALL_WORK = 2_000  # ticks, in Python

Sketch = list[int]  # An item is an operator; or `~condition`, which is to be won at that point.
Metered = Callable[[Encoding, str], NumericSpace]  # It makes a space whose work is counted.


class Mender:
    """The plan is the path of its `course`. Conditions have the task's numbers."""

    def __init__(self, stakes: Stakes, footprints: Footprints, metered: Metered) -> None:
        self._stakes, self._footprints, self.random = stakes, footprints, Random(0)
        task, conditions = stakes.task, stakes.conditions
        atoms = [conditions.literal(atom, True) for atom in range(task.atoms)]
        wishes = [wish.condition for wish in stakes.wishes]
        self.encoding = full = encode(task, [*stakes.goals, *wishes, *atoms])
        tests = [node for node in full.numbers if isinstance(conditions.nodes[node], Test)]
        self._lean = encode(stakes.lean, [*stakes.goals, *stakes.sought, *tests])
        self.space, self._searched = metered(full, "the course"), metered(self._lean, "its gaps")
        names: dict[str, int] = {}
        actions = [names.setdefault(each.words[0], len(names)) for each in task.operators]
        start = full.values(task.init)
        self.course = Course(self.space, start, actions, stakes.observer, stakes.closers)
        self._wishes = [full.numbers[wish] for wish in wishes]
        self._heuristic = Subgoaling(Units(self._searched), replenishes=False, use_costs=True)
        self._evaluation = 0  # ticks, for the dearest so far
        self._shunned: list[int] | None = None  # until the heuristic's prices have been varied
        self._flexibly = self._searches = True
        self._relaxed_left = MAX_RELAXED

    def work(self) -> int:
        return self.space.work + self._searched.work

    def mend(self, sketch: Sketch, shunned: list[int], limit: float) -> bool:
        """Returns whether it has made a plan, and gives up once the steps cost over the limit.
        Other operators are preferred to the `shunned` ones."""
        is_followed = self.follow(sketch, shunned, limit)
        return is_followed and self.win(self._stakes.goals) and len(self.course) <= MAX_STEPS

    def follow(self, sketch: Sketch, shunned: list[int], limit: float) -> bool:
        """The same, but it need not reach the goal."""
        checkpoint()
        course, self._shunned, self._relaxed_left = self.course, shunned, MAX_RELAXED
        self._flexibly, self._searches = self.random.random() < 0.95, self.random.random() < 0.1
        at = course.begin(sketch)
        while (stop := course.follow(sketch, at, self._flexibly)) is not None:
            at, item = stop
            if course.spent > limit or len(course) > MAX_STEPS:
                return False
            if item < 0:
                self.win([~item, *self._guarded()])
            elif not self._lead_to(item, 0):
                self._retreat(item)
        return True

    def unmet(self) -> list[Wish]:
        return [self._stakes.wishes[index] for index in self.course.failing(self._wishes)]

    def failing(self, conditions: list[int]) -> list[int]:
        failing = self.course.failing([self.encoding.numbers[each] for each in conditions])
        return [conditions[index] for index in failing]

    def win(self, wanted: list[int], depth: int = 0) -> bool:
        """Goes on to where the conditions hold, or else stays where it is."""
        if not self.failing(wanted):
            return True
        if not all(each in self._lean.numbers for each in wanted):
            return False
        course, size = self.course, len(self.course)
        nodes = [self._lean.numbers[each] for each in wanted]
        for _ in range(TRIES[depth]):
            before = len(course)
            if (relaxed := self._relaxed_plan(nodes)) is None:
                if before == size:
                    return False
                break
            self._follow(relaxed, depth + 1)
            if not self.failing(wanted):
                return True
            if len(course) == before:
                break
        course.back(size)
        if self._searches and not depth:
            self._follow(self._search(nodes), len(TRIES))
        if self.failing(wanted):
            course.back(size)
        return len(course) > size

    def _follow(self, steps: list[int], depth: int) -> None:
        at = 0
        while (stop := self.course.follow(steps, at, True)) is not None:
            at, operator = stop
            if not (depth < len(TRIES) and self._lead_to(operator, depth)):
                while steps[at : at + 1] == [operator]:
                    at += 1

    def _lead_to(self, operator: int, depth: int) -> bool:
        size = len(self.course)
        needs = self._stakes.task.operators[operator].precondition
        if self.win([needs], depth) and self.course.take(operator):
            return True
        self.course.back(size)
        return False

    def _retreat(self, operator: int) -> None:
        """Takes back the last steps, as far as they only prepared for one that has failed."""
        path, operators = self.course.path, self._stakes.task.operators
        needed = {atom for atom, how in self._footprints.of(operator).needs if how == RELIED_ON}
        size = len(path)
        while size and operators[path[size - 1]].words[0] == operators[path[-1]].words[0]:
            needs, writes, prizes = self._footprints.of(path[size - 1])
            if prizes or needed.isdisjoint(writes):
                break
            size, needed = size - 1, {atom for atom, _ in needs}
        self.course.back(size)

    def _guarded(self) -> list[int]:
        """At times, the goals and wishes that hold are to hold afterwards too."""
        if self.random.random() < 0.7:
            return []
        known = [*self._stakes.goals, *self._stakes.sought]
        failing = set(self.failing(known))
        return [each for each in known if each not in failing]

    def _relaxed_plan(self, nodes: list[int]) -> list[int] | None:
        self._relaxed_left -= 1
        if self._relaxed_left < 0 or len(self.course) > MAX_STEPS:
            return None
        if self._shunned is not None:
            random = self.random
            noise, replenishes = 3 * random.random() ** 2, random.random() < 0.3
            replenishes &= self._stakes.has_fluents
            self._heuristic.vary(random.getrandbits(62), noise, self._shunned, replenishes)
            self._shunned = None
        before = self._searched.work
        plan = self.course.relaxed_plan(self._heuristic, nodes, MAX_REPEATS)
        self._searched.work += CALL_WORK
        self._evaluation = max(self._evaluation, self._searched.work - before)
        return plan

    def _search(self, nodes: list[int]) -> list[int]:
        seed = self.random.getrandbits(62)
        search = NumericSearch(self._heuristic, self.course.state, nodes, seed=seed)
        runs = search.run(EVALUATIONS * self._evaluation) or []
        shown = [run for run in runs if run[0] not in self._stakes.hidden]
        return [operator for operator, times in shown for _ in range(min(times, MAX_REPEATS))]
