"""Decision diagrams against sets of numbers. `test_optimal` has the search on random tasks."""

from random import Random

import pytest

import planner
from planner.engines.optimal.symbolic.diagrams import Diagrams
from tests.helpers import bundled, generated
from translate.support.trampoline import finish

BITS = 6


def literals(number, bits=range(BITS), future=False):
    return [4 * bit + 2 * future + (number >> bit & 1) for bit in bits]


def union(diagrams, cubes):
    found = diagrams.constant(False)
    for cube in cubes:
        found = finish(diagrams.either(found, diagrams.cube(cube)))
    return found


def numbers(diagrams, states):
    return {x for x in range(2**BITS) if finish(diagrams.both(states, diagrams.cube(literals(x))))}


def test_operations_agree_with_sets_while_garbage_is_collected():
    diagrams, random, kept = Diagrams(BITS), Random(0), []
    for _ in range(400):
        one, other = (set(random.sample(range(2**BITS), random.randint(0, 40))) for _ in "12")
        left, right = (union(diagrams, map(literals, some)) for some in (one, other))
        kept.append((one - other, finish(diagrams.minus(left, right))))
        assert numbers(diagrams, finish(diagrams.both(left, right))) == one & other
        changed = random.sample(range(BITS), random.randint(0, BITS))
        mask = sum(1 << bit for bit in changed)
        pairs = [(x, x ^ random.getrandbits(BITS) & mask) for x in other for _ in "12"]
        relation = union(diagrams, [literals(x) + literals(y, changed, True) for x, y in pairs])
        for backwards in (False, True):
            image = finish(diagrams.image(left, relation, diagrams.changing(changed), backwards))
            wanted = {pair[not backwards] for pair in pairs if pair[backwards] in one}
            assert numbers(diagrams, image) == wanted
    assert all(numbers(diagrams, states) == some for some, states in kept)


def test_a_diagram_of_another_owner_is_refused():
    one, other = Diagrams(2), Diagrams(2)
    with pytest.raises(ValueError, match="another's"):
        one.size(other.constant(True))


@pytest.mark.parametrize(
    ("task", "cost"), [(generated("gripper", 24), 71), (bundled("rings", 5), 21)], ids=["24", "5"]
)
def test_it_needs_no_heuristic(task, cost):
    result = planner.solve(*task, optimal=True, attempt="symbolic")
    assert result.optimal and result.plan.cost == cost
