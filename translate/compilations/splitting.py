"""Action schema splitting (Areces, Bustos, Dominguez and Hoffmann, 2014), for witnesses that
depend on the state: a chain of free pieces tests them a few at a time, and the last one acts.

No other action can run inside a chain. A STRIPS task stays one, but a step of its plans is now
several operators, so such a task never goes into a SAS file.
"""

from functools import partial
from typing import NamedTuple

from translate.compilations.witnesses import join_order, parts_of, witnesses
from translate.model.expressions import ZERO
from translate.model.formulas import Formula, Literal, conjunction
from translate.model.task import Action, Effect, LiftedTask
from translate.model.way_back import Compiled, Improvements, Preserves, WayBack

IDLE = Literal("(idle)", ())  # It holds while no chain is under way.
PIECE = "(piece)"


class _Link(NamedTuple):
    conditions: list[Formula]
    parameters: set[str]
    handed_on: set[str]  # the parameters that later links need


def split(task: LiftedTask, index: int) -> Compiled:
    """The last piece takes the place of that action. The task stays as it is if the pieces would
    be no narrower."""
    action = task.actions[index]
    chain = _chain(action)
    widest = max(len(link.parameters) for link in chain)
    if action.name.startswith(PIECE) or widest == len(action.parameters):
        return Compiled(task)
    if IDLE.atom({}) not in task.init:
        task = _waiting_for_idle(task)
    pieces, before = [], IDLE
    for number, link in enumerate(chain):
        name = f"{PIECE}{len(task.actions) + number}-{index}"
        parameters = {
            key: kind for key, kind in action.parameters.items() if key in link.parameters
        }
        precondition = conjunction(before, *link.conditions)
        if link is chain[-1]:
            effects = [Effect.plain([before.negated(), IDLE]), *action.effects]
            pieces.append(Action(name, parameters, precondition, effects, action.cost))
        else:
            after = Literal(name, tuple(key for key in parameters if key in link.handed_on))
            effects = [Effect.plain([before.negated(), after])]
            pieces.append(Action(name, parameters, precondition, effects, ZERO))
            before = after
    actions = [*task.actions[:index], pieces[-1], *task.actions[index + 1 :], *pieces[:-1]]
    way_back = WayBack(Preserves.CHEAPEST, restorers=(partial(_joined, action, pieces),))
    return Compiled(task._replace(actions=actions), way_back)


def _waiting_for_idle(task: LiftedTask) -> LiftedTask:
    actions = [
        action._replace(precondition=conjunction(IDLE, action.precondition))
        for action in task.actions
    ]
    return task._replace(actions=actions, init=[*task.init, IDLE.atom({})])


def _chain(action: Action) -> list[_Link]:
    names = set(witnesses(action))
    kept = action.parameters.keys() - names
    parts = [part for part in parts_of(action) if part.formula != IDLE]
    chain, conditions, used = [], [], set[str]()
    for part, live in join_order([part for part in parts if part.parameters & names], kept):
        conditions.append(part.formula)
        used |= part.parameters
        if used - live:
            chain.append(_Link(conditions, used, live))
            conditions, used = [], set(live)
    unused = names.difference(*[part.parameters for part in parts])
    rest = [part.formula for part in parts if not part.parameters & names]
    return [*chain, _Link(rest, kept | unused, set())]


def _joined(action: Action, pieces: list[Action], plan: Improvements) -> Improvements:
    """The plan with each chain of pieces as one step of the action."""
    parameters = {piece.name: piece.parameters for piece in pieces}
    objects: dict[str, str] = {}
    joined: Improvements = []
    for steps in plan:
        joined.append([])
        for step in steps:
            if step[0] not in parameters:
                joined[-1].append(step)
                continue
            objects.update(zip(parameters[step[0]], step[1:], strict=True))
            if step[0] == pieces[-1].name:
                joined[-1].append((action.name, *[objects[name] for name in action.parameters]))
    return joined
