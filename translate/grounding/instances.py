"""The instances of the actions that may apply, by relaxed reachability without the numbers."""

from collections.abc import Generator

from translate.grounding.narrowing import TURN_WORK, Growth
from translate.grounding.normalise import normalise
from translate.grounding.program import Program
from translate.lifted import (
    Action,
    Effect,
    Junction,
    LiftedTask,
    Literal,
    arguments,
    operands,
)

Instance = tuple[Action, tuple[str, ...]]
_APPLIES = "(applies)"


def instances(task: LiftedTask) -> Generator[Growth, None, list[Instance]]:
    actions = [_relaxed(task, action, f"{_APPLIES}{i}") for i, action in enumerate(task.actions)]
    relaxed = task._replace(actions=actions, axioms=[], strata=[], goal=Junction(True, []))
    program = Program(relaxed, normalise(relaxed))
    for turns, recorded in program.model.saturate():
        yield Growth(TURN_WORK * turns, recorded)
    atom = program.atom_names()
    return [
        (action, atom(x)[1:])
        for i, action in enumerate(task.actions)
        for x in program.atoms_of(f"{_APPLIES}{i}")
    ]


def _relaxed(task: LiftedTask, action: Action, name: str) -> Action:
    """With the literals among its conjuncts, and the values that it needs of static functions."""
    assert task.numbers
    comparisons, changes, _ = task.numbers
    unknown = {x.head.predicate for x in task.axioms} | comparisons.keys()
    changed = {x.target[0] for x in changes.values()}
    parts = [x for x in operands(action.precondition) if isinstance(x, Literal)]
    needs = [x for x in parts if x.predicate not in unknown]
    always = [y for x in action.effects if x[:2] == ({}, (True, [])) for y in x.literals]
    for predicate, args, _ in parts + always:
        known = comparisons.get(predicate) or changes.get(predicate)
        names = arguments(args)
        for item in known[-1] if known else ():
            if isinstance(item, tuple) and item[0] not in changed:
                needs.append(
                    Literal(f"(value){item[0]}", tuple(map(names.get, item[1:], item[1:])))
                )
    effects = [Effect({}, Junction(True, []), [Literal(name, tuple(action.parameters))])]
    for variables, condition, literals in action.effects:
        plain = [x for x in operands(condition) if isinstance(x, Literal) and x[0] not in unknown]
        kept = [x for x in literals if x.predicate not in changes]
        effects += [Effect(variables, Junction(True, [*plain]), kept)] * bool(kept)
    return action._replace(precondition=Junction(True, [*needs]), effects=effects)
