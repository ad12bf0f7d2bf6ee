"""Durative actions (PDDL 2.1, level 3), with linear continuous effects."""

from collections.abc import Iterator
from contextlib import suppress
from math import inf
from typing import NamedTuple

from translate.model.expressions import (
    DURATION,
    ONE,
    Atom,
    Expression,
    Number,
    folded,
    replaced,
    show_expression,
    terms_in,
    value_of,
)
from translate.model.formulas import (
    Change,
    Comparison,
    Formula,
    Junction,
    Literal,
    Quantified,
    Variables,
    comparisons_in,
    conjunction,
    for_all,
    negation,
)
from translate.model.task import MEMORY, Action, Durative, Effect, LiftedTask
from translate.reading.formulas import Draft, FormulaReader, Places, Wish, time_of
from translate.reading.log import Log, Remark
from translate.reading.numbers import ELAPSED, change, expression, unglued
from translate.reading.parentheses import DURATIVE_PARTS
from translate.reading.schemas import distinct_actions, parts_and_parameters
from translate.reading.sexpr import Node
from translate.reading.terms import Scope, Terms
from translate.support.trampoline import Call, run

TIMES = ("start", "all", "end")
_MIRRORED = {"=": "=", "<=": ">=", ">=": "<=", "<": ">", ">": "<"}

Conditions = dict[str, list[Formula]]  # by the time at which they must hold


class WrittenDurative(NamedTuple):
    action: Durative
    node: Node
    conditions: Places
    results: Places


class _Context(NamedTuple):
    """The `forall`s and `when`s that an effect stands in."""

    scope: Scope
    variables: Variables
    conditions: Conditions


def read_durative_actions(nodes: list[Node], terms: Terms) -> list[WrittenDurative]:
    found = []
    for node in distinct_actions(nodes, terms.log):
        parts, parameters = parts_and_parameters(node, DURATIVE_PARTS, terms)
        if ":duration" not in node and ":duration" not in terms.log.unread | parts.keys():
            terms.log.add(node.malformed("a durative action needs a :duration", 1))
        reader = _Reader(terms, node[1], parameters)
        found.append(WrittenDurative(reader.action(parts), node, reader.conditions, reader.results))
    return found


