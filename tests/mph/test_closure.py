"""The compiled closure and solver against the paper's pseudocode in `planner.mph`."""

from functools import partial
from itertools import product
from random import Random

import networkx
from hypothesis import given
from hypothesis import strategies as st

from planner import mph
from planner.mph import H, closure, compute_macros, solve, solve_mph
from planner.mph.solution import solve_instance
from tests.mph import encodings
from tests.mph.tasks import as_pair, instances
from translate.support.trampoline import finish


@given(instances(), st.integers(1, 3), st.integers(0, 99))
def test_the_closure_is_the_papers(instance, k, seed):
    random = Random(seed)
    states = [s for s in H(instance, instance.init, k) if random.random() < 0.85]
    actions = instance.actions()
    G, M = compute_macros(states, actions)
    ours = G.edges()

    for a, s in product([*actions, *ours.values()], states):
        closure.apply(G, actions, a, s)
    for three in product(states, repeat=3):
        closure.transitive(G, *three)
    assert G.edges() == ours, "not a fixed point"
    orders = [
        closure.compute_macros(*[random.sample(x, len(x)) for x in (states, actions)])[0].edges()
        for _ in range(3)
    ]
    if all(other.keys() == orders[0].keys() for other in orders):
        assert ours.keys() == orders[0].keys()
    # Paths of operators within S give edges in any order.
    single = networkx.DiGraph(
        (s, t) for s in states for a in actions if (t := a.result(s)) in states and t != s
    )
    assert set(networkx.transitive_closure(single).edges) <= ours.keys()

    for (s, t), label in G.edges().items():
        assert label in M or not label.parts
        for operator in label.operators():
            assert actions[operator].applicable(s)
            s = actions[operator].result(s)
        assert s == t


@given(instances())
def test_better_is_strict_containment(instance):
    s = instance.init
    for old, new in product(instance.actions(), repeat=2):
        G = mph.ActionGraph(instance.task.first[-1], [s])
        assert mph.better(new, (s, s), G)
        (pre, post), (old_pre, old_post) = as_pair(instance, new), as_pair(instance, old)
        expected = (pre < old_pre and post <= old_post) or (pre <= old_pre and post < old_post)
        assert mph.better(new, (s, s), mph.addlabel(G, s, s, old)) == expected


@given(instances(), st.integers(0, 3))
def test_the_solver_is_the_papers(instance, k):
    """They may pick different improvements, so only the first step can be compared."""
    plain = finish(solve_instance(instance, partial(solve.by_closure, instance, k)))
    compiled = solve_mph(instance, k)
    assert bool(plain.Q) == bool(compiled.Q)
    end = mph.combine(*plain.Q).result(instance.init) if plain.Q else instance.init
    assert bool(plain.failure) == bool(mph.wrong(instance, end))


@given(instances(), st.integers(0, 3))
def test_a_question_mark_means_that_the_whole_ball_has_no_improvement(instance, k):
    solution = solve_mph(instance, k)
    s = instance.init
    for label in solution.Q:
        assert label.applicable(s) and mph.improvement(instance, label.result(s), s)
        s = label.result(s)
    assert bool(solution.failure) == bool(mph.wrong(instance, s))
    if solution.failure:
        G, _ = compute_macros(H(instance, s, k), instance.actions())
        assert not any(u == s and mph.improvement(instance, t, s) for u, t in G.edges())


def test_addlabel_and_export():
    instance = mph.Instance(encodings.hanoi(1))
    s, a = instance.init, instance.actions_at(instance.init)[0]
    G = mph.addlabel(mph.ActionGraph(instance.task.first[-1], [s, a.result(s)]), s, a.result(s), a)
    assert list(G.to_networkx().edges(data="label")) == [(s, a.result(s), a)]
    assert G.label(a.result(s), s) is None
