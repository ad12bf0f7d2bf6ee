"""What one event of a timed plan does, according to the PDDL itself."""

from collections.abc import Container, Iterator, Mapping
from contextlib import contextmanager, suppress
from fractions import Fraction
from typing import NamedTuple

from planner.plans.macro_plan import Step
from planner.plans.validation.evaluation import Binding
from planner.plans.validation.execution import Unmet
from planner.plans.validation.numeric_world import NumericWorld
from planner.plans.validation.pddl_world import Firing
from planner.plans.validation.state import Facts
from planner.plans.writer import decimal, rounded
from translate.model.expressions import (
    CONSTANT,
    DURATION,
    Atom,
    Expression,
    Number,
    bound,
    terms_in,
    whole,
)
from translate.model.formulas import (
    Comparison,
    Formula,
    Junction,
    Literal,
    Quantified,
    nodes_in,
)
from translate.model.task import MEMORY, Action, Durative, LiftedTask


class Run:
    """One step of a plan, from its start to its end. An appointment has the number 0."""

    def __init__(
        self, number: int, step: Step, binding: Binding, durative: Durative | None
    ) -> None:
        self.number, self.step, self.binding, self.durative = number, step, binding, durative
        self.duration = step.duration or 0
        self.memories: set[Atom] = set()


class Result(NamedTuple):
    run: Run
    firing: Firing
    adds: list[Atom]
    deletes: list[Atom]
    values: dict[Atom, Number]  # the new ones, if it took place alone

    def writes(self) -> Iterator[tuple[Atom, str]]:
        yield from ((atom, "add") for atom in self.adds)
        yield from ((atom, "delete") for atom in self.deletes)
        for effect, case in self.firing:
            for change in effect.changes:
                yield bound(change.target, case), "add" if change.is_additive else "set"


