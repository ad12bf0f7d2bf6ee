"""Lifted invariant synthesis: guess, then refine (after Helmert, 2009).

A candidate says that, for each choice of its parameters, at most one matching atom is true. It is
refined until every action that adds such an atom also deletes one. That test is optimistic; the
proof is on the ground operators (`mutex_groups`), where impossible bindings cannot spoil it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations, islice, product
from typing import NamedTuple

from translate.grounding.normalise import Schema
from translate.model.expressions import Atom
from translate.model.formulas import Literal
from translate.support.checkpoint import checkpoint

# For each predicate, the argument positions that hold the parameters; the others are counted.
Candidate = tuple[tuple[str, tuple[int, ...]], ...]
MAX_CANDIDATES = 20_000
_MAX_PLACEMENTS = 24


class _Addition(NamedTuple):
    literal: Literal
    consumed: list[Literal]  # true before and false after, whenever the effect fires


def find_invariants(schemas: list[Schema], init: list[Atom]) -> list[Candidate]:
    """The candidates that no schema threatens. A threatened one is grown by a predicate."""
    additions = defaultdict(list)
    arities = {}
    for schema in schemas:
        checkpoint()
        for addition in _additions(schema):
            additions[addition.literal.predicate].append(addition)
        for rule in (schema.rule, *schema.conditional):
            arities.update({literal.predicate: len(literal.args) for literal in rule.results})
    initial = defaultdict(list)
    for atom in init:
        initial[atom[0]].append(atom)
    queue: list[Candidate] = []
    for predicate, arity in sorted(arities.items()):
        # Few arguments are counted; or nearly all are, as where a thing covers several cells.
        few = range(min(arity, 2 if arity <= 4 else 1) + 1)
        for counted in sorted({*few, max(arity - 1, 0), arity}):
            for positions in combinations(range(arity), arity - counted):
                queue.append(((predicate, positions),))
    seen, found = set(queue), []
    for candidate in islice(queue, MAX_CANDIDATES):
        checkpoint()
        if not candidate[0][1] and sum(len(initial[predicate]) for predicate, _ in candidate) > 1:
            continue
        refinements = _refinements(dict(candidate), additions)
        if refinements is None:
            found.append(candidate)
        for refined in refinements or ():
            if refined not in seen:
                seen.add(refined)
                queue.append(refined)
    return found


def instantiate_groups(
    invariants: list[Candidate], fluents: dict[str, list[int]], atom: Callable[[int], Atom]
) -> list[list[int]]:
    """The sets of two or more atoms that the invariants speak of."""
    groups: dict[tuple[int, ...], None] = {}
    arguments: dict[str, list[Atom]] = {}
    # Between groups of one size, the variable is "where is x", keyed by a first argument.
    for invariant in sorted(invariants, key=lambda parts: sum(sum(at) for _, at in parts)):
        instances = defaultdict(list)
        for predicate, positions in invariant:
            checkpoint()
            if len(invariant) == 1 and _counts_nothing(fluents[predicate], positions, atom):
                continue
            if predicate not in arguments:
                arguments[predicate] = [atom(number)[1:] for number in fluents[predicate]]
            for number, args in zip(fluents[predicate], arguments[predicate], strict=True):
                instances[tuple([args[i] for i in positions])].append(number)
        groups.update((tuple(sorted(g)), None) for g in instances.values() if len(g) > 1)
    return [list(group) for group in groups]


def _counts_nothing(
    atoms: list[int], positions: tuple[int, ...], atom: Callable[[int], Atom]
) -> bool:
    return not atoms or len(positions) == len(atom(atoms[0])) - 1


def _additions(schema: Schema) -> Iterator[_Addition]:
    plain = schema.rule
    for rule in (plain, *schema.conditional):
        known = dict.fromkeys(plain.condition + rule.condition)
        deleted = set()
        for other in (plain, *schema.conditional):
            if all(needed in known for needed in other.condition):
                deleted |= {literal.negated() for literal in other.results if not literal.positive}
        consumed = [literal for literal in known if literal in deleted]
        for literal in rule.results:
            if literal.positive and literal not in known:
                yield _Addition(literal, consumed)


def _refinements(
    parts: dict[str, tuple[int, ...]], additions: dict[str, list[_Addition]]
) -> list[Candidate] | None:
    """The ways to balance the first unbalanced addition, or None if there is none."""

    def instance(literal: Literal) -> list[str] | None:
        positions = parts.get(literal.predicate)
        return None if positions is None else [literal.args[i] for i in positions]

    for predicate in parts:
        for literal, consumed in additions[predicate]:
            terms = [literal.args[i] for i in parts[predicate]]
            if any(instance(other) == terms for other in consumed):
                continue
            return [
                _canonical(parts | {other.predicate: positions})
                for other in consumed
                if other.predicate not in parts
                for positions in _placements(terms, other.args)
            ]
    return None


def _placements(terms: list[str], args: tuple[str, ...]) -> list[tuple[int, ...]]:
    choices = [[i for i, arg in enumerate(args) if arg == term] for term in terms]
    placements = islice(product(*choices), _MAX_PLACEMENTS)
    return [positions for positions in placements if len(set(positions)) == len(positions)]


def _canonical(parts: dict[str, tuple[int, ...]]) -> Candidate:
    """The order of the parameters means nothing, so let the first predicate fix it."""
    items = sorted(parts.items())
    order = sorted(range(len(items[0][1])), key=items[0][1].__getitem__)
    return tuple((predicate, tuple(at[i] for i in order)) for predicate, at in items)
