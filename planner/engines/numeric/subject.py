"""The ground numeric task as a subject."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from planner.engines.numeric.encoding import Encoding, encode
from planner.engines.numeric.intervals import Ranges, interval_of, ranges
from planner.engines.numeric.loops.blocks import Block, Blocks
from planner.engines.numeric.loops.macros import as_macros, folded
from planner.engines.numeric.space import NumericSpace
from planner.engines.numeric.units import Units
from planner.mph.improvements import Goals, cut_into_improvements
from planner.plans.definitions import numbered
from planner.plans.macro_plan import as_one
from planner.plans.plan import Plan
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck
from planner.run.attempt import Subject
from planner.run.findings import Candidate
from planner.run.progress import Progress, Work
from planner.run.record import Record
from translate.model.expressions import Number
from translate.model.numeric.arithmetic import fixed
from translate.model.numeric.task import NumericTask, State
from translate.support.bits import bitset

# A brief phase may take this many times the work for the first plan, within these bounds.
PATIENCE, LEAST, MOST = 2, 50_000_000, 100_000_000
OPERATOR_WORK, STEP_WORK = 4_000, 6_000  # ticks, for a pass in Python


class Numeric(Subject):
    kind = "numeric"

    def __init__(self, record: Record, task: NumericTask) -> None:
        super().__init__(record, task.way_back)
        self.task, self.blocks = task, Blocks(task)
        self.budget = 0  # ticks for each brief phase
        self._spaces: dict[str, NumericSpace] = {}  # by their use
        self._other_work = 0  # ticks, outside those
        self._ranges: Ranges | None = None
        self._ranging = ranges(task)

    def work(self) -> int:
        return self._other_work + sum(space.work for space in self._spaces.values())

    def patience(self, spent: int) -> float:
        self.budget = self.budget or min(max(PATIENCE * spent, LEAST), MOST)
        return self.budget

    @cached_property
    def encoding(self) -> Encoding:
        return encode(self.task, [self.task.goal, *[goal.condition for goal in self.task.goals]])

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
        operators = self.task.operators + self.task.idle
        prices = {price for operator in operators for _, price in operator.costs}
        varying = any(fixed(price) is None for price in prices)
        intervals = (yield from self.ranges()).intervals if varying else []
        none_negative = all(interval_of(price, intervals)[0] >= 0 for price in prices)
        return none_negative and self.way_back.has_exact_costs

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

    def named(self, steps: list[Block], engine: str) -> Plan:
        """With one macro for each improvement."""
        blocks = folded(self.blocks, steps)
        macros = as_macros(self.blocks, blocks)
        init, goals = self.task.init, range(len(self.task.goals))
        start = bitset([goal for goal in goals if self._holds(goal, init)])
        parts = []
        for piece in cut_into_improvements(start, self._trace(blocks, start)):
            if piece:
                parts.append(as_one([part for block in piece for part in macros[block]]))
        return Plan(*numbered(parts), None, self.lifted.has_unit_costs(), engine)

    def step_costs(self, steps: list[Block], plan: Plan) -> Iterator[Number]:
        task, state = self.task, self.task.init
        for number in self.blocks.operators(steps):
            operator = task.operators[number]
            yield self.way_back.step_cost(task.price(operator, state))
            state = task.successor(operator, state) or state

    def _holds(self, goal: int, state: State) -> bool:
        return self.task.conditions.holds(self.task.goals[goal].condition, state)

    def _trace(self, blocks: list[Block], reached: Goals) -> Iterator[tuple[Block, Goals]]:
        """Each block, with the goals that hold after it. Only those that it bears on are tested."""
        task, state = self.task, self.task.init
        readers = defaultdict(list)
        for goal, (condition, _) in enumerate(task.goals):
            for variable in task.conditions.variables([condition]):
                readers[variable].append(goal)
        for block in blocks:
            state = self.blocks.result([block], state) or state
            for variable in self.blocks.written_by(block):
                for goal in readers[variable]:
                    reached &= ~(1 << goal)
                    if self._holds(goal, state):
                        reached |= 1 << goal
            yield block, reached