class TimedWorld(NumericWorld):
    def __init__(self, task: LiftedTask) -> None:
        super().__init__(task)
        self.durative = {action.name: action for action in task.durative}
        self._actions |= {action.name: action.start for action in task.durative}

    def facts(self) -> Facts:
        values = {term: x for term, x in self.values.items() if term not in (CONSTANT, DURATION)}
        return Facts(frozenset(self._evaluator.true), values)

    def begin(self, run: Run, tolerance: Number) -> None:
        """Checks its duration. A file may have rounded it, so a bound that it misses by no more
        than the tolerance takes its place."""
        assert run.durative
        for limit in run.durative.bounds:
            value = self._evaluator.value(limit.right, run.binding)
            self.values[DURATION] = run.duration
            if self.holds(limit, run.binding):
                continue
            is_near = -tolerance <= value - run.duration <= tolerance
            if not is_near or 0 not in limit.signs or value < 0:
                needed = f"({limit.relation} ?duration {rounded(value)})"
                raise Unmet(f"its duration is {decimal(run.duration)}, and not {needed}", [needed])
            run.duration = value

    def result(self, run: Run, action: Action) -> Result:
        """Raises Unmet. Of all that it does, only the run's memories change at once."""
        with self._as(run):
            self._require(action.precondition, run.binding, "the condition")
            firing = self._firing(action, run.binding, is_applicable=True)
            values = self._values_after(firing)
        adds, deletes = self._adds_and_deletes(firing)
        run.memories = {atom for atom in run.memories.union(adds) if _is_memory(atom)}
        adds, deletes = ([x for x in atoms if not _is_memory(x)] for atoms in (adds, deletes))
        return Result(run, firing, adds, deletes, values)

    def apply(self, results: list[Result]) -> None:
        """Of events that do not interfere."""
        before = {term: self.values.get(term, 0) for result in results for term in result.values}
        after = dict(before)
        for result in results:
            self.change(result.deletes, result.adds)
            for term, value in result.values.items():
                after[term] = whole(after[term] + value - before[term])
        self.values.update(after)

    def keep(self, run: Run) -> None:
        """Checks its invariant, and forgets the conditions of its effects that fail."""
        assert run.durative
        during = run.durative.during
        self._require(during.precondition, run.binding, "the invariant")
        if run.memories:
            with self._as(run):
                firing = self._firing(during, run.binding, is_applicable=True)
            run.memories.difference_update(self._adds_and_deletes(firing)[1])

    def rates(self, run: Run) -> list[tuple[Atom, Number]]:
        assert run.durative
        found = []
        if run.durative.during.effects:
            with self._as(run):
                for effect, case in self._firing(run.durative.during, run.binding, True):
                    for change in effect.changes:
                        rate = self._evaluator.value(change.amount, case)
                        self._evaluator.value((change.target,), case)  # It must have a value.
                        sign = 1 if change.operation == "increase" else -1
                        found.append((bound(change.target, case), sign * rate))
        return found

    def flow(self, rates: Mapping[Atom, Number], time: Number) -> None:
        for term, rate in rates.items():
            self.values[term] = whole(self.values[term] + rate * time)

    def turns(self, run: Run, rates: Mapping[Atom, Number]) -> Iterator[Number]:
        """After how long the two sides of each comparison in its invariant become equal."""
        assert run.durative
        for difference, case in self._differences(run.durative.during.conditions(), run.binding):
            with suppress(Unmet, ZeroDivisionError):
                now = self._evaluator.value(difference, case)
                self.flow(rates, 1)
                try:
                    later = self._evaluator.value(difference, case)
                finally:
                    self.flow(rates, -1)
                yield Fraction(now) / (now - later)

    def read_among(
        self,
        action: Action,
        result: Result,
        written: Container[Atom],
        by_name: Mapping[str, list[Atom]],
    ) -> Iterator[Atom]:
        """The written atoms and terms that the event names, whether they decide anything or not."""
        run = result.run
        formulas = [(action.precondition, run.binding)]
        formulas += [(effect.condition, case) for effect, case in result.firing]
        if run.durative and action is run.durative.start:
            formulas += [(limit, run.binding) for limit in run.durative.bounds]
        patterns = [atom for formula, case in formulas for atom in self._named_in(formula, case)]
        for effect, case in result.firing:
            patterns += [bound(x, case) for each in effect.changes for x in terms_in(each.amount)]
        for pattern in patterns:
            if pattern in written:
                yield pattern
            elif any(name[0] == "?" for name in pattern[1:]):
                yield from (x for x in by_name.get(pattern[0], ()) if _fits(pattern, x))

    def _named_in(self, formula: Formula, binding: Binding) -> Iterator[Atom]:
        """A quantified variable stays in the atom, and stands for any object."""
        stack, derived = [(formula, binding)], set()
        while stack:
            formula, binding = stack.pop()
            for node in nodes_in(formula):
                if isinstance(node, Comparison):
                    yield from (bound(term, binding) for term in terms_in(node.difference))
                elif isinstance(node, Literal) and (atom := node.atom(binding)) not in derived:
                    yield atom
                    for head, _, body in self._evaluator.rules.get(node.predicate, ()):
                        derived.add(atom)
                        stack.append((body, dict(zip(head.args, atom[1:], strict=True))))

    def _differences(
        self, formulas: list[Formula], binding: Binding
    ) -> Iterator[tuple[Expression, Binding]]:
        stack, derived = [(formula, binding) for formula in formulas], set()
        while stack:
            node, case = stack.pop()
            if isinstance(node, Comparison):
                if all(name in case or name[0] != "?" for name in node.args):
                    yield node.difference, case
            elif isinstance(node, Junction):
                stack += [(part, case) for part in node.parts]
            elif isinstance(node, Quantified):
                cases = self._evaluator.bindings(node.variables, Junction(True, []), True, case)
                stack += [(node.body, each) for each in cases]
            elif (atom := node.atom(case)) not in derived:
                derived.add(atom)
                for head, _, body in self._evaluator.rules.get(node.predicate, ()):
                    stack.append((body, dict(zip(head.args, atom[1:], strict=True))))

    @contextmanager
    def _as(self, run: Run) -> Iterator[None]:
        """With the duration and the memories of that run."""
        self.values[DURATION] = run.duration
        memories = set(run.memories)
        self.change((), memories)
        try:
            yield
        finally:
            self.change(memories, ())


def _is_memory(atom: Atom) -> bool:
    return atom[0].startswith(MEMORY)


def _fits(pattern: Atom, atom: Atom) -> bool:
    pairs = zip(pattern, atom, strict=False)
    return all(own == other or own[0] == "?" for own, other in pairs)
