"""The paper's two propositions, and its notions on states."""

from itertools import product

from hypothesis import given

from planner.mph import H, Instance, ball_size, combine, dominates, improvement, wrong
from tests.mph import encodings
from tests.mph.tasks import as_pair, instances


def by_the_papers_formula(a, b):
    """For pairs (pre, post) of sets of (variable, value)."""
    s = (dict(a[0]) | dict(a[1])).items()
    pr = a[0] | (b[0] - s)
    return pr, (dict(a[1]) | dict(b[1])).items() - pr


def executable(instance, length):
    for actions in product(instance.actions(), repeat=length):
        for s in H(instance, instance.init, 3):
            if all(a.applicable(s) and (s := a.result(s)) for a in actions):
                yield actions
                break


@given(instances())
def test_a_combination_acts_as_its_parts_do(instance):
    for a, b in executable(instance, 2):
        both = combine(a, b)
        assert as_pair(instance, both) == by_the_papers_formula(
            as_pair(instance, a), as_pair(instance, b)
        )
        for s in H(instance, instance.init, 3):
            assert both.applicable(s) == (a.applicable(s) and b.applicable(a.result(s)))
            assert both.result(s) == (b.result(a.result(s)) if both.applicable(s) else s)


@given(instances())
def test_combine_is_associative(instance):
    for a, b, c in executable(instance, 3):
        left, right = combine(combine(a, b), c), combine(a, combine(b, c))
        assert (left.pre, left.post, left.length) == (right.pre, right.post, 3)


def test_the_ball():
    instance = Instance(encodings.hanoi(2))
    start = instance.assignment(instance.init)
    everything = [
        dict(zip(start, values, strict=True))
        for values in product(*[v.values for v in instance.task.variables])
    ]
    for k in range(9):
        expected = [instance.state(s) for s in everything if len(s.items() - start.items()) <= k]
        assert sorted(H(instance, instance.init, k)) == sorted(expected)
        assert ball_size(instance, k) == len(expected)


def test_wrong_improvement_and_dominates():
    instance = Instance(encodings.hanoi(2))
    init = instance.init

    def changed(**values):
        return instance.state(
            instance.assignment(init) | {k.replace("_", "-"): x for k, x in values.items()}
        )

    assert wrong(instance, init) == {"d2-on", "p1-clear", "p3-clear"}
    better, mixed = changed(d2_on="p3"), changed(d2_on="p3", d1_on="p2")
    assert improvement(instance, better, init) and dominates(instance, better, init)
    assert not improvement(instance, mixed, init) and not dominates(instance, mixed, init)
    assert not improvement(instance, init, init) and dominates(instance, init, init)
