"""How often to go round which cycles, by a linear program with column generation.

There is a row for each linear test of the goal and for each bound of a fluent, and a column for
each cycle. The graph is asked for a further cycle for as long as the duals make one worth while.
"""

from collections import defaultdict

from planner.engines.numeric.intervals import Ranges
from planner.engines.numeric.loops.blocks import Block
from planner.engines.numeric.loops.control import Cycle, Graph
from planner.engines.numeric.loops.pricing import TIE, best_cycle, best_path
from planner.engines.numeric.loops.simplex import Simplex, Vector
from planner.run.progress import Progress, Work
from translate.model.expressions import Number
from translate.model.numeric.arithmetic import Linear
from translate.model.numeric.task import NumericTask, State

MAX_COLUMNS = 60  # that are looked for, as each takes a pass over the graph
# These count pivots for each row. After the first number, Bland's rule keeps the pivots from
# cycling. At the second, the method gives up.
QUICK_PIVOTS, MAX_PIVOTS = 20, 100
MULTIPLICATION_WORK = 100  # ticks


def counts_for(
    task: NumericTask, ranges: Ranges, graph: Graph, state: State, goal: int
) -> Work[dict[Cycle, Number] | list[Block] | None]:
    """The count of each cycle. Where no cycles will do, it is a path that may help, or None."""
    rows = _rows(task, ranges, graph.control, goal)
    program, pivots = _Program(rows, state), 0
    cycles, known = graph.loops(), set[Cycle]()
    for _ in range(MAX_COLUMNS):
        for cycle in cycles:
            program.add_cycle(cycle)
        known.update(cycles)
        while True:
            pivots += 1
            if not program.pivot(first=pivots > QUICK_PIVOTS * len(rows)):
                break
            yield Progress(work=MULTIPLICATION_WORK * program.work)
            program.work = 0
            if pivots > MAX_PIVOTS * (len(rows) + 1):
                return None
        duals = program.duals(of_cost=program.is_feasible())
        found = best_cycle(graph, program.worth(duals), with_prices=program.is_feasible())
        yield Progress(work=graph.work)
        graph.work = 0
        if found is None or found in known:
            break
        cycles = [found]
    if program.is_feasible():
        return program.solution()
    lack = sum(value * -rows[row].at(state) for row, value in duals.items())
    return best_path(graph, program.worth(duals), lack) or None


def _rows(task: NumericTask, ranges: Ranges, control: set[int], goal: int) -> list[Linear]:
    """The forms that must be at least 0 at the end."""
    rows = []
    for test in map(task.conditions.linear_test, task.conditions.conjuncts(goal)):
        if test and not control.issuperset(test[0].variables()):
            rows.append(test[0])
    for variable, (low, high) in enumerate(ranges.intervals):
        if variable not in control and not isinstance(low, float):
            rows.append(Linear(((variable, 1),), -low))
        if variable not in control and not isinstance(high, float):
            rows.append(Linear(((variable, -1),), high))
    return rows


class _Program(Simplex[Cycle]):
    def __init__(self, rows: list[Linear], state: State) -> None:
        super().__init__([-form.at(state) for form in rows])
        self._weights: dict[int, Vector] = defaultdict(dict)  # of each variable, in each row
        for row, form in enumerate(rows):
            for variable, weight in form.terms:
                self._weights[variable][row] = weight

    def add_cycle(self, cycle: Cycle) -> None:
        entries: Vector = {}
        for variable, step in cycle.summary.shift.items():
            for row, weight in self._weights.get(variable, {}).items():
                entries[row] = entries.get(row, 0) + weight * step
        length = sum(block.length for block in cycle.parts)
        self.add(cycle, entries, max(cycle.summary.price, 0) + TIE * length)

    def worth(self, duals: Vector) -> dict[int, Number]:
        """What a unit of each variable is worth."""
        return {
            variable: sum(duals.get(row, 0) * weight for row, weight in weights.items())
            for variable, weights in self._weights.items()
        }