class _Reader(FormulaReader):
    clocks = (DURATION,)

    def __init__(self, terms: Terms, name: str, parameters: Variables) -> None:
        super().__init__(terms, parameters)
        self._name, self._parameters = name, parameters
        self._drafts = {time: [Draft({}, conjunction(), [], [])] for time in TIMES}
        self._memories = 0

    def action(self, parts: dict[str, Node]) -> Durative:
        needs, bounds = _no_conditions(), _no_conditions()
        if ":duration" in parts:
            self._bounds(parts[":duration"], bounds)
        if ":condition" in parts:
            self._conditions(parts[":condition"], needs)
        if ":effect" in parts:
            run(self._timed_effect(parts[":effect"], _Context(self._scope, {}, _no_conditions())))
        needs["end"] += bounds["end"]
        start, during, end = (self._part(needs[time], self._drafts[time]) for time in TIMES)
        at_start = [bound for bound in bounds["start"] if isinstance(bound, Comparison)]
        return Durative(at_start, start, during, end)

    def _part(self, needs: list[Formula], drafts: list[Draft]) -> Action:
        effects = [Effect(*draft) for draft in drafts if draft.literals or draft.changes]
        return Action(self._name, self._parameters, conjunction(*needs), effects)

    def _bounds(self, whole: Node, found: Conditions) -> None:
        stack = [(whole, "start")]
        while stack:
            node, time = stack.pop()
            with self._log.recovering():
                if node.head == "and" or not node:
                    stack += [(part, time) for part in reversed(self._operands(node, "a bound"))]
                elif time_of(node) in ("start", "end"):
                    node.expect(2)
                    stack.append((node.child(2, "a bound"), node[1]))
                else:
                    found[time].append(self._bound(unglued(node, self._vocabulary)))

    def _bound(self, node: Node) -> Comparison:
        if node.head not in _MIRRORED or DURATION[0] not in node[1:3]:
            raise node.malformed("expected a duration such as (= ?duration 5) or (<= ?duration 9)")
        node.expect(2)
        relation, side = (node.head, 2) if node[1] == DURATION[0] else (_MIRRORED[node.head], 1)
        bound = Comparison(relation, (DURATION,), expression(node, side, self._terms, self._scope))
        self.conditions.setdefault(bound, node)
        return bound

    def _conditions(self, whole: Node, found: Conditions) -> None:
        if "preference" not in whole.spelling():
            run(self._timed_condition(whole, self._scope, found))
            return
        for node, variables, scope in self._conjuncts(whole, {}, self._scope):
            inner = _no_conditions()
            if self._is_preference(node):
                with self._log.recovering():
                    name, body = self._preference(node)
                    run(self._timed_condition(body, scope, inner))
                    self._count_violations(name, variables, inner)
                continue
            run(self._timed_condition(node, scope, inner))
            for time, parts in inner.items():
                found[time] += [for_all(variables, part) for part in parts]

    def _count_violations(self, name: str, variables: Variables, wanted: Conditions) -> None:
        """At the end, unless the start can tell."""
        start, throughout, end = (wanted[each] for each in TIMES)
        time, needs = "start", start
        if throughout or end:
            time, needs = "end", end
            if start or throughout:
                needs = [self._memory(variables, start, throughout), *end]
        _, condition, _, changes = Wish(name, variables, conjunction(*needs)).penalty()
        self._drafts[time].append(Draft(variables, condition, [], list(changes)))

    def _timed_condition(self, node: Node, scope: Scope, found: Conditions) -> Call[None]:
        with self._log.recovering():
            if time := time_of(node):
                node.expect(2)
                condition = yield self._condition(node.child(2, "a condition"), scope, True)
                found[time].append(condition)
            elif node.head == "and" or not node:
                for part in self._operands(node, "a condition"):
                    yield self._timed_condition(part, scope, found)
            elif node.head == "forall":
                variables, scope = self._bind(node, scope)
                inner = _no_conditions()
                yield self._timed_condition(node.child(2, "a condition"), scope, inner)
                for time, parts in inner.items():
                    found[time] += [Quantified(True, variables, part) for part in parts]
            elif node.head == "preference":
                raise node.error("misplaced", "a preference cannot stand here", 0)
            else:
                self._log.unread.update(node.spelling())
                cause = "this condition has no time; put it in (at start ...), (over all ...) "
                raise node.error("no-time", cause + "or (at end ...)")

    def _timed_effect(self, node: Node, context: _Context) -> Call[None]:
        with self._log.recovering():
            if time_of(node) in ("start", "end"):
                node.expect(2)
                draft, drafts = self._draft(node, node[1], context), self._drafts[node[1]]
                yield self._effect(node.child(2, "an effect"), context.scope, draft, drafts)
            elif node.head == "and" or not node:
                for part in self._operands(node, "an effect"):
                    yield self._timed_effect(part, context)
            elif node.head == "forall":
                variables, scope = self._bind(node, context.scope)
                context = context._replace(scope=scope, variables=context.variables | variables)
                yield self._timed_effect(node.child(2, "an effect"), context)
            elif node.head == "when":
                node.expect(2)
                conditions = {time: list(parts) for time, parts in context.conditions.items()}
                yield self._timed_condition(node.child(1, "a condition"), context.scope, conditions)
                context = context._replace(conditions=conditions)
                yield self._timed_effect(node.child(2, "an effect"), context)
            elif node.head in ("increase", "decrease") and ELAPSED[0] in node.text():
                self._draft(node, "all", context).changes.append(self._rate(node, context.scope))
            else:
                self._log.unread.update(node.spelling())
                cause = "this effect has no time; put it in (at start ...) or (at end ...)"
                raise node.error("no-time", cause)

    def _draft(self, node: Node, time: str, context: _Context) -> Draft:
        """For the effects at that time. Its condition remembers those of earlier times."""
        start, throughout, end = (context.conditions[each] for each in TIMES)
        if (time == "start" and throughout) or (time != "end" and end):
            raise node.error("misplaced", "this effect comes before its condition is known")
        if time == "all" and throughout:
            raise node.unsupported("continuous effects under an 'over all' condition")
        if not (context.variables or start or throughout or end):
            return self._drafts[time][0]
        needs = start if time == "start" else end
        if time != "start" and (start or throughout):
            needs = [self._memory(context.variables, start, throughout), *needs]
        self._drafts[time].append(Draft(context.variables, conjunction(*needs), [], []))
        return self._drafts[time][-1]

    def _memory(self, variables: Variables, start: list[Formula], always: list[Formula]) -> Literal:
        self._memories += 1
        name = f"{MEMORY}{self._name}({self._memories})"
        memory = Literal(name, (*self._parameters, *variables))
        self._drafts["start"].append(Draft(variables, conjunction(*start), [memory], []))
        if always:
            broken = Junction(False, [negation(part) for part in always])
            self._drafts["all"].append(Draft(variables, broken, [memory.negated()], []))
        self._drafts["end"].append(Draft(variables, conjunction(), [memory.negated()], []))
        return memory

    def _rate(self, node: Node, scope: Scope) -> Change:
        """What the effect does in one unit of time."""
        found = change(node, self._terms, scope, [], (DURATION, ELAPSED))
        degree = _degree(found.amount, {ELAPSED[0]})
        if degree != 1 or not _vanishes_with_time(found.amount):
            raise node.unsupported("continuous effects other than (* #t RATE), being non-linear,")
        return found._replace(amount=replaced(found.amount, {ELAPSED: ONE}))


