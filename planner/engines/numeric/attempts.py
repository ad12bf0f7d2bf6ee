"""The attempts on a task with numeric fluents."""

from fractions import Fraction
from itertools import count
from math import inf
from typing import TYPE_CHECKING

from planner.engines.numeric.agenda import Agenda
from planner.engines.numeric.best_first import BestFirstSearch
from planner.engines.numeric.elimination import Elimination
from planner.engines.numeric.encoding import approximately
from planner.engines.numeric.endless import endless_loop
from planner.engines.numeric.exact import ExactSearch
from planner.engines.numeric.greedy import NumericSearch
from planner.engines.numeric.lmcut import LandmarkCut
from planner.engines.numeric.loops.solver import Loops
from planner.engines.numeric.resources import resources
from planner.engines.numeric.searching import SLICES, TOO_LARGE, PartSearch, driven, exhaust
from planner.engines.numeric.subgoaling import Subgoaling
from planner.engines.numeric.subject import Numeric
from planner.engines.numeric.supports import Supports
from planner.explain.numeric import why_not
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED, Candidate, Failure, Proof
from planner.run.progress import SLICE, Progress, briefly
from translate.compilations.finite import NotFinite, as_sas
from translate.grounding.ground import Unsolvable
from translate.model.expressions import show_atom, show_number
from translate.model.numeric.task import State
from translate.support.errors import UnsupportedError, loading

if TYPE_CHECKING:
    from planner.engines.numeric.rebuilding.rebuilder import Rebuilder

WEIGHTS = (3, 1.5, 1)
SUPPORTS_WORK, STEP_WORK = 15_000, 30_000  # ticks, for each operator or node, and for each step
# However brief the phase is, the local search gets these trials, or ticks per operator or node.
FIRST_TRIALS, FIRST_WORK = 300, 30_000
MAX_REBUILT = 3_000  # steps of a plan that is rebuilt, or looked into for an endless loop
SELDOM = 5  # Between two such looks, the kernels get so many times the work.
# A plan with so many steps for each operator may repeat a wasteful cycle. Loops then get so many
# ticks, however brief the phase is.
REPETITIVE, SECOND_OPINION = 50, 150_000_000


def greedy(numeric: Numeric, replenishes: bool = False) -> Steps:
    heuristic = Subgoaling(numeric.units, replenishes)
    search, sure = NumericSearch(heuristic, *numeric.start, lookahead=replenishes), True
    while (runs := (yield from driven(search))) is not None:
        if found := numeric.found(numeric.blocks.runs(runs), "search"):
            return found
        sure = False  # Another way to that state might have passed.
    if not search.exhausted:
        return TOO_LARGE
    return EXHAUSTED if sure and numeric.space.exact else None


def replenishing(numeric: Numeric) -> Steps:
    """With lookahead, and a relaxed plan that makes up for what its own steps use up."""
    return greedy(numeric, replenishes=True)


def agenda(numeric: Numeric) -> Steps:
    encoding, heuristic = numeric.encoding, Subgoaling(numeric.units, replenishes=False)

    def distances(state: State, goals: list[int]) -> list[float]:
        return heuristic.distances(
            encoding.values(state), [encoding.numbers[goal] for goal in goals]
        )

    goal_by_goal = Agenda(numeric.blocks, PartSearch(numeric, cheapest=False), distances)
    for strictly in (False, True):
        plan = yield from goal_by_goal.solve(strictly)
        if plan is not None and (found := numeric.found(plan, "mph")):
            return found
    return Failure("a goal could not be won")


def loops(numeric: Numeric) -> Steps:
    def best_is_repetitive() -> bool:
        best, most = numeric.record.best, REPETITIVE * len(numeric.task.operators)
        return best is not None and best.engine != "mph" and best.length > most

    ranges = yield from numeric.ranges()
    spent, before = 0, numeric.work()
    for event in Loops(numeric.blocks, ranges, PartSearch(numeric, cheapest=True)).plans():
        if isinstance(event, list):
            yield numeric.found(event, "mph")
            continue
        progress = event or Progress()
        spent += progress.work + numeric.work() - before
        insists = best_is_repetitive() and spent < SECOND_OPINION
        yield progress._replace(priority=inf) if insists else progress
        before = numeric.work()
    return Failure("no loops were found that lead to the goal")


def intervals(numeric: Numeric) -> Steps:
    ranges = yield from numeric.ranges()
    if ranges.possible[numeric.task.goal]:
        return None
    reason, *lines = why_not(numeric.task, ranges)
    numeric.record.explanation += lines
    return Failure(reason)


def uniform(numeric: Numeric) -> Steps:
    """With doubles for as long as those are exact, and then with fractions."""
    if numeric.options.optimal and numeric.options.cost_type != "normal":
        cause = "cost_type is not supported with numeric fluents"
        raise UnsupportedError(cause, numeric.lifted.problem_file)
    rising, task = (yield from numeric.only_rises()), numeric.task
    search = BestFirstSearch(numeric.space, *numeric.start, rising, resources(task, task.goal))
    outcome = yield from exhaust(numeric, search)
    return outcome or (yield from exhaust(numeric, ExactSearch(task, rising)))


def astar(numeric: Numeric) -> Steps:
    task = numeric.task
    if not (numeric.space.exact and (yield from numeric.only_rises())):
        return None
    ranges = yield from numeric.ranges()
    yield Progress(work=SUPPORTS_WORK * (len(task.operators) + len(numeric.encoding.nodes)))
    heuristic = LandmarkCut(numeric.space, Supports(task, numeric.encoding, ranges))
    search = BestFirstSearch(
        numeric.space, *numeric.start, True, resources(task, task.goal), heuristic
    )
    return (yield from exhaust(numeric, search))


