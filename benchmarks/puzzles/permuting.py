"""Spellings of puzzles in which every move can always be made."""

from random import Random

from benchmarks.families.task import Task, task, typed
from benchmarks.puzzles.shapes import Move, Shape, grid

AT = "(:types token place move) (:predicates (at ?t - token ?p - place)"


def _task(
    domain: str, shape: Shape, seed: int, objects: list[str], init: list[str], wanted: int = 1
) -> Task:
    """The goal is about every `wanted`-th place."""
    tokens = typed([f"t{x}" for x in sorted(set(shape.tokens))], "token")
    start, goal = (
        [f"(at t{token} p{place})" for place, token in enumerate(x)]
        for x in (shape.scrambled(seed), shape.tokens)
    )
    return task(domain, tokens + objects, init + start, goal[::wanted], 0, seed)


def _places(shape: Shape) -> list[str]:
    return [f"p{x} - place" for x in range(len(shape.tokens))]


def _moved(move: Move) -> list[tuple[int, int]]:
    return [(x, y) for x, y in move.items() if x != y]


def by_table(shape: Shape, seed: int, wanted: int = 1) -> Task:
    """One action. Static facts say what each move does."""
    domain = f"""{AT} (sends ?m - move ?from ?to - place))
 (:action turn :parameters (?m - move) :precondition (and)
  :effect (forall (?t - token ?from ?to - place)
   (when (and (sends ?m ?from ?to) (at ?t ?from)) (and (not (at ?t ?from)) (at ?t ?to)))))"""
    table = [f"(sends k{i} p{a} p{b})" for i, x in enumerate(shape.moves) for a, b in _moved(x)]
    moves = [f"k{i} - move" for i in range(len(shape.moves))]
    return _task(domain, shape, seed, _places(shape) + moves, table, wanted)


def by_actions(shape: Shape, seed: int) -> Task:
    """An action for each move, with the places as constants."""
    domain = AT.replace("(:pred", f"(:constants {' '.join(_places(shape))}) (:pred") + ")"
    for number, move in enumerate(shape.moves):
        cases = (
            f"(when (at ?t p{a}) (and (not (at ?t p{a})) (at ?t p{b})))" for a, b in _moved(move)
        )
        domain += f"\n (:action turn{number} :effect (forall (?t - token) (and {' '.join(cases)})))"
    return _task(domain, shape, seed, [], [])


def by_predicates(shape: Shape, seed: int) -> Task:
    """A predicate for each place."""
    names = [f"p{x}" for x in range(len(shape.tokens))]
    domain = f"(:predicates {' '.join(f'({x} ?t)' for x in names)})"
    for number, move in enumerate(shape.moves):
        cases = (
            f"(forall (?t) (when (p{a} ?t) (and (not (p{a} ?t)) (p{b} ?t))))"
            for a, b in _moved(move)
        )
        domain += f"\n (:action turn{number} :effect (and {' '.join(cases)}))"
    start, goal = (
        [f"(p{place} t{token})" for place, token in enumerate(x)]
        for x in (shape.scrambled(seed), shape.tokens)
    )
    return task(domain, [f"t{x}" for x in sorted(set(shape.tokens))], start, goal, 0, seed)


def by_parameters(shape: Shape, seed: int) -> Task:
    """STRIPS, for moves of one pattern. The action names its places and their tokens."""
    first = list(shape.moves[0])
    pattern = dict(enumerate(first.index(shape.moves[0][x]) for x in first))
    places, tokens = (" ".join(f"?{x}{i}" for i in pattern) for x in "pt")
    effects = [f"(not (at ?t{a} ?p{a})) (at ?t{a} ?p{b})" for a, b in _moved(pattern)]
    domain = f"""{AT} (group {places} - place))
 (:action turn :parameters ({places} - place {tokens} - token)
  :precondition (and (group {places}) {" ".join(f"(at ?t{i} ?p{i})" for i in pattern)})
  :effect (and {" ".join(effects)}))"""
    table = [f"(group {' '.join(f'p{x}' for x in move)})" for move in shape.moves]
    return _task(domain, shape, seed, _places(shape), table)


def burnt_pancakes(n: int, seed: int) -> Task:
    """Which side is up is a fact about the pancake, and not about its place."""
    domain = f"""{AT} (up ?t - token) (sends ?m - move ?from ?to - place))
 (:action flip :parameters (?m - move) :precondition (and)
  :effect (forall (?t - token ?a ?b - place) (and
   (when (and (sends ?m ?a ?b) (at ?t ?a)) (and (not (at ?t ?a)) (at ?t ?b)))
   (when (and (sends ?m ?a ?b) (at ?t ?a) (up ?t)) (not (up ?t)))
   (when (and (sends ?m ?a ?b) (at ?t ?a) (not (up ?t))) (up ?t)))))"""
    random, every = Random(seed), range(n)
    objects = [f"t{x} - token p{x} - place k{x} - move" for x in every]
    init = [f"(sends k{k} p{x} p{k - x})" for k in every for x in range(k + 1)]
    init += [f"(at t{x} p{place})" for place, x in enumerate(random.sample(every, n))]
    init += [f"(up t{x})" for x in every if random.random() < 0.5]
    return task(domain, objects, init, [f"(at t{x} p{x}) (up t{x})" for x in every], 0, seed)


def _pressed(n: int, seed: int, states: int) -> tuple[dict[str, int], list[str]]:
    """The lamps of a grid after random presses, and their wiring."""
    random, graph, name = Random(seed), grid(n), "c{0[0]}-{0[1]}".format
    lamps = {name(cell): 0 for cell in graph}
    for cell in graph:
        presses = random.randrange(states)
        for lamp in map(name, (cell, *graph[cell])):
            lamps[lamp] = (lamps[lamp] + presses) % states
    return lamps, [f"(wired {name(a)} {name(b)})" for a in graph for b in (a, *graph[a])]


def lights_out(n: int, seed: int, by_hand: bool = False) -> Task:
    """For n = 4, 5, 9 and 14, no presses make up for a corner that was switched `by_hand`."""
    domain = """(:predicates (lit ?x) (wired ?x ?y))
 (:action press :parameters (?x) :precondition (and)
  :effect (forall (?y) (and (when (and (wired ?x ?y) (lit ?y)) (not (lit ?y)))
                            (when (and (wired ?x ?y) (not (lit ?y))) (lit ?y)))))"""
    lamps, wires = _pressed(n, seed, 2)
    lamps["c0-0"] ^= by_hand
    init = wires + [f"(lit {x})" for x in lamps if lamps[x]]
    return task(domain, list(lamps), init, [f"(not (lit {x}))" for x in lamps], 0, seed)


def dials(n: int, seed: int) -> Task:
    """Lights out with three states."""
    domain = """(:types dial value) (:predicates (shows ?x - dial ?v - value)
  (wired ?x ?y - dial) (next ?v ?w - value))
 (:action press :parameters (?x - dial) :precondition (and)
  :effect (forall (?y - dial ?v ?w - value) (when (and (wired ?x ?y) (shows ?y ?v) (next ?v ?w))
   (and (not (shows ?y ?v)) (shows ?y ?w)))))"""
    lamps, init = _pressed(n, seed, 3)
    init += [f"(next v{x} v{(x + 1) % 3})" for x in range(3)]
    init += [f"(shows {x} v{value})" for x, value in lamps.items()]
    objects = [*typed(list(lamps), "dial"), "v0 v1 v2 - value"]
    return task(domain, objects, init, [f"(shows {x} v0)" for x in lamps], 0, seed)
