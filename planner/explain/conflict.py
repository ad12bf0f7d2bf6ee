"""A small set of goals that cannot hold together."""

from planner.engines.search.greedy import GreedySearch
from planner.engines.search.heuristics.ff import FFHeuristic
from planner.engines.search.heuristics.relaxed_graph import RelaxedGraph
from planner.kernels.space import StateSpace
from translate.sas.task import SASTask

EACH, IN_ALL = 15_000_000, 150_000_000  # ticks


def conflict(task: SASTask) -> list[int]:
    """For a task without a plan: the goals that are left after dropping each one without which the
    rest is proved unsolvable too."""
    space = StateSpace(task)
    ff, start, goals = FFHeuristic(RelaxedGraph(space)), space.derived(task.init), list(task.goal)

    def is_unsolvable(some: list[int]) -> bool:
        search = GreedySearch(ff, start, some)
        return space.work < IN_ALL and search.run(EACH) is None and search.exhausted

    # Halves first, so that many goals take few searches.
    size = len(goals)
    while size > 1 and space.work < IN_ALL:
        size, at = (size + 1) // 2, 0
        while at < len(goals) and space.work < IN_ALL:
            if is_unsolvable(rest := goals[:at] + goals[at + size :]):
                goals = rest
            else:
                at += size
    return goals
