"""Drops the values, variables and operators of a SAS+ task that no plan needs."""

from translate.encoding.reachability import reachable, relevant
from translate.encoding.rewrite import ALWAYS, NEVER, Rewriter
from translate.grounding.ground import Unsolvable
from translate.sas.task import SASTask, Variable, trivial_task
from translate.support.checkpoint import checkpoint


def prune(task: SASTask, keep_irrelevant: bool = False) -> SASTask:
    """Raises Unsolvable. The operators keep their costs and names; it is for the caller to give
    the result its way back."""
    size = task.first[-1]
    possible = reachable(size, task.init, task.operators, task.axioms)
    for fact in task.goal:
        if not possible[fact]:
            raise Unsolvable(f"the goal {task.value_name(fact)} is unreachable")
    if keep_irrelevant:
        wanted = b"\1" * size
    else:
        wanted = relevant(task.goal, task.first, task.variable_of, task.operators, task.axioms)

    image = [ALWAYS if flag else NEVER for flag in possible]
    variables: list[Variable] = []
    facts = 0
    for index, variable in enumerate(task.variables):
        checkpoint()
        kept = [fact for fact in range(task.first[index], task.first[index + 1]) if possible[fact]]
        if len(kept) > 1 and any(wanted[fact] for fact in kept):
            for fact in kept:
                image[fact] = facts
                facts += 1
            values = [task.value_name(fact) for fact in kept]
            variables.append(Variable(f"var{len(variables)}", values, variable.axiom_layer))

    def mapped(old: list[int]) -> list[int]:
        return [image[fact] for fact in old if image[fact] >= 0]

    if not mapped(task.goal) and not (keep_irrelevant and variables):
        return trivial_task(task.metric)
    result = SASTask(
        variables,
        mapped(task.init),
        mapped(task.goal),
        task.operators,
        task.names,
        metric=task.metric,
    )
    result.translated = True
    owner = result.variable_of
    groups = dict.fromkeys(tuple(sorted(mapped(group))) for group in task.mutexes)
    result.mutexes = [list(g) for g in groups if g and owner[g[0]] != owner[g[-1]]]
    rewriter = Rewriter(image, owner, {})
    result.operators = rewriter.rewritten(task.operators, wanted)
    result.axioms = rewriter.rewritten(task.axioms)
    return result