def compiling(numeric: Numeric) -> Steps:
    """Brings a SAS+ task, if the fluents have few values."""
    work = as_sas(numeric.task)
    try:
        while True:
            yield Progress(work=next(work).work)
    except NotFinite:
        return None
    except Unsolvable as proof:
        return (yield from intervals(numeric)) or Failure(str(proof))
    except StopIteration as stop:
        task = stop.value
    with loading():
        from planner.engines.ground import Ground

    numeric.record.task = task
    return Ground(numeric.record)


def weighted(numeric: Numeric) -> Steps:
    """It starts again after each plan, with other weights and ties, and later more slices."""
    rising, use_costs = (yield from numeric.only_rises()), not numeric.lifted.has_unit_costs()
    for turn in count():
        best = numeric.record.best
        assert best
        price = approximately(numeric.way_back.price(best.cost) * numeric.encoding.price_scale)
        # The estimate is in steps, of which each counts for about three where costs are used.
        step_price = max(price, 1) / max(approximately(best.length), 1) / (3 if use_costs else 1)
        search = NumericSearch(
            Subgoaling(numeric.units, replenishes=turn % 2 == 0, use_costs=use_costs),
            *numeric.start,
            lookahead=turn % 4 < 2,
            weight=WEIGHTS[turn // 2 % len(WEIGHTS)] * step_price,
            ceiling=price if rising else inf,
            seed=turn,
        )
        runs = yield from briefly(driven(search, quiet=True), SLICES * (1 + turn // 6) ** 2)
        yield None if runs is None else numeric.found(numeric.blocks.runs(runs), "search")
    return None


def tidy(numeric: Numeric, plan: Candidate) -> Steps:
    """Leaves out repetitions, of a plan that has no loops."""
    if plan.form is not numeric or any(block.parts for block in plan.steps):
        return None
    kernel, blocks = Elimination(numeric.space, *numeric.start), plan.steps
    end, before = numeric.work() + numeric.budget // 2, None
    while blocks != before and numeric.work() < end:
        runs = [(block.operator, block.times) for block in blocks]
        before, blocks = blocks, numeric.blocks.runs(kernel.shorten(runs, end - numeric.work()))
    yield numeric.found(blocks, plan.engine)
    return None


def rebuilding(numeric: Numeric, plan: Candidate) -> Steps:
    """The search outlasts this attempt, which ends when another finds a better plan."""
    if plan.length > MAX_REBUILT or not numeric.task.operators:
        return None
    rebuilder = numeric.once(_rebuilder)
    rebuilder.adopt(numeric.operators_of(plan))
    engine, handed_in = "search" if numeric.has_stakes else plan.engine, None
    size = len(numeric.task.operators) + len(numeric.task.conditions.nodes)
    while True:
        is_new = rebuilder.trials < FIRST_TRIALS and rebuilder.mender.work() < FIRST_WORK * size
        yield Progress(priority=inf if is_new and numeric.has_stakes else 1)
        end = numeric.work() + SLICE
        while numeric.work() < end:
            rebuilder.trial()
        if rebuilder.best is not handed_in and rebuilder.best.price < inf:
            handed_in = rebuilder.best
            yield (found := _rebuilt(numeric, rebuilder, engine))
            if found and (proof := (yield from endless(numeric, found))):
                return proof


def _rebuilder(numeric: Numeric) -> "Rebuilder":
    with loading():
        from planner.engines.numeric.rebuilding.rebuilder import Rebuilder

    return Rebuilder(numeric.task, numeric.metered)


def _rebuilt(numeric: Numeric, rebuilder: "Rebuilder", engine: str) -> Candidate | None:
    """To follow thousands of preferences with fractions would take longer than the search does."""
    steps, mender = rebuilder.best.steps, rebuilder.mender
    blocks = numeric.blocks.runs([(step, 1) for step in rebuilder.stakes.with_hidden_steps(steps)])
    if not mender.space.exact:
        return numeric.found(blocks, engine)
    price = Fraction(rebuilder.best.price) / mender.encoding.price_scale
    return numeric.priced(blocks, engine, price, len(steps))


def endless(numeric: Numeric, plan: Candidate) -> Steps:
    """Under a cost bound, the loop is then repeated until the plan is within that."""
    is_due = plan.form is numeric and numeric.work() >= numeric.next_look_for_loops
    if not is_due or plan.length > MAX_REBUILT or (yield from numeric.only_rises()):
        return None
    task, steps = numeric.task, numeric.operators_of(plan)
    work = STEP_WORK * len(steps) * (1 + len(task.conditions.nodes) // 100)
    numeric.next_look_for_loops = numeric.work() + SELDOM * work
    yield Progress(work=work, priority=inf)
    if (loop := endless_loop(task, steps)) is None:
        return None
    gain, bound = numeric.way_back.step_cost(loop.gain), numeric.options.highest_cost()
    if bound is not None and not numeric.options.admits(plan.cost):
        before, body, after = (
            numeric.blocks.runs([(step, 1) for step in part])
            for part in (steps[: loop.end], steps[loop.first : loop.end], steps[loop.end :])
        )
        again = numeric.blocks.loop(body, (plan.cost - bound) // gain + 1)
        yield numeric.found([*before, again, *after], plan.engine)
    words = [task.operators[step].words for step in steps[loop.first : loop.end]]
    shown = " ".join([show_atom(x) for x in words if x[0] not in numeric.way_back.hidden])
    return Proof(
        endless=f"{shown} can be repeated for ever, and gains {show_number(gain)} each time"
    )
