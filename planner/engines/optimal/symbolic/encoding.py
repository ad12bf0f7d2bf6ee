"""A SAS+ task as diagrams (Torralba, Alcázar, Kissmann and Edelkamp, AIJ 242, 2017).

A basic variable is a number in binary. A derived fact is the set of the states in which it holds
(Speck et al., ICAPS 2019), so it takes no bits.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from planner.engines.optimal.symbolic.diagrams import Diagram, Diagrams
from planner.run.progress import T, Work, briefly
from translate.sas.task import BASIC, SASTask
from translate.support.bits import bitset, members

MAX_BITS = 2_000  # Beyond this, even single states are slow.
MAX_NODES, MERGE_SLICES = 30_000, 12  # up to which relations, or constraints, are merged


class Relation(NamedTuple):
    diagram: Diagram
    changed: frozenset[int]  # variables


def suits(task: SASTask) -> bool:
    derived = [x for x in task.variables if x.axiom_layer != BASIC]
    bits = sum((len(x.values) - 1).bit_length() for x in task.variables)
    return bits <= MAX_BITS and all(len(x.values) == 2 for x in derived)


class Encoding:
    def __init__(self, task: SASTask, order: list[int]) -> None:
        self._task = task
        self._bits: dict[int, range] = {}
        used = 0
        for variable in order:
            width = (len(task.variables[variable].values) - 1).bit_length()
            self._bits[variable], used = range(used, used + width), used + width
        self.diagrams = Diagrams(used)
        self._derived: dict[int, Diagram] = {}
        self._literals = cache(self._find_literals)

    def state(self, facts: Iterable[int]) -> Diagram:
        """The derived facts are passed over."""
        return self.diagrams.cube([x for fact in facts for x in self._literals(fact, False)])

    def example(self, states: Diagram) -> list[int]:
        """A fact for each variable; the default for a derived one."""
        bits, facts = self.diagrams.example(states), list(self._task.init)
        for variable, own in self._bits.items():
            value = sum(bits[bit] << own[-1] - bit for bit in own)
            facts[variable] = self._task.first[variable] + value
        return facts

    def condition(self, facts: Iterable[int]) -> Work[Diagram]:
        found = self.state(facts)
        for fact in facts:
            if fact in self._derived:
                found = yield from self.diagrams.both(found, self._derived[fact])
        return found

    def derive(self) -> Work[None]:
        """The least fixed point of each layer of axioms."""
        task, diagrams = self._task, self.diagrams
        layers = defaultdict(list)
        for variable, (_, _, layer) in enumerate(task.variables):
            if layer != BASIC:
                layers[layer].append(variable)
                for fact in range(task.first[variable], task.first[variable + 1]):
                    self._derived[fact] = diagrams.constant(fact == task.init[variable])
        rules = list(zip(task.axioms.pre, task.axioms.effects, strict=True))
        for _, variables in sorted(layers.items()):
            heads = {x for v in variables for x in range(task.first[v], task.first[v + 1])}
            heads.difference_update(task.init)
            waiting = own = [(body, head) for body, (head,) in rules if head in heads]
            while waiting:
                grown = set()
                for body, head in waiting:
                    holds = yield from self.condition(body)
                    if (yield from diagrams.minus(holds, self._derived[head])):
                        self._derived[head] = yield from diagrams.either(holds, self._derived[head])
                        grown.add(head)
                waiting = [rule for rule in own if not grown.isdisjoint(rule[0])]
            for head in sorted(heads):
                default = task.init[task.variable_of[head]]
                true = diagrams.constant(True)
                self._derived[default] = yield from diagrams.minus(true, self._derived[head])

    def relations(self, operators: list[int]) -> Work[list[tuple[Diagram, int]]]:
        """Few and small ones for all the operators, each with the number for its changed bits."""
        single = []
        for operator in operators:
            single.append((yield from self._relation(operator)))
        single.sort(key=lambda x: sorted(self._bits[v].start for v in x.changed))
        merged = yield from self._merged(single, self._union, lambda x: x.diagram)
        return [(x.diagram, self.diagrams.changing(self._bits_of(x.changed))) for x in merged]

    def constraints(self, rivals: list[int] | None) -> Work[list[Diagram]]:
        """What holds in each state of a plan. Regression would fill up with other states."""
        task, diagrams, found = self._task, self.diagrams, []
        later = bitset([x for v in self._bits for x in range(task.first[v], task.first[v + 1])])
        for variable in self._bits:
            facts = range(task.first[variable], task.first[variable + 1])
            later ^= bitset([*facts])
            allowed = diagrams.constant(False)
            for fact in facts:
                if not rivals or not rivals[fact] >> fact & 1:
                    barred = yield from self._any(members(rivals[fact] & later) if rivals else [])
                    case = yield from diagrams.minus(self.state([fact]), barred)
                    allowed = yield from diagrams.either(allowed, case)
            found.append(allowed)
        for group in task.mutexes if rivals else ():
            if _always_has_one(task, set(group)):
                found.append((yield from self._any(group)))
        return (yield from self._merged(found, diagrams.both, lambda x: x))

    def _any(self, facts: list[int]) -> Work[Diagram]:
        found, variable_of = self.diagrams.constant(False), self._task.variable_of
        for fact in sorted(facts, key=lambda x: -self._bits[variable_of[x]].start):
            found = yield from self.diagrams.either(found, self.state([fact]))
        return found

    def _relation(self, operator: int) -> Work[Relation]:
        task, diagrams = self._task, self.diagrams
        effects = defaultdict(list)
        for fact, condition in task.operators.effects_of(operator):
            effects[task.variable_of[fact]].append((fact, condition))
        found = yield from self.condition(task.operators.pre[operator])
        sure: list[int] = []
        for variable in sorted(effects, key=lambda x: -self._bits[x].start):
            if not effects[variable][-1][1]:  # The last effect that fires is the one that counts.
                sure += self._literals(effects[variable][-1][0], True)
                continue
            future = diagrams.unchanged(self._bits[variable])
            for fact, condition in effects[variable]:
                fires = yield from self.condition(condition)
                then = yield from diagrams.both(fires, diagrams.cube(self._literals(fact, True)))
                future = yield from diagrams.either(
                    then, (yield from diagrams.minus(future, fires))
                )
            found = yield from diagrams.both(found, future)
        return Relation((yield from diagrams.both(found, diagrams.cube(sure))), frozenset(effects))

    def _union(self, one: Relation, other: Relation) -> Work[Relation]:
        changed, whole = one.changed | other.changed, []
        for diagram, own in (one, other):
            rest = self.diagrams.unchanged(self._bits_of(changed - own))
            whole.append((yield from self.diagrams.both(diagram, rest)))
        return Relation((yield from self.diagrams.either(*whole)), changed)

    def _merged(
        self,
        items: list[T],
        merge: Callable[[T, T], Work[T]],
        diagram: Callable[[T], Diagram],
    ) -> Work[list[T]]:
        """Neighbours in pairs, round after round."""
        done = []
        while len(items) > 1:
            pairs, items = items, []
            for one, other in zip(pairs[::2], pairs[1::2], strict=False):
                both = yield from briefly(merge(one, other), MERGE_SLICES)
                if both is None or self.diagrams.size(diagram(both)) > MAX_NODES:
                    done += [one, other]
                else:
                    items.append(both)
            items += pairs[len(pairs) & ~1 :]
        return done + items

    def _bits_of(self, variables: Iterable[int]) -> list[int]:
        return [bit for variable in variables for bit in self._bits[variable]]

    def _find_literals(self, fact: int, future: bool) -> list[int]:
        variable = self._task.variable_of[fact]
        value, own = fact - self._task.first[variable], self._bits.get(variable, range(0))
        return [4 * bit + 2 * future + (value >> own[-1] - bit & 1) for bit in own]


def _always_has_one(task: SASTask, group: set[int]) -> bool:
    """Whether a fact of the group holds at the start, and after each operator that may undo one."""
    variable_of, table = task.variable_of, task.operators
    variables = {variable_of[fact] for fact in group}
    if len(variables) < 2 or group.isdisjoint(task.init):
        return False
    for pre, effects in zip(table.pre, table.effects, strict=True):
        if group.isdisjoint(effects):
            changed = variables.intersection(map(variable_of.__getitem__, effects))
            if changed and changed - {variable_of[x] for x in pre if x not in group}:
                return False
    return True
