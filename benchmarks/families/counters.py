"""Counters and codes."""

from random import Random

from benchmarks.families.task import Task, chain, names, order, task, typed

BITS = "(:types bit) (:predicates (set ?b - bit) (less ?b ?c - bit) (next ?b ?c - bit) {})"
ONES = "(forall (?c - bit) (imply (less ?c ?b) (set ?c)))"
ZEROS = "(forall (?c - bit) (imply (less ?c ?b) (not (set ?c))))"


def _span(values: int, seed: int) -> tuple[int, int]:
    """Where counting starts and ends."""
    first, last = sorted(Random(seed).sample(range(values), 2)) if seed else (0, values - 1)
    return first, last


def _binary(
    domain: str, size: int, first: int, last: int, optimum: int, seed: int, *extra: str
) -> Task:
    """In `extra`, `{0}` is the lowest bit and `{1}` the highest."""
    bits = names("b", size, seed)
    init = [f"(set {bit})" for i, bit in enumerate(bits) if first >> i & 1]
    init += order(bits) + chain(bits) + [fact.format(bits[0], bits[-1]) for fact in extra]
    goal = [f"(set {x})" if last >> i & 1 else f"(not (set {x}))" for i, x in enumerate(bits)]
    goal += ["(idle)"] * ("(idle)" in extra)
    return task(domain, typed(bits, "bit"), init, goal, optimum, seed)


def _toggle(carry: str) -> str:
    return f"""(forall (?b - bit) (and
    (when (and {carry} (set ?b)) (not (set ?b))) (when (and {carry} (not (set ?b))) (set ?b))))"""


def counter(size: int, seed: int) -> Task:
    """One action adds 1, by conditional effects."""
    first, last = _span(2**size, seed)
    domain = f"{BITS.format('')}\n(:action tick :effect {_toggle(ONES)})"
    return _binary(domain, size, first, last, last - first, seed)


def counter_wrapping(size: int, seed: int) -> Task:
    """The goal is below the start, so it counts past the top."""
    last, first = _span(2**size, seed) if seed else (0, 1)
    domain = f"{BITS.format('')}\n(:action tick :effect {_toggle(ONES)})"
    return _binary(domain, size, first, last, 2**size + last - first, seed)


def counter_derived(size: int, seed: int) -> Task:
    first, last = _span(2**size, seed)
    domain = f"""{BITS.format("(carry ?b - bit) (lowest ?b - bit)")}
(:derived (carry ?b - bit)
  (or (lowest ?b) (exists (?c - bit) (and (next ?c ?b) (set ?c) (carry ?c)))))
(:action tick :effect {_toggle("(carry ?b)")})"""
    return _binary(domain, size, first, last, last - first, seed, "(lowest {0})")


def counter_up_down(size: int, seed: int) -> Task:
    """An action for each direction names the highest bit that changes."""
    first, last = _span(2**size, seed)[:: -1 if seed % 2 else 1]
    domain = f"""{BITS.format("")}
(:action up :parameters (?b - bit) :precondition (and (not (set ?b)) {ONES})
  :effect (and (set ?b) (forall (?c - bit) (when (less ?c ?b) (not (set ?c))))))
(:action down :parameters (?b - bit) :precondition (and (set ?b) {ZEROS})
  :effect (and (not (set ?b)) (forall (?c - bit) (when (less ?c ?b) (set ?c)))))"""
    return _binary(domain, size, first, last, abs(last - first), seed)


def counter_ripple(size: int, seed: int) -> Task:
    """STRIPS: the carry moves one bit at a time."""
    first, last = _span(2**size, seed)
    domain = f"""{BITS.format("(idle) (carry ?b - bit) (lowest ?b - bit)")}
(:action start :parameters (?b - bit) :precondition (and (idle) (lowest ?b))
  :effect (and (carry ?b) (not (idle))))
(:action pass :parameters (?b ?c - bit) :precondition (and (carry ?b) (set ?b) (next ?b ?c))
  :effect (and (carry ?c) (not (carry ?b)) (not (set ?b))))
(:action stop :parameters (?b - bit) :precondition (and (carry ?b) (not (set ?b)))
  :effect (and (idle) (set ?b) (not (carry ?b))))"""
    steps = 3 * (last - first) - last.bit_count() + first.bit_count()
    return _binary(domain, size, first, last, steps, seed, "(idle)", "(lowest {0})")


