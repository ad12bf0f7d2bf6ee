"""What a macro over STRIPS actions needs and does, with its parameters as objects of their own.

A summary carries over to a call whose arguments differ from each other and from the objects that
the macro names. Any other call gets a summary of its own, for just how its arguments coincide.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from planner.plans.macro_plan import Macro, Step
from planner.validation.execution import Spend
from translate.lifted import EQUALS, Action, Atom, LiftedTask, Literal, Number, Type, operands
from translate.support.trampoline import Call, run

Facts = dict[Atom, bool]


class Summary(NamedTuple):
    pre: Facts  # without static facts about objects alone, which have been checked
    post: Facts
    types: set[tuple[str, Type]]  # of parameters
    cost: Number


class Summaries:
    """A summary is None if the steps are not STRIPS, or can never be taken in turn."""

    def __init__(
        self,
        task: LiftedTask,
        test: Callable[[Atom], bool],
        is_member: Callable[[str, Type], bool],
    ) -> None:
        self._task, self._test, self._is_member = task, test, is_member
        self._spend: Spend = lambda work: None
        self._changing = task.changing()
        derived = {axiom.head.predicate for axiom in task.axioms}
        self._actions = {x.name: x for x in task.actions if is_strips(x, derived)}
        self._constants = {
            name
            for action in self._actions.values()
            for literal in [*_conditions(action), *_effects(action)]
            for name in literal.args
            if name[0] != "?"
        }
        self._named: dict[Macro, frozenset[str]] = {}
        self._known: dict[Macro, Summary | None] = {}

    def of(self, call: Macro, spend: Spend) -> Summary | None:
        self._spend = spend
        return run(self._of(call))

    def _of(self, part: Step | Macro) -> Call[Summary | None]:
        if isinstance(part, Step):
            return self._of_step(part)
        self._spend(2)
        named = yield self._named_in(part.definition)
        loose = dict.fromkeys(x for x in part.arguments if x not in named)
        names = {name: f"?{index}" for index, name in enumerate(loose)}
        general = part.call([names.get(name, name) for name in part.arguments])
        if general not in self._known:
            self._known[general] = yield self._of_parts(general.parts)
        summary = self._known[general]
        return summary and self._renamed(summary, {new: old for old, new in names.items()})

    def _named_in(self, definition: Macro) -> Call[frozenset[str]]:
        if definition not in self._named:
            named = set(self._constants)
            for part in definition.parts:
                if isinstance(part, Macro):
                    named.update(part.arguments, (yield self._named_in(part.definition)))
                else:
                    named.update(part.args)
                self._spend(len(named) // 16)
            self._named[definition] = frozenset(x for x in named if x[0] != "?")
        return self._named[definition]

    def _of_parts(self, parts: tuple[Step | Macro, ...]) -> Call[Summary | None]:
        pre: Facts = {}
        post: Facts = {}
        types: set[tuple[str, Type]] = set()
        cost: Number = 0
        for part in parts:
            summary = yield self._of(part)
            if summary is None:
                return None
            for atom, value in summary.pre.items():
                if (post[atom] if atom in post else pre.setdefault(atom, value)) != value:
                    return None
            post |= summary.post
            types |= summary.types
            cost += summary.cost
        return Summary(pre, post, types, cost)

    def _of_step(self, step: Step) -> Summary | None:
        action = self._actions.get(step.name)
        if action is None or len(step.args) != len(action.parameters):
            return None
        binding = dict(zip(action.parameters, step.args, strict=True))
        pre: Facts = {}
        for literal in _conditions(action):
            atom = literal.atom(binding)
            if atom[0] == EQUALS:
                if (atom[1] == atom[2]) != literal.positive:
                    return None
            elif pre.setdefault(atom, literal.positive) != literal.positive:
                return None
        # Adds come last, as they win.
        effects = sorted(_effects(action), key=lambda literal: literal.positive)
        post = {literal.atom(binding): literal.positive for literal in effects}
        try:
            cost = self._task.cost(action, binding)
        except KeyError:
            return None
        types = set(zip(step.args, action.parameters.values(), strict=True))
        return self._renamed(Summary(pre, post, types, cost), {})

    def _renamed(self, summary: Summary, names: Mapping[str, str]) -> Summary | None:
        """Also checks what has become decidable without a state."""
        self._spend(1 + (len(summary.pre) + len(summary.post)) // 4)
        pre: Facts = {}
        for atom, value in summary.pre.items():
            atom = (atom[0], *map(names.get, atom[1:], atom[1:]))
            if atom[0] in self._changing or any(name[0] == "?" for name in atom[1:]):
                pre[atom] = value
            elif self._test(atom) != value:
                return None
        types = {(names.get(name, name), kind) for name, kind in summary.types}
        if not all(name[0] == "?" or self._is_member(name, kind) for name, kind in types):
            return None
        post = {(x[0], *map(names.get, x[1:], x[1:])): value for x, value in summary.post.items()}
        return Summary(pre, post, {x for x in types if x[0][0] == "?"}, summary.cost)


def is_strips(action: Action, derived: set[str]) -> bool:
    conditions = operands(action.precondition)
    return all(isinstance(x, Literal) and x.predicate not in derived for x in conditions) and all(
        not variables and not operands(condition) for variables, condition, _ in action.effects
    )


def _conditions(action: Action) -> list[Literal]:
    return [x for x in operands(action.precondition) if isinstance(x, Literal)]


def _effects(action: Action) -> list[Literal]:
    return [literal for effect in action.effects for literal in effect.literals]
