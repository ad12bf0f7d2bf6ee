"""Random small tasks, and what they mean by brute force. Uses nothing from the product.

A formula is a tuple as PDDL writes it, with quantifiers as (word, variable, type, body).
"""

from functools import cached_property
from itertools import product
from random import Random

TYPES = {"object": "abcd", "left": "ab", "right": "bc", "void": ""}
BASIC = {"flag": 0, "lamp": 0, "mark": 1, "at": 1, "in": 2, "link": 2}
DERIVED = {"low": 1, "twin": 1, "high": 0}  # low and twin recurse; high may negate them
CONNECTIVES = ("and", "or", "not", "imply", "when")


class RandomTask:
    def __init__(self, seed, adl=True):
        self.random, self.adl = Random(seed), adl
        random = self.random
        self.rules = []
        self.usable = dict(BASIC)
        if adl and random.random() < 0.5:
            for head in ("low", "twin", "low"):
                self.rules.append((head, ["?x"], self.formula(["?x"], 3, ("low", "twin"))))
            self.usable |= {"low": 1, "twin": 1}
            self.rules.append(("high", [], self.formula([], 2)))
            self.usable |= DERIVED
        self.actions = {f"act{i}": self.action() for i in range(random.randint(3, 5))}
        self.init = frozenset(
            [("at", random.choice("abcd")), *[("in", x, random.choice("abcd")) for x in "ab"]]
            + [("link", x, y) for x, y in product("abcd", repeat=2) if random.random() < 0.5]
            + [atom for atom in [("flag",), ("mark", "a"), ("mark", "c")] if random.random() < 0.5]
        )
        self.goal = self.reachable_goal() if random.random() < 0.7 else self.condition([])

    def atom(self, scope, names):
        name = self.random.choice(list(names))
        arity = (BASIC | DERIVED | {"=": 2})[name]
        return (
            name,
            *[self.random.choice([*scope, *scope, *scope, "a", "b"]) for _ in range(arity)],
        )

    def literal(self, scope, names):
        atom = self.atom(scope, names)
        return ("not", atom) if self.random.random() < 0.3 else atom

    def formula(self, scope, depth, positive_only=()):
        random = self.random
        kind = random.choice(["and", "or", "not", "imply", "forall", "exists", "", ""])
        if not depth or not kind:
            if positive_only and random.random() < 0.4:
                return self.atom(scope, positive_only)
            return self.literal(scope, [*self.usable, "="])
        if kind == "not":
            return (kind, self.formula(scope, depth - 1))
        if kind == "imply":
            return (
                kind,
                self.formula(scope, depth - 1),
                self.formula(scope, depth - 1, positive_only),
            )
        if kind in ("and", "or"):
            parts = range(random.randint(2, 3))
            return (kind, *[self.formula(scope, depth - 1, positive_only) for _ in parts])
        variable, of_type = self.variable()
        return (kind, variable, of_type, self.formula([*scope, variable], depth - 1, positive_only))

    def variable(self):
        of_type = self.random.choice(["object", "left", "right"] * 4 + ["void"])
        return self.random.choice(["?x", "?v", "?w"]), of_type

    def condition(self, scope):
        if self.adl:
            return self.formula(scope, self.random.randint(0, 3))
        return (
            "and",
            *[self.literal(scope, [*BASIC, "="]) for _ in range(self.random.randint(0, 2))],
        )

    def effect(self, scope, depth):
        kind = (
            self.random.choice(["when", "when", "forall", "move", ""]) if depth and self.adl else ""
        )
        if kind == "when":
            return (kind, self.formula(scope, 1), ("and", *[self.effect(scope, 0) for _ in "12"]))
        if kind == "forall":
            variable, of_type = self.variable()
            return (kind, variable, of_type, self.effect([*scope, variable], depth - 1))
        if kind == "move":
            before, after = self.atom(scope, ["at"]), self.atom(scope, ["at"])
            return (
                "when",
                ("and", before, self.formula(scope, 0)),
                ("and", ("not", before), after),
            )
        if self.random.random() < 0.15:
            return ("not", self.atom(scope, ["at", "in"]))
        return self.literal(scope, ["flag", "lamp", "mark"] * 6 + ["at"])

    def action(self):
        """Mostly a movement, so that there are invariants to find, and some to break."""
        random = self.random
        parameters = {
            name: random.choice(["object", "object", "left", "right"]) for name in ("?x", "?y")
        }
        before, after = random.choice(
            [
                (("at", "?x"), ("at", "?y")),
                (("in", "a", "?x"), ("in", "a", "?y")),
                (None, None),
                (("in", "?x", "?y"), ("in", "?x", "c")),
            ]
        )
        pre = [self.condition(list(parameters))]
        effects = [self.effect(list(parameters), 2) for _ in range(random.randint(0, 2))]
        if before:
            pre.append(before)
            effects += [("not", before), after]
        return parameters, ("and", *pre), ("and", *effects), random.randint(0, 3)

    def reachable_goal(self):
        state = self.init
        for _ in range(8):
            state = self.random.choice([state, *self.successors(state).values()])
        wanted = [
            *sorted(state - self.init),
            *[("not", atom) for atom in sorted(self.init - state)],
        ]
        return ("and", *wanted[:4])

    def pddl(self):
        def declare(arities):
            return " ".join(show((name, *["?p", "?q"][:n])) for name, n in arities.items())

        domain = [
            "(define (domain random) (:requirements :adl :derived-predicates :action-costs)",
            "(:types left right void - object both - left both - right)",
            "(:constants a - left b - both c - right d - object)",
            f"(:predicates {declare(self.usable)}) (:functions (total-cost))",
            *[f"(:derived {show((head, *xs))} {show(body)})" for head, xs, body in self.rules],
        ]
        for name, (parameters, pre, effect, cost) in self.actions.items():
            typed = " ".join(f"{variable} - {kind}" for variable, kind in parameters.items())
            domain.append(
                f"(:action {name} :parameters ({typed}) :precondition {show(pre)}\n"
                f" :effect (and {show(effect)} (increase (total-cost) {cost})))"
            )
        problem = (
            f"(define (problem task) (:domain random)\n"
            f"(:init {' '.join(map(show, sorted(self.init)))}"
            f" (= (total-cost) 0))\n(:goal {show(self.goal)})\n(:metric minimize (total-cost)))"
        )
        return "\n".join(domain) + ")", problem

    def closed(self, state):
        state = set(state)
        for stratum in (self.rules[:3], self.rules[3:]):
            while (
                new := {
                    (head, *args)
                    for head, parameters, body in stratum
                    for args in product("abcd", repeat=len(parameters))
                    if holds(body, state, dict(zip(parameters, args, strict=True)))
                }
                - state
            ):
                state |= new
        return state

    def is_goal(self, state):
        return holds(self.goal, self.closed(state), {})

    def successors(self, state):
        full, found = self.closed(state), {}
        for name, (parameters, pre, effect, _) in self.actions.items():
            for args in product(*[TYPES[kind] for kind in parameters.values()]):
                binding = dict(zip(parameters, args, strict=True))
                if holds(pre, full, binding):
                    changes = list(results(effect, full, binding))
                    deleted = {atom for atom, value in changes if not value}
                    added = {atom for atom, value in changes if value}
                    found[" ".join((name, *args))] = state - deleted | added
        return found

    @cached_property
    def graph(self):
        """All reachable states with their successors, or None if there are many."""
        graph, queue = {self.init: None}, [self.init]
        for state in queue:
            if len(queue) > 400:
                return None
            graph[state] = self.successors(state)
            for successor in graph[state].values():
                if successor not in graph:
                    graph[successor] = None
                    queue.append(successor)
        return graph

    def solvable(self):
        return any(map(self.is_goal, self.graph))

    def cost_of(self, steps):
        """Or None, if the steps are no plan."""
        state, cost = self.init, 0
        for step in steps:
            state = self.graph[state].get(str(step)[1:-1])
            if state is None:
                return None
            cost += self.actions[step.name][3]
        return cost if self.is_goal(state) else None


