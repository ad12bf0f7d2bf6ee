"""The attempts on a task with numeric fluents."""

from fractions import Fraction
from itertools import count
from math import inf

from planner.engines.numeric.agenda import Agenda
from planner.engines.numeric.elimination import Elimination
from planner.engines.numeric.encoding import approximately
from planner.engines.numeric.exact import ExactSearch
from planner.engines.numeric.greedy import NumericSearch
from planner.engines.numeric.loops.solver import Loops
from planner.engines.numeric.searching import MAX_WORDS, SLICES, PartSearch, driven
from planner.engines.numeric.subgoaling import Subgoaling
from planner.engines.numeric.subject import Numeric
from planner.engines.numeric.uniform import UniformCostSearch
from planner.explain.numeric import why_not
from planner.result import Status
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED, Candidate, Failure
from planner.run.progress import SLICE, Progress, briefly
from translate.compilations.finite import NotFinite, as_sas
from translate.grounding.ground import Unsolvable
from translate.model.numeric.task import State
from translate.support.errors import UnsupportedError, loading

TOO_LARGE = Failure(
    "the states, which may be infinitely many, filled the memory, or their numbers grew too large",
    Status.OUT_OF_MEMORY,
)
WEIGHTS = (3, 1.5, 1)
MAX_EXACT = 2**50  # Sums of whole doubles below this are not rounded.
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
    rising, options = (yield from numeric.only_rises()), numeric.options
    if options.optimal and not rising:
        cause = "no plan can be proved optimal: the metric is not linear, or a step may lower it"
        raise UnsupportedError(cause, numeric.lifted.problem_file)
    if options.optimal and options.cost_type != "normal":
        cause = "cost_type is not supported with numeric fluents"
        raise UnsupportedError(cause, numeric.lifted.problem_file)
    outcome = yield from _uniform(numeric, UniformCostSearch(numeric.space, *numeric.start, rising))
    return outcome or (yield from _uniform(numeric, ExactSearch(numeric.task, rising)))


def _uniform(numeric: Numeric, search: UniformCostSearch | ExactSearch) -> Steps:
    """Returns None once its doubles may have been rounded."""
    rising, with_fractions = (yield from numeric.only_rises()), isinstance(search, ExactSearch)
    scale = 1 if with_fractions else numeric.encoding.price_scale
    most_words = 4 * MAX_WORDS if numeric.options.optimal else MAX_WORDS

    def is_exact() -> bool:
        return with_fractions or (numeric.space.exact and search.lower < MAX_EXACT)

    while is_exact():
        runs = search.run(SLICE)
        if not is_exact():
            break
        bound = numeric.lower_bound(Fraction(search.lower) / scale)
        if runs is not None:
            found = numeric.found(numeric.blocks.runs(runs), "search")
            return bound._replace(best=found) if rising and found else found
        if search.exhausted:
            return EXHAUSTED
        yield search.progress()
        if rising and bound.cost > numeric.record.proved.cost:
            yield bound
        if search.size() > most_words:
            return TOO_LARGE
    return None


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
