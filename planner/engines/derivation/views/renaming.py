"""The ranked view, with macros that are used again for other objects (see `calls`).

Static facts are compiled away in a ground task, so a renamed macro is a guess until `ground` has
run it.
"""

from collections.abc import Hashable
from functools import cache
from typing import Any

from planner.engines.derivation.views.atoms import Atoms
from planner.engines.derivation.views.calls import Calls, objects_in, pattern_of
from planner.engines.derivation.views.ground import Target
from planner.engines.derivation.views.ranked import RankedView, Ranking
from planner.mph.actions import Action, State, combine
from planner.mph.instance import Instance
from planner.plans.macro_plan import Macro, Step
from planner.plans.naming import CallAction, step_of
from planner.run.progress import Work
from translate.support.bits import bitset, members

PART_WORK = 1_500  # ticks


class RenamingView(RankedView):
    def __init__(self, instance: Instance, ranking: Ranking) -> None:
        super().__init__(instance, ranking)
        self._atoms = Atoms(instance)
        self._calls = Calls()
        self._step = cache(lambda operator: step_of(instance.task, operator))

    def shape(self, achiever: Any, target: Target) -> Hashable:
        if target.move < 0:
            return super().shape(achiever, target)
        return self.ranks[achiever], pattern_of(self._steps(achiever, target))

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
        objects = objects_in(self._steps(achiever, target))
        return CallAction(combine(*parts), self._calls.define([*map(self._part, parts)], objects))

    def reuse(self, state: State, known: list[Any], achiever: Any, target: Target) -> Action | None:
        objects = objects_in(self._steps(achiever, target))
        for macro in known:
            if fitted := self._calls.fitted(macro.call, objects):
                call, names = fitted
                action = self._atoms.renamed(macro, names, state) if names else macro
                if action and action.applicable(state) and self.holds(action.result(state), target):
                    return CallAction(action, call) if names else macro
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
        """None for the goal, which no other call shares."""
        moves = (achiever, target.move) if target.move >= 0 else ()
        return [self._step(x[0].operator) for move in moves for x in self.moves.steps(move)]
