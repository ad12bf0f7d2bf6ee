"""What blocks do to the other fluents, once the *control* variables have their values."""

from planner.engines.numeric.loops.blocks import Block, Blocks, Summary, in_turn
from translate.lifted import Number
from translate.model.numeric.arithmetic import Linear, linear
from translate.model.numeric.conditions import Test
from translate.model.numeric.task import State

Rule = tuple[int, list[tuple[Linear, bool]]]  # a condition on the control; tests of the others
MAX_STEPS = 1_000  # of a run whose summary is made step by step


class View:
    def __init__(self, blocks: Blocks, control: frozenset[int]) -> None:
        self._blocks, self._task, self.control = blocks, blocks.task, control
        self._rules: dict[int, Rule | None] = {}

    def node(self, state: State) -> State:
        """With the other fluents at 0."""
        return tuple([x if i in self.control else 0 for i, x in enumerate(state)])

    def rule(self, number: int) -> Rule | None:
        """None if it does more with the others than test them linearly and add to them."""
        if number not in self._rules:
            self._rules[number] = None
            operator, conditions = self._task.operators[number], self._task.conditions
            read = conditions.variables(operator.conditions()) | operator.reads()
            if not self.control >= read | {x.variable for x in operator.effects if not x.additive}:
                return None
            guards, tests = [], []
            for part in conditions.conjuncts(operator.precondition):
                node = conditions.nodes[part]
                if self.control >= conditions.variables([part]):
                    guards.append(part)
                elif isinstance(node, Test) and (form := linear(node.formula)):
                    tests.append((form, node.strict))
                else:
                    return None
            self._rules[number] = conditions.gate(guards), tests
        return self._rules[number]

    def take(self, block: Block, node: State) -> tuple[State, Summary] | None:
        """The node after all its repetitions, which the control must allow, and their summary."""
        if block.parts:
            summary = (
                block.summary if block.summary and self.control >= {*block.summary.fixed} else None
            )
        else:
            summary = self._blocks.steady(block.operator) if block.times > 1 else None
        if summary:
            after = node if block.parts else self._step(block.operator, node, atoms=True)[0]
            return self._projected(in_turn([(summary, block.times)], {}), after)
        if block.parts or block.times > MAX_STEPS or not self.rule(block.operator):
            return None
        steps = []
        for _ in range(block.times):
            node, once = self._step(block.operator, node)
            steps.append((once, 1))
        return node, in_turn(steps, {}) if steps[1:] else once

    def _step(self, number: int, node: State, atoms: bool = False) -> tuple[State, Summary]:
        """Or only what it does to the `atoms`."""
        task, after, shift = self._task, list(node), {}
        for variable, value in task.changes(task.operators[number], node).items():
            if variable < task.atoms or (variable in self.control and not atoms):
                after[variable] = value
            elif value:
                shift[variable] = value
        tests = dict.fromkeys((self.rule(number) or (0, []))[1], 0)
        own = Summary({}, dict(tests), {}, task.cost(task.operators[number], node))
        return tuple(after), self._projected(own, node)[1]._replace(shift=shift)

    def _projected(self, summary: Summary, node: State) -> tuple[State, Summary]:
        margins: dict[tuple[Linear, bool], Number] = {}
        for (form, strict), margin in summary.margins.items():
            if terms := tuple(x for x in form.terms if x[0] not in self.control):
                key, least = (Linear(terms), strict), margin + form.at(node)
                margins[key] = min(least, margins.get(key, least))
        after, shift = list(node), {}
        for variable, step in summary.shift.items():
            if variable in self.control:
                after[variable] += step
            else:
                shift[variable] = step
        return tuple(after), Summary({}, margins, shift, summary.cost)

    def cycle(self, parts: list[Block], state: State) -> Summary | None:
        """Of the blocks in turn, if they leave the control as it is."""
        node = start = self.node(state)
        steps = []
        for block in parts:
            if not (taken := self.take(block, node)):
                return None
            node = taken[0]
            steps.append((taken[1], 1))
        used = set().union(*map(self._uses, parts)) & self.control
        return in_turn(steps, {x: start[x] for x in sorted(used)}) if node == start else None

    def _uses(self, block: Block) -> set[int]:
        if summary := block.summary:
            return {
                *summary.fixed,
                *summary.shift,
                *[y for x, _ in summary.margins for y, _ in x.terms],
            }
        operator = self._task.operators[block.operator]
        tested = self._task.conditions.variables([operator.precondition, *operator.conditions()])
        return tested | operator.reads() | {x.variable for x in operator.effects}
