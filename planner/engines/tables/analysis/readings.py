"""Guesses from the schemas how the atoms make places. Most tasks are turned away here, at once.

Each argument of a predicate either says which place an atom is about, or what is there. The first
kind make the predicate's *key*. In `(at ?tile ?cell)`, with the key `?cell`, a place is a cell and
its value is the tile on it. A *reading* chooses the key of each predicate.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from itertools import combinations
from typing import NamedTuple

from planner.engines.tables.analysis.families import (
    Family,
    Keys,
    family_of,
    linked,
    mentioned_in,
    places_of,
)
from translate.model.expressions import Atom
from translate.model.formulas import Literal, conjunction, literals_in, operands
from translate.model.task import LiftedTask

MAX_SORTS = 6  # up to which each subset is tried; beyond, only all and none
RARE = 1 / 4  # of the places. Gaps and tokens cannot both be so.

Slot = tuple[str, int]  # a predicate, and the position of one of its arguments
Sort = list[Slot]  # slots that share a variable somewhere, and so hold the same kind of thing


class Reading(NamedTuple):
    keys: Keys
    families: list[Family]
    whole: bool  # whether it has every action, and allows all that they do


def readings(task: LiftedTask) -> Iterator[Reading]:
    """Those under which most actions look like moves, the ones with the shortest keys first."""
    if not _may_be_puzzle(task):
        return
    fluents = task.fluents()
    arities, sorts = _sorts(task)
    for contents in _choices_of_contents(sorts):
        keys = {
            name: [position for position in range(arity) if (name, position) not in contents]
            for name, arity in arities.items()
        }
        # The first call spares most tasks the pass over their initial state.
        families = _families(task, keys) and _families(task, keys, _rare(task, keys, sorts))
        changed = {result.predicate for family in families for result in family.original.results()}
        if families and changed == fluents and _has_one_atom_for_each_key(task, keys):
            has_all = len(families) == len(task.actions)
            yield Reading(keys, families, has_all and not any(map(Family.hides_choices, families)))


def _may_be_puzzle(task: LiftedTask) -> bool:
    """What is added must be deleted too, and there must be goals that can disturb each other."""
    if task.is_numeric or task.has_namesakes():
        return False
    results = [result for action in task.actions for result in action.results()]
    added = {result.predicate for result in results if result.positive}
    if added != {result.predicate for result in results if not result.positive}:
        return False
    goals = operands(task.goal)
    return not (len(goals) == 1 and isinstance(goals[0], Literal) and goals[0].predicate in added)


def _sorts(task: LiftedTask) -> tuple[dict[str, int], list[Sort]]:
    """The arity of each predicate that changes, and the sorts of their slots."""
    changing, arities = task.changing(), {}
    uses: dict[tuple, list[Slot]] = defaultdict(list)
    scopes = [mentioned_in(action) for action in task.actions]
    scopes += [literals_in(conjunction(axiom.head, axiom.body)) for axiom in task.axioms]
    for scope, literals in enumerate(scopes):
        for name, args, _ in literals:
            if name in changing:
                arities[name] = len(args)
                for position, arg in enumerate(args):
                    slot = name, position
                    uses[(scope, arg) if arg[0] == "?" else slot].append(slot)
    return arities, linked(uses.values())


def _choices_of_contents(sorts: list[Sort]) -> Iterator[set[Slot]]:
    """The slots that say what is at a place, and so are no part of a key."""
    sizes = range(len(sorts), -1, -1) if len(sorts) <= MAX_SORTS else (len(sorts), 0)
    for size in sizes:
        for chosen in combinations(sorts, size):
            yield {slot for sort in chosen for slot in sort}


def _families(task: LiftedTask, keys: Keys, rare: Container[str] = ()) -> list[Family]:
    """None at all, unless the derived atoms keep to their place and most actions are moves."""
    for head, _, body in task.axioms:
        if head.predicate in keys and places_of(literals_in(body), keys) - places_of([head], keys):
            return []
    families, spare = [], len(task.actions) // 4
    for action in task.actions:
        parts = [part for part in operands(action.precondition) if isinstance(part, Literal)]
        rare_needs = [part for part in parts if part.positive and part.predicate in rare]
        # A move may wait for a gap at one place. At the others, it takes whatever is there.
        if len(places_of(rare_needs, keys)) < 2 and (family := family_of(action, keys)):
            families.append(family)
        elif spare:
            spare -= 1
        else:
            return []
    return families


def _key_of(atom: Atom, keys: Keys) -> Atom:
    return tuple([atom[position + 1] for position in keys[atom[0]]])


def _rare(task: LiftedTask, keys: Keys, sorts: list[Sort]) -> set[str]:
    """The predicates that hold at few of the places of their kind."""
    sort_of = {slot: number for number, sort in enumerate(sorts) for slot in sort}
    kinds = {name: tuple([sort_of[name, position] for position in keys[name]]) for name in keys}
    atoms = [atom for atom in task.init if atom[0] in keys]
    places = {(kinds[atom[0]], _key_of(atom, keys)) for atom in atoms}
    sizes, counts = Counter(kind for kind, _ in places), Counter(atom[0] for atom in atoms)
    return {name for name, kind in kinds.items() if 0 < counts[name] < RARE * sizes[kind]}


def _has_one_atom_for_each_key(task: LiftedTask, keys: Keys) -> bool:
    fluents = task.fluents()
    found = [(atom[0], _key_of(atom, keys)) for atom in set(task.init) if atom[0] in fluents]
    return len(found) == len(set(found))
