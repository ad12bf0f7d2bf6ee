"""Parameters that occur only in the precondition. Any objects that satisfy it will do for these
witnesses, so most of their bindings need no operator.

The rewritten action keeps its name and all its parameters, and applies in the same states.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from translate.model.expressions import Atom, arguments_in
from translate.model.formulas import (
    EQUALS,
    Formula,
    Literal,
    conjunction,
    names_in,
    operands,
)
from translate.model.task import ROOT, Action, LiftedTask
from translate.model.way_back import Compiled, Preserves, WayBack
from translate.support.checkpoint import checkpoint
from translate.support.graphs import components

MAX_STEPS = 1_000_000  # of one search for witnesses, which then leaves the action as it is
Binding = dict[str, str]


class Part(NamedTuple):
    formula: Formula
    parameters: set[str]


def witnesses(action: Action) -> list[str]:
    used = set(arguments_in(action.cost))
    for effect in action.effects:
        used |= names_in(conjunction(effect.condition, *effect.literals))
    return [name for name in action.parameters if name not in used]


def parts_of(action: Action) -> list[Part]:
    parameters = action.parameters.keys()
    return [Part(part, names_in(part) & parameters) for part in operands(action.precondition)]


def join_order(parts: list[Part], kept: set[str]) -> list[tuple[Part, set[str]]]:
    """Each part, with the parameters that are bound after it and still needed. Greedily few."""
    left, order, bound = list(parts), [], set[str]()

    def live_after(part: Part) -> set[str]:
        needed = kept.union(*[other.parameters for other in left if other is not part])
        return (bound | part.parameters) & needed

    def difficulty(part: Part) -> tuple[bool, bool, int]:
        binds = isinstance(part.formula, Literal) and part.formula.positive
        opens = not part.parameters <= bound
        return opens, opens and not binds, len(live_after(part))

    while left:
        checkpoint()
        part = min(left, key=difficulty)
        order.append((part, live_after(part)))
        bound |= part.parameters
        left = [other for other in left if other is not part]
    return order


def projected(task: LiftedTask, index: int) -> Compiled:
    """With one choice of witnesses for the action, wherever that loses no transition."""
    action, facts = task.actions[index], list[Atom]()
    parts = parts_of(action)
    unfixed = task.changing() | task.derived()
    added: list[Formula] = []
    for group in _groups(witnesses(action), parts):
        own = [part for part in parts if part.parameters.intersection(group)]
        rest = [part for part in parts if not part.parameters.intersection(group)]
        literals = [part.formula for part in own if isinstance(part.formula, Literal)]
        if len(literals) < len(own):
            continue
        if own and (images := _homomorphism(task, action, group, literals, rest)):
            added += [Literal(EQUALS, pair) for pair in images.items()]
        elif unfixed.isdisjoint(literal.predicate for literal in literals):
            tested = set(group).union(*[part.parameters for part in own])
            columns = [name for name in action.parameters if name in tested]
            shared = [name for name in columns if name not in group]
            rows = _one_each(task, action, own, shared, group)
            if rows is None:
                continue
            chosen = Literal(f"(witness){index}{group[0]}", tuple(columns))
            facts += [chosen.atom(row) for row in rows]
            added.append(chosen)
        else:
            continue
        parts = rest
    if not added:
        return Compiled(task)
    actions = list(task.actions)
    precondition = conjunction(*[part.formula for part in parts], *added)
    actions[index] = action._replace(precondition=precondition)
    narrower = task._replace(actions=actions, init=task.init + facts)
    return Compiled(narrower, WayBack(Preserves.CHEAPEST))


def _groups(names: list[str], parts: list[Part]) -> list[list[str]]:
    """The witnesses that share a part of the precondition, directly or not."""

    def neighbours(name: str) -> list[str]:
        near = set().union(*[part.parameters for part in parts if name in part.parameters])
        return [other for other in names if other in near]

    return components({name: neighbours(name) for name in names})


def _homomorphism(
    task: LiftedTask, action: Action, group: list[str], literals: list[Literal], rest: list[Part]
) -> Binding | None:
    """Terms for the witnesses under which the rest has their literals (Chandra and Merlin)."""
    targets = [part.formula for part in rest if isinstance(part.formula, Literal)]

    def fits(name: str, term: str) -> bool:
        objects = task.members(action.parameters[term]) if term in action.parameters else [term]
        return set(task.members(action.parameters[name])).issuperset(objects)

    stack: list[tuple[int, Binding]] = [(0, {})]
    for _ in range(MAX_STEPS // 100):
        if not stack:
            break
        depth, images = stack.pop()
        if depth == len(literals):
            return images
        literal = literals[depth]
        for target in targets:
            if (target.predicate, target.positive) == (literal.predicate, literal.positive):
                pairs = zip(literal.args, target.args, strict=True)
                new = {
                    name: term
                    for name, term in pairs
                    if name in group and name not in images and fits(name, term)
                }
                if literal.atom(images | new)[1:] == target.args:
                    stack.append((depth + 1, images | new))
    return None


def _one_each(
    task: LiftedTask, action: Action, parts: list[Part], shared: list[str], group: list[str]
) -> list[Binding] | None:
    """For each binding of `shared`, the first way to satisfy the static parts, if there is one."""
    if not parts:
        return [{group[0]: name} for name in task.members(action.parameters[group[0]])[:1]]
    order = join_order(parts, set(shared))
    joins, bound = [], set[str]()
    for (literal, parameters), _ in order:
        assert isinstance(literal, Literal)
        joins.append(_Join(task, action, literal, bound))
        bound = bound | parameters
    found: dict[tuple[str | None, ...], Binding] = {}
    seen: set[tuple[object, ...]] = set()
    stack, live = [joins[0].extensions({})], [sorted(names) for _, names in order]
    for step in range(MAX_STEPS):
        if not step & 0xFFF:
            checkpoint()
        if not stack:
            return list(found.values())
        binding, depth = next(stack[-1], None), len(stack)
        if binding is None:
            stack.pop()
        elif (key := tuple(map(binding.get, shared))) not in found:
            if depth == len(joins):
                found[key] = binding
            elif (mark := (depth, *[binding[x] for x in live[depth - 1]])) not in seen:
                seen.add(mark)
                stack.append(joins[depth].extensions(binding))
    return None


class _Join:
    """The ways to make a static literal true, once the parameters in `bound` have objects."""

    def __init__(self, task: LiftedTask, action: Action, literal: Literal, bound: set[str]) -> None:
        self._literal = literal
        self._known = [x for x in literal.args if x in bound]
        free = (x for x in literal.args if x in action.parameters and x not in bound)
        self._free = {name: task.members(action.parameters[name]) for name in free}
        atoms = [atom for atom in task.init if atom[0] == literal.predicate]
        if literal.predicate == EQUALS:
            atoms = [(EQUALS, name, name) for name in task.objects[ROOT]]
        self._true = set(atoms)
        self._index: dict[tuple[str, ...], list[Binding]] = defaultdict(list)
        members = {name: set(objects) for name, objects in self._free.items()}
        for atom in atoms if literal.positive else ():
            pairs = zip(literal.args, atom[1:], strict=True)
            binding = {x: name for x, name in pairs if x in action.parameters}
            if literal.atom(binding) == atom and all(binding[x] in members[x] for x in members):
                self._index[tuple(binding[x] for x in self._known)].append(binding)

    def extensions(self, binding: Binding) -> Iterator[Binding]:
        if self._literal.positive:
            key = tuple(binding[x] for x in self._known)
            return (binding | more for more in self._index.get(key, ()))
        choices = product(*self._free.values())
        extended = (binding | dict(zip(self._free, names, strict=True)) for names in choices)
        return (x for x in extended if self._literal.atom(x) not in self._true)
