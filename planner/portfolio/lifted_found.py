"""What the lifted side gives."""

from typing import NamedTuple

from planner.plans.plan import Plan
from translate.lifted import Literal


class LiftedFound(NamedTuple):
    plan: Plan  # with one part for each improvement
    gains: list[list[Literal]]  # the goals that each improvement reaches
    steps: list[tuple[int, ...]] | None  # unless its macros are used again and again
    doubtful: bool = False  # whether derivation passed over choices that the ground one compares

    @property
    def engine(self) -> str:
        return self.plan.engine
