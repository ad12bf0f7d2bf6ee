"""Plans as nested repetitions, and what those do without being executed step by step.

A block is *steady* if each of its steps adds constants to fluents, or sets atoms. Its linear tests
then drift by the same amount in each repetition, so it is enough to try the first and the last.
"""

from collections.abc import Callable, Iterable
from math import inf
from typing import NamedTuple

from planner.plans.macro_plan import Macro, Step
from planner.run.progress import Work
from translate.lifted import Number
from translate.model.numeric.arithmetic import Linear, fixed, linear, whole
from translate.model.numeric.conditions import TRUE, Test
from translate.model.numeric.task import NumericTask, State
from translate.support.checkpoint import checkpoint

MAX_PERIOD = 12  # blocks in a stretch that is looked for again right after itself
MIN_LOOP = 4  # steps; fewer are clearer when written out
MAX_SINGLE = 200_000  # steps of a plan that can only be executed one by one


class Summary(NamedTuple):
    """Where `fixed` has the values of its variables, and each test is at least minus its margin."""

    fixed: dict[int, Number]
    margins: dict[tuple[Linear, bool], Number]  # by a test's form and strictness
    shift: dict[int, Number]
    cost: Number


class Block:
    """An operator, or else its parts in turn; so many `times`. Equal ones are one object."""

    __slots__ = ("length", "operator", "parts", "summary", "times")

    def __init__(self, operator: int, parts: tuple["Block", ...], times: int) -> None:
        self.operator, self.parts, self.times = operator, parts, times
        self.length: int = times * (sum(x.length for x in parts) or 1)
        self.summary: Summary | None = None  # of one repetition, for a cycle


Search = Callable[[State, int, int], Work[list[Block] | None]]  # a start, a goal and a patience


