"""Action schema splitting (Areces, Bustos, Dominguez and Hoffmann, 2014), for witnesses that
depend on the state: a chain of free pieces tests them a few at a time, and the last one acts.

No other action can run inside a chain. A STRIPS task stays one, but a step of its plans is now
several operators, so such a task never goes into a SAS file.
"""

from translate.compilations.witnesses import join_order, parts_of, witnesses
from translate.lifted import Action, Effect, Expression, Formula, Junction, LiftedTask, Literal
from translate.sas.task import Piece

IDLE = Literal("(idle)", ())
_ALWAYS = Junction(True, [])


def split(task: LiftedTask, index: int, pieces: dict[str, Piece]) -> LiftedTask:
    """Enters the new actions in `pieces`. Returns the same task if they would be no narrower."""
    action = task.actions[index]
    chain = _chain(action)
    if action.name in pieces or max(len(x) for _, x, _ in chain) == len(action.parameters):
        return task
    if not pieces:
        actions = [
            x._replace(
                precondition=Junction(True, [IDLE, x.precondition]),
                cost=x.cost if task.metric else [1],
            )
            for x in task.actions
        ]
        task = task._replace(actions=actions, init=[*task.init, IDLE.atom({})], metric=True)
    new, before = [], IDLE
    for number, (parts, used, live) in enumerate(chain, 1):
        name, last = f"(piece){len(pieces)}", number == len(chain)
        parameters = {x: kind for x, kind in action.parameters.items() if x in used}
        after = IDLE if last else Literal(name, tuple(x for x in parameters if x in live))
        effects = [Effect({}, _ALWAYS, [before.negated(), after]), *action.effects * last]
        cost: Expression = task.actions[index].cost if last else [0]
        new.append(Action(name, parameters, Junction(True, [before, *parts]), effects, cost))
        pieces[name] = Piece(tuple(parameters), (action.name, *action.parameters) if last else ())
        before = after
    actions = [*task.actions[:index], new[-1], *task.actions[index + 1 :], *new[:-1]]
    return task._replace(actions=actions)


def _chain(action: Action) -> list[tuple[list[Formula], set[str], set[str]]]:
    """Each piece's conditions, its parameters, and those that it hands on."""
    names = set(witnesses(action))
    kept = action.parameters.keys() - names
    parts = [part for part in parts_of(action) if part.formula != IDLE]
    chain, conditions, used = [], [], set[str]()
    for part, live in join_order([x for x in parts if x.parameters & names], kept):
        conditions.append(part.formula)
        used |= part.parameters
        if used - live:
            chain.append((conditions, used, live))
            conditions, used = [], set(live)
    unused = names.difference(*[part.parameters for part in parts])
    rest = [part.formula for part in parts if not part.parameters & names]
    return [*chain, (rest, kept | unused, set())]
