"""How often to go round which cycles, by a linear program."""

from planner.engines.numeric.intervals import Ranges
from planner.engines.numeric.loops.blocks import Block
from planner.engines.numeric.loops.control import TIE, Cycle, Graph
from planner.engines.numeric.loops.simplex import Simplex
from planner.run.progress import Progress, Work
from translate.lifted import Number
from translate.model.numeric.arithmetic import Linear, linear
from translate.model.numeric.conditions import Test
from translate.model.numeric.task import NumericTask, State

MAX_COLUMNS = 60  # that are looked for, as each takes a pass over the graph
MULTIPLICATION_WORK = 100  # ticks


def counts_for(
    task: NumericTask, ranges: Ranges, graph: Graph, state: State, goal: int
) -> Work[dict[Cycle, Number] | list[Block] | None]:
    """By column generation: the graph is asked for a cycle that the duals make worth while."""
    conditions, rows = task.conditions, list[Linear]()
    for node in map(conditions.nodes.__getitem__, conditions.conjuncts(goal)):
        if isinstance(node, Test) and (form := linear(node.formula)):
            rows += [form] * any(x not in graph.control for x, _ in form.terms)
    for variable, bounds in enumerate(ranges.intervals):
        for sign, bound in zip((1, -1), bounds, strict=True):
            if variable not in graph.control and not isinstance(bound, float):
                rows.append(Linear(((variable, sign),), -sign * bound))
    simplex, readers = Simplex([-x.at(state) for x in rows]), dict[int, list]()
    for number, form in enumerate(rows):
        for variable, weight in form.terms:
            readers.setdefault(variable, []).append((number, weight))
    cycles, known, pivots = graph.loops(), set[Cycle](), 0
    for _ in range(MAX_COLUMNS):
        for cycle in cycles:
            column: dict[int, Number] = {}
            for variable, step in cycle.summary.shift.items():
                for number, weight in readers.get(variable, ()):
                    column[number] = column.get(number, 0) + weight * step
            simplex.add(
                cycle,
                column,
                max(cycle.summary.cost, 0) + TIE * sum(x.length for x in cycle.parts),
            )
        known.update(cycles)
        while simplex.pivot(first=(pivots := pivots + 1) > 20 * len(rows)):
            yield Progress(work=MULTIPLICATION_WORK * simplex.work)
            simplex.work = 0
            if pivots > 100 * len(rows) + 100:
                return None
        feasible = simplex.is_feasible()
        duals = simplex.duals(int(feasible))
        worth = {x: sum(duals.get(y, 0) * z for y, z in some) for x, some in readers.items()}
        found = graph.best_cycle(worth, feasible)
        yield Progress(work=graph.work)
        graph.work = 0
        if found is None or found in known:
            break
        cycles = [found]
    if simplex.is_feasible():
        return simplex.solution()  # type: ignore[return-value]
    # No cycle helps, but a path may.
    lack = sum(y * -rows[x].at(state) for x, y in duals.items())
    return list(graph.best_path(worth, lack)) or None
