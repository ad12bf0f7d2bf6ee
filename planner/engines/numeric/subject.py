"""The ground numeric task as a subject."""

from collections.abc import Iterator
from functools import cached_property
from math import inf

from planner.engines.numeric.encoding import Encoding, encode
from planner.engines.numeric.intervals import Ranges, least_price, ranges
from planner.engines.numeric.loops.blocks import Block, Blocks
from planner.engines.numeric.loops.macros import as_macros, folded
from planner.engines.numeric.pieces import improvements
from planner.engines.numeric.space import NumericSpace
from planner.engines.numeric.units import Units
from planner.plans.definitions import numbered
from planner.plans.macro_plan import as_one
from planner.plans.naming import restored
from planner.plans.plan import Plan
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck
from planner.run.attempt import Subject
from planner.run.findings import Candidate
from planner.run.progress import Progress, Work
from planner.run.record import Record
from translate.compilations.soft_goals import CLOSE
from translate.model.expressions import Number
from translate.model.numeric.arithmetic import fixed
from translate.model.numeric.conditions import TRUE
from translate.model.numeric.task import NumericTask, Operator
from translate.model.way_back import Words

# A brief phase may take this many times the work for the first plan, within these bounds.
PATIENCE, LEAST, MOST = 2, 50_000_000, 100_000_000
OPERATOR_WORK, STEP_WORK = 4_000, 6_000  # ticks, for a pass in Python
MAX_AIMS = 500  # preferences, by which a plan is cut into improvements


class Numeric(Subject):
    kind = "numeric"

    def __init__(self, record: Record, task: NumericTask) -> None:
        super().__init__(record, task.way_back)
        self.task, self.blocks = task, Blocks(task)
        self.is_scored = CLOSE in task.way_back.hidden  # as `compilations.scored` makes it
        # Whether the first plan is likely to be far from the best, and worth more of a look.
        self.has_stakes = self.is_scored or any(map(Operator.may_gain, task.operators))
        self.budget = 0  # ticks for each brief phase
        self.next_look_for_loops = 0  # by the meter of its work
        self._spaces: dict[str, NumericSpace] = {}  # by their use
        self._other_work = 0  # ticks, outside those
        self._ranges: Ranges | None = None
        self._ranging = ranges(task)

    def work(self) -> int:
        return self._other_work + sum(space.work for space in self._spaces.values())

    def patience(self, spent: int) -> float:
        self.budget = self.budget or min(max(PATIENCE * spent, LEAST), MOST)
        return self.budget

    def ceiling(self) -> Number | float:
        """A plan with this price or more is of no interest."""
        best = self.record.best
        return self.way_back.price(best.cost) if best and not self.is_blind else inf

    @cached_property
    def encoding(self) -> Encoding:
        task = self.task
        switches = [when for each in task.operators for when, _ in each.costs if when != TRUE]
        goals = [task.goal, *[goal.condition for goal in task.goals]]
        return encode(task, goals + list(map(task.conditions.negation, switches)))

    @cached_property
    def space(self) -> NumericSpace:
        return self.metered(self.encoding, "the task's own")

    @cached_property
    def units(self) -> Units:
        return Units(self.space)

    @cached_property
    def start(self) -> tuple[list[float], list[int]]:
        """The initial state and the goal, as the kernels take them."""
        return self.encoding.values(self.task.init), self.encoding.goal(self.task, self.task.goal)

    def metered(self, encoding: Encoding, use: str) -> NumericSpace:
        """A space whose work is counted, until there is another for that use."""
        if use in self._spaces:
            self._other_work += self._spaces[use].work
        self._other_work += 3 * OPERATOR_WORK * len(self.task.operators)
        self._spaces[use] = NumericSpace(encoding)
        return self._spaces[use]

    def ranges(self) -> Work[Ranges]:
        while self._ranges is None:
            size = len(self.task.operators) + len(self.task.conditions.nodes)
            yield Progress(work=OPERATOR_WORK * size)
            self._ranges = self._ranges or next(self._ranging)
        return self._ranges

    def only_rises(self) -> Work[bool]:
        """Whether it is sure that no step lowers the metric."""
        task = self.task
        doubtful = [
            (x, price) for x in filter(Operator.may_gain, task.operators) for _, price in x.costs
        ]
        if any((fixed(price) or 0) < 0 for _, price in doubtful):
            return False
        if not doubtful:
            return True
        known = yield from self.ranges()
        return all(least_price(task, operator, price, known) >= 0 for operator, price in doubtful)

    def found(self, plan: list[Block], engine: str) -> Candidate | None:
        """Without the steps that change nothing; or None if it is no plan with exact values."""
        self._other_work += STEP_WORK * len(plan)
        done = self.blocks.execute(plan, self.task.init)
        if done is None or not self.task.conditions.holds(self.task.goal, done.state):
            return None
        length = sum(block.length for block in done.useful)
        try:
            return self.priced(done.useful, engine, done.price, length)
        except (InvalidPlan, TooHardToCheck):
            return None

    def operators_of(self, plan: Candidate) -> list[int]:
        """Of a plan that was found anywhere. The steps that are of no use here drop out."""
        if plan.form is self:
            return list(self.blocks.operators(plan.steps))
        steps = plan.plan or restored(plan.form.named(plan.steps, plan.engine), plan.form.way_back)
        numbers = [self._by_words.get((step.name, *step.args)) for step in steps]
        return [number for number in numbers if number is not None]

    @cached_property
    def _by_words(self) -> dict[Words, int]:
        return {operator.words: number for number, operator in enumerate(self.task.operators)}

    def named(self, steps: list[Block], engine: str) -> Plan:
        """With one macro for each improvement."""
        blocks = folded(self.blocks, self._shown(steps))
        macros = as_macros(self.blocks, blocks)
        parts = []
        for piece in improvements(self.blocks, blocks, self._aims()):
            if piece:
                parts.append(as_one([part for block in piece for part in macros[block]]))
        return Plan(*numbered(parts), None, self.lifted.has_unit_costs(), engine)

    def step_costs(self, steps: list[Block], plan: Plan) -> Iterator[Number]:
        task, state = self.task, self.task.init
        for number in self.blocks.operators(steps):
            operator = task.operators[number]
            if operator.words[0] not in self.way_back.hidden:
                yield self.way_back.step_cost(task.price(operator, state))
                state = task.after(operator, state)

    def _shown(self, steps: list[Block]) -> list[Block]:
        operators, hidden = self.task.operators, self.way_back.hidden
        return [x for x in steps if x.parts or operators[x.operator].words[0] not in hidden]

    def _aims(self) -> list[int]:
        """The goals, and some of the preferences that are yet to be won."""
        conditions, aims = self.task.conditions, [goal.condition for goal in self.task.goals]
        if (closer := self._by_words.get((CLOSE,))) is not None:
            fined = [when for when, _ in self.task.operators[closer].costs if when != TRUE]
            unmet = [when for when in fined[:MAX_AIMS] if conditions.holds(when, self.task.init)]
            aims += map(conditions.negation, unmet)
        return aims
