"""Spells a condition on derived variables out as cases over basic ones."""

from collections import defaultdict

from planner.engines.derivation.moves.mutexes import Mutexes
from planner.mph.instance import Instance
from translate.support.bits import bitset, members
from translate.support.checkpoint import checkpoint

MAX_BRANCHES = 200  # cases of one condition, which can be exponentially many
CLAUSE_WORK = 300  # ticks

Clause = list[int]  # sets of facts, of which one must hold


class TooManyCases(Exception):
    pass


class Conditions:
    """A case need not imply its condition where axioms support each other in a cycle."""

    def __init__(self, instance: Instance, mutexes: Mutexes) -> None:
        self._instance, self._mutexes = instance, mutexes
        task = instance.task
        self._bodies: dict[int, list[list[int]]] = defaultdict(list)
        readers = defaultdict(list)
        for body, (head,) in zip(task.axioms.pre, task.axioms.effects, strict=True):
            self._bodies[task.variable_of[head]].append(body)
            for fact in body:
                readers[task.variable_of[fact]].append(task.variable_of[head])
        changing = list(instance.variables)
        for variable in changing:
            changing += readers.pop(variable, ())
        fixed = set(range(len(task.variables))).difference(changing)
        true = instance.facts(instance.init)
        self._always = bitset([true[variable] for variable in fixed])
        self._never = instance.scope(members(self._always)) & ~self._always
        self._meanings: dict[int, tuple[int, int, list[Clause]]] = {}

    def cases(self, facts: list[int]) -> list[int]:
        """Consistent sets of basic facts, by unit propagation and splitting."""
        basic = self._instance.basic
        found: list[int] = []
        stack: list[tuple[int, int, list[Clause]]] = [
            (self._always, self._never, [[bitset(facts)]])
        ]
        for _ in range(MAX_BRANCHES):
            if not stack:
                return found
            checkpoint()
            true, false, clauses = self._propagate(*stack.pop())
            if true & false:
                continue
            if not clauses:
                found.append(true & basic)
                continue
            clauses.sort(key=len)
            stack += [(true, false, [[choice], *clauses[1:]]) for choice in reversed(clauses[0])]
        raise TooManyCases

    def _propagate(
        self, true: int, false: int, todo: list[Clause]
    ) -> tuple[int, int, list[Clause]]:
        waiting: list[Clause] = []
        while todo and not true & false:
            self._instance.space.work += CLAUSE_WORK
            choices = [choice for choice in todo.pop() if not choice & false]
            if not choices:
                return 1, 1, []
            if any(choice & true == choice for choice in choices):
                continue
            if len(choices) > 1:
                waiting.append(choices)
                continue
            for fact in members(choices[0] & ~true):
                implied, excluded, clauses = self._meaning(fact)
                true, false, todo = true | implied, false | excluded, todo + clauses
            todo, waiting = waiting + todo, []
        return true, false, waiting

    def _meaning(self, fact: int) -> tuple[int, int, list[Clause]]:
        """The basic facts that it implies outright, the facts it excludes, and the rest."""
        if fact not in self._meanings:
            instance, task = self._instance, self._instance.task
            variable, clauses = task.variable_of[fact], []
            if not instance.basic >> fact & 1:
                bodies = [bitset(body) & ~self._always for body in self._bodies[variable]]
                bodies = [body for body in bodies if not body & self._never]
                if fact != task.init[variable]:
                    clauses = [bodies]
                else:
                    others = [instance.scope(members(body)) & ~body for body in bodies]
                    clauses = [[1 << other for other in members(facts)] for facts in others]
            implied, rest = 1 << fact, []
            for clause in clauses:
                if len(clause) == 1 and not clause[0] & ~instance.basic:
                    implied |= clause[0]
                else:
                    rest.append(clause)
            self._meanings[fact] = implied, self._mutexes.against(implied), rest
        return self._meanings[fact]
