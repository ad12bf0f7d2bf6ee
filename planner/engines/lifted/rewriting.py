"""Equivalent tasks with fewer quantifiers. They have the same steps, and so the same plans.

"Nothing is on x" can be written with a quantifier, or as an atom that the actions keep up to date.
The second serves every engine. It is right if at most one thing is ever on x, and that is proved
here by induction over the schemas.
"""

from itertools import product
from math import prod
from typing import NamedTuple

from translate.grounding.normalise import Rule, normalise
from translate.model.expressions import Atom
from translate.model.formulas import Formula, Junction, Literal, Quantified, Variables, operands
from translate.model.task import ROOT, Action, Axiom, Effect, LiftedTask

MAX_ATOMS = 1_000_000  # that a quantifier may be spelt out as


def with_single_goals(task: LiftedTask) -> LiftedTask:
    """A universal goal becomes one goal for each object, as the searches count goals."""
    goals: list[Formula] = []
    axioms = list(task.axioms)
    for goal in operands(task.goal):
        if not isinstance(goal, Quantified) or not goal.universal:
            goals.append(goal)
            continue
        ranges = [task.members(kind) for kind in goal.variables.values()]
        if prod(map(len, ranges)) > MAX_ATOMS:
            goals.append(goal)
            continue
        for part in operands(goal.body):
            if not isinstance(part, Literal):
                head = Literal(f"(part){len(axioms)}", tuple(goal.variables))
                axioms.append(Axiom(head, goal.variables, part))
                part = head
            bindings = (dict(zip(goal.variables, x, strict=True)) for x in product(*ranges))
            goals += [part.bound(binding) for binding in bindings]
    return task._replace(goal=Junction(True, goals), axioms=axioms)


def as_strips(task: LiftedTask) -> LiftedTask:
    """The task as it is, unless all its quantifiers and derived predicates can go."""
    normal = normalise(task)
    conditional = any(schema.conditional for schema in normal.schemas)
    if not normal.axioms or conditional or any(x.recursive for x in task.strata):
        return task
    rewriter = _Rewriter(task, normal.axioms)
    try:
        goal = rewriter.unfolded([literal for literal, _ in normal.goal], {})
        needs = [rewriter.unfolded(x.rule.condition, x.rule.variables) for x in normal.schemas]
        actions = [
            rewriter.action(x.action, pre, x.rule.results)
            for x, pre in zip(normal.schemas, needs, strict=True)
        ]
        init = task.init + rewriter.init()
    except _Stays:
        return task
    whole = Junction(True, [*goal])
    return task._replace(actions=actions, axioms=[], strata=[], init=init, goal=whole)


class _Stays(Exception):
    """A quantifier cannot be done without."""


class _Vacancy(NamedTuple):
    """No atom of the predicate is true that has a given *key*, and objects of these `ranges` at its
    other positions. The key's positions have None."""

    predicate: str
    ranges: tuple[frozenset[str] | None, ...]

    def key(self, args: tuple[str, ...]) -> tuple[str, ...]:
        return tuple([x for x, some in zip(args, self.ranges, strict=True) if some is None])


class _Rewriter:
    def __init__(self, task: LiftedTask, axioms: list[Rule]) -> None:
        self._task = task
        self._rules: dict[str, list[Rule]] = {}
        for rule in axioms:
            self._rules.setdefault(rule.results[0].predicate, []).append(rule)
        self._names: dict[_Vacancy, str] = {}

    def unfolded(self, literals: list[Literal], scope: Variables) -> list[Literal]:
        """The same conjunction without derived predicates."""
        found, seen, stack = [], set(), literals[::-1]
        while stack:
            literal = stack.pop()
            if literal in seen:
                continue
            seen.add(literal)
            rules = self._rules.get(literal.predicate, [])
            if not rules:
                found.append(literal)
            elif literal.positive and rules[1:]:
                raise _Stays
            for rule in rules:
                stack += self._meaning(literal, rule, scope)[::-1]
        return found

    def action(self, action: Action, pre: list[Literal], effects: list[Literal]) -> Action:
        more = []
        for vacancy, name in self._names.items():
            changes = [x for x in effects if self._fills(vacancy, x, action.parameters)]
            added = [vacancy.key(x.args) for x in changes if x.positive]
            deleted = [vacancy.key(x.args) for x in changes if not x.positive]
            if any(not x.positive and x.negated() not in pre for x in changes):
                raise _Stays
            if added == deleted and len(added) == 1:  # One takes the place of the other.
                continue
            if added[1:] or any(Literal(name, key) not in pre for key in added):
                raise _Stays
            more += [Literal(name, key, False) for key in added]
            more += [Literal(name, key) for key in deleted]
        effect = Effect.plain(effects + more)
        return action._replace(precondition=Junction(True, [*pre]), effects=[effect])

    def init(self) -> list[Atom]:
        objects, atoms = self._task.objects[ROOT], []
        for vacancy, name in self._names.items():
            true = {Literal(x[0], x[1:]) for x in self._task.init if x[0] == vacancy.predicate}
            keys = [vacancy.key(x.args) for x in true if self._fills(vacancy, x, {})]
            taken, arity = set(keys), vacancy.ranges.count(None)
            if len(taken) < len(keys) or len(objects) ** arity > MAX_ATOMS:
                raise _Stays
            atoms += [(name, *key) for key in product(objects, repeat=arity) if key not in taken]
        return atoms

    def _meaning(self, literal: Literal, rule: Rule, scope: Variables) -> list[Literal]:
        """What holds if the rule gives the literal's atom or, for a negation, does not."""
        binding = dict(zip(rule.results[0].args, literal.args, strict=True))
        if len(binding) < len(literal.args) or not binding.keys() <= rule.variables.keys():
            raise _Stays
        for variable, term in binding.items():
            if not self._range(term, scope) <= self._range(variable, rule.variables):
                raise _Stays
        own = rule.variables.keys() - binding.keys()
        if not own and (literal.positive or len(rule.condition) == 1):
            parts = [x.bound(binding) for x in rule.condition]
            return parts if literal.positive else [parts[0].negated()]
        if len(rule.condition) != 1:
            raise _Stays
        name, args, positive = rule.condition[0]
        if not positive or name in self._rules or any(args.count(x) != 1 for x in own):
            raise _Stays
        ranges = [self._range(x, rule.variables) if x in own else None for x in args]
        vacancy = _Vacancy(name, tuple(ranges))
        if name not in self._task.fluents():
            raise _Stays
        name = self._names.setdefault(vacancy, f"(vacant){len(self._names)}")
        return [Literal(name, vacancy.key(args), not literal.positive).bound(binding)]

    def _fills(self, vacancy: _Vacancy, literal: Literal, scope: Variables) -> bool:
        """Whether its atom is of those that the vacancy rules out, whatever its objects are."""
        if literal.predicate != vacancy.predicate:
            return False
        pairs = zip(literal.args, vacancy.ranges, strict=True)
        ranges = [(self._range(x, scope), some) for x, some in pairs if some is not None]
        if any(own.isdisjoint(some) for own, some in ranges):
            return False
        if not all(own <= some for own, some in ranges):
            raise _Stays
        return True

    def _range(self, term: str, scope: Variables) -> frozenset[str]:
        return frozenset(self._task.members(scope[term]) if term in scope else [term])
