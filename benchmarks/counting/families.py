"""Each takes a number n, and gives a task with the length of a known plan as its `optimum`."""

from collections.abc import Callable
from itertools import pairwise

from benchmarks.families.task import Task


def _task(
    head: str, actions: dict[str, tuple[str, str]], objects: str, init: str, goal: str, known: int
) -> Task:
    """An action's key is its name and its parameters."""
    domain = f"(define (domain d) (:requirements :typing :fluents :negative-preconditions)\n {head}"
    for signature, (precondition, effect) in actions.items():
        name, _, parameters = signature.partition(" ")
        domain += f"\n (:action {name} :parameters ({parameters})"
        domain += f"\n  :precondition (and {precondition})\n  :effect (and {effect}))"
    problem = f"(define (problem p) (:domain d) (:objects {objects})\n (:init {init})"
    return Task(f"{domain})\n", f"{problem}\n (:goal (and {goal})))\n", known)


def _zeros(*names: str) -> str:
    return " ".join(f"(= ({name}) 0)" for name in names)


def change(n: int) -> Task:
    """Pay an exact sum with coins of 7 and 11."""
    n += 60
    best = min(k + (n - 7 * k) // 11 for k in range(11) if (n - 7 * k) % 11 == 0 and 7 * k <= n)
    head = "(:functions (paid) (worth ?c))"
    init = "(= (paid) 0) (= (worth small) 7) (= (worth large) 11)"
    actions = {"pay ?c": ("", "(increase (paid) (worth ?c))")}
    return _task(head, actions, "small large", init, f"(= (paid) {n})", best)


def shuttle(n: int) -> Task:
    """A van holds 7 crates, loaded one at a time, and must refuel after three round trips."""
    head = "(:predicates (at ?s) (pump ?s) (road ?a ?b)) (:functions (stock ?s) (aboard) (fuel))"
    actions = {
        "load ?s": (
            "(at ?s) (>= (stock ?s) 1) (< (aboard) 7)",
            "(decrease (stock ?s) 1) (increase (aboard) 1)",
        ),
        "unload ?s": ("(at ?s) (>= (aboard) 1)", "(increase (stock ?s) 1) (decrease (aboard) 1)"),
        "drive ?a ?b": (
            "(at ?a) (road ?a ?b) (>= (fuel) 10)",
            "(not (at ?a)) (at ?b) (decrease (fuel) 10)",
        ),
        "refuel ?s": ("(at ?s) (pump ?s)", "(assign (fuel) 60)"),
    }
    init = "(at depot) (pump depot) (road depot shop) (road shop depot) (= (fuel) 60) "
    init += f"(= (stock depot) {n}) {_zeros('stock shop', 'aboard')}"
    trips = -(-n // 7)
    known = 2 * n + 2 * trips - 1 + (trips - 1) // 3
    return _task(head, actions, "depot shop", init, f"(>= (stock shop) {n})", known)


def crafting(n: int) -> Task:
    """An item takes two of the tier below and one of the next; a tier for each binary digit."""
    top, steps = n.bit_length(), [1, 1]
    while len(steps) <= top:
        steps.append(1 + 2 * steps[-1] + steps[-2])
    head = "(:predicates (raw ?i) (recipe ?i ?a ?b)) (:functions (have ?i))"
    actions = {
        "gather ?i": ("(raw ?i)", "(increase (have ?i) 1)"),
        "craft ?i ?a ?b": (
            "(recipe ?i ?a ?b) (>= (have ?a) 2) (>= (have ?b) 1)",
            "(increase (have ?i) 1) (decrease (have ?a) 2) (decrease (have ?b) 1)",
        ),
    }
    items = [f"i{i}" for i in range(top + 1)]
    init = "(raw i0) (raw i1) " + _zeros(*[f"have {x}" for x in items])
    init += "".join(f" (recipe i{i} i{i - 1} i{i - 2})" for i in range(2, top + 1))
    return _task(head, actions, " ".join(items), init, f"(>= (have i{top}) 1)", steps[top])


def staircase(n: int) -> Task:
    """Twenty counters, each to end n above the one before."""
    values = [f"value c{i}" for i in range(20)]
    actions = {
        "up ?c": ("", "(increase (value ?c) 1)"),
        "down ?c": ("(>= (value ?c) 1)", "(decrease (value ?c) 1)"),
    }
    goal = " ".join(f"(<= (+ ({a}) {n}) ({b}))" for a, b in pairwise(values))
    objects = " ".join(f"c{i}" for i in range(20))
    return _task("(:functions (value ?c))", actions, objects, _zeros(*values), goal, 190 * n)


def trade(n: int) -> Task:
    """Buy at 2.5 in one town and sell at 3.1 in the other, ten at a time. Each journey costs 1."""
    head = "(:predicates (in ?t)) (:functions (cash) (goods) (price ?t))"
    actions = {
        "buy ?t": (
            "(in ?t) (>= (cash) (price ?t)) (<= (goods) 9)",
            "(increase (goods) 1) (decrease (cash) (price ?t))",
        ),
        "sell ?t": ("(in ?t) (>= (goods) 1)", "(decrease (goods) 1) (increase (cash) (price ?t))"),
        "go ?a ?b": (
            "(in ?a) (not (in ?b)) (>= (cash) 1)",
            "(not (in ?a)) (in ?b) (decrease (cash) 1)",
        ),
    }
    init = "(in port) (= (cash) 30) (= (goods) 0) (= (price port) 2.5) (= (price city) 3.1)"
    return _task(
        head, actions, "port city", init, f"(in port) (>= (cash) {30 + n})", 22 * -(-n // 4)
    )


def clock(n: int) -> Task:
    """Seconds carry into minutes, and minutes into hours."""
    actions = {
        "tick": ("(< (seconds) 60)", "(increase (seconds) 1)"),
        "minute": (
            "(= (seconds) 60) (< (minutes) 60)",
            "(assign (seconds) 0) (increase (minutes) 1)",
        ),
        "hour": ("(= (minutes) 60)", "(assign (minutes) 0) (increase (hours) 1)"),
    }
    head, init = "(:functions (seconds) (minutes) (hours))", _zeros("seconds", "minutes", "hours")
    goal = f"(= (hours) {n // 50}) (= (minutes) 1)"
    return _task(head, actions, "", init, goal, n // 50 * 3661 + 61)


def snail(n: int) -> Task:
    """Up five by day and down two by night, and then out of the well."""
    actions = {
        "climb": ("(day)", "(not (day)) (increase (height) 5)"),
        "sleep": ("(not (day))", "(day) (decrease (height) 2)"),
        "leave": (f"(>= (height) {n})", "(out)"),
    }
    head = "(:predicates (day) (out)) (:functions (height))"
    return _task(head, actions, "", "(day) (= (height) 0)", "(out)", 2 * -(-(n - 5) // 3) + 2)


def hike(n: int) -> Task:
    """A mile takes 3 of 100 units of charge, and a panel gives 10 at a time while unfolded."""
    actions = {
        "walk": ("(not (open)) (>= (charge) 3)", "(decrease (charge) 3) (increase (miles) 1)"),
        "unfold": ("(not (open))", "(open)"),
        "fold": ("(open)", "(not (open))"),
        "bask": ("(open) (<= (charge) 90)", "(increase (charge) 10)"),
    }
    head, init = "(:predicates (open)) (:functions (charge) (miles))", _zeros("charge", "miles")
    return _task(head, actions, "", init, f"(= (miles) {n})", n + -(-3 * n // 10) + 2 * -(-n // 30))


def bucket(n: int) -> Task:
    """A bucket of 9 is filled, carried and emptied. The tank is to hold exactly n."""
    actions = {
        "fill": ("(at-well)", "(assign (bucket) 9)"),
        "scoop": ("(at-well) (< (bucket) 9)", "(increase (bucket) 1)"),
        "go": ("(at-well)", "(not (at-well))"),
        "return": ("(not (at-well))", "(at-well)"),
        "pour": ("(not (at-well))", "(increase (tank) (bucket)) (assign (bucket) 0)"),
    }
    head, init = "(:predicates (at-well)) (:functions (bucket) (tank))", _zeros("bucket", "tank")
    known = 4 * (n // 9) - 1 + (n % 9 + 3) * (n % 9 > 0)
    return _task(head, actions, "", f"(at-well) {init}", f"(= (tank) {n})", known)


def bakery(n: int) -> Task:
    """Flour is bought with what bread earns, from a small purse, and the shelf holds little."""
    actions = {
        "buy": ("(>= (money) 4) (<= (flour) 40)", "(decrease (money) 4) (increase (flour) 10)"),
        "bake": ("(>= (flour) 5) (< (bread) 12)", "(decrease (flour) 5) (increase (bread) 1)"),
        "sell": ("(>= (bread) 1)", "(decrease (bread) 1) (increase (money) 3)"),
    }
    head, init = "(:functions (money) (flour) (bread))", _zeros("flour", "bread")
    return _task(
        head, actions, "", f"(= (money) 4) {init}", f"(>= (money) {n + 4})", 5 * -(-n // 2)
    )


def barge(n: int) -> Task:
    """A hold whose size grows with n, so that the inner loop is long too."""
    size = int(n**0.5) + 1
    actions = {
        "load": (f"(here) (< (hold) {size})", "(increase (hold) 1)"),
        "unload": ("(not (here)) (> (hold) 0)", "(decrease (hold) 1) (increase (moved) 1)"),
        "cross": ("(here)", "(not (here))"),
        "return": ("(not (here))", "(here)"),
    }
    head, init = "(:predicates (here)) (:functions (hold) (moved))", _zeros("hold", "moved")
    known = 2 * n + 2 * -(-n // size) - 1
    return _task(head, actions, "", f"(here) {init}", f"(>= (moved) {n})", known)


def knight(n: int) -> Task:
    """A knight crosses an endless board to a far square."""
    leaps = [(x * a, y * b) for x, y in ((1, 2), (2, 1)) for a in (1, -1) for b in (1, -1)]
    actions = {
        f"leap{i}": ("", f"(increase (x) {x}) (increase (y) {y})") for i, (x, y) in enumerate(leaps)
    }
    goal = f"(= (x) {n}) (= (y) {n + 1})"
    return _task("(:functions (x) (y))", actions, "", _zeros("x", "y"), goal, 2 * n // 3 + 3)


def towers(n: int) -> Task:
    """Three towers, each of n bricks, which are made of clay in a kiln that must be relit."""
    actions = {
        "dig": ("", "(increase (clay) 3)"),
        "light": ("", "(assign (heat) 4)"),
        "fire": (
            "(>= (clay) 2) (>= (heat) 1)",
            "(decrease (clay) 2) (decrease (heat) 1) (increase (bricks) 1)",
        ),
        "build ?t": (f"(>= (bricks) {n})", f"(decrease (bricks) {n}) (built ?t)"),
    }
    head = "(:predicates (built ?t)) (:functions (clay) (heat) (bricks))"
    goal, known = "(built a) (built b) (built c)", 5 * n + -(-3 * n // 4) + 3
    return _task(head, actions, "a b c", _zeros("clay", "heat", "bricks"), goal, known)


def rows(n: int) -> Task:
    """n rows of n paces, each with a left and a right foot: a long loop in a long loop."""
    actions = {
        "left": (f"(not (lifted)) (< (paces) {n})", "(lifted) (increase (paces) 1)"),
        "right": ("(lifted)", "(not (lifted))"),
        "turn": (f"(not (lifted)) (= (paces) {n})", "(assign (paces) 0) (increase (rows) 1)"),
    }
    head = "(:predicates (lifted)) (:functions (paces) (rows))"
    return _task(head, actions, "", _zeros("paces", "rows"), f"(= (rows) {n})", n * (2 * n + 1))


def lift(n: int) -> Task:
    """It takes six at a time to the ninth of twelve floors."""
    actions = {
        "up": ("(< (floor) 12)", "(increase (floor) 1)"),
        "down": ("(> (floor) 0)", "(decrease (floor) 1)"),
        "enter": (
            "(= (floor) 0) (< (in) 6) (> (below) 0)",
            "(increase (in) 1) (decrease (below) 1)",
        ),
        "leave": ("(= (floor) 9) (> (in) 0)", "(decrease (in) 1) (increase (above) 1)"),
    }
    head = "(:functions (floor) (in) (below) (above))"
    init, goal = (
        f"(= (below) {n}) {_zeros('floor', 'in', 'above')}",
        f"(>= (above) {n}) (= (floor) 0)",
    )
    return _task(head, actions, "", init, goal, 2 * n + 18 * -(-n // 6))


def relay(n: int) -> Task:
    """Water passes through six small tanks."""
    tanks = [f"t{i}" for i in range(8)]
    head = "(:predicates (pipe ?a ?b)) (:functions (level ?a) (size ?a))"
    needs = "(pipe ?a ?b) (>= (level ?a) 1) (< (level ?b) (size ?b))"
    actions = {"pump ?a ?b": (needs, "(decrease (level ?a) 1) (increase (level ?b) 1)")}
    init = [f"(pipe {a} {b})" for a, b in pairwise(tanks)]
    init += [f"(= (size {x}) {y})" for x, y in zip(tanks, [n, *range(3, 9), n], strict=True)]
    init += [f"(= (level t0) {n})", _zeros(*[f"level {x}" for x in tanks[1:]])]
    return _task(head, actions, " ".join(tanks), " ".join(init), f"(= (level t7) {n})", 7 * n)


def dial(n: int) -> Task:
    """One action, whose conditional effects carry from the ones to the tens."""
    carry = "(when (= (ones) 9) (and (assign (ones) 0) (increase (tens) 1)))"
    actions = {"tick": ("", f"(when (<= (ones) 8) (and (increase (ones) 1))) {carry}")}
    head, goal = "(:functions (ones) (tens))", f"(= (tens) {n}) (= (ones) 3)"
    return _task(head, actions, "", _zeros("ones", "tens"), goal, 10 * n + 3)


def hire(n: int) -> Task:
    """Up to ten workers, each hired with what the others have earned."""
    actions = {
        "hire": ("(< (staff) 10) (>= (money) 5)", "(increase (staff) 1) (decrease (money) 5)"),
        "work": ("", "(increase (money) (staff))"),
    }
    head, init = "(:functions (money) (staff))", "(= (money) 0) (= (staff) 1)"
    return _task(head, actions, "", init, f"(>= (money) {n})", min(n // 10 + 28, n))


FAMILIES: dict[str, Callable[[int], Task]] = {
    x.__name__: x
    for some in (
        (change, shuttle, crafting, staircase, trade, clock, snail, hike, bucket),
        (bakery, barge, knight, towers, rows, lift, relay, dial, hire),
    )
    for x in some
}
