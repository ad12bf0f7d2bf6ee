"""The translation stage of a command, logged in the form that Downward Lab reads."""

from collections.abc import Callable

from translate.api import write_sas
from translate.cli.limits import peak_memory
from translate.model.expressions import show_number
from translate.model.task import LiftedTask
from translate.model.way_back import Compiled
from translate.pipeline import Log, Translation, clocks, timed, translation
from translate.sas.task import BASIC, SASTask


class LoggedTranslation:
    def __init__(self, log: Log, warn: Log) -> None:
        self._log, self._warn, self._start = log, warn, clocks()

    def read(self, read: Callable[[], LiftedTask]) -> LiftedTask:
        with timed("Parsing:", self._log):
            lifted = read()
        for warning in lifted.warnings.one_line_each():
            self._warn(warning)
        return lifted

    def encode(
        self,
        compiled: Compiled,
        sas_file: str | None,
        keep_irrelevant: bool = False,
        splitting: bool = False,
        every_step: bool = False,
    ) -> Translation:
        log = self._log
        if sas_file:
            compiled.require_plain_steps("a SAS file")
        with timed("Done!", log, self._start):
            task = yield from translation(
                compiled, log, keep_irrelevant, splitting and not sas_file, every_step
            )
            if sas_file:
                with timed("Writing output:", log):
                    write_sas(task, sas_file)
                costs = map(task.operators.cost, range(len(task.operators)))
                if task.metric and max(costs, default=0) >= 2**31:
                    cause = "Fast Downward cannot read costs beyond 32 bits"
                    self._warn(f"{sas_file}: warning: {cause}")
            for line in _summary(task):
                log(line)
        return task


def _summary(task: SASTask) -> list[str]:
    lines = [f"No plan exists: {task.unsolvable}."] if task.unsolvable else []
    if task.cost_scale != 1:
        lines.append(f"Costs in the SAS+ task are multiplied by {task.cost_scale} to be whole.")
    if task.rounded:
        lines.append("They have too many digits, and are rounded down.")
    if task.way_back.offset:
        start = show_number(task.way_back.offset)
        lines.append(f"Costs in the SAS+ task leave out the metric's first value, {start}.")
    figures = {
        "variables": len(task.variables),
        "derived variables": sum(variable.axiom_layer != BASIC for variable in task.variables),
        "facts": task.first[-1],
        "goal facts": len(task.goal),
        "mutex groups": len(task.mutexes),
        "total mutex groups size": sum(map(len, task.mutexes)),
        "operators": len(task.operators),
        "axioms": len(task.axioms),
        "task size": _size(task),
        "peak memory": f"{peak_memory()} KB",
    }
    return lines + [f"Translator {name}: {value}" for name, value in figures.items()]


def _size(task: SASTask) -> int:
    """As Fast Downward counts it."""
    size = len(task.variables) + task.first[-1] + sum(map(len, task.mutexes)) + len(task.goal)
    operators, axioms = task.operators, task.axioms
    size += len(operators) + operators.effects.total() + operators.conditions.total()
    return size + operators.pre.total() + len(axioms) + axioms.pre.total()
