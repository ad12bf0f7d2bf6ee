"""Guesses from the schemas how the atoms make places. Most tasks are turned away here, at once.

Each argument of a predicate either says which place an atom is about, its *key*, or what is there.
A parameter that only stands for what is there is a *reader*: the state decides it. Readers become
the variables of conditional effects, so a move is grounded once and not for each content.
"""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from translate.lifted import (
    EQUALS,
    Action,
    Effect,
    Formula,
    Junction,
    LiftedTask,
    Literal,
    literals_in,
    operands,
)
from translate.support.graphs import components

MARKER = "(reads)"  # the start of a predicate whose atoms tell the readers' objects
MAX_SORTS = 6  # of arguments, up to which each subset is tried; beyond, only all and none
RARE = 1 / 4  # Gaps and tokens cannot both be so.
Keys = dict[str, list[int]]  # for each predicate that changes, the positions of its key


class Family(NamedTuple):
    original: Action
    action: Action  # without the readers
    readers: list[list[str]]  # those of each place that has some
    exact: bool  # whether the two are sure to do the same


class Reading(NamedTuple):
    keys: Keys
    families: list[Family]
    whole: bool  # whether it has every action, and allows all that they do


def readings(task: LiftedTask) -> Iterator[Reading]:
    written = {(x.predicate, x.positive) for action in task.actions for x in _written(action)}
    if (
        task.numbers
        or task.has_namesakes()
        or any((name, not sign) not in written for name, sign in written)
    ):
        return
    changing, fluents, goals = task.changing(), task.fluents(), operands(task.goal)
    if len(goals) == 1 and isinstance(goals[0], Literal) and goals[0].predicate in fluents:
        return  # One goal disturbs no other.
    arities, sorts = _sorts(task, changing)
    for size in range(len(sorts), -1, -1 if len(sorts) <= MAX_SORTS else -len(sorts)):
        for chosen in combinations(sorts, size):
            contents = {slot for sort in chosen for slot in sort}
            keys = {x: [i for i in range(n) if (x, i) not in contents] for x, n in arities.items()}
            families = _families(task, keys)
            if families:
                families = _families(task, keys, _rare(task, keys, sorts))
            changed = {x.predicate for family in families for x in _written(family.original)}
            if families and changed == fluents and _is_functional(task, keys, fluents):
                hidden = any(x.action.parameters.keys() - x.original.parameters for x in families)
                yield Reading(keys, families, len(families) == len(task.actions) and not hidden)


def _families(task: LiftedTask, keys: Keys, rare: Container[str] = ()) -> list[Family]:
    """None at all, unless the derived atoms keep to their place and most actions are moves."""
    for head, _, body in task.axioms:
        if head.predicate in keys and _places(literals_in(body), keys) - _places([head], keys):
            return []
    families, spare = [], len(task.actions) // 4
    for action in task.actions:
        needs = [x for x in operands(action.precondition) if isinstance(x, Literal) and x.positive]
        # A move may wait for a gap at one place. At the others, it takes whatever is there.
        choosy = _places([x for x in needs if x.predicate in rare], keys)
        if len(choosy) < 2 and (family := _family(action, keys)):
            families.append(family)
        elif (spare := spare - 1) < 0:
            return []
    return families


def _rare(task: LiftedTask, keys: Keys, sorts: list[list[tuple]]) -> set[str]:
    """The predicates that hold at few of the places of their kind."""
    sort_of = {slot: number for number, sort in enumerate(sorts) for slot in sort}
    kinds = {name: tuple([sort_of[name, i] for i in key]) for name, key in keys.items()}
    atoms = [x for x in task.init if x[0] in keys]
    places = {(kinds[x[0]], *[x[i + 1] for i in keys[x[0]]]) for x in atoms}
    sizes, counts = Counter(x[0] for x in places), Counter(x[0] for x in atoms)
    return {name for name, kind in kinds.items() if 0 < counts[name] < RARE * sizes[kind]}


def _written(action: Action) -> list[Literal]:
    return [literal for effect in action.effects for literal in effect.literals]


def _literals(formulas: Iterable[Formula]) -> list[Literal]:
    return [literal for formula in formulas for literal in literals_in(formula)]


def _mentioned(action: Action) -> list[Literal]:
    conditions = [action.precondition, *[effect.condition for effect in action.effects]]
    return _literals(conditions) + _written(action)


def _linked(sets: Iterable[list]) -> list[list]:
    """The classes of items that are in one set, directly or not."""
    graph: dict = {}
    for items in sets:
        for item in items:
            graph.setdefault(item, []).append(items[0])
            graph[items[0]].append(item)
    return components(graph)


