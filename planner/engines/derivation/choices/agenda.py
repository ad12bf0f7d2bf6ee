"""Which goal to go for next. `solve_mph` never gives a goal up, so the order matters."""

from functools import cached_property

from planner.engines.derivation.choices.achievers import Achievers
from planner.engines.derivation.choices.effort import Effort
from planner.engines.derivation.moves.mutexes import Mutexes
from planner.engines.search.heuristics.ff import FFHeuristic
from planner.engines.search.subtask import causal_graph
from planner.mph.actions import State
from planner.mph.instance import Instance
from translate.support.bits import bitset, members
from translate.support.checkpoint import checkpoint
from translate.support.graphs import components


class Agenda:
    def __init__(self, instance: Instance, mutexes: Mutexes, ff: FFHeuristic) -> None:
        self.instance, self.ff = instance, ff
        self.mutexes = mutexes
        self.achievers = Achievers(instance.space, self.mutexes)
        self.effort = Effort(self.achievers)
        self._destroys: dict[int, int] = {}

    def destroys(self, fact: int) -> int:
        if fact not in self._destroys:
            checkpoint()
            self._destroys[fact] = bitset(self.achievers.destroys(fact, False))
        return self._destroys[fact]

    @cached_property
    def earlier(self) -> dict[int, int]:
        """For the goals that have any: those that come first, since achieving them would destroy
        this one, directly or not. Goals on a cycle are not ordered among themselves."""
        later = {}
        for fact in self.instance.task.goal:
            checkpoint()
            later[fact] = sorted(set(self.achievers.destroys(fact, True)))
        earlier: dict[int, int] = {}
        for component in reversed(components(later)):
            checkpoint()
            before, own = 0, bitset(component)
            for fact in component:
                before |= earlier.get(fact, 0) & ~own
            for fact in component:
                for other in later[fact]:
                    earlier[other] = earlier.get(other, 0) | before | own
            earlier.update(dict.fromkeys(component, before))
        return {fact: before for fact, before in earlier.items() if before}

    @cached_property
    def served(self) -> list[tuple[int, int]]:
        """Sets of goals, each with those whose variables depend on theirs and not the other way
        round. A vehicle is parked when the parcels are delivered."""
        task, graph = self.instance.task, causal_graph(self.instance.space)
        goals = {task.variable_of[fact]: fact for fact in task.goal}
        users, found = dict.fromkeys(graph, 0), []
        for component in reversed(components(graph)):
            own, before = bitset([goals[x] for x in component if x in goals]), 0
            for variable in component:
                before |= users[variable]
            if own and before:
                found.append((own, before))
            for other in {x for variable in component for x in graph[variable]}:
                users[other] |= own | before
        return found

    def demands(self, fact: int) -> int:
        return len(self.achievers.needs(fact))

    def rank(self, fact: int) -> int:
        return self.earlier.get(fact, 0).bit_count()

    def ready(self, reached: int) -> int:
        """The wrong goals that have no wrong goal before them."""
        waiting = [fact for fact, before in self.earlier.items() if before & reached != before]
        ready = first = self.instance.goal & ~reached & ~bitset(waiting)
        for own, users in self.served:
            if users & ready:
                first &= ~own
        return first

    def by_distance(self, state: State, goals: int) -> list[int]:
        facts = members(goals)
        if len(facts) > 1:
            distances = self.ff.distances(self.instance.facts(state), facts)
            facts = [facts[i] for i in sorted(range(len(facts)), key=distances.__getitem__)]
        return facts

    def blocked(self, before: State, after: State, wanted: int | None = None) -> list[int]:
        """The goals, or `wanted` facts, that are out of reach from `after` for as long as the goals
        gained since `before` are kept, even in the delete relaxation (Koehler and Hoffmann, 2000).
        """
        instance = self.instance
        reached = instance.goals_in(after)
        gained = reached & ~instance.goals_in(before)
        targets = members(instance.goal ^ reached if wanted is None else wanted)
        forbidden = members(self.mutexes.against(gained))
        return self.ff.out_of_reach(instance.facts(after), targets, forbidden)

    def is_dead_end(self, state: State) -> bool:
        return bool(self.blocked(state, state))