def small_tasks(seeds, adl):
    tasks = (RandomTask(seed, adl) for seed in seeds)
    return [task for task in tasks if task.graph]


def show(formula):
    if formula[0] in ("forall", "exists"):
        return f"({formula[0]} ({formula[1]} - {formula[2]}) {show(formula[3])})"
    parts = map(show, formula[1:]) if formula[0] in CONNECTIVES else formula[1:]
    return f"({' '.join([formula[0], *parts])})"


def ground(atom, binding):
    return (atom[0], *[binding.get(term, term) for term in atom[1:]])


def holds(formula, state, binding):
    match formula:
        case ("and" | "or" as word, *parts):
            return (all if word == "and" else any)(holds(part, state, binding) for part in parts)
        case ("not", part):
            return not holds(part, state, binding)
        case ("imply", premise, conclusion):
            return not holds(premise, state, binding) or holds(conclusion, state, binding)
        case ("forall" | "exists" as word, variable, kind, body):
            cases = (holds(body, state, binding | {variable: x}) for x in TYPES[kind])
            return (all if word == "forall" else any)(cases)
    atom = ground(formula, binding)
    return atom[1] == atom[2] if atom[0] == "=" else atom in state


def results(effect, state, binding):
    match effect:
        case ("and", *parts):
            for part in parts:
                yield from results(part, state, binding)
        case ("when", condition, body):
            if holds(condition, state, binding):
                yield from results(body, state, binding)
        case ("forall", variable, kind, body):
            for x in TYPES[kind]:
                yield from results(body, state, binding | {variable: x})
        case ("not", atom):
            yield ground(atom, binding), False
        case _:
            yield ground(effect, binding), True
