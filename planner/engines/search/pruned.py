"""What is left of a SAS+ task without some of its operators."""

from planner.engines.ground import Ground
from planner.run.findings import Candidate
from translate.encoding.prune import prune
from translate.sas.task import Names, SASTask
from translate.support.checkpoint import checkpoint
from translate.tables.operators import Operators


class Pruned(Ground):
    """Its operators have those of the whole task for their origins. Raises Unsolvable."""

    def __init__(self, whole: Ground, usable: bytes) -> None:
        task, old, kept = whole.task, whole.task.operators, Operators()
        for operator, flag in enumerate(usable):
            if flag:
                checkpoint()
                kept.append(
                    old.pre[operator], old.effects_of(operator), old.cost(operator), operator
                )
        names = Names.of([""] * len(usable))
        part = SASTask(task.variables, task.init, task.goal, kept, names, mutexes=task.mutexes)
        super().__init__(whole.record, prune(part))
        self._whole = whole

    def found(self, operators: list[int], engine: str = "search") -> Candidate:
        return self._whole.found(list(map(self.task.operators.origin, operators)), engine)
