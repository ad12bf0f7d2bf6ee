"""The paper's claims, on its own encodings."""

from itertools import pairwise

import pytest

import planner
from planner import Status
from planner.mph import ActionGraph, BallTooLarge, H, Instance, ball_size, solve_mph
from tests.helpers import assert_val_accepts, bundled, generated
from tests.mph import encodings


def discovered(instance, k, pre, post):
    """Whether the action is a label in the closure of H(init, k). Labels only get better, and a
    closure over part of the ball is an action graph program, so it may stop at the first sight."""
    pre, post = instance.state(pre), instance.state(post)
    s = instance.init
    t = instance.state(instance.assignment(s) | instance.assignment(post))
    G = ActionGraph(instance.task.first[-1], [s, t])
    G.grow_within(k, lambda state: False)
    for state in H(instance, s, k):
        G.add_vertex(state)
        G.close(instance.actions_at, 10**10)
        assert G.work < 10**10
        if (label := G.label(s, t)) and (label.pre, label.post) == (pre, post):
            return True
    return False


def covered(names):
    """An effect that the paper's definitions leave out. `combine` keeps it, since no operator
    requires a covered block to be unclear; it changes nothing in a consistent state."""
    return {f"{name}-clear": "F" for name in names[1:]}


def pile(height):
    blocks = [f"b{i}" for i in range(1, height + 1)]
    common = {"b1-clear": "T", "arm": "empty"} | {f"{b}-on": c for b, c in pairwise(blocks)}
    return blocks, common, f"{blocks[-1]}-on"


@pytest.mark.parametrize("height", [1, 2, 5, 12])
def test_subtower_to_table_within_4(height):
    P, S, bottom = pile(height)
    instance = Instance(encodings.blocksworld([[*P, "b"]]))
    assert discovered(
        instance, 4, S | {bottom: "b"}, {bottom: "table", "b-clear": "T"} | covered(P)
    )


@pytest.mark.parametrize("height", [1, 2, 3, 6])
def test_subtower_to_block_within_5(height):
    P, S, bottom = pile(height)
    instance = Instance(encodings.blocksworld([[*P, "b"], ["c"]]))
    pre, post = S | {bottom: "b", "c-clear": "T"}, {bottom: "c", "b-clear": "T", "c-clear": "F"}
    assert discovered(instance, 5, pre, post | covered(P))


@pytest.mark.parametrize("height", [1, 2, 5, 12])
def test_tower_to_block_within_4(height):
    P, S, bottom = pile(height)
    instance = Instance(encodings.blocksworld([P, ["c"]]))
    assert discovered(
        instance,
        4,
        S | {bottom: "table", "c-clear": "T"},
        {bottom: "c", "c-clear": "F"} | covered(P),
    )


@pytest.mark.parametrize("depth", [1, 2, 3, 4])
@pytest.mark.parametrize(("peg", "spare"), [("p2", "p3"), ("p3", "p2")])
def test_hanoi_towers_within_7(depth, peg, spare):
    stack = ["d1", "d2", "d3", "d4", "p1"][: depth + 1]
    pre = {"d1-clear": "T", f"{peg}-clear": "T"} | {f"{d}-on": x for d, x in pairwise(stack)}
    if depth > 1:
        pre[f"{spare}-clear"] = "T"  # which the paper's definition leaves out
    post = {f"d{depth}-on": peg, f"{stack[-1]}-clear": "T", f"{peg}-clear": "F"}
    assert discovered(Instance(encodings.hanoi(4)), 7, pre, post | covered(stack[:-1]))


@pytest.mark.parametrize("discs", [4, 5])
def test_width_6_is_enough_for_small_hanoi(discs):
    assert not solve_mph(Instance(encodings.hanoi(discs)), 6).failure


def test_macros_solve_what_operators_alone_do_not():
    task = bundled("hanoi", 5)
    assert planner.solve(*task, engine="exact", width=8).plan.length == 31
    assert planner.solve(*task, engine="exact", width=8, macros=False).status == Status.UNKNOWN
    assert planner.solve(*task, engine="exact", macros=False).statistics.width > 8


@pytest.mark.parametrize(
    ("name", "size", "width"),
    [
        ("hanoi", 3, 7),
        ("hanoi", 4, 7),
        ("gripper", 4, None),
        ("logistics", 3, None),
        ("blocksworld", 4, None),
    ],
)
def test_the_exact_engine_solves_small_tasks(name, size, width, tmp_path):
    task = bundled(name, size)
    result = planner.solve(*task, engine="exact", width=width)
    assert result.engine == "exact"
    assert_val_accepts(*task, result.plan, tmp_path)
    if width is None:
        narrower = planner.solve(*task, engine="exact", width=result.statistics.width - 1)
        assert narrower.status == Status.UNKNOWN


def test_a_ball_too_large_is_not_a_question_mark():
    result = planner.solve(*generated("hanoi", 10), engine="exact", width=7, closure_limit=5)
    assert result.status == Status.CLOSURE_LIMIT and "--engine mph" in result.message
    instance = Instance(encodings.hanoi(6))
    with pytest.raises(BallTooLarge, match=str(ball_size(instance, 7))):
        solve_mph(instance, 7, limit=1)
