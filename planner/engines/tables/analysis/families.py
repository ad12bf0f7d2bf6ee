"""Rewrites an action as a *family* of moves, each of which is grounded once whatever it moves.

A parameter that only stands for what is at a place is a *reader*: the state decides it. In
`(slide ?tile ?from ?to)` that is `?tile`. Readers become the variables of conditional effects, so
there is one operator for each pair of cells, and not one for each tile as well. A *marker* effect
tells which objects the readers had, so that the step can be named again.
"""

from collections.abc import Hashable, Iterable
from typing import NamedTuple, TypeVar

from translate.model.expressions import arguments_in
from translate.model.formulas import (
    EQUALS,
    Formula,
    Literal,
    conjunction,
    literals_in,
    names_in,
    operands,
)
from translate.model.task import Action, Effect
from translate.support.graphs import components

MARKER = "(reads)"  # the start of a marker's predicate, which goes on with the number of its group

Keys = dict[str, list[int]]  # for each predicate that changes, the positions of its key
Place = tuple[str, ...]
T = TypeVar("T", bound=Hashable)


class Family(NamedTuple):
    original: Action
    action: Action  # without the readers
    readers: list[list[str]]  # in groups, one for each place that has some
    exact: bool  # whether the two are sure to do the same

    def hides_choices(self) -> bool:
        """Whether its moves have parameters that the original's steps do not show."""
        return not self.action.parameters.keys() <= self.original.parameters.keys()


def places_of(literals: Iterable[Literal], keys: Keys) -> set[Place]:
    return {
        tuple(literal.args[position] for position in keys[literal.predicate])
        for literal in literals
        if literal.predicate in keys
    }


def mentioned_in(action: Action) -> list[Literal]:
    return literals_in(conjunction(*action.conditions())) + action.results()


def linked(sets: Iterable[list[T]]) -> list[list[T]]:
    """The classes of items that are in one set, directly or not."""
    graph: dict[T, list[T]] = {}
    for items in sets:
        for item in items:
            graph.setdefault(item, []).append(items[0])
            graph[items[0]].append(item)
    return components(graph)


def family_of(original: Action, keys: Keys) -> Family | None:
    """None if the action does not look like a move."""
    action = _hoisted(original, keys)
    groups, dropped = _readers(action, keys)
    rewritten = _without_readers(action, groups, dropped)
    is_priced_by_a_reader = not rewritten.parameters.keys() >= {
        name for name in arguments_in(action.cost) if name in action.parameters
    }
    if is_priced_by_a_reader or not _looks_like_a_move(rewritten, keys):
        return None
    return Family(original, rewritten, groups, exact=action is original and not dropped)


def _hoisted(action: Action, keys: Keys) -> Action:
    """A lone effect that looks at two places is a move whose parameters the step does not show."""
    if len(action.effects) != 1 or places_of(literals_in(action.precondition), keys):
        return action
    (effect,) = action.effects
    if not effect.variables or len(places_of(literals_in(effect.condition), keys)) != 2:
        return action
    return action._replace(
        parameters=action.parameters | effect.variables,
        precondition=conjunction(action.precondition, effect.condition),
        effects=[Effect.plain(effect.literals)],
    )


def _readers(action: Action, keys: Keys) -> tuple[list[list[str]], list[Formula]]:
    """The groups of readers that depend on each other, and the inequalities between groups."""
    literals, parts = mentioned_in(action), operands(action.precondition)
    changing = [literal for literal in literals if literal.predicate in keys]
    placing = {name for place in places_of(changing, keys) for name in place}
    readers = (names_in(conjunction(*changing)) & action.parameters.keys()) - placing
    for name in action.parameters:
        uses = [literal for literal in literals if name in literal.args]
        if name not in placing and all(readers.intersection(use.args) for use in uses):
            readers.add(name)  # A reader decides it, through a static relation.

    def readers_in(formula: Formula) -> list[str]:
        return [
            name for literal in literals_in(formula) for name in literal.args if name in readers
        ]

    inequalities = list(filter(_is_inequality, parts))
    scopes = [part for part in parts if part not in inequalities]
    for effect in action.effects:
        scopes += [conjunction(effect.condition, literal) for literal in effect.literals]
    needs = [literal for literal in literals_in(action.precondition) if literal.predicate in keys]
    tested = names_in(conjunction(*needs))
    groups = [group for group in linked(map(readers_in, scopes)) if tested.intersection(group)]

    def spans_groups(part: Formula) -> bool:
        return sum(not names_in(part).isdisjoint(group) for group in groups) > 1

    return groups, list(filter(spans_groups, inequalities))


def _is_inequality(part: Formula) -> bool:
    return isinstance(part, Literal) and part.predicate == EQUALS and not part.positive


def _without_readers(action: Action, groups: list[list[str]], dropped: list[Formula]) -> Action:
    """What the precondition says of a group becomes a condition of each effect that uses it."""
    group_of = {name: number for number, group in enumerate(groups) for name in group}

    def group_in(formula: Formula) -> int | None:
        names = [name for literal in literals_in(formula) for name in literal.args]
        return next((group_of[name] for name in names if name in group_of), None)

    parts = [part for part in operands(action.precondition) if part not in dropped]
    needs = [[part for part in parts if group_in(part) == number] for number in range(len(groups))]
    variables = [{name: action.parameters[name] for name in group} for group in groups]
    effects = []
    for number, group in enumerate(groups):
        marker = Literal(f"{MARKER}{number} {action.name}", tuple(group))
        effects.append(Effect(variables[number], conjunction(*needs[number]), [marker]))
    for effect in action.effects:
        by_group: dict[int | None, list[Literal]] = {}
        for literal in effect.literals:
            by_group.setdefault(group_in(conjunction(effect.condition, literal)), []).append(
                literal
            )
        for used, literals in by_group.items():
            if used is None:
                effects.append(effect._replace(literals=literals))
            else:
                condition = conjunction(effect.condition, *needs[used])
                effects.append(Effect(variables[used] | effect.variables, condition, literals))
    selectors = {name: kind for name, kind in action.parameters.items() if name not in group_of}
    guards = conjunction(*[part for part in parts if group_in(part) is None])
    return Action(action.name, selectors, guards, effects, action.cost)


def _looks_like_a_move(action: Action, keys: Keys) -> bool:
    """It tests at most two places, each effect looks at one, and it writes only what it read."""
    guarded = places_of(literals_in(action.precondition), keys)
    variables = {name for place in guarded for name in place if name[0] == "?"}
    if len(guarded) > 2 or not variables <= action.parameters.keys():
        return False
    read, written = set(guarded), set[Place]()
    for effect in action.effects:
        sources = places_of(literals_in(effect.condition), keys)
        if len(sources) > 1:
            return False
        read |= sources
        targets = places_of(effect.literals, keys)
        written |= {place for place in targets if effect.variables.keys().isdisjoint(place)}
    return written <= read
