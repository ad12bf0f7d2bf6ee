"""Hanoi where a disc lies on a disc or a peg, as in the paper."""

from benchmarks.families.task import Task, layouts, names, order, task, typed

PEGS = ["p0", "p1", "p2"]
PLAIN = """(:predicates (free ?x) (on ?x ?y) (less ?x ?y))
(:action move :parameters (?d ?from ?to)
  :precondition (and (on ?d ?from) (free ?d) (free ?to) (less ?d ?to))
  :effect (and (on ?d ?to) (free ?from) (not (on ?d ?from)) (not (free ?to))))"""


def _stacks(discs: list[str], where: list[int], pegs: list[str]) -> tuple[list[str], list[str]]:
    """The facts for `on`, and what is on top at each peg."""
    tops, facts = list(pegs), []
    for disc, peg in reversed(list(zip(discs, where, strict=True))):
        facts.append(f"(on {disc} {tops[peg]})")
        tops[peg] = disc
    return facts, tops


def _sizes(discs: list[str], pegs: list[str]) -> list[str]:
    return order(discs) + [f"(less {disc} {peg})" for disc in discs for peg in pegs]


def _stacked(
    domain: str, size: int, seed: int, top: str = "(free {0})", extra: str = "", steps: int = 1
) -> Task:
    """`top` is said of each top, with its peg."""
    discs, start, end, moves = layouts(size, seed)
    init, tops = _stacks(discs, start, PEGS)
    init += [top.format(*pair) for pair in zip(tops, PEGS, strict=True)]
    init += [*_sizes(discs, PEGS), extra]
    return task(domain, discs + PEGS, init, _stacks(discs, end, PEGS)[0], steps * moves, seed)


def hanoi(size: int, seed: int) -> Task:
    return _stacked(PLAIN, size, seed)


def hanoi_full_goal(size: int, seed: int) -> Task:
    """The goal also says what is free, and what is not."""
    discs, _, end, _ = layouts(size, seed)
    tops = _stacks(discs, end, PEGS)[1]
    more = [f"(free {x})" if x in tops else f"(not (free {x}))" for x in discs + PEGS]
    plain = hanoi(size, seed)
    return plain._replace(problem=plain.problem.replace("(and ", f"(and {' '.join(more)} "))


def hanoi_covered(size: int, seed: int) -> Task:
    """Negative preconditions in place of `free`."""
    domain = """(:predicates (covered ?x) (on ?x ?y) (less ?x ?y))
(:action move :parameters (?d ?from ?to)
  :precondition (and (on ?d ?from) (not (covered ?d)) (not (covered ?to)) (less ?d ?to))
  :effect (and (on ?d ?to) (covered ?to) (not (on ?d ?from)) (not (covered ?from))))"""
    discs, start, _, _ = layouts(size, seed)
    tops = _stacks(discs, start, PEGS)[1]
    covered = " ".join(f"(covered {x})" for x in discs + PEGS if x not in tops)
    return _stacked(domain, size, seed, "", covered)


def hanoi_derived_free(size: int, seed: int) -> Task:
    domain = """(:predicates (free ?x) (on ?x ?y) (less ?x ?y))
(:derived (free ?x) (not (exists (?d) (on ?d ?x))))
(:action move :parameters (?d ?from ?to)
  :precondition (and (on ?d ?from) (free ?d) (free ?to) (less ?d ?to))
  :effect (and (on ?d ?to) (not (on ?d ?from))))"""
    return _stacked(domain, size, seed, "")


def hanoi_implicit_source(size: int, seed: int) -> Task:
    """A conditional effect finds where the disc was."""
    domain = """(:predicates (free ?x) (on ?x ?y) (less ?x ?y))
(:action move :parameters (?d ?to) :precondition (and (free ?d) (free ?to) (less ?d ?to))
  :effect (and (on ?d ?to) (not (free ?to))
    (forall (?from) (when (on ?d ?from) (and (free ?from) (not (on ?d ?from)))))))"""
    return _stacked(domain, size, seed)


