"""What a macro over STRIPS actions needs and does, with its parameters as objects of their own.

A summary carries over to a call whose arguments differ from each other and from the objects that
the macro names. Any other call gets a summary of its own, for just how its arguments coincide.
"""

from collections.abc import Mapping
from typing import NamedTuple

from planner.plans.macro_plan import Macro, Step, arguments_of
from planner.plans.validation.atom_sets import AtomSet, AtomSets, meet, union, without
from planner.plans.validation.evaluation import Evaluator
from planner.plans.validation.execution import Spend
from translate.model.expressions import Number
from translate.model.formulas import EQUALS, Atom, Literal, Type, operands
from translate.model.task import Action, LiftedTask
from translate.support.trampoline import Call, run


class Summary(NamedTuple):
    true: AtomSet  # what it needs, without static facts about objects alone, which were checked
    false: AtomSet
    adds: AtomSet
    deletes: AtomSet
    types: set[tuple[str, Type]]  # of parameters
    cost: Number


class Summaries:
    """A summary is None if the steps are not STRIPS, or can never be taken in turn."""

    def __init__(self, task: LiftedTask, evaluator: Evaluator) -> None:
        self._task, self._is_member = task, evaluator.is_member
        self._sets = AtomSets(evaluator)
        self._spend: Spend = lambda work: None
        derived = task.derived()
        self._actions = {x.name: x for x in task.actions if is_strips(x, derived)}
        self._constants = 0
        for action in self._actions.values():
            for literal in [*_conditions(action), *action.results()]:
                self._constants |= self._objects(literal.args)
        self._named: dict[Macro, int] = {}
        self._known: dict[Macro, Summary | None] = {}

    def of(self, call: Macro, spend: Spend) -> Summary | None:
        self._spend = spend
        return run(self._of(call))

    def atoms_of(self, macro: Macro, predicates: frozenset[str]) -> list[list[Atom]] | None:
        """Those that it needs true and false, adds and deletes. They may have its parameters.

        Of the deletes that it does not need true, only those of these predicates are listed.
        """
        summary = self.of(macro, lambda work: None)
        if summary is None:
            return None
        true, false, adds, deletes = summary[:4]
        needed = without(deletes, without(deletes, true))
        deletes = union(needed, self._sets.restricted(deletes, predicates))
        return [self._sets.listed(atoms) for atoms in (true, false, adds, deletes)]

    def _of(self, part: Step | Macro) -> Call[Summary | None]:
        if isinstance(part, Step):
            return self._of_step(part)
        self._spend(2)
        named = yield self._named_in(part.definition)
        loose = dict.fromkeys(x for x in part.arguments if not self._sets.has(named, x))
        names = {name: f"?{index}" for index, name in enumerate(loose)}
        general = part.call([names.get(name, name) for name in part.arguments])
        if general not in self._known:
            self._known[general] = yield self._of_parts(general.parts)
        summary = self._known[general]
        return summary and self._renamed(summary, {new: old for old, new in names.items()})

    def _objects(self, names: tuple[str, ...]) -> int:
        return sum({self._sets.bit(name) for name in names if name[0] != "?"})

    def _named_in(self, definition: Macro) -> Call[int]:
        if definition not in self._named:
            named = self._constants
            for part in definition.parts:
                named |= self._objects(arguments_of(part))
                if isinstance(part, Macro):
                    named |= yield self._named_in(part.definition)
            self._named[definition] = named
        return self._named[definition]

    def _of_parts(self, parts: tuple[Step | Macro, ...]) -> Call[Summary | None]:
        whole = Summary({}, {}, {}, {}, set(), 0)
        for part in parts:
            summary = yield self._of(part)
            if summary is None:
                return None
            true, false, adds, deletes, types, cost = whole
            if meet(summary.true, deletes) or meet(summary.false, adds):
                return None
            whole = Summary(
                union(true, without(summary.true, adds)),
                union(false, without(summary.false, deletes)),
                union(without(adds, summary.deletes), summary.adds),
                union(without(deletes, summary.adds), summary.deletes),
                types | summary.types,
                cost + summary.cost,
            )
            self._spend(sum(map(len, whole[:4])) // 4)
        return None if meet(whole.true, whole.false) else whole

    def _of_step(self, step: Step) -> Summary | None:
        """From the action's own conditions and effects."""
        action = self._actions.get(step.name)
        if action is None or len(step.args) != len(action.parameters):
            return None
        binding = dict(zip(action.parameters, step.args, strict=True))
        conditions = [(x.atom(binding), x.positive) for x in _conditions(action)]
        if any(x[0] == EQUALS and (x[1] == x[2]) != positive for x, positive in conditions):
            return None
        effects = [(x.atom(binding), x.positive) for x in action.results()]
        true, false = self._atoms(conditions, True), self._atoms(conditions, False)
        adds, deletes = self._atoms(effects, True), self._atoms(effects, False)
        if true is None or false is None or adds is None or deletes is None:
            return None
        try:
            cost = self._task.cost(action, binding)
        except KeyError:
            return None
        types = set(zip(step.args, action.parameters.values(), strict=True))
        return self._renamed(Summary(true, false, adds, without(deletes, adds), types, cost), {})

    def _atoms(self, literals: list[tuple[Atom, bool]], truth: bool) -> AtomSet | None:
        """Those that the literals say to have this truth, but for equalities."""
        atoms = [atom for atom, positive in literals if positive == truth and atom[0] != EQUALS]
        return self._sets.of(atoms, truth)

    def _renamed(self, summary: Summary, names: Mapping[str, str]) -> Summary | None:
        """Also checks what has become decidable without a state."""
        true, false, adds, deletes = (
            self._sets.renamed(atoms.items(), names, truth)
            for atoms, truth in zip(summary[:4], (True, False) * 2, strict=True)
        )
        self._spend(1 + self._sets.work)
        self._sets.work = 0
        if true is None or false is None or adds is None or deletes is None:
            return None
        types = {(names.get(name, name), kind) for name, kind in summary.types}
        if not all(name[0] == "?" or self._is_member(name, kind) for name, kind in types):
            return None
        types = {x for x in types if x[0][0] == "?"}
        return Summary(true, false, adds, deletes, types, summary.cost)


def is_strips(action: Action, derived: set[str]) -> bool:
    conditions = operands(action.precondition)
    basic = all(isinstance(part, Literal) and part.predicate not in derived for part in conditions)
    return basic and all(effect.is_plain for effect in action.effects)


def _conditions(action: Action) -> list[Literal]:
    return [x for x in operands(action.precondition) if isinstance(x, Literal)]
