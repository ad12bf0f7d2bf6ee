"""The translator's closing log lines, in the form that Downward Lab reads."""

from translate.cli.limits import peak_memory
from translate.sas.task import BASIC, SASTask


def summary(task: SASTask) -> list[str]:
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
