"""Small random numeric tasks, and an interpreter with fractions of its own.

A formula is a nested tuple, as it is written. A state maps atoms to truth and fluents to values.
"""

import operator
from fractions import Fraction
from heapq import heappop, heappush
from random import Random

OBJECTS = ("a", "b")
FLUENTS = [("x",), ("y",), ("v", "a"), ("v", "b")]
ATOMS = [("p",), ("q", "a"), ("q", "b")]
TESTS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt}
SUMS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
CHANGES = {"increase": "+", "decrease": "-", "scale-up": "*", "scale-down": "/", "assign": None}


class Undefined(Exception):
    pass


def text(node):
    return f"({' '.join(map(text, node))})" if isinstance(node, tuple) else str(node)


def bound(node, variable, name):
    if isinstance(node, tuple):
        return tuple(bound(x, variable, name) for x in node)
    return name if node == variable else node


def value(node, state):
    if isinstance(node, str):
        return Fraction(node)
    if node[0] not in SUMS:
        if node not in state:
            raise Undefined
        return state[node]
    left, right = value(node[1], state), value(node[2], state)
    if node[0] == "/" and not right:
        raise Undefined
    return SUMS[node[0]](left, right)


def holds(node, state, positive=True):
    """A comparison without a value fails, with `not` or without."""
    head, *parts = node
    if head == "not":
        return holds(parts[0], state, not positive)
    if head in ("forall", "exists"):
        parts = [bound(parts[1], parts[0][0], x) for x in OBJECTS]
    if head in ("and", "or", "forall", "exists"):
        every = (head in ("and", "forall")) == positive
        return (all if every else any)(holds(x, state, positive) for x in parts)
    if head not in TESTS:
        return state.get(node, False) == positive
    try:
        return TESTS[head](*[value(x, state) for x in parts]) == positive
    except Undefined:
        return False


def fired(node, state):
    head, *parts = node
    if head == "when":
        return fired(parts[1], state) if holds(parts[0], state) else []
    if head == "forall":
        parts = [bound(parts[1], parts[0][0], x) for x in OBJECTS]
    return [y for x in parts for y in fired(x, state)] if head in ("and", "forall") else [node]


