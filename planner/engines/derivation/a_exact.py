"""The exact engine: `solve_mph` as in the paper."""

from planner.engines.ground import Ground
from planner.mph.compiled.exact import BallTooLarge, ExactImprovement
from planner.result import Status
from planner.run.attempt import Steps
from planner.run.findings import Failure


def closure(ground: Ground) -> Steps:
    """With the given width, or else the first of 1, 2, ... that works."""
    options = ground.options
    engine = ExactImprovement(ground.instance, options.macros, options.closure_limit)
    widths = range(1, max(len(ground.instance.variables), 1) + 1)
    try:
        for k in widths if options.width is None else [options.width]:
            solution = yield from engine.solve(k)
            if not solution.failure:
                return ground.candidate(solution.Q, "exact", k)
    except BallTooLarge as error:
        return Failure(str(error), Status.CLOSURE_LIMIT)
    return Failure(solution.failure)
