"""Chen and Giménez, "On-the-fly Macros" (arXiv 0810.1186), under the paper's names.

To follow the paper, read `actions`, `closure`, `states` and `solve`, in that order.
"""

from planner.mph.actions import Action, combine
from planner.mph.closure import addlabel, apply, better, transitive
from planner.mph.compiled.action_graph import ActionGraph, compute_macros
from planner.mph.compiled.exact import BallTooLarge, solve_mph
from planner.mph.instance import Instance
from planner.mph.solution import Solution
from planner.mph.states import H, ball_size, dominates, improvement, wrong

__all__ = [
    "Action",
    "ActionGraph",
    "BallTooLarge",
    "H",
    "Instance",
    "Solution",
    "addlabel",
    "apply",
    "ball_size",
    "better",
    "combine",
    "compute_macros",
    "dominates",
    "improvement",
    "solve_mph",
    "transitive",
    "wrong",
]
