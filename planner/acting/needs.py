"""What each tail of a plan needs: the triangle table of Fikes, Hart and Nilsson (AIJ 3, 1972).

It is read from the steps alone, so the plan need not fit the task. It knows only of plain literals:
those that stand in a precondition or the goal as they are, and that no conditional effect writes.
A *position* is the index of a step, or the plan's length for the end.
"""

from collections.abc import Container, Sequence
from itertools import accumulate
from typing import NamedTuple

from planner.plans.macro_plan import Step
from translate.model.expressions import Atom
from translate.model.formulas import EQUALS, Formula, Literal, operands
from translate.model.task import Action, LiftedTask
from translate.support.checkpoint import checkpoint

Truths = dict[Atom, bool]


class Row(NamedTuple):
    """Of one step. Its action is None if the task has no such step."""

    action: Action | None
    needs: Truths
    gives: Truths


class _Span(NamedTuple):
    """From the `first` position up to `end`, the atom has that truth if all goes to plan."""

    atom: Atom
    truth: bool
    first: int
    end: int
    is_needed: bool


class Needs:
    def __init__(self, task: LiftedTask, steps: Sequence[Step]) -> None:
        self._members = {kind: set(names) for kind, names in task.objects.items()}
        effects = [effect for action in task.actions for effect in action.effects]
        unsure = [x.predicate for each in effects if not each.is_plain for x in each.literals]
        self._unknown = {EQUALS, *unsure, *task.derived()}
        self._actions: dict[tuple[str, int], list[Action]] = {}
        for action in task.actions:
            self._actions.setdefault((action.name, len(action.parameters)), []).append(action)
        for namesakes in self._actions.values():
            if len(namesakes) > 1:
                self._unknown.update(x.predicate for each in namesakes for x in each.results())
        self.goal = self._literals(task.goal, {})
        self.rows = list(map(self.row, steps))
        self._spans = self._find_spans()

    def row(self, step: Step) -> Row:
        checkpoint()
        fitting = [
            x for x in self._actions.get((step.name, len(step.args)), ()) if self._fits(x, step)
        ]
        if len(fitting) != 1:
            return Row(fitting[0] if fitting else None, {}, {})
        (action,) = fitting
        binding = dict(zip(action.parameters, step.args, strict=True))
        known = [x for x in action.results() if x.predicate not in self._unknown]
        gives = {x.atom(binding): x.positive for x in sorted(known, key=lambda x: x.positive)}
        return Row(action, self._literals(action.precondition, binding), gives)

    def lacking(self, atoms: Container[Atom]) -> list[int]:
        """For each position, how many literals its tail needs that the state does not have."""
        return self._counts([span for span in self._spans if span.is_needed], atoms)

    def distances(self, atoms: Container[Atom]) -> list[int]:
        """For each position, in how many literals the state differs from what is expected there."""
        return self._counts(self._spans, atoms)

    def at(self, position: int) -> Truths:
        """What its tail needs."""
        spans = [x for x in self._spans if x.is_needed and x.first <= position < x.end]
        return {span.atom: span.truth for span in spans}

    def _counts(self, spans: list[_Span], atoms: Container[Atom]) -> list[int]:
        changes = [0] * (len(self.rows) + 2)
        for atom, truth, first, end, _ in spans:
            if (atom in atoms) != truth:
                changes[first] += 1
                changes[end] -= 1
        return list(accumulate(changes))[:-1]

    def _find_spans(self) -> list[_Span]:
        """One ends at each step that reads or writes its atom. The first to write an atom that it
        does not read is taken to change it."""
        spans = []
        last: dict[Atom, tuple[int, bool]] = {}  # since when each atom has had which truth
        for position, (_, needs, gives) in enumerate([*self.rows, Row(None, self.goal, {})]):
            for atom, truth in (needs | gives).items():
                first, old = last.get(atom, (0, not truth))
                spans.append(_Span(atom, needs.get(atom, old), first, position + 1, atom in needs))
                last[atom] = position + 1, truth
        end = len(self.rows) + 1
        return spans + [_Span(x, truth, first, end, False) for x, (first, truth) in last.items()]

    def _fits(self, action: Action, step: Step) -> bool:
        pairs = zip(step.args, action.parameters.values(), strict=True)
        return all(any(name in self._members[each] for each in kind) for name, kind in pairs)

    def _literals(self, condition: Formula, binding: dict[str, str]) -> Truths:
        literals = [part for part in operands(condition) if isinstance(part, Literal)]
        return {x.atom(binding): x.positive for x in literals if x.predicate not in self._unknown}
