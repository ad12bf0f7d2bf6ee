"""Brings a translated task into the form that Fast Downward's heuristics expect of a file."""

from collections import Counter, defaultdict
from heapq import heapify, heappop, heappush

from translate.encoding.reachability import causal_arcs
from translate.encoding.rewrite import Rewriter
from translate.sas.task import SASTask, Variable
from translate.support.checkpoint import checkpoint
from translate.support.graphs import components
from translate.tables.operators import Operators


def for_export(task: SASTask) -> SASTask:
    order = _causal_order(task)
    image = [0] * task.first[-1]
    old = (fact for v in order for fact in range(task.first[v], task.first[v + 1]))
    for new, fact in enumerate(old):
        image[fact] = new
    variables = [task.variables[v]._replace(name=f"var{i}") for i, v in enumerate(order)]
    init, goal = (sorted(image[fact] for fact in facts) for facts in (task.init, task.goal))
    if not goal:  # The format has no empty goal.
        variables.append(Variable(f"var{len(order)}", ["<true>", "<false>"]))
        init, goal = [*init, len(image)], [len(image)]
    mutexes = [sorted(image[fact] for fact in group) for group in task.mutexes]
    result = SASTask(
        variables, init, goal, task.operators, task.names, mutexes=mutexes, metric=task.metric
    )
    rewriter = Rewriter(image, result.variable_of, {})
    result.operators = rewriter.rewritten(_with_plain_effects(task))
    result.axioms = rewriter.rewritten(task.axioms)
    return result


def _causal_order(task: SASTask) -> list[int]:
    """A variable comes after those that it depends on. Within a cycle, the least dependent goes
    first, and goals go last (Helmert, JAIR 26, 2006)."""
    weights: dict[int, Counter[int]] = defaultdict(Counter)
    for table in (task.operators, task.axioms):
        for source, target, weight in causal_arcs(table, task.variable_of):
            weights[source][target] += weight
    goals, order = {task.variable_of[fact] for fact in task.goal}, []
    for component in reversed(components({v: weights[v] for v in range(len(task.variables))})):
        checkpoint()
        incoming = dict.fromkeys(component, 0)
        for source in component:
            for target in weights[source].keys() & incoming.keys():
                incoming[target] += weights[source][target]
        heap = [(v in goals, weight, v) for v, weight in incoming.items()]
        heapify(heap)
        while heap:
            *_, source = heappop(heap)
            if incoming.pop(source, None) is not None:
                order.append(source)
                for target in weights[source].keys() & incoming.keys():
                    incoming[target] -= weights[source][target]
                    heappush(heap, (target in goals, incoming[target], target))
    return order


def _with_plain_effects(task: SASTask) -> Operators:
    """`(when (not p) p)` is `p`, and LM-cut refuses a file with any conditional effect."""
    table, variable_of = task.operators, task.variable_of
    if not table.has_conditions():
        return table
    result = Operators()
    for operator in range(len(table)):
        checkpoint()
        effects = table.effects_of(operator)
        written = Counter(variable_of[fact] for fact in {fact for fact, _ in effects})
        for fact, condition in effects:
            variable = variable_of[fact]
            if len(task.variables[variable].values) == 2 and written[variable] == 1:
                condition[:] = [x for x in condition if x == fact or variable_of[x] != variable]
        result.append(table.pre[operator], effects, table.cost(operator), table.origin(operator))
    return result