def _no_conditions() -> Conditions:
    return {time: [] for time in TIMES}


def _degree(amount: Expression, functions: set[str]) -> float:
    """As a polynomial in those functions. It is infinite if one of them is in a divisor."""

    def operand(item: Number | Atom) -> float:
        return isinstance(item, tuple) and item[0] in functions

    def apply(left: float, operator: str, right: float) -> float:
        if operator == "/":
            return inf if right else left
        return left + right if operator == "*" else max(left, right)

    return folded(amount, operand, apply)


def _vanishes_with_time(amount: Expression) -> bool:
    def apply(left: bool, operator: str, right: bool) -> bool:
        return {"*": left or right, "/": left}.get(operator, left and right)

    return folded(amount, lambda item: item in (ELAPSED, 0), apply)


def note_bad_timing(actions: list[WrittenDurative], task: LiftedTask, log: Log) -> None:
    """Negative durations, and continuous change that is not linear."""
    flowing = {rate.target[0] for action in task.durative for rate in action.during.changes()}
    changed = task.changed_functions()
    for action, node, places, _ in actions:
        for bound in action.bounds:
            if 1 not in bound.signs and any(x < 0 for x in _fixed_values(bound, task, changed)):
                log.add(_negative(action.name, bound, places[bound]))
        curves = [rate.amount for rate in action.during.changes() if _degree(rate.amount, flowing)]
        for test in comparisons_in(action.during.precondition):
            curves += [test.difference] if _degree(test.difference, flowing) > 1 else []
        if curves:
            log.add(node.unsupported("rates and invariants that make change non-linear"))


def _negative(name: str, bound: Comparison, node: Node) -> Remark:
    """A table of durations may have negative ones on purpose, for steps that do not exist."""
    if not terms_in(bound.right):
        return node.error("negative-time", f"the duration of '{name}' cannot be negative")
    duration = show_expression(bound.right)
    cause = f"'{name}' cannot apply where :init makes its duration {duration} negative"
    return node.warning("never-applicable", cause)


def _fixed_values(bound: Comparison, task: LiftedTask, changed: set[str]) -> Iterator[Number]:
    """Of a bound that is a number, or a term whose values no action changes."""
    terms = terms_in(bound.right)
    if not terms:
        with suppress(ZeroDivisionError):
            yield value_of(bound.right, {}, {})
    elif len(bound.right) == 1 and terms[0][0] not in changed:
        function, *arguments = terms[0]
        for term, value in task.values.items():
            pairs = zip(arguments, term[1:], strict=False)
            if term[0] == function and all(own[0] == "?" or own == other for own, other in pairs):
                yield value
