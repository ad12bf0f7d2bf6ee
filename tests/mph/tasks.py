from hypothesis import strategies as st

from planner.mph import Instance
from translate import Operator, SASTask

DOMAINS = {"u": "01", "v": "012", "w": "01"}


def partial_states(least=0):
    pairs = st.sampled_from([(v, x) for v, values in DOMAINS.items() for x in values])
    return st.lists(pairs, min_size=least, max_size=3).map(dict)


@st.composite
def instances(draw):
    operators = []
    for index in range(draw(st.integers(3, 7))):
        pre, post = draw(partial_states()), draw(partial_states(1))
        if post := dict(post.items() - pre.items()):
            operators.append(Operator(f"op{index}", pre, post))
    init = dict.fromkeys(DOMAINS, "0")
    return Instance(SASTask.build(DOMAINS, init, draw(partial_states(1)), operators))


def as_set(instance, state):
    return frozenset(instance.assignment(state).items())


def as_pair(instance, action):
    return as_set(instance, action.pre), as_set(instance, action.post)