def hanoi_tops(size: int, seed: int) -> Task:
    """Each peg is a stack with a top."""
    domain = """(:predicates (top ?x ?peg) (on ?x ?y) (less ?x ?y))
(:action move :parameters (?d ?under ?onto ?from ?to)
  :precondition (and (top ?d ?from) (on ?d ?under) (top ?onto ?to) (less ?d ?onto))
  :effect (and (top ?under ?from) (top ?d ?to) (on ?d ?onto)
    (not (top ?d ?from)) (not (top ?onto ?to)) (not (on ?d ?under))))"""
    return _stacked(domain, size, seed, "(top {0} {1})")


def hanoi_three_steps(size: int, seed: int) -> Task:
    """Lift, turn, lay."""
    domain = """(:predicates (idle) (held ?d) (turned ?d) (free ?x) (on ?x ?y) (less ?x ?y))
(:action lift :parameters (?d ?from) :precondition (and (idle) (free ?d) (on ?d ?from))
  :effect (and (held ?d) (free ?from) (not (idle)) (not (on ?d ?from))))
(:action turn :parameters (?d) :precondition (held ?d) :effect (and (turned ?d) (not (held ?d))))
(:action lay :parameters (?d ?to) :precondition (and (turned ?d) (free ?to) (less ?d ?to))
  :effect (and (idle) (on ?d ?to) (not (turned ?d)) (not (free ?to))))"""
    return _stacked(domain, size, seed, extra="(idle)", steps=3)


def hanoi_hand(size: int, seed: int) -> Task:
    """Blocksworld's four actions, with sizes."""
    domain = """(:types disc peg - place)
(:predicates (idle) (held ?d - disc) (free ?x - place) (on ?d ?e - disc) (base ?d - disc ?p - peg)
  (less ?d ?e - disc))
(:action lift :parameters (?d ?e - disc) :precondition (and (idle) (free ?d) (on ?d ?e))
  :effect (and (held ?d) (free ?e) (not (idle)) (not (free ?d)) (not (on ?d ?e))))
(:action lift-last :parameters (?d - disc ?p - peg)
  :precondition (and (idle) (free ?d) (base ?d ?p))
  :effect (and (held ?d) (free ?p) (not (idle)) (not (free ?d)) (not (base ?d ?p))))
(:action lay :parameters (?d ?e - disc) :precondition (and (held ?d) (free ?e) (less ?d ?e))
  :effect (and (idle) (free ?d) (on ?d ?e) (not (held ?d)) (not (free ?e))))
(:action lay-first :parameters (?d - disc ?p - peg) :precondition (and (held ?d) (free ?p))
  :effect (and (idle) (free ?d) (base ?d ?p) (not (held ?d)) (not (free ?p))))"""
    discs, start, end, moves = layouts(size, seed)
    (now, tops), (then, _) = _stacks(discs, start, PEGS), _stacks(discs, end, PEGS)
    init, goal = ([x.replace("(on", "(base") if " p" in x else x for x in y] for y in (now, then))
    init += ["(idle)", *[f"(free {x})" for x in tops], *order(discs)]
    return task(domain, typed(discs, "disc") + typed(PEGS, "peg"), init, goal, 2 * moves, seed)


def hanoi_more_pegs(size: int, seed: int, count: int = 4) -> Task:
    """The length given is Frame and Stewart's, which Bousch (2014) proved optimal for four pegs."""
    discs, pegs = names("d", size, seed), names("p", count, 0)
    init, tops = _stacks(discs, [0] * size, pegs)
    init += [f"(free {x})" for x in tops] + _sizes(discs, pegs)
    best = [2**i - 1 for i in range(size + 1)]
    for _ in range(count - 3):
        fewer, best = best, [0]
        for i in range(1, size + 1):
            best.append(min(2 * best[j] + fewer[i - j] for j in range(i)))
    return task(PLAIN, discs + pegs, init, _stacks(discs, [2] * size, pegs)[0], best[size], seed)


FAMILIES = (
    hanoi,
    hanoi_full_goal,
    hanoi_covered,
    hanoi_derived_free,
    hanoi_implicit_source,
    hanoi_tops,
    hanoi_hand,
    hanoi_three_steps,
    hanoi_more_pegs,
)
