"""Small random permutation and sliding tasks, some of which only nearly qualify, with a verdict
from exhaustive search on the tokens themselves."""

from itertools import combinations
from random import Random

FLAWS = (None, None, "one-way", "guarded", "consuming")


def _solvable(start, successors, goal):
    seen, queue = {start}, [start]
    for state in queue:
        if all(state[place] == token for place, token in goal.items()):
            return True
        fresh = set(successors(state)) - seen
        seen |= fresh
        queue += fresh
    return False


def _goal(random, tokens):
    """Any order of the tokens, about all places or most."""
    order = random.sample(tokens, len(tokens))
    part = random.choice([1, 1, 0.7])
    return {x: y for x, y in enumerate(order) if y is not None and random.random() < part}


def _pddl(actions, tokens, goal, fresh):
    places = " ".join(f"p{x}" for x in range(len(tokens)))
    names = " ".join(f"t{x}" for x in range(len(tokens)))
    init = [f"(empty p{x})" if y is None else f"(at t{y} p{x})" for x, y in enumerate(tokens)]
    return (
        f"""(define (domain d) (:types token place) (:constants {places} - place {names} - token)
        (:predicates (at ?t - token ?p - place) (empty ?p - place) (fresh)) {" ".join(actions)})""",
        f"""(define (problem p) (:domain d) (:init {" ".join(init)} {"(fresh)" * fresh})
        (:goal (and {" ".join(f"(at t{y} p{x})" for x, y in goal.items())})))""",
    )


def permuting(seed):
    """The domain, the problem, whether there is a plan, and the flaw of its last move."""
    random = Random(seed)
    size, flaw = random.randint(3, 6), random.choice(FLAWS)
    tokens = [random.choice([x, x, x, 0]) for x in range(size)]
    moves = []
    for _ in range(random.randint(1, 3)):
        ring = random.sample(range(size), random.randint(2, size))
        moves.append(dict(zip(ring, random.choice([ring[1:] + ring[:1], ring[::-1]]), strict=True)))
    guard, actions = (random.randrange(size), random.choice(tokens)), []
    for number, move in enumerate(moves):
        own = flaw if move is moves[-1] else None
        cases = [
            f"(when (at ?t p{a}) (and (not (at ?t p{a})) (at ?t p{b})))"
            for a, b in move.items()
            if a != b
        ]
        needs = {
            "guarded": "(at t{1} p{0})",
            "one-way": "(not (at t{1} p{0}))",
            "consuming": "(fresh)",
        }
        actions.append(
            f"""(:action turn{number} :precondition (and {needs.get(own, "").format(*guard)})
            :effect (and {"(not (fresh))" * (own == "consuming")}
             (forall (?t - token) (and {" ".join(cases)}))))"""
        )

    def successors(state):
        held = state[guard[0]] == guard[1]
        allowed = {"guarded": held, "one-way": not held, "consuming": state[-1]}.get(flaw, True)
        for move in moves if allowed else moves[:-1]:
            after = list(state)
            for a, b in move.items():
                after[b] = state[a]
            yield *after[:-1], state[-1] and move is not moves[-1]

    goal = _goal(random, tokens)
    return *_pddl(actions, tokens, goal, True), _solvable((*tokens, True), successors, goal), flaw


def sliding(seed):
    random = Random(seed)
    size, flaw = random.randint(4, 7), random.choice(FLAWS)
    gaps = random.choice([1, 1, 1, 2])
    tokens = [random.choice([x, x, x, x, 0]) for x in range(size - gaps)] + [None] * gaps
    pairs = [(random.randrange(x) if random.random() < 0.3 else x - 1, x) for x in range(1, size)]
    pairs += random.sample([x for x in combinations(range(size), 2) if x not in pairs], 2)
    edges = pairs + [x[::-1] for x in pairs[: -1 if flaw == "one-way" else None]]
    actions = []
    for a, b in edges:
        own = flaw if (a, b) == edges[-1] else None
        needs = {"guarded": "(not (= ?t t0))", "consuming": "(fresh)"}.get(own, "")
        actions.append(
            f"""(:action slide{a}-{b} :parameters (?t - token)
            :precondition (and (at ?t p{a}) (empty p{b}) {needs})
            :effect (and (at ?t p{b}) (empty p{a}) (not (at ?t p{a})) (not (empty p{b}))
             {"(not (fresh))" * (own == "consuming")}))"""
        )

    def successors(state):
        for a, b in edges:
            last = (a, b) == edges[-1]
            barred = last and {"guarded": state[a] == 0, "consuming": not state[-1]}.get(flaw)
            if state[a] is not None and state[b] is None and not barred:
                after = list(state)
                after[a], after[b] = None, state[a]
                yield *after[:-1], state[-1] and not last

    goal = _goal(random, tokens)
    return *_pddl(actions, tokens, goal, True), _solvable((*tokens, True), successors, goal), flaw
