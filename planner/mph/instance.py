"""A SAS+ task as the paper's planning instance."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from planner.kernels.space import StateSpace
from planner.kernels.witness import Witness
from planner.mph.actions import Action, State
from translate.sas.task import BASIC, SASTask
from translate.support.bits import bitset, members
from translate.support.checkpoint import checkpoint

EFFECT_WORK = 100  # ticks, to read a conditional one


class Instance:
    """(V, init, goal, A). States leave out derived variables, which follow from the others."""

    def __init__(self, task: SASTask) -> None:
        self.task = task
        self.space = StateSpace(task)
        self.variables = [v for v, var in enumerate(task.variables) if var.axiom_layer == BASIC]
        self.has_axioms = len(self.variables) < len(task.variables)
        self.basic = bitset([fact for v in self.variables for fact in self.domain(v)])
        self.init: State = bitset(task.init) & self.basic
        self.goal: int = bitset(task.goal)
        self._plain: dict[int, Action] = {}

    def state(self, assignment: Mapping[str, str]) -> State:
        """A state or partial state from variable and value names."""
        return bitset(self.task.facts(assignment))

    def assignment(self, state: State) -> dict[str, str]:
        return self.task.assignment(members(state))

    def actions(self) -> list[Action]:
        """A. Raises ValueError if the task has conditional effects or derived variables."""
        actions = [self.action(operator, self.init) for operator in range(len(self.task.operators))]
        if len(self._plain) < len(actions):
            raise ValueError("some operators are plain actions only in a given state")
        return actions

    def domain(self, variable: int) -> range:
        return range(self.task.first[variable], self.task.first[variable + 1])

    def scope(self, facts: Iterable[int]) -> int:
        """Every value of the variables that the facts belong to."""
        first, variable_of, found = self.task.first, self.task.variable_of, 0
        for fact in facts:
            found |= (1 << first[variable_of[fact] + 1]) - (1 << first[variable_of[fact]])
        return found

    def facts(self, state: State) -> list[int]:
        """The true fact of each variable, derived ones too: a state as the kernels take it."""
        if not self.has_axioms:
            return members(state)
        facts = list(self.task.init)
        for fact in members(state):
            facts[self.task.variable_of[fact]] = fact
        return self.space.derived(facts)

    def goals_in(self, state: State) -> int:
        return self.goal & (bitset(self.facts(state)) if self.has_axioms else state)

    @cached_property
    def _witness(self) -> Witness:
        return Witness(self.space)

    def action(self, operator: int, state: State) -> Action:
        """The operator as a plain action. If it has conditional effects or reads derived
        variables, the action requires the values that decide those in this state."""
        if known := self._plain.get(operator):
            return known
        table = self.task.operators
        needs, effects = table.pre[operator], table.effects_of(operator)
        post = [fact for fact, _ in effects]
        pre = bitset(needs)
        plain = pre & self.basic == pre and not any(condition for _, condition in effects)
        if not plain:
            self.space.work += EFFECT_WORK * len(effects)
            needs, post = self._witness.of(operator, self.facts(state))
            pre = bitset(needs)
        post = list({self.task.variable_of[fact]: fact for fact in post}.values())
        written = self.scope(post)
        after = pre ^ pre & written | bitset(post)
        action = Action(pre, after, self.scope(needs) | written, table.cost(operator), 1, operator)
        if plain:
            self._plain[operator] = action
        return action

    def allows(self, operator: int, state: State) -> bool:
        pre = bitset(self.task.operators.pre[operator])
        return pre & (state if pre & self.basic == pre else bitset(self.facts(state))) == pre

    def actions_at(self, state: State) -> list[Action]:
        """The applicable actions. Raises ValueError unless each variable has one value."""
        variable_of = self.task.variable_of
        if state & ~self.basic or [variable_of[f] for f in members(state)] != self.variables:
            raise ValueError("a state must give each variable exactly one value")
        operators = self.space.applicable_operators(self.facts(state))
        return [self.action(operator, state) for operator in sorted(operators)]

    def follow(self, state: State, steps: Iterable[int | Action]) -> list[Action]:
        """The steps as actions, where a number is an operator."""
        actions = []
        for step in steps:
            checkpoint()
            actions.append(step if isinstance(step, Action) else self.action(step, state))
            state = actions[-1].result(state)
        return actions
