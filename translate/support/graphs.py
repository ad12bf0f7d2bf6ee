"""Strongly connected components. Importing networkx for this takes longer than most tasks do."""

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

N = TypeVar("N", bound=Hashable)


def components(successors: Mapping[N, Iterable[N]]) -> list[list[N]]:
    """Tarjan's algorithm. A component comes after all those that it has an edge to."""
    found: list[list[N]] = []
    low: dict[N, int] = {}
    path: list[N] = []
    finished = len(successors)
    for root in successors:
        if root in low:
            continue
        low[root] = 0
        path.append(root)
        stack = [(root, 0, iter(successors[root]))]
        while stack:
            node, place, remaining = stack[-1]
            for other in remaining:
                if other not in low:
                    low[other] = len(path)
                    stack.append((other, len(path), iter(successors[other])))
                    path.append(other)
                    break
                low[node] = min(low[node], low[other])
            else:
                stack.pop()
                if low[node] == place:
                    found.append(path[place:])
                    low.update(dict.fromkeys(path[place:], finished))
                    del path[place:]
                else:
                    low[stack[-1][0]] = min(low[stack[-1][0]], low[node])
    return found
