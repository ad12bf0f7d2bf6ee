"""Search on what is left of the task without the operators that h² shows to be in no plan."""

from planner.engines.ground import Ground
from planner.engines.search import h2
from planner.engines.search.attempts import FIRST_RESTART, Search, lookahead, restarts
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED, Candidate
from planner.run.progress import SLICE, Progress, briefly, metered, relayed
from translate.encoding.prune import prune
from translate.grounding.ground import Unsolvable
from translate.sas.task import Names, SASTask
from translate.support.checkpoint import checkpoint
from translate.tables.operators import Operators

# h² is worth so many times more if all states are dead ends, and if it has reached few operators.
FOR_DEAD_ENDS, FOR_UNREACHED = 32, 8
MOST_WORTH = 64  # of the search, which is worth more the fewer operators are left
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
    pruning = h2.PairPruning(space)
    while not pruning.run(SLICE):
        seen = ground.record.totals
        deadly = seen.dead_ends / (seen.evaluated + 100)
        sparse = len(task.operators) / (pruning.waiting + 1)
        yield Progress(promise=max(1 + FOR_DEAD_ENDS * deadly, min(sparse, FOR_UNREACHED)))
    usable = pruning.usable()
    if usable.count(0) <= len(usable) // 50:
        return None
    worth = min((len(usable) / (usable.count(1) + 1)) ** 2, MOST_WORTH)
    yield Progress(promise=worth, work=OPERATOR_WORK * usable.count(1))
    try:
        pruned = _Pruned(ground, usable)
    except Unsolvable:
        return EXHAUSTED
    work = metered(_searches(pruned), pruned.work)
    return (yield from relayed(work, lambda x: x._replace(goals=0, promise=x.promise * worth)))


def _searches(ground: Ground) -> Search:
    glance = yield from briefly(lookahead(ground), FIRST_RESTART)
    return glance or (yield from restarts(ground))
