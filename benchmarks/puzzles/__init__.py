"""Tasks in which no goal is gained without disturbing others, in the ways that people write them.

Each takes a size and a seed, and starts a long random walk away from its goal.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from benchmarks.families.task import Task
from benchmarks.puzzles import permuting as p
from benchmarks.puzzles import shapes as s
from benchmarks.puzzles import sliding as g


class Puzzle(NamedTuple):
    make: Callable[[int, int], Task]
    size: int  # for the benchmark
    small: int  # for the tests, and the first that a peer tries


def swapped(made: Task) -> Task:
    """Two tokens change places at the start, which is an odd permutation."""
    start, goal = made.problem.split("(:goal")
    start = re.sub(r"\(at t([01]) ", lambda x: f"(at t{1 - int(x[1])} ", start)
    return made._replace(problem=f"{start}(:goal{goal}")


PUZZLES = {
    "tiles": Puzzle(lambda n, x: g.on_graph(s.grid(n), 1, x), 14, 4),
    "warehouse": Puzzle(lambda n, x: g.on_graph(s.aisles(n), 3, x), 12, 5),
    "pocket-cube": Puzzle(lambda n, x: p.by_actions(s.cube(n).with_inverses(), x), 2, 2),
    "cube": Puzzle(lambda n, x: p.by_actions(s.cube(n).with_inverses(), x), 3, 2),
    "big-cube": Puzzle(lambda n, x: p.by_actions(s.cube(n).with_inverses(), x), 4, 2),
    "torus": Puzzle(lambda n, x: p.by_table(s.torus(n).with_inverses(), x), 8, 3),
    "top-spin": Puzzle(lambda n, x: p.by_parameters(s.top_spin(n), x), 40, 8),
    "pancakes": Puzzle(lambda n, x: p.by_table(s.pancakes(n), x), 60, 10),
    "lights-out": Puzzle(p.lights_out, 15, 4),
    "tiles-by-coordinates": Puzzle(g.by_coordinates, 10, 4),
    "tiles-by-direction": Puzzle(g.by_direction, 8, 4),
    "tiles-of-four-colours": Puzzle(lambda n, x: g.on_graph(s.grid(n), 1, x, "blank", 4), 12, 4),
    "a-third-of-the-tiles": Puzzle(lambda n, x: g.on_graph(s.grid(n), 1, x, wanted=3), 10, 4),
    "triangles": Puzzle(lambda n, x: g.on_graph(s.grid(n, True), 2, x, "taken"), 9, 4),
    "honeycomb": Puzzle(lambda n, x: g.on_graph(s.bricks(n), 1, x, "forall"), 8, 4),
    "tower": Puzzle(g.tower, 6, 4),
    "cube-one-way": Puzzle(lambda n, x: p.by_predicates(s.cube(n), x), 3, 2),
    "striped-torus": Puzzle(lambda n, x: p.by_table(s.torus(n, n), x), 8, 3),
    "half-a-torus": Puzzle(lambda n, x: p.by_table(s.torus(n).with_inverses(), x, 2), 8, 3),
    "oval-track": Puzzle(lambda n, x: p.by_table(s.oval_track(n), x), 30, 8),
    "rings": Puzzle(lambda n, x: p.by_actions(s.rings(n), x), 20, 10),
    "squares": Puzzle(lambda n, x: p.by_parameters(s.squares(n), x), 7, 3),
    "burnt-pancakes": Puzzle(p.burnt_pancakes, 30, 6),
    "dials": Puzzle(p.dials, 10, 3),
}
IMPOSSIBLE = {
    "impossible-tiles": Puzzle(lambda n, x: swapped(PUZZLES["tiles"].make(n, x)), 10, 4),
    "impossible-top-spin": Puzzle(lambda n, x: swapped(PUZZLES["top-spin"].make(n, x)), 20, 14),
    "impossible-torus": Puzzle(lambda n, x: swapped(PUZZLES["torus"].make(n, x)), 7, 5),
    "impossible-lights-out": Puzzle(lambda n, x: p.lights_out(n, x, by_hand=True), 14, 9),
}
