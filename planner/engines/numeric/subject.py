"""The ground numeric task as a subject."""

from collections.abc import Iterator
from functools import cached_property

from planner.engines.numeric.encoding import Encoding, encode
from planner.engines.numeric.intervals import Ranges, interval_of, ranges
from planner.engines.numeric.loops.blocks import Block, Blocks
from planner.engines.numeric.space import NumericSpace
from planner.engines.numeric.units import Units
from planner.plans.definitions import numbered
from planner.plans.macro_plan import Macro, Step
from planner.plans.plan import Plan
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck
from planner.run.attempt import Steps, Subject
from planner.run.findings import Candidate
from planner.run.input import Input
from planner.run.progress import Progress, Work
from planner.run.record import Record
from translate.grounding.numeric import ground_numeric
from translate.lifted import Number
from translate.model.numeric.arithmetic import fixed
from translate.model.numeric.task import NumericTask, State

# A brief phase may take this many times the work for the first plan, within these bounds.
PATIENCE, LEAST, MOST = 2, 50_000_000, 100_000_000
OPERATOR_WORK, STEP_WORK = 4_000, 6_000  # ticks, for a pass in Python


class Numeric(Subject):
    kind = "numeric"

    def __init__(self, record: Record, task: NumericTask) -> None:
        super().__init__(record)
        self.task, self.blocks = task, Blocks(task)
        self._spaces: list[NumericSpace] = []
        self.extra = self.budget = 0  # ticks: outside the kernels; for each brief phase
        self._ranges: Ranges | None = None
        self._ranging = ranges(task)

    def work(self) -> int:
        return self.extra + sum(x.work for x in self._spaces)

    def patience(self, spent: int) -> float:
        self.budget = self.budget or min(max(PATIENCE * spent, LEAST), MOST)
        return self.budget

    @cached_property
    def encoding(self) -> Encoding:
        return encode(self.task, [self.task.goal, *[x for x, _ in self.task.goals]])

    @cached_property
    def space(self) -> NumericSpace:
        return self.metered(self.encoding)

    @cached_property
    def units(self) -> Units:
        return Units(self.space)

    def metered(self, encoding: Encoding) -> NumericSpace:
        """Beside the task's own space, one more is in use at a time."""
        if self._spaces[1:]:
            self.extra += self._spaces.pop().work
        self.extra += 3 * OPERATOR_WORK * len(self.task.operators)
        self._spaces.append(NumericSpace(encoding))
        return self._spaces[-1]

    @cached_property
    def start(self) -> tuple[list[float], list[int]]:
        """The initial state and the goal, as the kernels take them."""
        return self.encoding.values(self.task.init), self.encoding.goal(self.task, self.task.goal)

    def ranges(self) -> Work[Ranges]:
        while self._ranges is None:
            yield Progress(
                work=OPERATOR_WORK * (len(self.task.operators) + len(self.task.conditions.nodes))
            )
            self._ranges = self._ranges or next(self._ranging)
        return self._ranges

    def only_rises(self) -> Work[bool]:
        """Whether it is sure that no step lowers the metric."""
        costs = {y for x in self.task.operators + self.task.ignored for _, y in x.costs}
        varying = any(fixed(x) is None for x in costs)
        intervals = (yield from self.ranges()).intervals if varying else []
        return self.task.start is not None and all(interval_of(x, intervals)[0] >= 0 for x in costs)

    def found(self, plan: list[Block], engine: str) -> Candidate | None:
        """None if it is no plan with exact values."""
        task, done = self.task, self.blocks.execute(plan, self.task.init)
        self.extra += STEP_WORK * len(plan)
        if done is None or not task.conditions.holds(task.goal, done[0]):
            return None
        length = sum(block.length for block in plan)
        candidate = Candidate(self, plan, engine, (task.start or 0) + done[1], length)
        try:
            return candidate if task.start is not None else candidate.checked()
        except (InvalidPlan, TooHardToCheck):
            return None

    def named(self, steps: list[Block], engine: str) -> Plan:
        """With one macro for each improvement."""
        blocks, state, parts = self.blocks.folded(steps), self.task.init, list[Step | Macro]()
        macros, held, pending = (
            self.blocks.as_macros(blocks),
            self._goals(state),
            list[Step | Macro](),
        )
        for number, block in enumerate(blocks, 1):
            state = self.blocks.result([block], state) or state
            pending += macros[block]
            if (goals := self._goals(state)) > held or number == len(blocks):
                parts += [Macro("", pending)] if pending[1:] else pending
                held, pending = goals, []
        return Plan(*numbered(parts), None, not self.lifted.metric, engine)

    def _goals(self, state: State) -> set[int]:
        return {x for x, _ in self.task.goals if self.task.conditions.holds(x, state)}

    def step_costs(self, steps: list[Block], plan: Plan) -> Iterator[Number]:
        task, state = self.task, self.task.init
        operators = {x.words: x for x in task.operators}
        for name, args in plan:
            operator = operators[name, *args]
            yield task.cost(operator, state)
            state = task.successor(operator, state) or state


def ground(source: Input) -> Steps:
    if not source.record.lifted or not source.lifted.numbers:
        return None
    grounding = ground_numeric(source.lifted)
    while True:
        with source.guarded():
            try:
                growth = next(grounding)
            except StopIteration as stop:
                return Numeric(source.record, stop.value)
        yield Progress(work=growth.work)
