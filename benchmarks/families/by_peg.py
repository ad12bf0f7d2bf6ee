"""Hanoi where a disc is at a peg, and a condition keeps the smaller ones away."""

from benchmarks.families.task import Layouts, Task, chain, layouts, names, order, task, typed

PEGS = ["p0", "p1", "p2"]
HEAD = """(:types disc peg - thing)
(:predicates (at ?d - disc ?p - peg) (less ?d ?e - disc) (next ?x ?y - thing) {})"""
MOVE = """
(:action move :parameters (?d - disc ?from ?to - peg)
  :precondition (and (at ?d ?from) (not (= ?from ?to)) {})
  :effect (and (at ?d ?to) (not (at ?d ?from))))"""
CLEAR = "(forall (?e - disc) (imply (less ?e ?d) (and (not (at ?e ?from)) (not (at ?e ?to)))))"

ON_TOP = "(forall (?e - disc) (imply (less ?e ?d) (not (at ?e ?p))))"
HAND = """
(:action lift :parameters (?d - disc ?p - peg) :precondition (and (not (busy)) (at ?d ?p) {0})
  :effect (and (busy) (held ?d) (not (at ?d ?p))))
(:action lay :parameters (?d - disc ?p - peg) :precondition (and (held ?d) {0})
  :effect (and (at ?d ?p) (not (busy)) (not (held ?d))))"""


def by_peg(domain: str, layout: Layouts, static: list[str], seed: int) -> Task:
    discs, start, end, moves = layout
    init, goal = ([f"(at {d} p{x})" for d, x in zip(discs, y, strict=True)] for y in (start, end))
    return task(domain, typed(discs, "disc") + typed(PEGS, "peg"), init + static, goal, moves, seed)


def tower(size: int, seed: int, peg: int, moves: int) -> Layouts:
    return Layouts(names("d", size, seed), [0] * size, [peg] * size, moves)


def hanoi_forall(size: int, seed: int) -> Task:
    layout = layouts(size, seed)
    return by_peg(HEAD.format("") + MOVE.format(CLEAR), layout, order(layout.discs), seed)


def hanoi_in_a_row(size: int, seed: int) -> Task:
    """Discs move only between neighbouring pegs."""
    layout = tower(size, seed, 2, 3**size - 1)
    static = order(layout.discs) + chain(PEGS) + chain(PEGS[::-1])
    return by_peg(HEAD.format("") + MOVE.format(f"(next ?from ?to) {CLEAR}"), layout, static, seed)


def hanoi_cyclic(size: int, seed: int) -> Task:
    """Discs move clockwise only (Atkinson, 1981)."""
    one = two = 0
    for _ in range(size):
        one, two = 2 * two + 1, 2 * two + one + 2
    layout = tower(size, seed, *[(2, two), (1, one)][seed % 2])
    static = order(layout.discs) + chain([*PEGS, PEGS[0]])
    return by_peg(HEAD.format("") + MOVE.format(f"(next ?from ?to) {CLEAR}"), layout, static, seed)


def hanoi_derived(size: int, seed: int) -> Task:
    """Derived predicates give the order of sizes, and which pegs a disc may use."""
    rules = """
(:derived (less ?d ?e - disc)
  (or (next ?d ?e) (exists (?x - disc) (and (next ?d ?x) (less ?x ?e)))))
(:derived (barred ?d - disc ?p - peg) (exists (?e - disc) (and (at ?e ?p) (less ?e ?d))))"""
    move = MOVE.format("(not (barred ?d ?from)) (not (barred ?d ?to))")
    layout = layouts(size, seed)
    return by_peg(
        HEAD.format("(barred ?d - disc ?p - peg)") + rules + move, layout, chain(layout.discs), seed
    )


def hanoi_recursive(size: int, seed: int) -> Task:
    """A peg is barred to a disc if the next smaller one is there, or is barred from it."""
    rules = """
(:derived (barred ?d - disc ?p - peg)
  (exists (?e - disc) (and (next ?e ?d) (or (at ?e ?p) (barred ?e ?p)))))"""
    move = MOVE.format("(not (barred ?d ?from)) (not (barred ?d ?to))")
    layout = layouts(size, seed)
    return by_peg(
        HEAD.format("(barred ?d - disc ?p - peg)") + rules + move, layout, chain(layout.discs), seed
    )


def hanoi_topmost(size: int, seed: int) -> Task:
    """The rule as people say it: the top disc goes to an empty peg or onto a larger one."""
    rules = """
(:derived (top ?d - disc ?p - peg)
  (and (at ?d ?p) (not (exists (?e - disc) (and (at ?e ?p) (less ?e ?d))))))"""
    move = MOVE.format(
        """(top ?d ?from) (or (forall (?e - disc) (not (at ?e ?to)))
    (exists (?e - disc) (and (top ?e ?to) (less ?d ?e))))"""
    )
    layout = layouts(size, seed)
    return by_peg(
        HEAD.format("(top ?d - disc ?p - peg)") + rules + move, layout, order(layout.discs), seed
    )


def hanoi_spare(size: int, seed: int) -> Task:
    """STRIPS, with an action for each disc: all smaller ones are at the spare peg."""
    layout = layouts(size, seed)
    actions = [
        f"""
(:action move-{disc} :parameters (?from ?to ?spare - peg)
  :precondition (and (at {disc} ?from) (apart ?from ?to ?spare)
    {" ".join(f"(at {smaller} ?spare)" for smaller in layout.discs[:index])})
  :effect (and (at {disc} ?to) (not (at {disc} ?from))))"""
        for index, disc in enumerate(layout.discs)
    ]
    head = f"""(:types disc peg) (:constants {" ".join(layout.discs)} - disc)
(:predicates (at ?d - disc ?p - peg) (apart ?p ?q ?r - peg))"""
    apart = [f"(apart p{a} p{b} p{3 - a - b})" for a in range(3) for b in range(3) if a != b]
    made = by_peg(head + "".join(actions), layout, apart, seed)
    problem = made.problem
    for disc in typed(layout.discs, "disc"):
        problem = problem.replace(f" {disc}", "")
    return made._replace(problem=problem)


def hanoi_guarded_effect(size: int, seed: int) -> Task:
    """The one action names two pegs, and conditional effects find the disc that moves."""
    move = f"""
(:action move :parameters (?from ?to - peg) :precondition (not (= ?from ?to))
  :effect (forall (?d - disc)
    (when (and (at ?d ?from) {CLEAR}) (and (at ?d ?to) (not (at ?d ?from))))))"""
    layout = layouts(size, seed)
    return by_peg(HEAD.format("") + move, layout, order(layout.discs), seed)


def hanoi_peg_hand(size: int, seed: int) -> Task:
    actions = HAND.format(ON_TOP)
    layout = layouts(size, seed)
    layout = layout._replace(moves=2 * layout.moves)
    return by_peg(
        HEAD.format("(busy) (held ?d - disc)") + actions, layout, order(layout.discs), seed
    )


FAMILIES = (
    hanoi_forall,
    hanoi_in_a_row,
    hanoi_cyclic,
    hanoi_derived,
    hanoi_recursive,
    hanoi_topmost,
    hanoi_spare,
    hanoi_guarded_effect,
    hanoi_peg_hand,
)
