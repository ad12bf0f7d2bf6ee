"""The ranked view, with macros that are used again for other objects.

A call's objects are those of its move and of the move that it sets up. Two calls have one shape
if their moves agree in action, in rank and in which objects coincide; that pairs their objects up.
A macro's parameters are its call's objects. Any other object in it is *pinned*.

Static facts are compiled away in a ground task, so a renamed macro is a guess until `ground` has
run it.
"""

from collections.abc import Hashable
from functools import cache
from typing import Any, NamedTuple

from planner.derivation.atoms import Atoms
from planner.derivation.ground_view import Target
from planner.derivation.ranked_view import RankedView, Ranking
from planner.mph.actions import Action, State, combine
from planner.mph.bits import bitset, members
from planner.mph.instance import Instance
from planner.plans.macro_plan import Macro, Step, arguments_of, substituted
from planner.plans.naming import CallAction, step_of
from planner.progress import Work

PART_WORK = 1_500  # ticks


class _Origin(NamedTuple):
    objects: tuple[str, ...]  # of the call that it was derived for
    pinned: frozenset[str]


class RenamingView(RankedView):
    def __init__(self, instance: Instance, ranking: Ranking) -> None:
        super().__init__(instance, ranking)
        self._atoms = Atoms(instance)
        self._origins: dict[Macro, _Origin] = {}
        self._step = cache(lambda operator: step_of(instance.task, operator))

    def shape(self, achiever: Any, target: Target) -> Hashable:
        if target.move < 0:
            return super().shape(achiever, target)
        steps, objects = self._steps(achiever, target), self._objects(achiever, target)
        pattern = [(step.name, *map(objects.index, step.args)) for step in steps]
        return self.ranks[achiever], *pattern

    def steps(self, state: State, achiever: Any) -> list[Action] | None:
        """A merged move is taken at its word, or its macros would each hold for one case only."""
        steps = super().steps(state, achiever)
        if steps and len(steps) == 1 and self.moves.merged:
            step, pre = steps[0], bitset(self.moves.table.pre[achiever])
            written = self.instance.scope(members(step.post))
            after, scope = pre & ~written | step.post, self.instance.scope(members(pre)) | written
            return [Action(pre, after, scope, step.cost, 1, step.operator)]
        return steps

    def combine(self, parts: list[Action], achiever: Any, target: Target) -> Action:
        body = [self._part(x) for x in parts]
        used = {name for part in body for name in arguments_of(part)}
        pinned = frozenset().union(
            *[self._origins[part.definition].pinned for part in body if isinstance(part, Macro)]
        )
        objects = self._objects(achiever, target)
        # A plan file could not tell a bracket in a name from the end of a call.
        loose = [x for x in objects if x in used and x not in pinned and not set(x) & set("[]?")]
        variables = {name: f"?x{index}" for index, name in enumerate(loose, 1)}
        definition = Macro("", [substituted(part, variables) for part in body], variables.values())
        self._origins[definition] = _Origin(objects, pinned | used.difference(loose))
        return CallAction(combine(*parts), definition.call(loose))

    def reuse(self, state: State, known: list[Any], achiever: Any, target: Target) -> Action | None:
        objects = self._objects(achiever, target)
        for macro in known:
            origin = self._origins[macro.call.definition]
            paired = dict(zip(origin.objects, objects, strict=True))
            names = {old: paired[old] for old in macro.call.arguments if paired[old] != old}
            if not origin.pinned.isdisjoint(names.values()):
                continue
            arguments = [paired[old] for old in macro.call.arguments]
            action = self._atoms.renamed(macro, names, state) if names else macro
            if action and action.applicable(state) and self.holds(action.result(state), target):
                return CallAction(action, macro.call.call(arguments)) if names else macro
        return None

    def ground(self, state: State, macro: Action) -> Work[Action | None]:
        """The macro with every call spelt out and run, or None if a guess was wrong."""
        instance, operators = self.instance, self._operators()
        known: dict[Step | Macro, list[Action]] = {}
        done: list[Action] = []
        stack: list[tuple[Step | Macro, int]] = [(self._part(macro), -1)]
        turns = 0
        while stack:
            turns += 1
            if not turns & 1023:
                instance.space.work += 1024 * PART_WORK
                yield None
            part, start = stack.pop()
            if isinstance(part, Macro) and start >= 0:
                done[start:] = [CallAction(combine(*done[start:]), part)]
                known.setdefault(part, []).append(done[-1])
                continue
            action = next((x for x in known.get(part, ()) if x.applicable(state)), None)
            if action is None and isinstance(part, Macro):
                stack += [(part, len(done)), *[(x, -1) for x in reversed(part.parts)]]
                continue
            if action is None:
                allowed = [x for x in operators.get(part, ()) if instance.allows(x, state)]
                if not allowed:
                    return None
                action = instance.action(allowed[0], state)
                known.setdefault(part, []).append(action)
            done.append(action)
            state = action.result(state)
        return done[0] if done[0].cost == macro.cost else None

    def _part(self, action: Action) -> Step | Macro:
        return action.call if isinstance(action, CallAction) else self._step(action.operator)

    def _operators(self) -> dict[Step | Macro, list[int]]:
        operators: dict[Step | Macro, list[int]] = {}
        for operator in range(len(self.instance.task.operators)):
            operators.setdefault(step_of(self.instance.task, operator), []).append(operator)
        return operators

    def _steps(self, achiever: int, target: Target) -> list[Step]:
        return [self._step(x) for move in (achiever, target.move) for x in self.moves.steps(move)]

    def _objects(self, achiever: int, target: Target) -> tuple[str, ...]:
        """None for the goal, which no other call shares."""
        steps = self._steps(achiever, target) if target.move >= 0 else []
        return tuple(dict.fromkeys(name for step in steps for name in step.args))
