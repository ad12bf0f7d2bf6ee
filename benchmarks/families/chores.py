"""Hanoi with something else to see to between the moves."""

from benchmarks.families.by_peg import CLEAR, HAND, HEAD, ON_TOP, PEGS, by_peg, tower
from benchmarks.families.task import Task, chain, layouts, order


def _move(name: str, needs: str, makes: str, parameters: str = "") -> str:
    return f"""
(:action {name} :parameters (?d - disc ?from ?to {parameters} - peg)
  :precondition (and {needs} (at ?d ?from) (not (= ?from ?to)) {CLEAR})
  :effect (and {makes} (at ?d ?to) (not (at ?d ?from))))"""


def hanoi_alternating(size: int, seed: int) -> Task:
    """Every other move must be the smallest disc's."""
    layout = tower(size, seed, 2, 2**size - 1)
    domain = HEAD.format("(odd) (smallest ?d - disc)")
    domain += _move("small", "(not (odd)) (smallest ?d)", "(odd)")
    domain += _move("other", "(odd) (not (smallest ?d))", "(not (odd))")
    return by_peg(domain, layout, [*order(layout.discs), f"(smallest {layout.discs[0]})"], seed)


def hanoi_players(size: int, seed: int) -> Task:
    """Two players take turns."""
    layout = layouts(size, seed)
    domain = HEAD.format("(odd)")
    domain += _move("left", "(not (odd))", "(odd)") + _move("right", "(odd)", "(not (odd))")
    return by_peg(domain, layout, order(layout.discs), seed)


def hanoi_last_mover(size: int, seed: int) -> Task:
    """The goal says who moves last, and it is not the one who would. That takes one more move."""
    layout = tower(size, seed, 2, 2**size)
    domain = HEAD.format("(odd)")
    domain += _move("left", "(not (odd))", "(odd)") + _move("right", "(odd)", "(not (odd))")
    made = by_peg(domain, layout, order(layout.discs), seed)
    return made._replace(problem=made.problem.replace("(:goal (and", "(:goal (and (not (odd))"))


def hanoi_robot(size: int, seed: int) -> Task:
    """A robot walks to a peg to lift or lay. It starts away from them all."""
    layout = layouts(size, seed)
    walk = """
(:action enter :parameters (?p - peg) :precondition (away) :effect (and (here ?p) (not (away))))
(:action walk :parameters (?p ?q - peg) :precondition (and (here ?p) (not (= ?p ?q)))
  :effect (and (here ?q) (not (here ?p))))"""
    domain = HEAD.format("(busy) (held ?d - disc) (away) (here ?p - peg)")
    domain += HAND.format(f"(here ?p) {ON_TOP}") + walk
    layout = layout._replace(moves=4 * layout.moves)
    return by_peg(domain, layout, [*order(layout.discs), "(away)"], seed)


def hanoi_battery(size: int, seed: int) -> Task:
    """A charge lasts for two moves. The pegs' names serve to count them."""
    layout = layouts(size, seed)
    domain = HEAD.format("(used ?p - peg)")
    domain += _move("move", "(used ?a) (next ?a ?b)", "(used ?b) (not (used ?a))", "?a ?b")
    domain += """
(:action charge :parameters (?a ?b ?c - peg) :precondition (and (next ?a ?b) (next ?b ?c) (used ?c))
  :effect (and (used ?a) (not (used ?c))))"""
    layout = layout._replace(moves=layout.moves + max(layout.moves - 1, 0) // 2)
    return by_peg(domain, layout, [*order(layout.discs), *chain(PEGS), "(used p0)"], seed)


FAMILIES = (hanoi_alternating, hanoi_players, hanoi_last_mover, hanoi_robot, hanoi_battery)
