"""Small random tasks with gains, constraints and preferences, and their best plans by brute force.

A constraint is judged by its definition, on the whole sequence of states.
"""

from fractions import Fraction
from functools import cache
from itertools import groupby, product
from math import inf

from tests.reference.numeric import OBJECTS, Task, bound, holds, text, value

FORMS = ("always", "sometime", "at-most-once", "sometime-before", "sometime-after", "at end")
PAIRS = list(product((False, True), repeat=2))
FUTURES = [future for size in range(3) for future in product(PAIRS, repeat=size)]
FEATURES = ("gains", "soft goals", "hard rules", "soft rules", "everything")


def is_kept(form, course):
    """The course has the truth of the two conditions in each state."""
    first, second = zip(*course, strict=True)
    times = [time for time, true in enumerate(first) if true]
    return {
        "always": all(first),
        "sometime": any(first),
        "at end": first[-1],
        "at-most-once": sum(true for true, _ in groupby(first)) <= 1,
        "sometime-before": all(any(second[:time]) for time in times),
        "sometime-after": all(any(second[time:]) for time in times),
    }[form]


@cache
def prospects(form, course):
    """Two courses with the same prospects are alike, whatever follows."""
    return tuple(is_kept(form, course + future) for future in FUTURES)


class WishfulTask(Task):
    """Each of its `rules` has a name or None, whether it is under `forall`, and its parts."""

    NUMBERS = ("0", "1", "1", "2", "3", "-1")

    def __init__(self, seed, feature, all_defined=False):
        super().__init__(seed)
        random, everything = self.random, feature == "everything"
        if all_defined:
            self.written_init = self.init = {("v", x): Fraction(1) for x in OBJECTS} | self.init
            self.written_init = self.init = {("x",): Fraction(0), ("y",): Fraction(2)} | self.init
        self.goal = ("and", *self.goal[1 : random.randint(1, 2)])
        self.rules, self.step_wishes, self.sign = [], {}, 1
        terms = [self.metric or ("spent",)]
        if feature == "gains" or (everything and random.random() < 0.5):
            terms += self.add_gains()
        if feature in ("hard rules", "everything"):
            self.rules += [(None, *self.rule(FORMS)) for _ in range(random.randint(1, 2))]
        if feature in ("soft goals", "soft rules", "everything"):
            terms += self.add_preferences(["at end"] if feature == "soft goals" else FORMS)
        self.metric = terms[0]
        for term in terms[1:]:
            self.metric = ("+", self.metric, term)
        if feature == "hard rules" and random.random() < 0.5:
            self.metric = None
        elif random.random() < 0.4:
            self.sign, self.metric = -1, ("-", "7", self.metric)
        self.init = self.written_init | {
            x: Fraction(0) for x in self.counters() if x not in self.written_init
        }

    def counters(self):
        actions = dict(self.actions)
        wanted = [x for *_, parts in getattr(self, "rules", ()) for _, *two in parts for x in two]
        wanted += getattr(self, "step_wishes", {}).values()
        self.actions["wishes"] = ("and", *wanted), ("and",)
        found = super().counters()
        self.actions = actions
        return found

    def wish(self, names):
        if self.has_numeric_conditions:
            return self.condition(names)
        atoms = [("p",), *[("q", name) for name in names]]
        one, other = (self.random.choice([x, ("not", x)]) for x in self.random.choices(atoms, k=2))
        return self.random.choice([one, one, ("or", one, other), ("and", one, other)])

    def rule(self, forms):
        random, is_general = self.random, self.random.random() < 0.3
        names = ["?o"] if is_general else OBJECTS
        count = 2 if len(forms) > 1 and random.random() < 0.15 else 1
        parts = [(random.choice(forms), self.wish(names), self.wish(names)) for _ in range(count)]
        return is_general, parts

    def add_gains(self):
        random = self.random
        for name, (needs, effect) in self.actions.items():
            if random.random() < 0.5:
                gain = ("decrease", ("spent",), random.choice(["1", "3", "4.5"]))
                once = [("not", ("q", "?o"))] if random.random() < 0.6 else []
                marks = [("q", "?o")] * len(once)
                self.actions[name] = (*needs, *once), (*effect, gain, *marks)
        fluents = [x for x in (("x",), ("y",)) if x in self.written_init]
        read = [x for x in fluents if x not in self.counters()]
        options = [("*", "-2", x) for x in fluents] + [("*", x, x) for x in read]
        return random.sample(options, min(len(options), random.randint(0, 1)))

    def add_preferences(self, forms):
        random = self.random
        for _ in range(random.randint(1, 3)):
            self.rules.append((random.choice(["w1", "w2", "w3"]), *self.rule(forms)))
        names = {name for name, _, _ in self.rules if name}
        if random.random() < 0.25:
            wish = ("q", "?o") if random.random() < 0.5 else ("not", ("p",))
            self.step_wishes[random.choice(list(self.actions))] = wish
            names.add("w0")
        weights = ["1", "2", "5", "10", "0.5", "-1"]
        return [("*", random.choice(weights), ("is-violated", x)) for x in sorted(names)]

    def pddl(self):
        actions, goal = dict(self.actions), self.goal
        for name, wish in self.step_wishes.items():
            needs, effect = actions[name]
            self.actions[name] = (*needs, ("preference", "w0", wish)), effect
        constraints = []
        for name, is_general, parts in self.rules:
            in_goal = name and len(parts) == 1 and parts[0][0] == "at end"
            written = [(form, *two[: 1 + form.startswith("sometime-")]) for form, *two in parts]
            node = parts[0][1] if in_goal else written[0] if len(parts) == 1 else ("and", *written)
            node = ("preference", name, node) if name else node
            node = ("forall", ("?o",), node) if is_general else node
            if in_goal:
                self.goal = (*self.goal, node)
            else:
                constraints.append(node)
        domain, problem = super().pddl()
        self.actions, self.goal = actions, goal
        head, keyword, metric = problem[:-1].partition("(:metric")
        section = f"(:constraints {text(('and', *constraints))})" if constraints else ""
        metric = metric.replace("minimize", "maximize") if self.sign < 0 else metric
        needs = "(:requirements :adl :fluents :preferences :constraints) (:constants"
        return domain.replace("(:constants", needs), f"{head} {section} {keyword}{metric})"

    def ground_rules(self):
        for name, is_general, parts in self.rules:
            for each in OBJECTS if is_general else [None]:
                yield from [(name, form, *bound(tuple(two), "?o", each)) for form, *two in parts]

    def extended(self, courses, state):
        """For each ground rule."""
        parts = list(self.ground_rules())
        return tuple(
            (*course, (holds(first, state), holds(second, state)))
            for course, (*_, first, second) in zip(courses or [()] * len(parts), parts, strict=True)
        )

    def successor(self, state, name, argument):
        after = super().successor(state, name, argument)
        wish = self.step_wishes.get(name)
        if after and wish and not holds(bound(wish, "?o", argument), state):
            after["is-violated", "w0"] = after.get(("is-violated", "w0"), 0) + 1
        return after

    def worth(self, state, steps, broken=()):
        """The metric as it is written."""
        counts = {("is-violated", f"w{x}"): broken.count(f"w{x}") for x in range(4)}
        return value(self.metric or ("total-time",), counts | state | {("total-time",): steps})

    def final_worth(self, state, steps, courses):
        """None if the plan may not end here."""
        pairs = zip(self.ground_rules(), courses, strict=True)
        broken = [name for (name, form, *_), course in pairs if not is_kept(form, course)]
        is_plan = None not in broken and holds(self.goal, state)
        return self.worth(state, steps, broken) if is_plan else None

    def execute(self, steps):
        """The metric's value; or None if it is no plan."""
        state, courses = self.init, self.extended(None, self.init)
        for name, args in steps:
            if (state := self.successor(state, name, *args)) is None:
                return None
            courses = self.extended(courses, state)
        return self.final_worth(state, len(steps), courses)

    def optimum(self, most=120):
        """The least cost, which is the negated metric under `maximize`. It is infinite if there is
        no plan, or no best; and None if that takes more than `most` states to tell."""
        if (graph := self.graph(most)) is None:
            return None
        edges, costs = graph
        for _ in range(len(edges) + 1):
            before = list(costs)
            for source, some in enumerate(edges):
                costs[source] = min([costs[source], *[price + costs[to] for to, price in some]])
            if costs == before:
                return self.sign * self.worth(self.init, 0) + costs[0]
        return -inf

    def graph(self, most):
        """For each state, its steps with their prices; and what it costs to stop there."""
        hidden = [*self.counters(), ("is-violated", "w0")]
        forms = [form for _, form, *_ in self.ground_rules()]

        def key(state, courses):
            facts = frozenset(x for x in state.items() if x[0] not in hidden)
            return facts, tuple(map(prospects, forms, courses))

        nodes = [(self.init, self.extended(None, self.init))]
        numbers, edges, stops = {key(*nodes[0]): 0}, [], []
        for state, courses in nodes:
            sizes = [max(abs(x.numerator), x.denominator) for x in state.values()]
            if len(nodes) > most or max(sizes) > self.LARGEST:
                return None
            now, end = self.worth(state, 0), self.final_worth(state, 0, courses)
            stops.append(inf if end is None else self.sign * (end - now))
            edges.append([])
            for name, each in product(self.actions, OBJECTS):
                if after := self.successor(state, name, each):
                    node = after, self.extended(courses, after)
                    if numbers.setdefault(key(*node), len(nodes)) == len(nodes):
                        nodes.append(node)
                    edges[-1].append(
                        (numbers[key(*node)], self.sign * (self.worth(after, 1) - now))
                    )
        return edges, stops
