"""Derives just the macros that a target needs, by running `apply` and `transitive` backwards.

Pick the hardest wrong fact and an achiever of it. Use a known macro for that if there is one
(apply). Otherwise set up the achiever's precondition, act, solve the target again, and combine
the three (transitive). The method is incomplete, and has none of the paper's guarantees.
"""

from collections.abc import Hashable
from typing import Generic

from planner.engines.derivation.view import Achiever, Fact, M, S, Target, View
from planner.run.progress import Progress, Work
from translate.support.trampoline import Call, in_slices

SLICE = 64  # calls and returns between pauses


class Derivation(Generic[S, M]):
    """A table of macros, which grows with each target that is solved."""

    def __init__(self, view: View[S, M]) -> None:
        self.view = view
        self._table: dict[Hashable, list[M]] = {}
        self.macros: list[M] = []
        self.calls_left = self._failures = 0
        self._calls_made = self._longest = self._record = 0
        self._nearer = False

    @property
    def exhausted(self) -> bool:
        return self.calls_left < 0 or self._failures < 0

    @property
    def pays(self) -> bool:
        """Whether some macro has more steps than it took calls to derive them all."""
        return self._longest > self._calls_made

    def solve(self, state: S, target: Target, calls: int, failures: int) -> Work[list[M] | None]:
        """One macro or step that makes the target true; none if it is true; or None on failure.

        The budget is for calls that no known macro serves, and for calls that fail.
        """
        self.calls_left, self._failures = calls, failures
        slices, found = in_slices(self._solve(state, target, frozenset()), SLICE), None
        running = True
        while running:
            known, self._nearer = len(self.macros), False
            try:
                next(slices)
            except StopIteration as stop:
                running, found = False, stop.value
            yield Progress(self._nearer, macros=len(self.macros) - known)
        return found

    def _solve(self, state: S, target: Target, taken: frozenset[Achiever]) -> Call[list[M] | None]:
        """No achiever is `taken` twice for one target, lest two facts undo each other forever."""
        view = self.view
        if view.holds(state, target):
            return []
        best: list[M] | None = None
        fact = view.hardest(state, target)
        for tier in () if fact is None else view.achievers(state, fact, target):
            for achiever in tier:
                if achiever not in taken:
                    found = yield self._by_way_of(state, achiever, fact, target, taken, best)
                    if self.exhausted:
                        return None
                    if found and (best is None or view.price(found) < view.price(best)):
                        best = found
            if best:
                break
        self._failures -= best is None
        return best

    def _by_way_of(
        self,
        state: S,
        achiever: Achiever,
        fact: Fact,
        target: Target,
        taken: frozenset[Achiever],
        rival: list[M] | None,
    ) -> Call[list[M] | None]:
        """Reaches the achiever's precondition, takes the achiever, and goes on to the target.

        The three parts become a macro. It gives up once they cost as much as the `rival`.
        """
        view = self.view
        known = self._table.setdefault(view.shape(achiever, target), [])
        if known and (macro := view.reuse(state, known, achiever, target)) is not None:
            return [macro]
        self.calls_left -= 1
        self._calls_made += 1
        if self.exhausted:
            return None
        needed = view.precondition(state, achiever, fact, target)
        setup = yield self._solve(state, needed, frozenset())
        if setup is None:
            return None
        state = self._after(state, setup)
        steps = view.steps(state, achiever)
        if steps is None or (rival and view.price(setup + steps) >= view.price(rival)):
            return None
        rest = yield self._solve(self._after(state, steps), target, taken | {achiever})
        if rest is None:
            return None
        parts = setup + steps + rest
        if len(parts) == 1:
            return parts
        known.append(view.combine(parts, achiever, target))
        self.macros.append(known[-1])
        # A far longer macro than any before is progress, though no goal shows it yet.
        self._longest = max(self._longest, view.price(parts)[1])
        if self._longest > self._record:
            self._record, self._nearer = 3 * self._longest // 2, True
        return known[-1:]

    def _after(self, state: S, macros: list[M]) -> S:
        for macro in macros:
            state = self.view.result(state, macro)
        return state
