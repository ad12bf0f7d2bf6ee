"""Seeded random SAS files with conditional effects, axioms and extreme costs."""

from functools import cached_property
from math import inf
from random import Random

from tests.reference.sas import SASFile, holds

COSTS = [0, 1, 1, 2, 7, 1000, 2**31, 2**46]


class RandomSAS(SASFile):
    def __init__(self, random, awkward=False):
        self.text = _text(random, awkward)
        super().__init__(self.text, awkward)

    @cached_property
    def solvable(self):
        seen, queue = {self.init}, [self.init]
        for state in queue:
            if holds(self.goal, state):
                return True
            new = set(self.successors(state).values()) - seen
            seen |= new
            queue += new
        return False

    @cached_property
    def distances(self):
        """The cheapest cost to a goal from each reachable state, or None."""
        costs = {name: cost for name, _, _, cost in self.operators}
        graph, queue = {self.init: None}, [self.init]
        for state in queue:
            graph[state] = self.successors(state)
            queue += [x for x in dict.fromkeys(graph[state].values()) if x not in graph]
            graph |= {x: None for x in graph[state].values() if x not in graph}
        return cheapest(graph, costs.get, lambda state: holds(self.goal, state))

    def looks_solvable(self):
        """In the delete relaxation, where a derived variable can always have its default."""
        reached = {*enumerate(self.init), *enumerate(self.defaults)}
        rules = [(body, (variable, new)) for body, (variable, _, new) in self.rules]
        for _, pre, effects, _ in self.operators:
            rules += [(pre + condition, (variable, new)) for condition, variable, new in effects]
        while new := {head for body, head in rules if reached.issuperset(body)} - reached:
            reached |= new
        return reached.issuperset(self.goal)

    def cost_of(self, steps):
        """Or None, if the steps are no plan."""
        costs = {name: cost for name, _, _, cost in self.operators}
        state, total = self.init, 0
        for step in steps:
            state = self.successors(state).get(step.name)
            if state is None:
                return None
            total += costs[step.name]
        return total if holds(self.goal, state) else None


def cheapest(graph, cost_of, is_goal):
    """Bellman and Ford's algorithm, on states that map names to successors."""
    found = {state: 0 if is_goal(state) else inf for state in graph}
    changed = True
    while changed:
        changed = False
        for state, successors in graph.items():
            for name, successor in successors.items():
                if cost_of(name) + found[successor] < found[state]:
                    found[state], changed = cost_of(name) + found[successor], True
    return {state: None if cost == inf else cost for state, cost in found.items()}


def random_task(seed, awkward=False):
    """Every third one is unsolvable, which only a search can tell. An `awkward` one has effects
    that overrule each other, variables of one value, and mutex groups that are false."""
    random = Random(seed)
    while True:
        task = RandomSAS(random, awkward)
        if not holds(task.goal, task.init) and task.looks_solvable():
            if task.solvable == bool(seed % 3):
                return task


def _text(random, awkward):
    plain = random.random() < 0.4  # h² and the macros need some of these
    sizes = [random.randint(2 - awkward, 4) for _ in range(random.randint(3, 6))]
    basic = range(len(sizes))
    layers = [-1] * len(sizes) + sorted(
        random.choices([0, 1], k=random.randint(0, 3) * (not plain))
    )
    sizes += [2] * (len(layers) - len(sizes))
    init = [random.randrange(size) for size in sizes]

    def pairs(variables, least, most):
        chosen = random.sample(variables, min(random.randint(least, most), len(variables)))
        return [(v, random.randrange(sizes[v])) for v in chosen]

    def listed(items):
        return [len(items), *[" ".join(map(str, item)) for item in items]]

    everything = range(len(sizes))
    lines = ["begin_version", 3, "end_version", "begin_metric", 1, "end_metric", len(sizes)]
    for v, size in enumerate(sizes):
        values = [f"Atom is(v{v}, x{x})" for x in range(size)]
        lines += ["begin_variable", f"var{v}", layers[v], size, *values, "end_variable"]
    groups = [pairs(basic, 0, 3) for _ in range(random.randint(0, 2) if awkward else 0)]
    lines.append(len(groups))
    for group in groups:
        lines += ["begin_mutex_group", *listed(group), "end_mutex_group"]
    lines += ["begin_state", *init, "end_state"]
    lines += ["begin_goal", *listed(pairs(everything, 2, 4)), "end_goal"]
    lines.append(count := random.randint(6, 20))
    for index in range(count):
        pre, effects = dict(pairs(everything, 1, 3)), []
        for v, new in pairs(basic, 1, 3):
            old, cases = pre.pop(v, -1), [([], new)]
            if not plain and random.random() < 0.4:
                # Two effects on one variable differ in a condition, so they never both fire.
                (w, x), *more = pairs(everything, 1, 2)
                cases = [([(w, x), *more], new), ([(w, (x + 1) % sizes[w])], (new + 1) % sizes[v])]
            cases = cases[: random.randint(1, 2)]
            if awkward and random.random() < 0.5:
                extra = pairs(everything, 0, 0 if plain else 1), random.randrange(sizes[v])
                cases.insert(random.randint(0, len(cases)), extra)
            for condition, value in cases:
                effects.append([len(condition), *sum(condition, ()), v, old, value])
        lines += ["begin_operator", f"op{index}", *listed(pre.items()), *listed(effects)]
        lines += [random.choice(COSTS), "end_operator"]
    heads = [v for v in everything[len(basic) :] for _ in range(random.randint(1, 3))]
    lines.append(len(heads))
    for v in heads:
        body = pairs([w for w in everything if layers[w] <= layers[v]], 1, 2)
        body = [(w, 1 - init[w] if layers[w] == layers[v] else x) for w, x in body]
        lines += ["begin_rule", *listed(body), f"{v} {init[v]} {1 - init[v]}", "end_rule"]
    return "".join(f"{line}\n" for line in lines)
