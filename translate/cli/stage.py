"""The translation stage of a command, logged in the form that Downward Lab reads."""

from collections.abc import Callable

from translate.api import write_sas
from translate.cli.limits import peak_memory
from translate.lifted import LiftedTask
from translate.pipeline import Log, timed
from translate.sas.task import BASIC, SASTask


def translate_logged(
    read: Callable[[], LiftedTask],
    encode: Callable[[LiftedTask, Log], SASTask],
    sas_file: str | None,
    log: Log,
    warn: Log,
) -> SASTask:
    with timed("Done!", log):
        with timed("Parsing:", log):
            lifted = read()
        for warning in lifted.warnings:
            warn(warning)
        task = encode(lifted, log)
        if sas_file:
            with timed("Writing output:", log):
                write_sas(task, sas_file)
        for line in _summary(task):
            log(line)
    return task


def _summary(task: SASTask) -> list[str]:
    lines = [f"No plan exists: {task.unsolvable}."] if task.unsolvable else []
    if task.cost_scale != 1:
        lines.append(f"Costs in the SAS+ task are multiplied by {task.cost_scale} to be whole.")
    figures = {
        "variables": len(task.variables),
        "derived variables": sum(variable.axiom_layer != BASIC for variable in task.variables),
        "facts": task.first[-1],
        "goal facts": len(task.goal),
        "mutex groups": len(task.mutexes),
        "operators": len(task.operators),
        "axioms": len(task.axioms),
        "peak memory": f"{peak_memory()} KB",
    }
    return lines + [f"Translator {name}: {value}" for name, value in figures.items()]
