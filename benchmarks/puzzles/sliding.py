"""Spellings of puzzles whose tokens slide into gaps."""

from benchmarks.families.task import Task, chain, task, typed
from benchmarks.puzzles.shapes import Graph, grid, slid

HEAD = """(:types token place) (:constants blank - token)
 (:predicates (at ?t - token ?p - place) (empty ?p - place) (taken ?p - place)
  (beside ?a ?b - place))"""
MOVE = "(at ?t ?to) (not (at ?t ?from))"
# What the action needs of the gap, what it does to it, and the facts of a gap and of a token.
SPELLINGS = {
    "empty": ("(empty ?to)", "(empty ?from) (not (empty ?to))", "(empty {})", ""),
    "taken": ("(not (taken ?to))", "(taken ?to) (not (taken ?from))", "", "(taken {})"),
    "blank": ("(at blank ?to)", "(at blank ?from) (not (at blank ?to))", "(at blank {})", ""),
    "forall": ("(forall (?u - token) (not (at ?u ?to)))", "", "", ""),
}


def on_graph(
    graph: Graph, gaps: int, seed: int, spelling: str = "empty", colours: int = 0, wanted: int = 1
) -> Task:
    """The goal is about every `wanted`-th cell."""
    needs, effect, gap, token = SPELLINGS[spelling]
    domain = f"""{HEAD}
 (:action slide :parameters (?t - token ?from ?to - place)
  :precondition (and (at ?t ?from) {needs} (beside ?from ?to)) :effect (and {MOVE} {effect}))"""
    places, at = {cell: f"p{i}" for i, cell in enumerate(graph)}, slid(graph, gaps, seed)
    names = [f"t{x * (colours or len(at)) // len(at)}" for x in range(len(at))]
    init = [f"(beside {places[a]} {places[b]})" for a in graph for b in graph[a]]
    init += [f"(at {names[x]} {places[cell]})" for cell, x in at.items()]
    init += [(token if cell in at else gap).format(place) for cell, place in places.items()]
    objects = typed(list(dict.fromkeys(names)), "token") + typed(list(places.values()), "place")
    goal = [f"(at {name} p{i})" for i, name in enumerate(names)]
    return task(domain, objects, init, goal[::wanted], 0, seed)


def by_coordinates(n: int, seed: int) -> Task:
    """No types, a row and a column for each place, and an action for each direction."""
    domain = "(:predicates (tile ?t) (at ?t ?x ?y) (blank ?x ?y) (next ?a ?b))"
    for name, link, to in (
        ("up", "?z ?x", "?z ?y"),
        ("down", "?x ?z", "?z ?y"),
        ("left", "?z ?y", "?x ?z"),
        ("right", "?y ?z", "?x ?z"),
    ):
        domain += f"""
 (:action {name} :parameters (?t ?x ?y ?z)
  :precondition (and (tile ?t) (next {link}) (at ?t ?x ?y) (blank {to}))
  :effect (and (at ?t {to}) (blank ?x ?y) (not (at ?t ?x ?y)) (not (blank {to}))))"""
    graph, lines = grid(n), [f"n{x}" for x in range(n)]
    at = slid(graph, 1, seed)
    tiles = [f"t{x}" for x in range(len(at))]
    init = [f"(at t{at[x]}" if x in at else "(blank" for x in graph]
    init = [f"{start} n{r} n{c})" for start, (r, c) in zip(init, graph, strict=True)]
    init += chain(lines) + [f"(tile {x})" for x in tiles]
    goal = [f"(at {x} n{r} n{c})" for x, (r, c) in zip(tiles, graph, strict=False)]
    return task(domain, tiles + lines, init, goal, 0, seed)


def by_direction(n: int, seed: int) -> Task:
    """The step says only which way the gap goes."""
    domain = f"""(:types token place way)
 (:predicates (at ?t - token ?p - place) (empty ?p - place) (leads ?w - way ?a ?b - place))
 (:action push :parameters (?w - way) :precondition (and)
  :effect (forall (?t - token ?from ?to - place)
   (when (and (leads ?w ?to ?from) (empty ?to) (at ?t ?from))
    (and {MOVE} {SPELLINGS["empty"][1]}))))"""
    graph = grid(n)
    places, at = {cell: f"p{i}" for i, cell in enumerate(graph)}, slid(graph, 1, seed)
    ways = {(a, b): f"w{b[0] - a[0] + 1}{b[1] - a[1] + 1}" for a in graph for b in graph[a]}
    init = [f"(leads {way} {places[a]} {places[b]})" for (a, b), way in ways.items()]
    init += [f"(at t{at[x]} {y})" if x in at else f"(empty {y})" for x, y in places.items()]
    objects = typed([f"t{x}" for x in range(len(at))], "token")
    objects += typed(list(places.values()), "place") + typed(sorted({*ways.values()}), "way")
    return task(domain, objects, init, [f"(at t{x} p{x})" for x in range(len(at))], 0, seed)


def tower(n: int, seed: int) -> Task:
    """Rings of balls that turn, and a gap that slides up and down between them."""
    domain = f"""{HEAD[:-1]} (ring ?r ?a ?b - place) (first ?r - place))
 (:action slide :parameters (?t - token ?from ?to - place)
  :precondition (and (at ?t ?from) (at blank ?to) (beside ?from ?to))
  :effect (and {MOVE} {SPELLINGS["blank"][1]}))
 (:action turn :parameters (?r - place) :precondition (first ?r)
  :effect (forall (?t - token ?from ?to - place)
   (when (and (ring ?r ?from ?to) (at ?t ?from)) (and {MOVE}))))"""
    graph = grid(n)
    at = slid(graph, 1, seed)
    init = [f"(beside p{a}-{c} p{b}-{c})" for a, c in graph for b, d in graph[a, c] if c == d]
    init += [f"(ring p{r}-0 p{r}-{c} p{r}-{(c + 1) % n})" for r, c in graph]
    init += [f"(first p{r}-0)" for r in range(n)]
    init += [f"(at {f't{at[r, c]}' if (r, c) in at else 'blank'} p{r}-{c})" for r, c in graph]
    objects = typed([f"t{x}" for x in range(len(at))], "token")
    objects += typed([f"p{r}-{c}" for r, c in graph], "place")
    goal = [f"(at t{x} p{x // n}-{x % n})" for x in range(len(at))]
    return task(domain, objects, init, goal, 0, seed)
