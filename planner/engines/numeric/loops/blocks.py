"""Plans as nested repetitions, and their execution with exact values."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from planner.engines.numeric.loops.summaries import Shift, Summary, most_repeats, shifted
from planner.run.progress import Work
from translate.model.expressions import Number
from translate.model.numeric.arithmetic import fixed
from translate.model.numeric.conditions import TRUE
from translate.model.numeric.task import NumericTask, Operator, State
from translate.support.checkpoint import checkpoint

MAX_SINGLE = 200_000  # steps of a plan that can only be executed one by one
NO_OPERATOR = -1

Runs = list[tuple[int, int]]  # operators, each with its number of repetitions


class Block:
    """An operator, or else its parts in turn; so many `times`. Equal ones are one object."""

    __slots__ = ("length", "operator", "parts", "summary", "times")

    def __init__(self, operator: int, parts: tuple["Block", ...], times: int) -> None:
        self.operator, self.parts, self.times = operator, parts, times
        self.length: int = times * (sum(part.length for part in parts) if parts else 1)
        self.summary: Summary | None = None  # of one repetition, for a cycle


Search = Callable[[State, int, int], Work[list[Block] | None]]  # a start, a goal and a patience


class Executed(NamedTuple):
    state: State
    price: Number
    useful: list[Block]  # the blocks, without the steps that changed nothing


class Blocks:
    """Makes and executes the blocks of one task."""

    def __init__(self, task: NumericTask) -> None:
        self.task = task
        self._known: dict[tuple, Block] = {}
        self._steady: dict[int, Summary | None] = {}

    def of(self, operator: int, times: int = 1) -> Block:
        return self._known.setdefault((operator, times), Block(operator, (), times))

    def loop(self, parts: Iterable[Block], times: int, summary: Summary | None = None) -> Block:
        body = tuple(parts)
        if len(body) == 1 and not body[0].parts and (not summary or self.steady(body[0].operator)):
            return self.of(body[0].operator, body[0].times * times)
        # The same steps may do something else where the control has other values.
        control = summary and tuple(summary.fixed.items())
        block = self._known.setdefault((body, times, control), Block(NO_OPERATOR, body, times))
        block.summary = summary
        return block

    def runs(self, runs: Runs) -> list[Block]:
        """Runs of one operator in a row become one block."""
        merged: Runs = []
        for operator, times in runs:
            earlier = merged.pop()[1] if merged and merged[-1][0] == operator else 0
            merged.append((operator, earlier + times))
        return [self.of(operator, times) for operator, times in merged]

    def steady(self, operator: int) -> Summary | None:
        """The summary of each repetition after the first, which has set the operator's atoms.
        There is one if it only tests linear forms and adds constants, at a constant price."""
        if operator not in self._steady:
            self._steady[operator] = self._summary(self.task.operators[operator])
        return self._steady[operator]

    def operators(self, blocks: list[Block]) -> Iterator[int]:
        """The expansion."""
        stack = _pending(blocks)
        while stack:
            block, times = stack.pop()
            if times > 1:
                stack.append((block, times - 1))
            if block.parts:
                stack += _pending(block.parts)
            else:
                yield block.operator

    def written_by(self, block: Block) -> set[int]:
        """The variables that it may change."""
        written: set[int] = set()
        queue, seen = [block], {block}
        for member in queue:
            if not member.parts:
                effects = self.task.operators[member.operator].effects
                written.update(effect.variable for effect in effects)
            fresh = set(member.parts) - seen
            seen |= fresh
            queue += fresh
        return written

    def result(self, blocks: Iterable[Block], state: State) -> State | None:
        done = self.execute(blocks, state)
        return done.state if done else None

    def execute(self, blocks: Iterable[Block], state: State) -> Executed | None:
        """None if a step fails, or if there are too many to take one by one."""
        execution, useful = _Execution(self, state), []
        for block in blocks:
            if block.parts:
                if not execution.take_loop(block):
                    return None
                useful.append(block)
            elif (times := execution.take_run(block.operator, block.times)) is None:
                return None
            elif times:
                useful.append(self.of(block.operator, times))
        return Executed(execution.state, execution.price, useful)

    def _summary(self, operator: Operator) -> Summary | None:
        conditions = self.task.conditions
        tests = [
            conditions.linear_test(part) for part in conditions.conjuncts(operator.precondition)
        ]
        if None in tests or any(condition != TRUE for condition in operator.conditions()):
            return None
        shift: Shift = {}
        for effect in operator.effects:
            if effect.variable >= self.task.atoms:
                step = fixed(effect.amount)
                if step is None or not effect.additive:
                    return None
                shift[effect.variable] = shift.get(effect.variable, 0) + step
        price = fixed(operator.costs[0][1])
        if price is None:
            return None
        return Summary({}, dict.fromkeys(filter(None, tests), 0), shift, price)


class _Execution:
    def __init__(self, blocks: Blocks, state: State) -> None:
        self._blocks, self._task, self._left = blocks, blocks.task, MAX_SINGLE
        self.state = state
        self.price: Number = 0

    def take_loop(self, loop: Block) -> bool:
        """Returns whether that was possible."""
        stack = _pending([loop])
        while stack:
            block, times = stack.pop()
            if not block.parts:
                taken = self.take_run(block.operator, times)
                if taken is None:
                    return False
                # Inside a loop, the steps that change nothing stay in the plan.
                operator = self._task.operators[block.operator]
                if taken < times:
                    self.price += (times - taken) * self._task.price(operator, self.state)
            elif not self._take_at_once(block.summary, times):
                if not self._may_go_on():
                    return False
                if times > 1:
                    stack.append((block, times - 1))
                stack += _pending(block.parts)
        return True

    def take_run(self, number: int, times: int) -> int | None:
        """How many of the repetitions were of use; or None if one fails. Once a step changes
        nothing and gains nothing, so do all that follow, and they are not taken."""
        operator, steady = self._task.operators[number], self._blocks.steady(number)
        shifts = steady is not None and (any(steady.shift.values()) or steady.price < 0)
        for taken in range(times):
            if taken and shifts:
                return times if self._take_at_once(steady, times - taken) else None
            after = self._task.successor(operator, self.state)
            if after is None or operator.overflows(after) or not self._may_go_on():
                return None
            price = self._task.price(operator, self.state)
            if after == self.state and price >= 0:
                return taken
            self.state = after
            self.price += price
        return times

    def _take_at_once(self, summary: Summary | None, times: int) -> bool:
        if summary is None or most_repeats(summary, self.state) < times:
            return False
        self.state = shifted(self.state, summary.shift, times)
        self.price += times * summary.price
        return True

    def _may_go_on(self) -> bool:
        checkpoint()
        self._left -= 1
        return self._left >= 0


def _pending(blocks: Iterable[Block]) -> list[tuple[Block, int]]:
    """For a stack: the blocks with their repetitions, the first on top."""
    return [(block, block.times) for block in reversed(list(blocks))]