def _sorts(task: LiftedTask, changing: set[str]) -> tuple[dict[str, int], list[list[tuple]]]:
    """The arities, and the classes of argument positions that share a variable somewhere."""
    arities: dict[str, int] = {}
    uses: dict[tuple, list[tuple[str, int]]] = {}
    scopes = [*map(_mentioned, task.actions), *[_literals([x.head, x.body]) for x in task.axioms]]
    for scope, literals in enumerate(scopes):
        for name, args, _ in literals:
            if name in changing:
                arities[name] = len(args)
                for i, arg in enumerate(args):
                    uses.setdefault((scope, arg) if arg[0] == "?" else (name, i), []).append(
                        (name, i)
                    )
    return arities, _linked(uses.values())


def _is_functional(task: LiftedTask, keys: Keys, fluents: set[str]) -> bool:
    found = [(x[0], *[x[i + 1] for i in keys[x[0]]]) for x in set(task.init) if x[0] in fluents]
    return len(found) == len(set(found))


def _places(literals: Iterable[Literal], keys: Keys) -> set[tuple[str, ...]]:
    return {tuple(x.args[i] for i in keys[x.predicate]) for x in literals if x.predicate in keys}


def _family(original: Action, keys: Keys) -> Family | None:
    action = _hoisted(original, keys)
    parts = operands(action.precondition)
    groups, unlinked = _readers(action, parts, keys)
    group_of = {name: index for index, names in enumerate(groups) for name in names}

    def group(*formulas: Formula) -> int:
        return next((group_of[y] for x in _literals(formulas) for y in x.args if y in group_of), -1)

    needs: list[list[Formula]] = [[] for _ in range(len(groups) + 1)]  # the last are the guards
    for part in parts:
        if part not in unlinked:
            needs[group(part)].append(part)
    variables = [{name: action.parameters[name] for name in names} for names in groups] + [{}]
    effects = [
        Effect(
            variables[i], Junction(True, needs[i]), [Literal(f"{MARKER}{i} {action.name}", (*x,))]
        )
        for i, x in enumerate(groups)
    ]
    for own, condition, literals in action.effects:
        for i in dict.fromkeys(group(condition, x) for x in literals):
            when = Junction(True, [condition, *needs[i] * (i >= 0)])
            some = [x for x in literals if group(condition, x) == i]
            effects.append(Effect(variables[i] | own, when, some))
    guards = _places(_literals(needs[-1]), keys)
    sources = [_places(_literals([x.condition]), keys) for x in effects]
    targets = [
        y for x in effects for y in _places(x.literals, keys) if x.variables.keys().isdisjoint(y)
    ]
    read = guards.union(*sources)
    if any(x[0] == "?" and x not in action.parameters for key in guards for x in key):
        return None
    priced = any(isinstance(x, tuple) and not group_of.keys().isdisjoint(x) for x in action.cost)
    # To write a place that has not been read is to lose what was there.
    if priced or len(guards) > 2 or any(len(x) > 1 for x in sources) or not read >= {*targets}:
        return None
    selectors = {name: kind for name, kind in action.parameters.items() if name not in group_of}
    rewritten = Action(action.name, selectors, Junction(True, needs[-1]), effects, action.cost)
    return Family(original, rewritten, groups, action is original and not unlinked)


def _hoisted(action: Action, keys: Keys) -> Action:
    """A lone effect that looks at two places is a move whose parameters the step does not show."""
    if len(action.effects) == 1 and not _places(_literals([action.precondition]), keys):
        variables, condition, literals = action.effects[0]
        if variables and len(_places(_literals([condition]), keys)) == 2:
            return action._replace(
                parameters=action.parameters | variables,
                precondition=Junction(True, [action.precondition, condition]),
                effects=[Effect({}, Junction(True, []), literals)],
            )
    return action


def _readers(
    action: Action, parts: list[Formula], keys: Keys
) -> tuple[list[list[str]], list[Formula]]:
    """The readers that depend on each other, and the inequalities between those that do not."""
    literals = _mentioned(action)
    changing = [x for x in literals if x.predicate in keys]
    placing = {name for key in _places(changing, keys) for name in key}
    readers = {name for x in changing for name in x.args if name in action.parameters} - placing
    for name in action.parameters.keys() - placing - readers:
        if all(readers.intersection(x.args) for x in literals if name in x.args):
            readers.add(name)
    unequal = [x for x in parts if isinstance(x, Literal) and x[::2] == (EQUALS, False)]
    scopes = [_literals([x]) for x in parts if x not in unequal]
    scopes += [_literals([x.condition, y]) for x in action.effects for y in x.literals]
    together = [[y for x in scope for y in x.args if y in readers] for scope in scopes]
    tested = {name for x in _literals(parts) if x.predicate in keys for name in x.args}
    groups = [x for x in _linked(together) if tested.intersection(x)]
    spanning = [x for x in unequal if sum(not {*x.args}.isdisjoint(y) for y in groups) > 1]
    return groups, list(spanning)
