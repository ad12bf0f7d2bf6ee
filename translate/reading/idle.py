"""Actions and effects that can be seen to be idle without grounding."""

from collections import Counter

from translate.model.formulas import EQUALS, Literal, operands
from translate.model.task import Action, LiftedTask
from translate.reading.log import Log
from translate.reading.schemas import WrittenAction


def note_cancelled_deletes(actions: list[WrittenAction], log: Log, of_locks: bool = False) -> None:
    """An add wins over a delete of the same atom. All the uses of a lock are one warning."""
    cancelled = [(written, atom) for written in actions for atom in _cancelled(written.action)]
    if not cancelled:
        return
    locks = _locks([written.action for written in actions])
    for written, atom in cancelled:
        if (atom.predicate in locks) == of_locks:
            cause = f"'{written.action.name}' both adds and deletes {atom}, which leaves it true"
            remark = written.results[atom.negated()].warning("add-and-delete", cause)
            log.add(remark.about(atom.predicate) if of_locks else remark)


def _locks(actions: list[Action]) -> set[str]:
    """The predicates that several actions need, delete and add, and that none deletes otherwise.
    Modellers do that on purpose, so that such actions cannot overlap."""
    users: Counter[str] = Counter()
    really_deleted: set[str] = set()
    for action in actions:
        kept = {literal for literal in _cancelled(action) if literal in _needs(action)}
        users.update({literal.predicate for literal in kept})
        deletes = [literal.negated() for literal in action.results() if not literal.positive]
        really_deleted.update(atom.predicate for atom in deletes if atom not in kept)
    return {predicate for predicate, count in users.items() if count > 1} - really_deleted


def note_contradictions(actions: list[WrittenAction], log: Log) -> None:
    for action, _, places, _ in actions:
        needs = _needs(action)
        denied = [literal for literal in needs if not literal.positive]
        if literal := next((one for one in denied if one.negated() in needs), None):
            both = f"both {literal.negated()} and {literal}"
            cause = f"'{action.name}' can never apply: it needs {both}"
            log.add(places[literal].warning("never-applicable", cause))


def note_missing_predicates(actions: list[WrittenAction], task: LiftedTask, log: Log) -> None:
    """An action that has no objects to work on is of no concern to this problem."""
    given = {EQUALS, *task.derived(), *[atom[0] for atom in task.init]}
    for action in task.actions:
        given.update(literal.predicate for literal in action.results() if literal.positive)
    for action, _, places, _ in actions:
        missing = [one for one in _needs(action) if one.positive and one.predicate not in given]
        if missing and all(map(task.members, action.parameters.values())):
            why = f"but :init has no '{missing[0].predicate}', and no action adds one"
            cause = f"'{action.name}' can never apply: it needs {missing[0]}, {why}"
            remark = places[missing[0]].warning("never-applicable", cause)
            log.add(remark.about(missing[0].predicate))


def _needs(action: Action) -> dict[Literal, None]:
    return {part: None for part in operands(action.precondition) if isinstance(part, Literal)}


def _cancelled(action: Action) -> list[Literal]:
    """The atoms that one effect both adds and deletes."""
    found = []
    for effect in action.effects:
        deleted = {literal.negated() for literal in effect.literals if not literal.positive}
        found += [literal for literal in effect.literals if literal in deleted]
    return found
