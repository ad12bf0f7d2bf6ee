"""How what is found on a compiled task carries over to the task that it was made from."""

from collections.abc import Callable
from enum import IntEnum
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from translate.model.expressions import Number, whole
from translate.model.task import LiftedTask
from translate.support.errors import UnsupportedError

Words = tuple[str, ...]  # a step: its action's name, then its objects
# A plan, as its improvements in turn. They map one to one, though one may end up without steps.
Improvements = list[list[Words]]


class Preserves(IntEnum):
    """What a compilation keeps. Each level includes those before it."""

    VALIDITY = 0  # A plan of the compiled task leads back to a plan. Nothing can be proved.
    SOLVABILITY = 1  # If the compiled task has no plan, there is none. Its costs say nothing.
    LOWER_BOUNDS = 2  # No plan costs less than the compiled task's cheapest, but it may cost more.
    CHEAPEST = 3  # Costs are exact, and a cheapest plan is left.
    ALL_PLANS = 4  # Every plan is left, step for step.


class WayBack(NamedTuple):
    """Bounds go in, and plans, costs and proofs come out, through this value alone.

    A plan of the compiled task has a *price*, and its *cost* is `offset + price / scale`.
    `restorers` turn its steps into the original ones, in turn. Steps of the `hidden` actions only
    keep the books, and are left out.
    """

    preserves: Preserves = Preserves.ALL_PLANS
    offset: Number = 0
    scale: int = 1
    restorers: tuple[Callable[[Improvements], Improvements], ...] = ()
    hidden: frozenset[str] = frozenset()

    def then(self, inner: "WayBack") -> "WayBack":
        """The way back from a task that was compiled from this one's, and has `inner` for its."""
        return WayBack(
            min(self.preserves, inner.preserves),
            self.cost(inner.offset),
            self.scale * inner.scale,
            inner.restorers + self.restorers,
            self.hidden | inner.hidden,
        )

    @property
    def keeps_steps(self) -> bool:
        return not (self.restorers or self.hidden)

    @property
    def has_exact_costs(self) -> bool:
        return self.preserves >= Preserves.CHEAPEST

    def step_cost(self, price: Number) -> Number:
        return price if self.scale == 1 else whole(Fraction(price, self.scale))

    def cost(self, price: Number) -> Number:
        return whole(self.offset + self.step_cost(price))

    def price(self, cost: Number) -> Number:
        return (cost - self.offset) * self.scale

    def ceiling(self, cost: Number, allowed: bool) -> int:
        """The lowest whole price that is too high, if `cost` itself is `allowed` or not."""
        price = self.price(cost)
        return floor(price) + 1 if allowed else ceil(price)

    def plan(self, improvements: Improvements) -> Improvements:
        for restore in self.restorers:
            improvements = restore(improvements)
        return improvements


class Compiled(NamedTuple):
    """A lifted task, and the way back to the task that was read."""

    task: LiftedTask
    way_back: WayBack = WayBack()

    def require_plain_steps(self, user: str) -> None:
        """Raises UnsupportedError if preferences are left out, or constraints have made steps."""
        if self.way_back.hidden or self.way_back.preserves < Preserves.LOWER_BOUNDS:
            cause = (
                f"{user} does not support preferences, nor constraints but 'always' and 'at end'"
            )
            raise UnsupportedError(cause, *self.task.first_rule)

    def then(self, compilation: Callable[[LiftedTask], "Compiled"]) -> "Compiled":
        task, inner = compilation(self.task)
        return Compiled(task, self.way_back.then(inner))
