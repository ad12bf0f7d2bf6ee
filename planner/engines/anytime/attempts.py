"""The searches for ever cheaper plans, once there is one."""

from itertools import count
from math import ceil
from random import Random

from planner.engines.anytime.a_shortening import TIDYING, shortened
from planner.engines.anytime.weighted import WeightedSearch
from planner.engines.ground import Ground
from planner.engines.optimal.astar import NO_CEILING
from planner.engines.search.attempts import FIRST_RESTART, greedy
from planner.engines.search.heuristics.ff import FFHeuristic
from planner.mph.actions import Action
from planner.mph.instance import Instance
from planner.plans.shortening.shorten import MAX_STEPS
from planner.run.attempt import Steps
from planner.run.findings import Candidate
from planner.run.progress import SLICE, briefly, relayed
from translate.support.bits import members

WEIGHTS = (5, 3, 2, 1.5, 1)  # after LAMA's (Richter and Westphal, 2010)
WINDOW_WEIGHTS = (1, 1.5, 2, 5)
LEAST_WINDOW, MOST_WINDOW = 300_000, 600_000_000  # ticks
MAX_EDGES = 40_000_000  # about 1 GB


def weighted(ground: Ground) -> Steps:
    """It starts again after each plan, with less weight on the heuristic."""
    instance, record = ground.instance, ground.record
    for turn in count():
        ff = _heuristic(ground, turn // len(WEIGHTS))
        start, weight = instance.facts(instance.init), WEIGHTS[turn % len(WEIGHTS)]
        search = WeightedSearch(ff, start, ground.task.goal, weight)
        for _ in range(300 * (1 + turn // len(WEIGHTS)) ** 2):
            assert record.best
            ceiling = min(ceil(record.best.cost * ground.task.cost_scale), NO_CEILING)
            path = search.run(SLICE, ceiling)
            yield search.progress()
            if path is not None:
                yield ground.found(path)
            if path is not None or search.exhausted or search.size() > MAX_EDGES:
                break
    return None


def fresh_starts(ground: Ground) -> Steps:
    """A dearer plan of another kind may shorten to a cheaper one."""
    slices = FIRST_RESTART
    for seed in count(1):
        search = briefly(greedy(ground, seed % 2 == 0, seed % 3 != 0, 1000 + seed), slices)
        # Coming nearer to the goal earns no refund, as there is a plan already.
        found = yield from relayed(search, lambda x: x._replace(nearer=False, promise=1))
        if isinstance(found, Candidate):
            yield found
        else:
            slices += slices // 2
    return None


class _Windows:
    """What outlasts a plan: the more windows fail, the larger they get."""

    def __init__(self, ground: Ground) -> None:
        self.ff, self.random, self.failures = _heuristic(ground, 0), Random(0), 0


def windows(ground: Ground, plan: Candidate) -> Steps:
    """Plans a stretch anew, for just what the rest needs (Siddiqui and Haslum, 2015)."""
    if not 2 <= plan.length <= MAX_STEPS or not (actions := ground.actions_of(plan)):
        return None
    instance, memory = ground.instance, ground.once(_Windows)
    space, random = instance.space, memory.random
    operators = [x for action in actions for x in action.operators()]
    states, needs = _trace(instance, instance.follow(instance.init, operators))
    while True:
        size = min(int(2 ** random.uniform(2, 6 + memory.failures / 300)), len(operators))
        first = min(max(random.randrange(-size // 2, len(operators)), 0), len(operators) - size)
        price = sum(map(ground.task.operators.cost, operators[first : first + size]))
        start, target = instance.facts(states[first]), members(needs[first + size])
        search = WeightedSearch(memory.ff, start, target, random.choice(WINDOW_WEIGHTS))
        before = space.work
        memory.ff.distances(start, target)
        budget = max(LEAST_WINDOW, 20 * size * (space.work - before)) * (1 + memory.failures // 200)
        path = search.run(min(budget, MOST_WINDOW), min(price, NO_CEILING))
        yield search.progress()._replace(work=20_000)
        if path is not None:
            memory.failures = memory.failures * 9 // 10
            operators[first : first + size] = path
            found = ground.found(operators, plan.engine)
            tidied = shortened(ground, found, found.steps, int(TIDYING * ground.budget) // 5)
            return [found, *tidied][-1]
        memory.failures += 1


def _heuristic(ground: Ground, seed: int) -> FFHeuristic:
    return FFHeuristic(ground.graph, not ground.unit_cost, seed)


def _trace(instance: Instance, steps: list[Action]) -> tuple[list[int], list[int]]:
    """The state before each step and after the last, and what the rest of the plan needs of it."""
    states = [instance.init]
    for step in steps:
        states.append(step.result(states[-1]))
    needs = [instance.goal if instance.goal & instance.basic == instance.goal else states[-1]]
    for step in reversed(steps):
        needs.append(needs[-1] & ~step.scope | step.pre)
    instance.space.work += 4_000 * len(steps)
    return states, needs[::-1]
