"""Makes costs whole numbers, as the SAS+ task and the kernels need them."""

from collections.abc import Collection
from math import lcm

from translate.model.expressions import Number
from translate.model.way_back import Preserves, WayBack

MAX_COST = 2**46  # so that the costs of a plan in memory add up within 64 bits


def whole_costs(costs: Collection[Number]) -> tuple[list[int], WayBack]:
    """Each cost must be between 0 and MAX_COST.

    Costs with too many digits are rounded down, so that a lower bound on the rounded costs is one
    on the true costs.
    """
    scale = lcm(*{cost.denominator for cost in costs})
    dearest = max(costs, default=0)
    if dearest * scale <= MAX_COST:
        way_back = WayBack(scale=scale)
    else:
        digits = len(str(MAX_COST // dearest)) - 1
        way_back = WayBack(Preserves.LOWER_BOUNDS, scale=10**digits)
    return [int(way_back.price(cost)) for cost in costs], way_back
