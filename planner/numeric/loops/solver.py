"""Plans with loops. A linear program says how often to go round which cycles of the control graph;
the cycles are then repeated, each as far as it can be at once; and a small search does the rest.

The method is incomplete, and its failure proves nothing.
"""

from collections.abc import Callable, Iterator
from math import inf

from planner.numeric.loops.blocks import Block, Blocks, Summary, most_repeats, shifted
from planner.numeric.loops.control import TIE, Cycle, Graph
from planner.numeric.loops.simplex import Simplex
from planner.search.progress import Progress, Work
from translate.lifted import Number
from translate.numeric.conditions import Test
from translate.numeric.expressions import Linear, fixed, linear, variables_in
from translate.numeric.intervals import Ranges
from translate.numeric.task import State

Search = Callable[[State, int, int], Work[list[Block] | None]]  # a start, a goal and a patience
GRAPH_WORK = 6_000_000, 300_000_000  # ticks for a control graph: a glance, and a second
MAX_COLUMNS = 60  # that are looked for, as each takes a pass over the graph
MAX_FIRINGS = 400  # of cycles; a plan that needs more has a pattern that was missed
MAX_ROUND = 40  # firings that may repeat as one
FEW_VALUES = 100  # of a fluent that is tried as control first, whatever the goal says of it
MAX_STAGES = 200
# The repetitions that are held back, as the rest must meet an exact sum, or may do without a part.
MARGINS = (0, 1, 2, 4, 8, 16, 64, 256)
MULTIPLICATION_WORK = 100  # ticks


