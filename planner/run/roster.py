"""Every attempt, by the kind of subject that it works on. Nothing else knows which there are.

The shares were tuned on the benchmark lists.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from planner.options import Options
from planner.run.attempt import Attempt, Row, Shares, Subject, started
from planner.run.findings import Candidate
from planner.run.input import (
    has_time,
    may_be_puzzle,
    needs_grounding,
    needs_lifting,
    needs_numeric_grounding,
    needs_scoring,
)

INPUT = "planner.run.input"
DERIVATION = "planner.engines.derivation.attempts"
SEARCH = "planner.engines.search.attempts"
OPTIMAL = "planner.engines.optimal.attempts"
ANYTIME = "planner.engines.anytime.attempts"
LIFTED = "planner.engines.lifted.attempts"
NUMERIC = "planner.engines.numeric.attempts"
COUNTING = "planner.engines.counting.attempts"
TABLES = "planner.engines.tables.attempts"
TEMPORAL = "planner.engines.temporal.attempts"

mph = partial(Row, engine="mph", fades=True)
search = partial(Row, engine="search", complete=True)

ON_REQUEST = Shares()  # It runs only with --attempt.
UNTIL_A_PLAN = Shares(first=1)
FOR_EACH_PLAN = Shares(look=1, polish=1, improve=1)


def throughout(share: float) -> Shares:
    return Shares(first=share, look=share, polish=share, improve=share)


def searching(share: float) -> Shares:
    """In every phase but the polish, which belongs to shortening."""
    return Shares(first=share, look=share, improve=share)


def proving(subject: Subject) -> Shares:
    options = subject.options
    if options.optimal:
        return Shares(first=12, look=12, improve=200)
    if options.cost_bound is not None:
        return searching(2)
    return Shares(improve=2) if options.anytime else ON_REQUEST


def exhausting(subject: Subject) -> Shares:
    options = subject.options
    if options.optimal:
        return Shares(first=12, look=12, improve=100)
    return Shares(first=0 if options.engine == "mph" else 1, look=1, improve=2)


def exhausting_numbers(numeric: Any) -> Shares:
    """Where much is at stake, a small task is to be settled by the first look."""
    shares = exhausting(numeric)
    return shares._replace(look=max(shares.look, 4)) if numeric.has_stakes else shares


def forward(subject: Subject) -> Shares:
    """For a first plan, derivation and the searches seldom leave these anything to find."""
    return Shares(first=1 if subject.options.engine == "mph" else 0.3, look=1, improve=0.7)


def cost_aware(subject: Subject) -> Shares:
    return Shares(first=2, look=4, polish=0 if subject.options.optimal else 6, improve=2)


def polishing(subject: Subject) -> Shares:
    return Shares(polish=0 if subject.options.optimal else 1, improve=2)


def bounding(numeric: Any) -> Shares:
    """For a first plan, only a proof that there is none is to be hoped for."""
    if numeric.options.optimal:
        return Shares(first=12, look=12, improve=200)
    return Shares(first=0.5, polish=4 if numeric.has_stakes else 0, improve=4)


def informed(subject: Subject) -> Shares:
    if subject.options.optimal:
        return Shares(first=12, look=12, improve=300)
    return Shares(improve=2)


def rebuilding(numeric: Any) -> Shares:
    brief = 12 if numeric.has_stakes else 0
    return Shares(look=brief, polish=brief, improve=40 if numeric.has_stakes else 25)


def is_plain(numeric: Any) -> bool:
    """These attempts look for a goal, which in a scored task is always at hand."""
    return not numeric.is_scored


def asks_for_a_proof(subject: Subject) -> bool:
    return subject.options.optimal or subject.options.cost_bound is not None


def has_library_macros(subject: Subject) -> bool:
    library = subject.record.library
    return bool(library and library.macros) and subject.options.engine in ("auto", "search")


def may_ground(subject: Subject) -> bool:
    return subject.options.grounding != "never"


def over_events(subject: Subject) -> Shares:
    options = subject.options
    if options.optimal:
        return Shares(first=4, look=4, improve=8)
    return Shares(first=0.5 if options.engine in ("auto", "search") else 0, look=0.3, improve=0.1)


# fmt: off
ROSTER: dict[str, list[Row]] = {
    "input": [
        # The head start is for about 25,000 actions, so that a small task never meets the other.
        Row("grounding", f"{INPUT}:ground", Shares(first=4, look=4, polish=4, improve=60),
            complete=True, brings="ground", head_start=320_000_000, when=needs_grounding),
        Row("lifting", f"{INPUT}:lift", throughout(1),
            complete=True, brings="lifted", when=needs_lifting),
        # With numbers, an action takes longer to ground. This head start is for about 3,000.
        Row("numbers", f"{INPUT}:ground_numbers", throughout(4)._replace(improve=12),
            complete=True, brings="numeric", head_start=160_000_000, when=needs_numeric_grounding),
        # It ends at once unless the schemas look like a puzzle, on which search seldom gets far.
        # With this head start it begins almost at once, but a small task with conditional effects
        # first has 30 million ticks of search.
        Row("analysis", f"{INPUT}:analyse", searching(48), "mph",
            brings="puzzle", head_start=3_600_000_000, when=may_be_puzzle),
        Row("scoring", f"{INPUT}:score", Shares(look=16, polish=16, improve=180),
            complete=True, brings="numeric", when=needs_scoring, sees_costs=True),
        Row("timing", "planner.run.timed:timing", throughout(1), brings="timed", when=has_time),
    ],
    "ground": [
        # MPH goes first, so that it is the engine wherever it is quick.
        mph("ranks", f"{DERIVATION}:by_ranks", Shares(first=3, look=0.5, improve=0.3),
            head_start=31_000_000),
        mph("derivation", f"{DERIVATION}:derivation", Shares(first=2, look=0.5, improve=0.3),
            head_start=20_000_000),
        mph("nearest-goal", f"{DERIVATION}:nearest_goal", forward),
        Row("closure", f"{DERIVATION}:closure", UNTIL_A_PLAN, "exact"),
        search("lookahead", f"{SEARCH}:lookahead", Shares(first=3, look=1, improve=0.3),
            fades=True),
        search("batches", f"{SEARCH}:batches", Shares(first=3, look=4, improve=1.4)),
        search("walks", f"{SEARCH}:walks", Shares(first=4, look=1)),
        search("beam", f"{SEARCH}:beam", Shares(first=3), complete=False),
        search("greedy-ff", f"{SEARCH}:greedy_ff", ON_REQUEST),
        search("width", f"{SEARCH}:width", Shares(first=4, look=1, improve=1.4)),
        search("h2", f"{SEARCH}:after_h2", Shares(first=1, improve=0.1)),
        search("breadth-first", f"{SEARCH}:breadth_first", UNTIL_A_PLAN, fades=True),
        search("costs", f"{SEARCH}:by_costs", cost_aware, fades=True),
        # Few tasks need it, so it begins after a second or two.
        Row("refuting", f"{COUNTING}:refuting", Shares(first=4), complete=True, fades=True,
            head_start=-50_000_000),
        Row("astar-pdbs", f"{OPTIMAL}:pdbs", proving, complete=True),
        Row("astar-lmcut", f"{OPTIMAL}:lmcut", proving, complete=True),
        Row("symbolic", f"{OPTIMAL}:symbolic", proving, complete=True, when=asks_for_a_proof),
        Row("astar-blind", f"{OPTIMAL}:blind", ON_REQUEST, complete=True),
        Row("listing-pdbs", f"{OPTIMAL}:list_by_pdbs", UNTIL_A_PLAN, complete=True, lists=True),
        Row("listing-lmcut", f"{OPTIMAL}:list_by_lmcut", UNTIL_A_PLAN, complete=True, lists=True),
        Row("tidying", f"{ANYTIME}:tidy", FOR_EACH_PLAN, follows="each"),
        Row("neighbourhood", f"{ANYTIME}:neighbourhood", polishing, follows="best"),
        Row("windows", f"{ANYTIME}:windows", Shares(improve=6), follows="best"),
        Row("weighted", f"{ANYTIME}:weighted", Shares(improve=4)),
        Row("fresh-starts", f"{ANYTIME}:fresh_starts", Shares(improve=12)),
    ],
    "lifted": [
        mph("lifted-derivation", f"{LIFTED}:derivation", searching(2), head_start=61_000_000,
            when=lambda lifted: lifted.options.macros and lifted.options.width is None),
        mph("lifted-improvement", f"{LIFTED}:improvement", searching(3), head_start=90_000_000,
            when=lambda lifted: lifted.options.width is None),
        search("lifted-greedy", f"{LIFTED}:greedy", searching(2), fades=True),
        search("lifted-width", f"{LIFTED}:width", searching(2)),
        search("lifted-unary", f"{LIFTED}:unary", searching(8), complete=False, fades=True),
        Row("lifted-library", f"{LIFTED}:with_macros", Shares(first=2, look=1, improve=1),
            when=has_library_macros),
        Row("lifted-tidying", f"{LIFTED}:tidy", FOR_EACH_PLAN, follows="each"),
        Row("lifted-shortening", f"{LIFTED}:shorten", Shares(improve=9), follows="best"),
    ],
    "numeric": [
        Row("intervals", f"{NUMERIC}:intervals", UNTIL_A_PLAN, complete=True),
        mph("loops", f"{NUMERIC}:loops", Shares(first=5, look=9, improve=3),
            head_start=30_000_000,
            when=lambda numeric: numeric.options.macros and is_plain(numeric)),
        mph("numeric-agenda", f"{NUMERIC}:agenda", Shares(first=3, look=1, improve=1),
            when=is_plain),
        search("numeric-thrifty", f"{NUMERIC}:replenishing", Shares(first=3, look=1, improve=1),
            when=is_plain),
        search("numeric-greedy", f"{NUMERIC}:greedy", Shares(first=3, look=1, improve=1),
            when=is_plain),
        Row("numeric-rebuilding", f"{NUMERIC}:rebuilding", rebuilding,
            complete=True, follows="best"),
        Row("numeric-uniform", f"{NUMERIC}:uniform", exhausting_numbers, complete=True),
        Row("compiling", f"{NUMERIC}:compiling", exhausting, complete=True, brings="ground",
            when=is_plain),
        Row("numeric-astar", f"{NUMERIC}:astar", informed, complete=True),
        Row("counting", f"{COUNTING}:counting", bounding, complete=True, head_start=-10_000_000),
        Row("numeric-tidying", f"{NUMERIC}:tidy", FOR_EACH_PLAN, follows="each", when=is_plain),
        Row("numeric-weighted", f"{NUMERIC}:weighted", Shares(look=3, improve=6),
            when=lambda numeric: not numeric.has_stakes),
        Row("endless", f"{NUMERIC}:endless", FOR_EACH_PLAN, complete=True, follows="each",
            when=lambda numeric: numeric.has_stakes),
    ],
    "timed": [
        Row("compression", f"{TEMPORAL}:compression", Shares(first=4, look=1, improve=0.2),
            complete=True, head_start=30_000_000),
        Row("moves", f"{TEMPORAL}:moves", Shares(first=3, look=4, polish=4, improve=4),
            brings="moves", when=may_ground),
        # Few tasks need it, so it begins late, or when the others have given up.
        Row("split-moves", f"{TEMPORAL}:split_moves", throughout(2)._replace(first=0.5),
            brings="moves", head_start=-100_000_000, when=may_ground),
        Row("happenings", f"{TEMPORAL}:happenings", over_events, complete=True, when=may_ground),
    ],
    "moves": [
        Row("timed-greedy", f"{TEMPORAL}:greedy", UNTIL_A_PLAN, "search"),
        Row("mending", f"{TEMPORAL}:mending", UNTIL_A_PLAN, "search"),
        Row("rebuilding", f"{TEMPORAL}:rebuilding", throughout(1), follows="best"),
    ],
    "puzzle": [
        Row("membership", f"{TABLES}:membership", UNTIL_A_PLAN, "mph", complete=True),
        Row("projection", f"{TABLES}:projection", searching(32), "mph",
            when=lambda tables: tables.puzzle.gaps),
        Row("short-words", f"{TABLES}:short_words", searching(8), "mph"),
        Row("meeting", f"{TABLES}:meeting", searching(1), "mph"),
    ],
}
# fmt: on

# `--attempt` still takes the names of attempts that are gone, and runs their nearest relatives.
SUCCESSORS = {"all-goals": "nearest-goal", "greedy": "batches", "restarts": "walks"}


def attempts_on(subject: Subject) -> Iterator[Attempt]:
    alone = subject.options.attempt
    if alone and subject.record.is_timed and not is_for_time(alone):
        alone = "compression"  # It passes the name on to its own run.
    if alone:
        rows = [row for row in _way_to(alone) if row in ROSTER[subject.kind]]
        return (started(row._replace(shares=UNTIL_A_PLAN), subject) for row in rows)
    return (started(row, subject) for row in _rows(subject, follows=""))


def attempts_after(subject: Subject, plan: Candidate, follows: str) -> Iterator[Attempt]:
    """They all go by cost, so there are none for another cost type."""
    rows = _rows(subject, follows) if subject.options.cost_type == "normal" else []
    return (started(row, subject, plan) for row in rows)


def is_for_time(name: str) -> bool:
    return _way_to(name)[0].brings == "timed"


def runnable_alone() -> list[str]:
    rows = [row for some in ROSTER.values() for row in some if not (row.brings or row.lists)]
    rows = [row for row in rows if not row.follows]
    return [row.name for row in rows if row.engine or row.complete]


def successor_of(name: str) -> str:
    return SUCCESSORS.get(name, name)


def checked(options: Options) -> Options:
    """Raises ValueError for options that make no sense."""
    options, name = options.checked(), options.attempt
    if name is None:
        return options
    name = successor_of(name)
    if name not in runnable_alone():
        raise ValueError(f"the attempt must be one of {', '.join(runnable_alone())}")
    way = _way_to(name)
    grounding = {"ground": "always", "lifted": "never"}.get(way[0].brings, "auto")
    if options.engine != "auto" or options.anytime or options.grounding not in ("auto", grounding):
        raise ValueError("one attempt alone leaves no choice of engine, grounding or anytime")
    if options.optimal and way[-1].engine:
        raise ValueError(f"the attempt '{name}' cannot prove a plan optimal")
    return options._replace(attempt=name, grounding=grounding)


def _rows(subject: Subject, follows: str) -> list[Row]:
    options = subject.options
    engines = ("", "mph", "search") if options.engine == "auto" else ("", options.engine)

    def is_wanted(row: Row) -> bool:
        suits_the_question = row.lists == bool(options.plans) or row.brings == "ground"
        return suits_the_question and row.follows == follows and row.engine in engines

    return [row for row in ROSTER[subject.kind] if is_wanted(row) and row.when(subject)]


def _way_to(name: str) -> list[Row]:
    """The row of that name, after those that bring its subject."""
    kinds = {row: kind for kind, rows in ROSTER.items() for row in rows}
    way = [row for row in kinds if row.name == name]
    while bringers := [row for row in kinds if row.brings == kinds[way[0]]]:
        way.insert(0, bringers[0])
    return way
