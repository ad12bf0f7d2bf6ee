"""The compiled closure against the transcription of the paper's pseudocode."""

from random import Random

import networkx
from hypothesis import given
from hypothesis import strategies as st

from planner import mph
from planner.mph import H, compute_macros, solve_mph
from tests.mph.tasks import as_pair, as_set, instances
from tests.reference import paper


def in_the_papers_terms(instance, G):
    return {
        (as_set(instance, s), as_set(instance, t)): as_pair(instance, label)
        for (s, t), label in G.edges().items()
    }


@given(instances(), st.integers(1, 3), st.integers(0, 99))
def test_the_closure_is_the_papers(instance, k, seed):
    random = Random(seed)
    states = [s for s in H(instance, instance.init, k) if random.random() < 0.85]
    actions = instance.actions()
    G, M = compute_macros(states, actions)
    ours = in_the_papers_terms(instance, G)
    S, A = [as_set(instance, s) for s in states], [as_pair(instance, a) for a in actions]

    assert not paper.one_round(dict(ours), S, A), "not a fixed point"
    orders = [
        paper.compute_macros(random.sample(S, len(S)), random.sample(A, len(A))) for _ in range(6)
    ]
    if all(other == orders[0] for other in orders):
        assert ours.keys() == orders[0].keys()
    # Paths of operators within S give edges in any order.
    single = networkx.DiGraph(
        (s, t) for s in S for a in A if (t := paper.result(s, a)) in S and t != s
    )
    assert set(networkx.transitive_closure(single).edges) <= ours.keys()

    for (s, t), label in G.edges().items():
        assert label in M or not label.parts
        for operator in label.operators():
            assert actions[operator].applicable(s)
            s = actions[operator].result(s)
        assert s == t


@given(instances(), st.data())
def test_single_commands_are_the_papers(instance, data):
    states, actions = list(H(instance, instance.init, 1)), instance.actions()
    G, expected = mph.ActionGraph(instance.task.first[-1], states), {}
    S, A = [as_set(instance, s) for s in states], [as_pair(instance, a) for a in actions]
    random = Random(data.draw(st.integers(0, 99)))
    for _ in range(60 if actions else 0):
        a, chosen = random.choice([*actions, *G.edges().values()]), random.choices(states, k=3)
        sets = [as_set(instance, s) for s in chosen]
        assert mph.better(a, chosen[:2], G) == paper.better(
            as_pair(instance, a), tuple(sets[:2]), expected
        )
        mph.apply(G, actions, a, chosen[0])
        paper.apply(expected, S, A, as_pair(instance, a), sets[0])
        mph.transitive(G, *chosen)
        paper.transitive(expected, *sets)
        assert in_the_papers_terms(instance, G) == expected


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
    instance = mph.Instance(paper.hanoi(1))
    s, a = instance.init, instance.actions_at(instance.init)[0]
    G = mph.addlabel(mph.ActionGraph(instance.task.first[-1], [s, a.result(s)]), s, a.result(s), a)
    assert list(G.to_networkx().edges(data="label")) == [(s, a.result(s), a)]
    assert G.label(a.result(s), s) is None
