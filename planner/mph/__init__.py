"""Chen and Giménez, "On-the-fly Macros" (arXiv 0810.1186), under the paper's names."""

from planner.mph.action_graph import (
    ActionGraph,
    addlabel,
    apply,
    better,
    compute_macros,
    transitive,
)
from planner.mph.actions import Action, combine
from planner.mph.exact import BallTooLarge, solve_mph
from planner.mph.instance import H, Instance, ball_size, dominates, improvement, wrong
from planner.mph.solve import Solution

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
