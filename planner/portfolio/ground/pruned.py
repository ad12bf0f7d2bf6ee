"""Search on what is left of the task without the operators that h² shows to be in no plan."""

from planner.portfolio.ground.search import FIRST_RESTART, Search, lookahead, restarts
from planner.portfolio.ground.task import Ground
from planner.scheduling.attempt import Steps
from planner.scheduling.findings import EXHAUSTED, Candidate
from planner.search import h2
from planner.search.progress import SLICE, Progress, briefly, relayed
from translate.encoding.prune import prune
from translate.grounding.ground import Unsolvable
from translate.sas.task import Names, SASTask
from translate.support.checkpoint import checkpoint
from translate.tables.operators import Operators

# h² is worth more the quicker it is, from so many operators times facts down; and the search, the
# fewer operators are left. Neither is worth so much that the others lose most of their time.
QUICK, MOST_WORTH = 500_000_000, 8
OPERATOR_WORK = 2_000  # ticks, to copy one


class _Pruned(Ground):
    """Its operators have those of the whole task for their origins."""

    def __init__(self, whole: Ground, usable: bytes) -> None:
        task, table = whole.task, Operators()
        for index in [x for x, flag in enumerate(usable) if flag]:
            checkpoint()
            effects = task.operators.effects_of(index)
            table.append(task.operators.pre[index], effects, task.operators.cost(index), index)
        names = Names.of([""] * len(usable))
        part = SASTask(task.variables, task.init, task.goal, table, names, mutexes=task.mutexes)
        super().__init__(whole.record, prune(part))
        self._whole = whole

    def found(self, operators: list[int], engine: str = "search") -> Candidate:
        return self._whole.found(list(map(self.task.operators.origin, operators)), engine)


def after_h2(ground: Ground) -> Steps:
    space, task = ground.instance.space, ground.task
    if not h2.suits(space):
        return None
    pruning, size = h2.PairPruning(space), len(task.operators) * task.first[-1] + 1
    while not pruning.run(SLICE):
        yield Progress(promise=min(max(QUICK / size, 1), MOST_WORTH))
    usable = pruning.usable()
    if usable.count(0) <= len(usable) // 50:
        return None
    worth = min(len(usable) / (usable.count(1) + 1), MOST_WORTH)
    yield Progress(promise=worth, work=OPERATOR_WORK * usable.count(1))
    try:
        pruned, counted = _Pruned(ground, usable), 0
    except Unsolvable:
        return EXHAUSTED

    def metered(progress: Progress) -> Progress:
        nonlocal counted
        new, counted = pruned.work() - counted, pruned.work()
        return progress._replace(goals=0, work=new, promise=progress.promise * max(worth, 1))

    return (yield from relayed(_searches(pruned), metered))


def _searches(ground: Ground) -> Search:
    glance = yield from briefly(lookahead(ground), FIRST_RESTART)
    return glance or (yield from restarts(ground))
