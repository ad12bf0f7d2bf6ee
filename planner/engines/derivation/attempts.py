"""`solve_mph` on the ground task: by derivation, by forward search, and by the paper's closure."""

from itertools import count
from math import inf

from planner.engines.derivation.choices.agenda import Agenda
from planner.engines.derivation.moves.mutexes import Mutexes
from planner.engines.derivation.strategies.by_effort import DerivedImprovement
from planner.engines.derivation.strategies.by_ranks import ByRanks
from planner.engines.derivation.strategies.by_search import ForwardImprovement
from planner.engines.ground import Ground
from planner.mph.actions import Action, State
from planner.mph.compiled.exact import BallTooLarge, ExactImprovement
from planner.mph.solution import Solution, solve_instance
from planner.result import Status
from planner.run.attempt import Steps
from planner.run.findings import Candidate, Failure
from planner.run.progress import Progress, Work, relayed

# The priority of rounds that may still gain; more if they evaluate small parts of a large task.
IN_ROUNDS, IN_PARTS = 3, 30
IMPROVEMENT_WORK = 30_000_000  # ticks on the whole task in the first round; each round adds as many
IDLE_ROUNDS = 8  # in a row that gain nothing, after which it gives up


def by_ranks(ground: Ground) -> Steps:
    instance, record, width = ground.instance, ground.record, ground.options.width
    if not ground.options.macros or instance.goals_in(instance.init) == instance.goal:
        return None

    def insisting(progress: Progress) -> Progress:
        """It runs to its end if it may do exponentially better than the plan at hand."""
        worth_it = record.best and record.best.maybe_overlong
        return progress._replace(priority=inf) if worth_it else progress

    solution = yield from relayed(ByRanks(instance, ground.once(_mutexes)).solve(), insisting)
    if solution is None or (width is not None and solution.width > width):
        return None
    return _outcome(ground, solution, "mph")


def derivation(ground: Ground) -> Steps:
    """By forward search where derivation fails."""
    agenda, width = ground.once(_agenda), ground.options.width
    derive, forward = DerivedImprovement(agenda, width), ForwardImprovement(agenda, width)
    rest, backoff = 0, 0

    def improve(state: State) -> Work[list[Action] | str]:
        # Where derivation keeps failing, it sits out ever more improvements.
        nonlocal rest, backoff
        if rest:
            rest -= 1
        elif ground.options.macros:
            steps = yield from derive(state)
            if not isinstance(steps, str):
                backoff = 0
                return steps
            if width is None:
                rest, backoff = backoff, 2 * backoff + 1
        return (yield from forward(state, derive.macros()))

    return _outcome(ground, (yield from solve_instance(ground.instance, improve)), "mph")


def nearest_goal(ground: Ground) -> Steps:
    """Each improvement comes from a forward search."""
    forward = ForwardImprovement(ground.once(_agenda), ground.options.width)
    if ground.options.width is not None:
        return _outcome(ground, (yield from solve_instance(ground.instance, forward)), "mph")
    # The loop cannot backtrack. So it gives up early, and starts again with the goals that were
    # left (Joslin and Clements, 1999), for as long as that gets it somewhere.
    most, idle, worth = 0, 0, IN_PARTS if forward.takes_parts else IN_ROUNDS

    def steady(progress: Progress) -> Progress:
        if ground.record.best:  # Its plans are seldom the cheapest.
            return progress
        nearer = progress.nearer and forward.takes_parts and progress.goals > most
        return progress._replace(priority=worth / (1 + idle) ** 2, nearer=nearer)

    for turn in count(1):
        forward.limit = turn * IMPROVEMENT_WORK
        work = solve_instance(ground.instance, forward)
        solution = yield from relayed(work, steady)
        if not solution.failure or idle == IDLE_ROUNDS:
            break
        held = (ground.instance.goal ^ forward.left).bit_count()
        most, idle = (held, 0) if held > most else (most, idle + 1)
        forward.again()
    return _outcome(ground, solution, "mph")


def closure(ground: Ground) -> Steps:
    """The exact engine, with the given width or else the first of 1, 2, ... that works."""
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


def _outcome(ground: Ground, solution: Solution, engine: str) -> Candidate | Failure:
    if solution.failure:
        return Failure(solution.failure)
    return ground.candidate(solution.Q, engine, solution.width)


def _mutexes(ground: Ground) -> Mutexes:
    return Mutexes(ground.task)


def _agenda(ground: Ground) -> Agenda:
    return Agenda(ground.instance, ground.once(_mutexes), ground.ff)