def most_repeats(summary: Summary, state: State) -> int | float:
    if any(state[variable] != value for variable, value in summary.fixed.items()):
        return 0
    most: int | float = inf
    for (form, strict), margin in summary.margins.items():
        slack, fall = form.at(state) + margin, -drift(form, summary.shift)
        if slack < 0 or (strict and not slack):
            return 0
        if fall > 0:
            most = min(most, -(-slack // fall) if strict else slack // fall + 1)
    return most


def drift(form: Linear, shift: dict[int, Number]) -> Number:
    return sum(weight * shift.get(variable, 0) for variable, weight in form.terms)


def shifted(state: State, shift: dict[int, Number], times: int) -> State:
    after = list(state)
    for variable, step in shift.items():
        after[variable] = whole(after[variable] + times * step)
    return tuple(after)


def in_turn(parts: Iterable[tuple[Summary, int]], fixed: dict[int, Number]) -> Summary:
    """Each so many times."""
    margins: dict[tuple[Linear, bool], Number] = {}
    shift: dict[int, Number] = {}
    cost: Number = 0
    for part, times in parts:
        for key, margin in part.margins.items():
            least = margin + drift(key[0], shift) + min((times - 1) * drift(key[0], part.shift), 0)
            margins[key] = min(least, margins.get(key, least))
        for variable, step in part.shift.items():
            shift[variable] = shift.get(variable, 0) + times * step
        cost += times * part.cost
    return Summary(fixed, margins, {x: y for x, y in shift.items() if y}, cost)


class Blocks:
    def __init__(self, task: NumericTask) -> None:
        self.task, self._known = task, dict[tuple, Block]()
        self._steady: dict[int, Summary | None] = {}

    def of(self, operator: int, times: int = 1) -> Block:
        return self._known.setdefault((operator, (), times), Block(operator, (), times))

    def loop(self, parts: Iterable[Block], times: int, summary: Summary | None = None) -> Block:
        listed = tuple(parts)
        if (
            len(listed) == 1
            and not listed[0].parts
            and (not summary or self.steady(listed[0].operator))
        ):
            return self.of(listed[0].operator, listed[0].times * times)
        # The same steps may do something else where the control has other values.
        key = -1, listed, times, summary and (*summary.fixed.items(),)
        block = self._known.setdefault(key, Block(-1, listed, times))
        block.summary = summary
        return block

    def runs(self, runs: Iterable[tuple[int, int]]) -> list[Block]:
        merged: list[tuple[int, int]] = []
        for operator, times in runs:
            earlier = merged.pop()[1] if merged and merged[-1][0] == operator else 0
            merged.append((operator, earlier + times))
        return [self.of(*run) for run in merged]

    def steady(self, number: int) -> Summary | None:
        """Of an operator, once it has set its atoms."""
        if number not in self._steady:
            task, operator = self.task, self.task.operators[number]
            tests = [
                task.conditions.nodes[x] for x in task.conditions.conjuncts(operator.precondition)
            ]
            keys = [
                (y, x.strict) for x in tests if isinstance(x, Test) and (y := linear(x.formula))
            ]
            steps = [
                (x.variable, fixed(x.amount) if x.additive else None)
                for x in operator.effects
                if x.variable >= task.atoms
            ]
            shift: dict[int, Number] = {}
            for variable, step in steps:
                shift[variable] = shift.get(variable, 0) + (step or 0)
            cost = fixed(operator.costs[0][1]) if len(operator.costs) == 1 else None
            plain = len(keys) == len(tests) and all(x.condition == TRUE for x in operator.effects)
            known = plain and cost is not None and all(x is not None for _, x in steps)
            self._steady[number] = (
                Summary({}, dict.fromkeys(keys, 0), shift, cost or 0) if known else None
            )
        return self._steady[number]

    def execute(self, blocks: Iterable[Block], state: State) -> tuple[State, Number] | None:
        """The state after them and their cost, with exact values; or None if a step fails."""
        task, stack, budget = self.task, [(x, x.times) for x in reversed(list(blocks))], MAX_SINGLE
        cost: Number = 0
        while stack:
            block, times = stack.pop()
            summary = (
                block.summary
                if block.parts
                else self.steady(block.operator)
                if times < block.times
                else None
            )
            if summary and (block.parts or times > 1) and most_repeats(summary, state) >= times:
                state, cost = shifted(state, summary.shift, times), cost + times * summary.cost
                continue
            checkpoint()
            if (budget := budget - 1) < 0:
                return None
            stack += [(block, times - 1)] * (times > 1)
            stack += [(x, x.times) for x in reversed(block.parts)]
            if not block.parts:
                operator = task.operators[block.operator]
                if (after := task.successor(operator, state)) is None or operator.overflows(after):
                    return None
                state, cost = after, cost + task.cost(operator, state)
        return state, cost

    def result(self, blocks: Iterable[Block], state: State) -> State | None:
        done = self.execute(blocks, state)
        return done[0] if done else None

    def folded(self, blocks: Iterable[Block]) -> list[Block]:
        """With each stretch that is repeated at once as a loop."""
        items = list(blocks)
        for period in range(1, MAX_PERIOD + 1):
            done, at = [], 0
            while at < len(items):
                stretch, times = items[at : at + period], 1
                while items[at + times * period : at + (times + 1) * period] == stretch:
                    times += 1
                done.append(self.loop(stretch, times) if times > 1 else items[at])
                at += period * times if times > 1 else 1
            items = done
        return items

    def as_macros(self, blocks: list[Block]) -> dict[Block, list[Step | Macro]]:
        """k repetitions are macros that double, one for each binary digit of k."""
        order = list(dict.fromkeys(blocks))
        folded = {}
        for block in order:
            folded[block] = (
                self.folded(block.parts) if len(block.parts) > MAX_PERIOD else block.parts
            )
            order += (
                [x for x in dict.fromkeys(folded[block]) if x not in order] if block.parts else []
            )
        made: dict[Block, list[Step | Macro]] = {}
        powers: dict[tuple, list[Step | Macro]] = {}
        for block in sorted(order, key=lambda x: (x.length, bool(x.parts), len(x.parts) == 1)):
            body = [y for x in folded[block] for y in made[x]]
            if not block.parts:
                name, *args = self.task.operators[block.operator].words
                body = [Step(name, tuple(args))]
            if block.times == 1 or block.length < MIN_LOOP:
                made[block] = body * block.times
                continue
            doubles = powers.setdefault((*body,), [Macro("", body) if body[1:] else body[0]])
            while len(doubles) < block.times.bit_length():
                doubles.append(Macro("", doubles[-1:] * 2))
            used = [x for i, x in enumerate(doubles) if block.times >> i & 1][::-1]
            made[block] = [Macro("", used)] if used[1:] else used
        return made
