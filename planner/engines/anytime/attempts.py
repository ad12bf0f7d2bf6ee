"""The attempts that shorten the plans that others find, and that search for ever cheaper ones."""

from collections.abc import Iterator
from itertools import accumulate, count, pairwise
from math import inf

from planner.engines.anytime.weighted import WeightedSearch
from planner.engines.anytime.windows import Windows
from planner.engines.ground import Ground
from planner.engines.search.attempts import FIRST_RESTART, greedy
from planner.engines.search.heuristics.ff import FFHeuristic
from planner.mph.actions import Action
from planner.mph.states import distance
from planner.plans.shortening.shorten import MAX_STEPS, shorten
from planner.plans.shortening.stretch import cost
from planner.run.attempt import Steps
from planner.run.findings import Candidate
from planner.run.progress import SLICE, Progress, briefly, relayed
from planner.run.record import Phase

TIDYING = 1 / 8  # of the budget of a brief phase, for each plan
MAX_NEIGHBOURHOOD = 600_000_000  # ticks, which take a few hundred megabytes
WEIGHTS = (5, 3, 2, 1.5, 1)  # after LAMA's (Richter and Westphal, 2010)
FIRST_SLICES = 300  # for each weight, the first time round
MAX_EDGES = 40_000_000  # about 1 GB


def tidy(ground: Ground, plan: Candidate) -> Steps:
    """Attempts often find the same plan, or plans that shorten to the same. It is tidied once."""
    actions = ground.actions_of(plan) or []
    shorter_plans = _shortened(ground, plan, actions, int(TIDYING * ground.budget))
    while (fingerprint := _fingerprint(actions)) not in ground.tidied:
        if shorter := next(shorter_plans, None):
            yield shorter
            actions = shorter.steps
        else:
            ground.tidied.add(fingerprint)
    return None


def _fingerprint(actions: list[Action]) -> int:
    """A plan that is too long to open is known by its cost and length."""
    price, length = cost(actions)
    if length > MAX_STEPS:
        return hash((price, length))
    return hash(tuple([operator for action in actions for operator in action.operators()]))


def neighbourhood(ground: Ground, plan: Candidate) -> Steps:
    """Ever more states around the plan, until it has seen all that it can."""
    actions, budget = ground.actions_of(plan) or [], ground.budget
    while actions and budget < 2 * MAX_NEIGHBOURHOOD:
        if ground.record.phase == Phase.IMPROVE:  # It cannot pause, so it first earns its turn.
            yield Progress(work=budget)
            ground.instance.space.work -= budget
        else:  # The polish has one round, and the searches' patience is not to cut it short.
            yield Progress(priority=inf)
        start, before = ground.work(), actions
        for better in _shortened(ground, plan, actions, min(budget, MAX_NEIGHBOURHOOD)):
            yield better
            actions = better.steps
        if ground.work() - start < budget // 3:  # It would have taken half, had there been more.
            break
        if actions is before:
            budget *= 2
        yield Progress(priority=1 if ground.record.phase == Phase.IMPROVE else 0)
    return None


def windows(ground: Ground, plan: Candidate) -> Steps:
    actions = ground.actions_of(plan) if 2 <= plan.length <= MAX_STEPS else None
    if not actions:
        return None
    operators = [operator for action in actions for operator in action.operators()]
    found = ground.found((yield from ground.once(Windows).cheaper(operators)), plan.engine)
    tidied = _shortened(ground, found, found.steps, int(TIDYING * ground.budget) // 5)
    return [found, *tidied][-1]


def weighted(ground: Ground) -> Steps:
    """It starts again after each plan, with less weight on the heuristic. After the least weight
    come other ties, and more time."""
    for turn in count():
        lap, place = divmod(turn, len(WEIGHTS))
        ff = FFHeuristic(ground.graph, not ground.unit_cost, lap)
        search = WeightedSearch(ff, ground.start(), ground.task.goal, WEIGHTS[place])
        for _ in range(FIRST_SLICES * (1 + lap) ** 2):
            assert ground.record.best
            path = search.run(SLICE, ground.ceiling(ground.record.best.cost))
            yield search.progress()
            if path is not None:
                yield ground.found(path)
            if path is not None or search.exhausted or search.size() > MAX_EDGES:
                break
    return None


def fresh_starts(ground: Ground) -> Steps:
    """A dearer plan of another kind may shorten to a cheaper one."""

    def without_news(progress: Progress) -> Progress:
        """Coming nearer to the goal earns no refund, as there is a plan already."""
        return progress._replace(nearer=False, priority=1)

    slices = FIRST_RESTART
    for turn in count(1):
        search = greedy(ground, lookahead=turn % 2 == 0, costs=turn % 3 != 0, seed=1000 + turn)
        found = yield from relayed(briefly(search, slices), without_news)
        if isinstance(found, Candidate):
            yield found
        else:
            slices += slices // 2
    return None


def _shortened(
    ground: Ground, plan: Candidate, actions: list[Action], budget: int
) -> Iterator[Candidate]:
    """Shortening regroups the steps, which must not undo a width that was asked for or reported."""
    if not actions:
        return
    instance = ground.instance
    width = {"exact": plan.width, "mph": ground.options.width}.get(plan.engine)
    for shorter in shorten(instance, actions, budget):
        states = accumulate(shorter, lambda s, action: action.result(s), initial=instance.init)
        if width is None or all(distance(s, t) <= width for s, t in pairwise(states)):
            yield ground.candidate(shorter, plan.engine, plan.width)