def counter_resetting(size: int, seed: int) -> Task:
    """Setting a bit needs all lower ones and clears them; only the goal's set bits are named."""
    first, last = _span(2**size, seed)
    bits = names("b", size, seed)
    actions = [
        f"\n(:action raise-{bit} :precondition (and {' '.join(f'({x})' for x in bits[:i])})"
        f" :effect (and ({bit}) {' '.join(f'(not ({x}))' for x in bits[:i])}))"
        for i, bit in enumerate(bits)
    ]
    domain = f"(:predicates {' '.join(f'({x})' for x in bits)}){''.join(actions)}"
    init, goal = ([f"({x})" for i, x in enumerate(bits) if y >> i & 1] for y in (first, last))
    return task(domain, [], init, goal, last - first, seed)


def odometer(size: int, seed: int, base: int = 3) -> Task:
    """Digits in place of bits."""
    first, last = _span(base**size, seed)
    wheels, digits = names("w", size, seed), names("n", base, 0)
    domain = """(:types wheel digit)
(:predicates (shows ?w - wheel ?n - digit) (less ?v ?w - wheel) (next ?m ?n - digit)
  (last ?n - digit))
(:action tick :effect (forall (?w - wheel ?m ?n - digit)
  (when (and (shows ?w ?m) (next ?m ?n) (forall (?v - wheel)
      (imply (less ?v ?w) (exists (?top - digit) (and (last ?top) (shows ?v ?top))))))
    (and (shows ?w ?n) (not (shows ?w ?m))))))"""
    init, goal = (
        [f"(shows {wheel} n{value // base**i % base})" for i, wheel in enumerate(wheels)]
        for value in (first, last)
    )
    init += [*order(wheels), *chain([*digits, digits[0]]), f"(last {digits[-1]})"]
    objects = typed(wheels, "wheel") + typed(digits, "digit")
    return task(domain, objects, init, goal, last - first, seed)


def odometer_decimal(size: int, seed: int) -> Task:
    return odometer((size + 1) // 2, seed, 10)


def gray_code(size: int, seed: int) -> Task:
    """Chinese rings: a bit flips if the one below is the lowest that is set."""
    first, last = _span(2**size, seed)[:: -1 if seed % 2 else 1]
    guard = """(forall (?c - bit) (imply (less ?c ?b)
    (and (imply (next ?c ?b) (set ?c)) (imply (set ?c) (next ?c ?b)))))"""
    domain = f"""{BITS.format("")}
(:action up :parameters (?b - bit) :precondition (and (not (set ?b)) {guard}) :effect (set ?b))
(:action down :parameters (?b - bit) :precondition (and (set ?b) {guard}) :effect (not (set ?b)))"""
    return _binary(domain, size, first ^ first >> 1, last ^ last >> 1, abs(last - first), seed)


def gray_clock(size: int, seed: int) -> Task:
    """One action steps through the Gray code, with a bit for the parity."""
    first, last = _span(2**size, seed)
    due = f"""(or (and (not (odd)) (lowest ?b)) (and (odd) (exists (?a - bit) (and (next ?a ?b)
    (set ?a) {ZEROS.replace("?b", "?a")}))))"""
    domain = f"""{BITS.format("(odd) (lowest ?b - bit)")}
(:action tick :effect (and (when (odd) (not (odd))) (when (not (odd)) (odd)) {_toggle(due)}))"""
    extra = ["(lowest {0})", *["(odd)"] * (first % 2)]
    return _binary(domain, size, first ^ first >> 1, last ^ last >> 1, last - first, seed, *extra)


FAMILIES = (
    counter,
    counter_wrapping,
    counter_derived,
    counter_up_down,
    counter_ripple,
    counter_resetting,
    odometer,
    odometer_decimal,
    gray_code,
    gray_clock,
)
