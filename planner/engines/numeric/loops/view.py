"""What blocks do to the other fluents, once the control variables have their values.

A *node* is a state whose other fluents are 0.
"""

from typing import NamedTuple

from planner.engines.numeric.loops.blocks import Block, Blocks
from planner.engines.numeric.loops.summaries import LinearTest, Summary, in_turn
from translate.model.expressions import Number
from translate.model.numeric.arithmetic import Linear
from translate.model.numeric.task import Operator, State

MAX_STEPS = 1_000  # of a run whose summary is made step by step


class Rule(NamedTuple):
    """An operator's precondition, in two parts."""

    guard: int  # a condition on the control alone
    tests: list[LinearTest]  # that read other fluents too


class View:
    def __init__(self, blocks: Blocks, control: frozenset[int]) -> None:
        self._blocks, self._task, self.control = blocks, blocks.task, control
        self._rules: dict[int, Rule | None] = {}

    def node(self, state: State) -> State:
        return tuple([value if index in self.control else 0 for index, value in enumerate(state)])

    def rule(self, operator: int) -> Rule | None:
        """None if it does more with the other fluents than test them linearly and add to them."""
        if operator not in self._rules:
            self._rules[operator] = self._rule(self._task.operators[operator])
        return self._rules[operator]

    def take(self, block: Block, node: State) -> tuple[State, Summary] | None:
        """The node after all its repetitions, which the control must allow, and their summary."""
        if block.parts:
            if not block.summary or not self.control >= block.summary.fixed.keys():
                return None
            return self._projected(in_turn([(block.summary, block.times)], {}), node)
        if block.times > 1 and (steady := self._blocks.steady(block.operator)):
            with_atoms_set = self._with_atoms_set(block.operator, node)
            return self._projected(in_turn([(steady, block.times)], {}), with_atoms_set)
        rule = self.rule(block.operator)
        if rule is None or block.times > MAX_STEPS:
            return None
        steps = []
        for _ in range(block.times):
            node, once = self._step(self._task.operators[block.operator], rule, node)
            steps.append((once, 1))
        return node, in_turn(steps, {}) if block.times > 1 else once

    def cycle(self, parts: list[Block], state: State) -> Summary | None:
        """The summary of the blocks in turn, if they leave the control as it is."""
        node = start = self.node(state)
        steps = []
        for block in parts:
            if not (taken := self.take(block, node)):
                return None
            node, summary = taken
            steps.append((summary, 1))
        if node != start:
            return None
        used = set().union(*map(self._uses, parts)) & self.control
        return in_turn(steps, {variable: start[variable] for variable in sorted(used)})

    def _rule(self, operator: Operator) -> Rule | None:
        conditions = self._task.conditions
        decisive = conditions.variables(operator.conditions()) | operator.reads()
        assigned = {effect.variable for effect in operator.effects if not effect.additive}
        if not self.control >= decisive | assigned:
            return None
        guards, tests = [], []
        for part in conditions.conjuncts(operator.precondition):
            if self.control >= conditions.variables([part]):
                guards.append(part)
            elif test := conditions.linear_test(part):
                tests.append(test)
            else:
                return None
        return Rule(conditions.gate(guards), tests)

    def _with_atoms_set(self, operator: int, node: State) -> State:
        after = list(node)
        for variable, value in self._task.changes(self._task.operators[operator], node).items():
            if variable < self._task.atoms:
                after[variable] = value
        return tuple(after)

    def _step(self, operator: Operator, rule: Rule, node: State) -> tuple[State, Summary]:
        after, shift = list(node), {}
        for variable, value in self._task.changes(operator, node).items():
            if variable < self._task.atoms or variable in self.control:
                after[variable] = value
            elif value:
                shift[variable] = value
        margins = self._margins(dict.fromkeys(rule.tests, 0), node)
        return tuple(after), Summary({}, margins, shift, self._task.price(operator, node))

    def _projected(self, summary: Summary, node: State) -> tuple[State, Summary]:
        """The node after it, and what is left of it for the other fluents."""
        after, shift = list(node), {}
        for variable, step in summary.shift.items():
            if variable in self.control:
                after[variable] += step
            else:
                shift[variable] = step
        return tuple(after), Summary({}, self._margins(summary.margins, node), shift, summary.price)

    def _margins(self, margins: dict[LinearTest, Number], node: State) -> dict[LinearTest, Number]:
        """The tests with the control's values put in. Those of the control alone drop out."""
        found: dict[LinearTest, Number] = {}
        for (form, strict), margin in margins.items():
            others = tuple(term for term in form.terms if term[0] not in self.control)
            if others:
                test, least = (Linear(others), strict), margin + form.at(node)
                found[test] = min(least, found.get(test, least))
        return found

    def _uses(self, block: Block) -> set[int]:
        """The variables that it reads or writes."""
        if summary := block.summary:
            tested = [variable for form, _ in summary.margins for variable in form.variables()]
            return {*summary.fixed, *summary.shift, *tested}
        operator = self._task.operators[block.operator]
        read = self._task.conditions.variables([operator.precondition, *operator.conditions()])
        return read | operator.reads() | {effect.variable for effect in operator.effects}
