"""Warns of actions that can never apply, and of goals that nothing can achieve."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from planner.explain.relaxed import TooLarge, saturated
from translate.model.expressions import sign_of, terms_in, value_of
from translate.model.formulas import (
    Comparison,
    Formula,
    Leaf,
    Literal,
    Quantified,
    Variables,
    conjunction,
    names_in,
    nodes_in,
    operands,
    show,
    symbols_in,
)
from translate.model.task import Axiom, LiftedTask
from translate.reading.formulas import Places
from translate.reading.sexpr import Node
from translate.reading.task import Reading
from translate.support.graphs import components

NO_VALUE = "which never has a value"
MAX_PROBES = 2_000
# If more actions than this are idle and no goal is out of reach, the domain is just wider than the
# problem.
MAX_IDLE = 10


class _Fault(NamedTuple):
    condition: Formula
    reason: str  # It completes "needs <condition>, ".
    impossible: Formula  # the condition, or a conjunction that ends with it


def note_out_of_reach(reading: Reading) -> None:
    with suppress(TooLarge):
        reach = _Reach(task := reading.outline)
        goals, faults = list(reach.unreachable_goals()), dict(reach.faults())
        if goals or len(faults) <= MAX_IDLE:
            _note_actions(reading, _root_causes(task, faults))
        for goal in goals:
            node = _place(goal, reading.goal_places, reading.problem.sections[":goal"][0])
            cause = f"nothing can achieve the goal {show(goal, {})}"
            reading.log.add(node.warning("unreachable-goal", cause).about(*symbols_in(goal)))


def _note_actions(reading: Reading, faults: list[tuple[int, _Fault]]) -> None:
    """Unless the reader has found something wrong with the same condition."""
    known = {id(remark.place) for remark in reading.log.remarks() if remark.index is None}
    valued = {term[0] for term in reading.task.values}
    for number, (condition, reason, _) in faults:
        action, node, places, _ = reading.actions[number]
        node = _place(condition, places, node)
        is_unset = reason == NO_VALUE and not valued.issuperset(symbols_in(condition))
        if id(node) not in known and not is_unset:
            cause = f"'{action.name}' can never apply: it needs {show(condition, {})}, {reason}"
            remark = node.warning("never-applicable", cause)
            reading.log.add(remark.about(show(condition, {}), reason))


class _Reach:
    def __init__(self, task: LiftedTask) -> None:
        self._task, self._program = task, saturated(task)
        self._init = set(task.init)
        pairs = zip(task.actions, self._program.schemas, strict=True)
        live = [action for action, schema in pairs if schema.plain.clause.instances]
        self._changed = task._replace(actions=live).changed_functions()
        results = [literal for action in task.actions for literal in action.results()]
        self._added = {literal.predicate for literal in results if literal.positive}
        self._deleted = {literal.predicate for literal in results if not literal.positive}

    def faults(self) -> Iterator[tuple[int, _Fault]]:
        """By the number of the action. An action that has no objects to work on is of no concern
        to this problem."""
        suspects: list[tuple[int, _Fault]] = []
        probes: list[tuple[Variables, Formula]] = []
        for number, action in enumerate(self._task.actions):
            parts = operands(action.precondition)
            instances = self._program.schemas[number].plain.clause.instances
            if stuck := next(filter(self._is_stuck, parts), None):
                reason = "which is false at the start, and which nothing can make true"
                yield number, _Fault(stuck, reason, stuck)
            elif not instances and all(map(self._task.members, action.parameters.values())):
                for fault in _suspects(parts):
                    suspects.append((number, fault))
                    probes.append((action.parameters, fault.impossible))
        blamed = set()
        for (number, fault), holds in zip(suspects, self._may_hold(probes), strict=False):
            if not holds and number not in blamed:
                blamed.add(number)
                yield number, fault

    def unreachable_goals(self) -> Iterator[Formula]:
        others = []
        for goal in operands(self._task.goal):
            if self._is_stuck(goal):
                yield goal
            elif isinstance(goal, Literal) and goal.positive and goal.predicate in self._added:
                if self._program.number(goal.atom({})) < 0:
                    yield goal
            elif not isinstance(goal, Comparison):
                others.append(goal)
        verdicts = self._may_hold([({}, goal) for goal in others])
        yield from (goal for goal, holds in zip(others, verdicts, strict=False) if not holds)

    def _may_hold(self, probes: list[tuple[Variables, Formula]]) -> list[bool]:
        """Whether each of the first formulas is within reach, for some objects of its variables."""
        axioms: list[Axiom] = []
        for variables, formula in probes[:MAX_PROBES]:
            used = {name: variables[name] for name in sorted(names_in(formula) & variables.keys())}
            head = Literal(f"(probe){len(axioms)}", ())
            axioms.append(Axiom(head, {}, Quantified(False, used, formula)))
        if not axioms:
            return []
        program = saturated(self._task._replace(axioms=self._task.axioms + axioms))
        return [program.number(axiom.head.atom({})) >= 0 for axiom in axioms]

    def _is_stuck(self, part: Formula) -> bool:
        """Whether it is false for ever, in one of the two ways that the relaxation does not see."""
        if isinstance(part, Comparison):
            return self._is_false_for_ever(part)
        if not isinstance(part, Literal) or part.positive or part.predicate in self._deleted:
            return False
        return part.atom({}) in self._init

    def _is_false_for_ever(self, comparison: Comparison) -> bool:
        """For one without variables, whose functions no action within reach changes."""
        terms = terms_in(comparison.difference)
        if any(term[0] in self._changed or term not in self._task.values for term in terms):
            return False
        with suppress(ZeroDivisionError):
            value = value_of(comparison.difference, self._task.values, {})
            return sign_of(value) not in comparison.signs
        return True


def _suspects(parts: list[Formula]) -> Iterator[_Fault]:
    """Each is to blame if its formula never holds. Single conditions come before combinations."""
    for part in parts:
        yield _Fault(part, NO_VALUE if isinstance(part, Comparison) else "which never holds", part)
    for count, part in enumerate(parts[1:], 2):
        reason = "which never holds together with the conditions before it"
        yield _Fault(part, reason, conjunction(*parts[:count]))


def _root_causes(task: LiftedTask, faults: dict[int, _Fault]) -> list[tuple[int, _Fault]]:
    """Without the actions that only wait for another of them. Of a circle, the first stays."""
    adders: dict[str, list[int]] = {}
    for number in faults:
        action = task.actions[number]
        given = [literal.predicate for literal in action.results() if literal.positive]
        for name in given + [change.target[0] for change in action.changes()]:
            adders.setdefault(name, []).append(number)
    waits_for: dict[int, list[int]] = {}
    for number, fault in faults.items():
        names = symbols_in(fault.impossible)
        waits_for[number] = [other for name in names for other in adders.get(name, ())]
    roots = []
    for circle in components(waits_for):
        awaited = {other for number in circle for other in waits_for[number]}
        if awaited.issubset(circle):
            roots.append(min(circle))
    return [(number, faults[number]) for number in roots]


def _place(formula: Formula, places: Places, otherwise: Node) -> Node:
    leaves = (node for node in nodes_in(formula) if isinstance(node, Leaf))
    return next((places[leaf] for leaf in leaves if leaf in places), otherwise)
