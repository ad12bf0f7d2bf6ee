"""Watches the states of a plan for the rules and preferences of PDDL 3, by direct interpretation.

This shares nothing with their compilation, so that it can check that.
"""

from collections.abc import Container, Iterator
from typing import NamedTuple

from planner.plans.validation.execution import Unmet
from planner.plans.validation.pddl_world import PDDLWorld
from translate.model.expressions import Number
from translate.model.formulas import conjunction, symbols_in
from translate.model.rules import Modality, Rule
from translate.model.task import LiftedTask

Case = tuple[str, ...]  # an object for each variable of a rule
Cases = frozenset[Case]


class Trail(NamedTuple):
    """What the states so far have shown of one rule."""

    broken: Cases = frozenset()  # for good
    seen: Cases = frozenset()  # The awaited condition has held.
    open: Cases = frozenset()  # The condition holds now, or still waits for the other.


Memory = tuple[Trail, ...]  # for each of the task's rules


class Referee:
    """It looks at the present state of the world."""

    def __init__(self, task: LiftedTask, world: PDDLWorld) -> None:
        self._task, self._world, self._rules = task, world, task.all_rules()
        self.blank: Memory = (Trail(),) * len(self._rules)
        self._read = [set(symbols_in(conjunction(*rule.conditions))) for rule in self._rules]
        self._derived = task.derived()

    def observe(
        self, memory: Memory, changed: Container[str] | None = None, time: Number = 0
    ) -> Memory:
        """To save work, the caller may name the predicates and functions that have `changed`."""
        trails = list(memory)
        for index, names in enumerate(self._read):
            if changed is None or any(x in changed or x in self._derived for x in names):
                trails[index] = self._after(self._rules[index], trails[index], time)
        return tuple(trails)

    def require_unbroken(self, memory: Memory) -> None:
        """Raises Unmet if a hard rule is broken, whatever may follow."""
        for rule, trail in zip(self._task.rules, memory, strict=False):
            _require_none(rule, trail.broken)

    def verdict(self, memory: Memory) -> dict[str, list[Case]]:
        """If the plan ends here: the broken cases of each preference. Raises Unmet."""
        failures = map(self._failures, self._rules, memory)
        for rule in self._task.rules:
            _require_none(rule, next(failures))
        broken: dict[str, list[Case]] = {}
        for name, variables, rules in self._task.preferences:
            cases = {case[: len(variables)] for _ in rules for case in next(failures)}
            broken.setdefault(name, []).extend(sorted(cases))
        return broken

    def _after(self, rule: Rule, trail: Trail, time: Number) -> Trail:
        broken, seen, was_open = trail
        match rule.modality:
            case Modality.ALWAYS:
                return Trail(broken | self._where(rule, truth=False))
            case Modality.SOMETIME:
                return Trail(seen=seen | self._where(rule))
            case Modality.WITHIN if time <= rule.deadline:
                return Trail(seen=seen | self._where(rule))
            case Modality.AT_MOST_ONCE:
                now = self._where(rule)
                return Trail(broken | (now - was_open) & seen, seen | now, now)
            case Modality.SOMETIME_BEFORE:
                return Trail(broken | self._where(rule) - seen, seen | self._where(rule, 1))
            case Modality.SOMETIME_AFTER:
                return Trail(open=(was_open | self._where(rule)) - self._where(rule, 1))
        return trail

    def _failures(self, rule: Rule, trail: Trail) -> Cases:
        match rule.modality:
            case Modality.AT_END:
                return self._where(rule, truth=False)
            case Modality.SOMETIME | Modality.WITHIN:
                every = self._world.cases(rule.variables, conjunction(), True)
                return frozenset(every) - trail.seen
            case Modality.SOMETIME_AFTER:
                return trail.open
        return trail.broken

    def _where(self, rule: Rule, condition: int = 0, truth: bool = True) -> Cases:
        return frozenset(self._world.cases(rule.variables, rule.conditions[condition], truth))


def _require_none(rule: Rule, failures: Cases) -> None:
    if failures:
        texts = list(_shown(rule, failures))
        raise Unmet(f"the constraint {texts[0]} is broken", texts)


def _shown(rule: Rule, cases: Cases) -> Iterator[str]:
    for case in sorted(cases):
        yield rule.show(dict(zip(rule.variables, case, strict=True)))


def watches_the_way(task: LiftedTask) -> bool:
    """Whether a rule is about more than the last state."""
    return any(rule.modality != Modality.AT_END for rule in task.all_rules())
