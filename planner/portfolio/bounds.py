"""What is known of the cheapest plan, and what was asked for."""

from fractions import Fraction
from math import ceil, floor, inf

from planner.options import Options
from translate.lifted import Number


class Bounds:
    """A plan's *value* is its cost, or its length if the shortest was asked for.

    `upper` is that of the best plan so far. No plan has one below `lower`, which is infinite if
    there is no plan at all.
    """

    def __init__(self, options: Options) -> None:
        self._options = options
        self.lower: Number | float = 0
        self.upper: Number | None = None
        self.final = False  # Whether A* has ended. With rounded costs, that leaves a gap.

    def value(self, cost: Number, length: int) -> Number:
        return length if self._options.shortest else cost

    def admits(self, value: Number | float) -> bool:
        """Whether that is within the cost bound."""
        bound = self._options.cost_bound
        return bound is None or value < bound or (value == bound and not self._options.strict)

    @property
    def closed(self) -> bool:
        """Whether the best plan is proved optimal."""
        return self.upper is not None and self.upper <= self.lower

    @property
    def settled(self) -> bool:
        """Whether there is nothing left to look for."""
        if self.closed or self.final or not self.admits(self.lower):
            return True
        more = self._options.optimal or self._options.anytime
        return not more and self.upper is not None and self.admits(self.upper)

    def ceiling(self, scale: int) -> int | float:
        """The lowest whole value, times `scale`, that is of no more interest."""
        bound, ceiling = self._options.cost_bound, inf
        if bound is not None:
            ceiling = ceil(bound * scale) if self._options.strict else floor(bound * scale) + 1
        return ceiling if self.upper is None else min(ceiling, ceil(self.upper * scale))

    def raise_lower(self, value: int | float, scale: int) -> None:
        self.lower = max(self.lower, exact(value, scale) if isinstance(value, int) else value)


def exact(value: int, scale: int) -> Number:
    return Fraction(value, scale) if value % scale else value // scale
