"""A few lines on why there is no plan, and on what would give one. All work is bounded, so there
may be none."""

from collections.abc import Iterator
from contextlib import suppress

from planner.explain.causes import Causes, causes_in
from planner.explain.conflict import conflict
from planner.explain.edits import Edit
from planner.explain.gaps import Gaps, matches
from planner.explain.relaxed import TooLarge
from planner.explain.repair import HasPlan, find_repair
from translate.model.expressions import Atom, show_atom, terms_in
from translate.model.formulas import show_type
from translate.model.task import LiftedTask
from translate.sas.task import SASTask

MAX_GOALS = 8


def explanations(
    lifted: LiftedTask | None, task: SASTask | None, known: list[str], has_plan: HasPlan
) -> Iterator[list[str]]:
    """Ever fuller ones, as a limit may strike in between. `known` is what an engine has said."""
    causes, is_small = None, False
    with suppress(TooLarge):
        if lifted:
            causes, is_small = causes_in(Gaps(lifted)), True
    if not (known or causes) and task and not task.unsolvable:
        known = list(_conflicting_goals(task))
    if lifted is None:
        yield known
        return

    def reasons(edits: list[Edit]) -> list[str]:
        lines = known or (list(_chain(lifted, causes, edits)) if causes else [])
        return lines + _unset_functions(lifted)

    yield reasons([])
    if is_small and (edits := find_repair(lifted, causes, has_plan)):
        yield [*reasons(edits), *_advice(edits)]


def _chain(task: LiftedTask, causes: Causes, edits: list[Edit]) -> Iterator[str]:
    """It leads to the atom that the edits mend, if there is one."""
    root = _mended_by(edits, causes) or causes.deepest()
    yield from causes.chain(root)
    if causes.is_dead_end(root):
        yield from _types_without_objects(task, root)


def _unset_functions(task: LiftedTask) -> list[str]:
    read = {term[0] for test in task.comparisons() for term in terms_in(test.difference)}
    missing = sorted(read - {term[0] for term in task.values})
    return [f"A condition reads '{name}', and :init gives it no value." for name in missing]


def _conflicting_goals(task: SASTask) -> Iterator[str]:
    goals = list(map(task.show, conflict(task)))
    if len(goals) == 1:
        yield f"The goal {goals[0]} cannot be reached."
    elif len(goals) <= MAX_GOALS:
        yield f"These goals cannot hold together: {' '.join(goals)}."


def _mended_by(edits: list[Edit], causes: Causes) -> Atom | None:
    found = (atom for edit in edits for atom in causes.missing if matches(atom, edit.meant))
    return next(found, None) if edits and edits[0].section == ":init" else None


def _types_without_objects(task: LiftedTask, atom: Atom) -> Iterator[str]:
    for action in task.actions:
        if any(result.positive and result.predicate == atom[0] for result in action.results()):
            for kind in dict.fromkeys(action.parameters.values()):
                if not task.members(kind):
                    yield f"'{action.name}' would, but no object has the type {show_type(kind)}."
                    return


def _advice(edits: list[Edit]) -> Iterator[str]:
    """The sign for a later edit is true only of the task that the earlier ones have made."""
    if edits[0].sign:
        yield f"Likely slip: {edits[0].sign}."
    added = [show_atom(edit.meant) for edit in edits if edit.is_addition]
    changes = [str(edit) for edit in edits if not edit.is_addition]
    if added:
        changes.append(f"add {' and '.join(added)} to :init")
    yield f"There is a plan if you {', and '.join(changes)}."