class Loops:
    def __init__(self, blocks: Blocks, ranges: Ranges, search: Search) -> None:
        self._blocks, self._task, self._ranges, self._search = blocks, blocks.task, ranges, search

    def plans(self) -> Iterator[Progress | list[Block] | None]:
        """With more control variables and with fewer, and so with ever other cycles."""
        stages = self._stages()
        controls, small = self._controls(), set[int]()
        tries = [(x, y, True) for y in GRAPH_WORK for x in range(len(controls))]
        for number, budget, must_fit in [*tries, (len(controls) - 1, GRAPH_WORK[0], False)]:
            if number in small:
                continue
            graph = Graph(self._blocks, controls[number])
            yield Progress(work=graph.work)
            graph.work, self._budget = 0, budget
            if (yield from graph.explore(self._task.init, budget, False)):
                small.add(number)
            elif must_fit:
                continue
            state, plan = self._task.init, list[Block]()
            for goal, operator in [*stages, (self._task.goal, None)]:
                found = yield from self._reach(graph, state, goal)
                if found is None:
                    break
                found += [self._blocks.of(operator)] if operator is not None else []
                if (after := self._blocks.result(found, state)) is None:
                    break
                state, plan = after, plan + found
            else:
                yield plan

    def _controls(self) -> list[set[int]]:
        """What is assigned, or says how much another fluent changes, cannot be merely shifted.
        What is bounded need not be."""
        task, intervals = self._task, self._ranges.intervals
        effects = [y for x in task.operators for y in x.effects]
        changed = {x.variable for x in effects}
        bounded = {x for x in changed if intervals[x][1] - intervals[x][0] < inf}
        needed = {x.variable for x in effects if not x.additive}
        needed |= {y for x in effects for y in variables_in(x.amount)}
        needed |= task.conditions.variables({x.condition for x in effects})
        base = set(range(task.atoms)) | set(range(len(task.init))) - changed
        aims = task.conditions.variables([task.goal])
        strides = self._ranges.strides
        few = {
            x
            for x in bounded
            if intervals[x][1] - intervals[x][0] <= FEW_VALUES * (strides[x] or 1)
        }
        choices = [
            base | few | needed & bounded,
            base | bounded - aims | needed & bounded,
            base | needed & bounded - aims,
            base | needed & bounded,
            set(range(len(task.init))) - aims | base,
            base | needed,
            base | needed - aims,
        ]
        return [set(x) for x in dict.fromkeys(map(frozenset, choices))]

    def _stages(self) -> list[tuple[int, int]]:
        """Operators that the goal's atoms need and that test fluents, with their preconditions."""
        task, conditions = self._task, self._task.conditions
        achievers: dict[int, int] = {}
        for number, operator in enumerate(task.operators):
            for effect in operator.effects if self._ranges.possible[operator.precondition] else ():
                if effect.variable < task.atoms:
                    achievers.setdefault(
                        conditions.literal(effect.variable, fixed(effect.amount) == 1), number
                    )
        order, seen = list[tuple[int, int]](), set()
        stack = [(x, False) for x in reversed(conditions.conjuncts(task.goal))]
        while stack and len(order) < MAX_STAGES:
            part, done = stack.pop()
            number = achievers.get(part, -1)
            if done:
                order.append((task.operators[number].precondition, number))
            elif number >= 0 and number not in seen and not conditions.holds(part, task.init):
                seen.add(number)
                needs = conditions.conjuncts(task.operators[number].precondition)
                stack += [(part, True)] + [(x, False) for x in reversed(needs)]
        return [x for x in order if max(conditions.variables([x[0]]), default=0) >= task.atoms]

    def _reach(self, graph: Graph, state: State, goal: int) -> Work[list[Block] | None]:
        for singly in (False, True):
            yield from graph.explore(state, self._budget, singly)
            counts = yield from self._counts(graph, state, goal)
            if isinstance(counts, dict):
                break
            after = self._blocks.result(counts, state) if counts else None
            if counts and after and (rest := (yield from self._search(after, goal, 1))) is not None:
                return counts + rest
        else:
            return None
        best, tried = None, []
        for margin in MARGINS:
            left = {x: int(y) - margin for x, y in counts.items() if int(y) > margin}
            if left in tried or (best and len(tried) > best[2] + 1):
                break
            tried.append(left)
            unfired = dict(left)
            fired = yield from self._fire(graph, unfired, state)
            rest = fired and (yield from self._search(fired[1], goal, 1))
            if (
                fired
                and rest is not None
                and (done := self._blocks.execute(fired[0] + rest, state))
            ):
                if best is None or done[1] < best[1]:
                    best = fired[0] + rest, done[1], len(tried)
                # To hold more back could gain no more than the last repetition and the rest.
                if not rest or min(left.values(), default=0) > 100:
                    break
            elif unfired:
                break
        return best[0] if best else None

    def _counts(
        self, graph: Graph, state: State, goal: int
    ) -> Work[dict[Cycle, Number] | list[Block] | None]:
        """By column generation: the graph is asked for a cycle that the duals make worth while."""
        conditions, rows = self._task.conditions, list[Linear]()
        for node in map(conditions.nodes.__getitem__, conditions.conjuncts(goal)):
            if isinstance(node, Test) and (form := linear(node.formula)):
                rows += [form] * any(x not in graph.control for x, _ in form.terms)
        for variable, bounds in enumerate(self._ranges.intervals):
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

    def _fire(
        self, graph: Graph, left: dict[Cycle, int], state: State
    ) -> Work[tuple[list[Block], State] | None]:
        """Goes round the cycles, taking that off `left`. First goes one that can finish at once,
        and else the one that is furthest behind."""
        blocks, plan, due = self._blocks, list[Block](), dict(left)
        history: list[tuple[Cycle, int, list[Block]]] = []
        for _ in range(MAX_FIRINGS):
            if not left:
                return plan, state
            yield Progress(work=5_000 * len(left))
            times = {x: int(min(most_repeats(x.summary, state), y)) for x, y in left.items()}
            cycle = max(left, key=lambda x: (times[x] == left[x], times[x] > 0, left[x] / due[x]))
            way: list[Block] | None = []
            if not times[cycle] and left[cycle] < min(due[cycle], 3):
                del left[cycle]  # Its last rounds begin with what the end has no use for.
                continue
            if not times[cycle]:
                cycle, way = yield from self._approach(list(left), state)
            after = None if way is None else blocks.result(way, state)
            if way is None or after is None:
                return plan, state
            count = int(min(most_repeats(cycle.summary, after), left[cycle]))
            history.append((cycle, count, [*way, blocks.loop(cycle.parts, count, cycle.summary)]))
            state, plan = shifted(after, cycle.summary.shift, count), plan + history[-1][2]
            left[cycle] -= count
            if loop := self._round(graph, history, left, state):
                state, plan, history = (
                    shifted(state, loop[1].shift, loop[0].times),
                    [*plan, loop[0]],
                    [],
                )
            for done in [x for x, y in left.items() if y <= 0]:
                del left[done]
        return None

    def _approach(
        self, cycles: list[Cycle], state: State
    ) -> Work[tuple[Cycle, list[Block] | None]]:
        """A way to where one of them can begin. Those go first that only the control holds up."""
        conditions = self._task.conditions
        for cycle in sorted(
            cycles, key=lambda x: not most_repeats(x.summary._replace(fixed={}), state)
        ):
            needs = [
                conditions.comparison((Linear(((x, 1),), -y),), "=")
                if x >= self._task.atoms
                else conditions.literal(x, y == 1)
                for x, y in cycle.summary.fixed.items()
            ]
            for (form, strict), margin in cycle.summary.margins.items():
                needs.append(
                    conditions.comparison(
                        (form._replace(constant=form.constant + margin),), ">" if strict else ">="
                    )
                )
            if (way := (yield from self._search(state, conditions.gate(needs), 1))) is not None:
                return cycle, way
        return cycles[0], None

    def _round(
        self,
        graph: Graph,
        history: list[tuple[Cycle, int, list[Block]]],
        left: dict[Cycle, int],
        state: State,
    ) -> tuple[Block, Summary] | None:
        """If the last firings repeat those before them, that is a loop too. Takes it off `left`."""
        for size in range(2, min(MAX_ROUND, len(history) // 2) + 1):
            last = history[-size:]
            parts = [block for firing in last for block in firing[2]]
            if last == history[-2 * size : -size] and (summary := graph.view.cycle(parts, state)):
                uses = {x: sum(y[1] for y in last if y[0] == x) for x, _, _ in last}
                times = int(
                    min(
                        most_repeats(summary, state),
                        *[left.get(x, 0) // y for x, y in uses.items()],
                    )
                )
                if times > 1:
                    left.update({x: left[x] - times * y for x, y in uses.items()})
                    return self._blocks.loop(parts, times, summary), summary
        return None
