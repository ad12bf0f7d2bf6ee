"""Finds the cycle or path of a control graph that is worth most (Bellman and Ford).

A `worth` gives each fluent's unit a value. Doubles will do, as what is found is only a proposal.
"""

from fractions import Fraction
from math import inf

from planner.engines.numeric.encoding import approximately
from planner.engines.numeric.loops.blocks import Block
from planner.engines.numeric.loops.control import Cycle, Edge, Graph
from translate.model.expressions import Number
from translate.support.checkpoint import checkpoint

TIE = Fraction(1, 2**20)  # what each step costs on top, so that a cheap plan is short too
TOLERANCE = 1e-9
RELAX_WORK = 60  # ticks, for each edge

Worth = dict[int, Number]


def best_cycle(graph: Graph, worth: Worth, with_prices: bool) -> Cycle | None:
    """One whose shift is worth more than it costs, if there is any."""
    arcs = []
    for edge, gain in zip(graph.edges, _gains(graph, worth), strict=True):
        price = 0.0
        if with_prices:
            price = approximately(max(edge.summary.price, 0))
            price += float(TIE) * approximately(edge.block.length)
        arcs.append((edge.start, edge.end, price - gain + TOLERANCE * (price + abs(gain)), edge))
    distances = [0.0] * len(graph.nodes)
    parents: dict[int, Edge] = {}
    graph.work += 10 * RELAX_WORK * len(arcs)
    for _ in graph.nodes:
        checkpoint()
        improved = None
        for start, end, weight, edge in arcs:
            if distances[start] + weight < distances[end]:
                distances[end], parents[end], improved = distances[start] + weight, edge, end
        graph.work += RELAX_WORK * len(arcs)
        if improved is None:
            break
        if edges := _cycle_behind(improved, parents):
            return graph.cycle(edges)
    return None


def best_path(graph: Graph, worth: Worth, enough: Number) -> list[Block]:
    """From the start to the nearest node where the shift can be worth `enough`, or else to where it
    is worth most. No cycle may be worth anything."""
    gains = _gains(graph, worth)
    best = [0.0] + [-inf] * (len(graph.nodes) - 1)
    parents: dict[int, Edge] = {}
    for _ in graph.nodes:
        checkpoint()
        changed = False
        for edge, gain in zip(graph.edges, gains, strict=True):
            if edge.end and best[edge.start] + gain > best[edge.end] + TOLERANCE:
                best[edge.end], parents[edge.end], changed = best[edge.start] + gain, edge, True
        graph.work += RELAX_WORK * len(gains)
        if not changed or max(best) >= enough:
            break
    good_enough = [node for node, total in enumerate(best) if total >= enough]
    node = good_enough[0] if good_enough else best.index(max(best))
    path: list[Block] = []
    while node and len(path) < len(graph.nodes):
        path.append(parents[node].block)
        node = parents[node].start
    return path[::-1]


def _gains(graph: Graph, worth: Worth) -> list[float]:
    values = {variable: approximately(value) for variable, value in worth.items()}

    def gain(edge: Edge) -> float:
        shift = edge.summary.shift.items()
        return sum(values.get(variable, 0) * approximately(step) for variable, step in shift)

    return list(map(gain, graph.edges))


def _cycle_behind(node: int, parents: dict[int, Edge]) -> list[Edge]:
    """The cycle that following the parents from there runs into, if any."""
    seen: dict[int, Edge] = {}
    while node not in seen:
        if node not in parents:
            return []
        seen[node] = parents[node]
        node = parents[node].start
    backwards = list(seen.values())[list(seen).index(node) :]
    return backwards[::-1]
