"""Moves without their free variables, against brute force."""

from random import Random

from planner.engines.derivation.moves.free_variables import without_free_variables
from planner.engines.derivation.moves.plain import Moves
from planner.engines.derivation.views.ranked import RankedView, Ranking
from planner.mph import Instance
from tests.helpers import texts
from translate import translate
from translate.support.bits import bitset


def random_task(random):
    """Switches, and a robot that may or may not get to each place where it can work them."""

    def literals(count):
        chosen = random.sample(range(4), count)
        return " ".join(random.choice([f"(on{x})", f"(not (on{x}))"]) for x in chosen)

    def go(start, end):
        return f"(at{end}) (not (at{start}))" if start != end else ""

    actions = [(f"(at{a})", go(a, b)) for a in range(3) for b in range(3) if random.random() < 0.6]
    for _ in range(6):
        needs, makes = literals(2), literals(1)
        for place in random.sample(range(3), random.randint(1, 3)):
            actions.append((f"(at{place}) {needs}", f"{makes} {go(place, random.randrange(3))}"))
    body = "".join(
        f"(:action a{i} :precondition (and {needs}) :effect (and {makes}))"
        for i, (needs, makes) in enumerate(actions)
    )
    goal = f"{literals(2)} {random.choice(['', '(at1)'])}"
    return texts(
        f"(define (domain d) (:predicates (at0) (at1) (at2) (on0) (on1) (on2) (on3)) {body})",
        f"(define (problem p) (:domain d) (:init (at0) (on0)) (:goal (and {goal})))",
    )


def finish(work):
    while True:
        try:
            next(work)
        except StopIteration as stop:
            return stop.value


def reachable(start, successors):
    states = [start]
    for state in states:
        states += [x for x in dict.fromkeys(successors(state)) if x not in states]
    return states


def check(instance, moves):
    table, routes = moves.table, moves.routes
    view = RankedView(instance, Ranking(moves, [0] * len(table), [0] * instance.task.first[-1]))

    def by_moves(start):
        for move in range(len(table)):
            if not bitset(table.pre[move]) & ~start:
                state = start
                for step in view.steps(start, move):
                    assert step.applicable(state)
                    state = step.result(state)
                assert not bitset(table.effects[move]) & ~state
                yield state

    states = reachable(instance.init, lambda s: [a.result(s) for a in instance.actions_at(s)])
    kept = reachable(instance.init, by_moves)
    assert {x & ~routes.free for x in kept} == {x & ~routes.free for x in states}
    assert all(routes.to(state, instance.goal) for state in states)


def test_each_move_can_be_set_up_and_no_state_is_lost():
    random, checked = Random(0), 0
    for _ in range(400):
        instance = Instance(translate(*random_task(random)))
        whole = Moves(instance.task.operators)
        moves = finish(without_free_variables(instance, whole, [instance.goal], thorough=True))
        if moves.routes:
            check(instance, moves)
            checked += 1
    assert checked >= 50