class Task:
    NUMBERS = ("0", "1", "1", "2", "3", "0.5", "0.1", "-1")
    LARGEST = 10**9  # Brute force gives up at a larger numerator or denominator.

    def __init__(self, seed):
        self.random = random = Random(seed)
        self.wild = random.random() < 0.4
        self.init = {x: Fraction(self.number()) for x in FLUENTS if random.random() < 0.95}
        self.init |= {x: True for x in ATOMS if random.random() < 0.4} | {("spent",): Fraction(0)}
        self.actions = {f"act{i}": self.action() for i in range(random.randint(2, 4))}
        self.goal = ("and", *[self.condition(OBJECTS) for _ in range(random.randint(1, 2))])
        metrics = [
            ("spent",),
            ("+", ("spent",), ("*", "2", ("total-time",))),
            ("+", "1", ("spent",)),
        ]
        self.metric = random.choice([None, None, *metrics])
        self.has_numeric_conditions = seed % 3 != 0
        if not self.has_numeric_conditions:
            self.keep_numbers_for_the_metric()
        self.init["spent",] = Fraction(random.choice(["0", "0", "10", "-2.5"]))
        self.written_init = dict(self.init)
        self.init |= {term: Fraction(0) for term in self.counters() if term not in self.init}

    def keep_numbers_for_the_metric(self):
        """A task that is classical but for its metric, which reads several fluents."""
        random = self.random

        def literal(names):
            atom = random.choice([("p",), ("q", random.choice(names))])
            return random.choice([atom, ("not", atom)])

        for name in self.actions:
            targets = random.sample([("x",), ("v", "?o"), ("spent",)], 2)
            changes = [("increase", x, random.choice(["0", "1", "0.5", ("y",)])) for x in targets]
            needs = [literal(["?o"]) for _ in range(random.randint(0, 2))]
            self.actions[name] = ("and", *needs), ("and", literal(["?o"]), *changes)
        self.goal = ("and", *[literal(OBJECTS) for _ in range(2)])
        self.init["y",] = Fraction(random.choice(["0", "2", "0.1"]))
        weighted = ("+", ("*", "3", ("v", "a")), ("-", ("+", ("x",), ("total-time",)), "4"))
        self.metric = random.choice([self.metric, weighted])

    def counters(self):
        """The terms of the functions that are only increased or decreased, and never read."""
        read, stack = set(), [self.goal, *[x for pair in self.actions.values() for x in pair]]
        while stack:
            head, *parts = stack.pop()
            read.add(head)
            if head in ("increase", "decrease"):
                parts = parts[1:]
            stack += [part for part in parts if isinstance(part, tuple)]
        return [term for term in [*FLUENTS, ("spent",)] if term[0] not in read]

    def number(self):
        return self.random.choice(self.NUMBERS)

    def term(self, names):
        return self.random.choice([("x",), ("y",), ("v", self.random.choice(names))])

    def expression(self, names):
        kind = self.random.random()
        if kind < 0.55:
            return self.number()
        if kind < 0.8:
            return self.term(names)
        other = self.term(names) if self.wild and kind > 0.9 else self.number()
        return self.random.choice("+-*/" if self.wild else "+-"), self.term(names), other

    def condition(self, names, depth=0):
        random, kind = self.random, self.random.random()
        if kind < 0.2:
            return random.choice([("p",), ("q", random.choice(names))])
        if kind < 0.75 or depth:
            return random.choice(list(TESTS)), self.term(names), self.expression(names)
        if kind < 0.85:
            return "not", self.condition(names, 1)
        if kind < 0.93:
            return "or", self.condition(names, 1), self.condition(names, 1)
        return random.choice(["forall", "exists"]), ("?z",), self.condition(["?z"], 1)

    def action(self):
        random, names = self.random, ["?o"]
        needs, effects = [self.condition(names) for _ in range(random.randint(0, 2))], []
        for target in random.sample([("x",), ("y",), ("v", "?o")], random.randint(1, 2)):
            kind = random.choice(list(CHANGES) if self.wild else ["increase", "decrease", "assign"])
            effect = kind, target, self.expression(names)
            if random.random() < 0.8:
                needs += [("<=", target, "4"), (">=", target, "-2")]
            if random.random() < 0.15:
                effect = "when", self.condition(names), ("and", effect)
            effects.append(effect)
        if random.random() < 0.1:
            effects.append(("forall", ("?z",), ("and", ("increase", ("v", "?z"), "1"))))
        atom = random.choice([("p",), ("q", "?o")])
        effects += random.choice([[], [atom], [("not", atom)]])
        effects.append(("increase", ("spent",), random.choice(["0", "1", "2.5"])))
        return ("and", *needs), ("and", *effects)

    def pddl(self):
        domain = """(define (domain d) (:constants a b) (:predicates (p) (q ?o))
        (:functions (x) (y) (v ?o) (spent))"""
        for name, (needs, effect) in self.actions.items():
            domain += f"\n(:action {name} :parameters (?o) :precondition {text(needs)}"
            domain += f" :effect {text(effect)})"
        spelt = {Fraction(number): number for number in self.NUMBERS}
        init = [
            text(x) if y is True else f"(= {text(x)} {spelt.get(y) or float(y)})"
            for x, y in self.written_init.items()
        ]
        metric = f"(:metric minimize {text(self.metric)})" if self.metric else ""
        problem = (
            f"(define (problem p) (:domain d) (:init {' '.join(init)}) (:goal {text(self.goal)})"
        )
        return domain + ")", f"{problem} {metric})"

    def successor(self, state, name, argument):
        needs, effect = bound(self.actions[name], "?o", argument)
        if not holds(needs, state):
            return None
        effects, after = fired(effect, state), dict(state)
        changes = [x for x in effects if x[0] in CHANGES]
        for kind, target, amount in changes:
            kinds = [x[0] for x in changes if x[1] == target]
            if len(kinds) > 1 and set(kinds) - {"increase", "decrease"}:
                return None
            try:
                new = value((CHANGES[kind], target, amount) if CHANGES[kind] else amount, state)
            except Undefined:
                return None
            after[target] = after[target] + new - state[target] if len(kinds) > 1 else new
        for atom in (x[1] for x in effects if x[0] == "not"):
            after.pop(atom, None)
        return after | {x: True for x in effects if x in ATOMS}

    def cost(self, state, steps):
        return value(self.metric or ("total-time",), state | {("total-time",): steps})

    def execute(self, steps):
        """The cost, or else the number of the step that fails, which is 0 for the goal."""
        state = self.init
        for number, (name, args) in enumerate(steps, 1):
            if (state := self.successor(state, name, *args)) is None:
                return None, number
        return (self.cost(state, len(steps)), None) if holds(self.goal, state) else (None, 0)

    def optimum(self, most=150):
        """Infinite if there is no plan, and None if that takes more than `most` states to tell."""
        queue, seen, count = [(self.cost(self.init, 0), 0, 0, self.init)], set(), 0
        counters = self.counters()
        while queue:
            cost, _, steps, state = heappop(queue)
            key = frozenset(x for x in state.items() if x[0] not in counters)
            if key in seen:
                continue
            if holds(self.goal, state):
                return cost
            seen.add(key)
            if len(seen) > most or any(
                max(abs(x.numerator), x.denominator) > self.LARGEST for x in state.values()
            ):
                return None
            for name in self.actions:
                for after in filter(None, [self.successor(state, name, x) for x in OBJECTS]):
                    heappush(
                        queue, (self.cost(after, steps + 1), count := count + 1, steps + 1, after)
                    )
        return float("inf")


class ExtremeTask(Task):
    """Its numbers go up to the largest and the smallest that may be written."""

    NUMBERS = (
        *("0", "1", "1", "2", "-1", "0.1", str(2**53 + 1), "1e19", "1e20", "1e45"),
        *("1e99", "-1e99", "1e-99", "9" * 40 + "e99", "0." + "0" * 39 + "1e-99"),
    )
    LARGEST = 10**1000
