"""Which events must keep their order: those that touch one atom or fluent in conflicting ways.

Each way of touching a variable is a *slot*, which remembers when that was last done. An event waits
for the slots that conflict with it, and then marks its own.
"""

from collections.abc import Iterable, Iterator
from enum import IntEnum
from itertools import product
from typing import NamedTuple

from planner.plans.validation.evaluation import Binding, Evaluator
from translate.model.expressions import Atom, bound, terms_in
from translate.model.formulas import (
    Comparison,
    Formula,
    Junction,
    Literal,
    Quantified,
    Variables,
    comparisons_in,
    conjunction,
    literals_in,
    nodes_in,
    operands,
    symbols_in,
)
from translate.model.task import MEMORY, Action, Durative, LiftedTask


class Way(IntEnum):
    READ = 0
    HOLD = 1  # for an invariant, which may begin and end at the very instant of a change
    ADD = 2  # or increase or decrease, as those commute too
    DELETE = 3
    SET = 4


Slot = tuple[Atom, Way]
ANY = "?"
_WRITES = Way.ADD, Way.DELETE, Way.SET
CONFLICTS = {
    Way.READ: _WRITES,
    Way.HOLD: _WRITES,
    Way.ADD: (Way.READ, Way.HOLD, Way.DELETE, Way.SET),
    Way.DELETE: (Way.READ, Way.HOLD, Way.ADD, Way.SET),
    Way.SET: tuple(Way),
}


class Footprint(NamedTuple):
    waits: dict[Slot, bool]  # each with whether a gap must follow it
    marks: list[Slot]


class Interference:
    """VAL takes an event to read every atom that its conditions name. Unless it is `literal`, this
    leaves out those under a quantifier that the static facts make irrelevant."""

    def __init__(self, task: LiftedTask, literal: bool) -> None:
        self._evaluator, self._literal = Evaluator(task), literal
        self._changing = task.changing() | task.changed_functions()
        bodies = [axiom.body for axiom in task.axioms]
        instants = [*task.actions, *[x for each in task.durative for x in (each.start, each.end)]]
        conditions = [condition for each in instants for condition in each.conditions()]
        nodes = nodes_in(conjunction(*conditions))
        quantified = [node for node in nodes if isinstance(node, Quantified)] if literal else []
        self._read_as_patterns = set(symbols_in(conjunction(*bodies, *quantified)))
        # While an action runs, the order of the changes to these decides its invariant.
        self._ordered: set[str] = set()
        for action in task.durative:
            for part in operands(action.during.precondition):
                if not self._is_conjunctive(part):
                    self._ordered.update(symbols_in(part))

    def of_instant(self, action: Action, arguments: tuple[str, ...]) -> Footprint:
        binding = dict(zip(action.parameters, arguments, strict=True))
        touched = list(self._touched(action, binding))
        return _footprint(touched, touched)

    def of_durative(self, action: Durative, arguments: tuple[str, ...]) -> tuple[Footprint, ...]:
        """Of its start and its end. What flows while it runs is its own for all that time."""
        binding = dict(zip(action.parameters, arguments, strict=True))
        start, during, end = (
            list(self._touched(x, binding, x is action.during)) for x in action.parts()
        )
        held = [(atom, Way.HOLD) for atom, way in during if way == Way.READ]
        flowing = [(atom, Way.SET) for atom, way in during if way != Way.READ]
        start, end = start + flowing, end + flowing
        watched = [(atom, Way.HOLD) for atom, _ in held if atom[0] in self._ordered]
        return _footprint(start + held, start + watched), _footprint(end + watched, end + held)

    def read_by(self, formula: Formula) -> set[Atom]:
        return set(self._read(formula, {}, as_patterns=False))

    def _touched(self, action: Action, binding: Binding, lasting: bool = False) -> Iterator[Slot]:
        literal = self._literal and not lasting
        read = list(self._read(action.precondition, binding, literal))
        written: list[Slot] = []
        for variables, condition, literals, changes in action.effects:
            for case in self._cases(variables, condition, True, binding):
                read += self._read(condition, case, literal)
                written += [(x.atom(case), Way.ADD if x.positive else Way.DELETE) for x in literals]
                for change in changes:
                    read += [bound(term, case) for term in terms_in(change.amount)]
                    way = Way.ADD if change.is_additive else Way.SET
                    written.append((bound(change.target, case), way))
        for atom in read:
            if atom[0] in self._changing and not atom[0].startswith(MEMORY):
                yield atom, Way.READ
        for atom, way in written:
            if atom[0] in self._read_as_patterns:
                patterns = product(atom[:1], *[(name, ANY) for name in atom[1:]])
                yield from ((pattern, Way.ADD) for pattern in patterns if ANY in pattern)
            if not atom[0].startswith(MEMORY):
                yield atom, Way.SET if atom[0] in self._ordered else way

    def _read(self, formula: Formula, binding: Binding, as_patterns: bool) -> Iterator[Atom]:
        """A pattern has ANY for a quantified variable. Derived predicates are always read so."""
        stack, derived = [(formula, binding, as_patterns)], set()
        while stack:
            node, case, as_patterns = stack.pop()
            if isinstance(node, Junction):
                stack += [(part, case, as_patterns) for part in node.parts]
            elif isinstance(node, Quantified) and as_patterns:
                stack.append((node.body, case | dict.fromkeys(node.variables, ANY), True))
            elif isinstance(node, Quantified):
                cases = self._cases(node.variables, node.body, not node.universal, case)
                stack += [(node.body, each, False) for each in cases]
            elif isinstance(node, Comparison):
                yield from (bound(term, case) for term in terms_in(node.difference))
            elif self._evaluator.is_basic(node):
                yield node.atom(case)
            elif (atom := node.atom(case)) not in derived:
                derived.add(atom)
                for head, _, body in self._evaluator.rules[node.predicate]:
                    stack.append((body, dict(zip(head.args, atom[1:], strict=True)), True))

    def _cases(
        self, variables: Variables, formula: Formula, truth: bool, binding: Binding
    ) -> Iterable[Binding]:
        if not variables:
            return [binding]
        return self._evaluator.bindings(variables, formula, truth, binding, in_any_state=True)

    def _is_conjunctive(self, formula: Formula) -> bool:
        """Whether it has no comparison, and no changing literal that can stand in for another."""
        literals = [x for x in literals_in(formula) if x.predicate in self._changing]
        if comparisons_in(formula) or not all(map(self._evaluator.is_basic, literals)):
            return False
        is_existential = isinstance(formula, Quantified) and not formula.universal
        return isinstance(formula, Literal) or (len(literals) <= 1 and not is_existential)


def _footprint(awaited: list[Slot], marked: list[Slot]) -> Footprint:
    waits: dict[Slot, bool] = {}
    for atom, way in awaited:
        for other in CONFLICTS[way]:
            needs_gap = Way.HOLD not in (way, other)
            waits[atom, other] = needs_gap or waits.get((atom, other), False)
    return Footprint(waits, list(dict.fromkeys(marked)))
