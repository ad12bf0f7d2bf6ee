"""Every attempt, by the kind of subject that it works on. Nothing else knows which there are.

The shares are for the phases of a run: until the first plan, the look for a cheaper one, the
polish of the best, and whatever more was asked for. They were tuned on the benchmark lists.
"""

from collections.abc import Iterator
from functools import partial

from planner.options import Options
from planner.run.attempt import Attempt, Row, Shares, Subject, started
from planner.run.findings import Candidate

mph = partial(Row, engine="mph", fades=True)
search = partial(Row, engine="search", complete=True)
ON_REQUEST = (0, 0, 0, 0)  # with --attempt


def proving(options: Options) -> Shares:
    if options.optimal:
        return 12, 12, 0, 200
    return (2, 2, 0, 2) if options.cost_bound is not None else (0, 0, 0, 2 * options.anytime)


def exhausting(options: Options) -> Shares:
    if options.optimal:
        return 12, 12, 0, 100
    return (0, 1, 0, 2) if options.engine == "mph" else (1, 1, 0, 2)


def forward(options: Options) -> Shares:
    """For a first plan, derivation and the searches seldom leave these anything to find."""
    return 1 if options.engine == "mph" else 0.3, 1, 0, 0.7


def thrifty(options: Options) -> Shares:
    return 1.5, 4, 6 * (not options.optimal), 2


def polishing(options: Options) -> Shares:
    return 0, 0, not options.optimal, 2


# fmt: off
ROSTER: dict[str, list[Row]] = {
    "input": [
        # The head start is for about 25,000 actions, so that a small task never meets the other.
        Row("grounding", "planner.run.input:ground", (4, 4, 4, 60), complete=True, brings="ground",
            head_start=320_000_000,
            when=lambda x: x.record.task or not (x.is_numeric or x.options.grounding == "never")),
        Row("lifting", "planner.run.input:lift", (1, 1, 1, 1), complete=True, brings="lifted",
            when=lambda x: x.record.task is None and not x.is_numeric),
        Row("numbers", "planner.engines.numeric.subject:ground", (1, 1, 1, 1), brings="numeric",
            when=lambda x: x.record.task is None and x.is_numeric),
        # It ends at once unless the schemas look like a puzzle, on which search seldom gets far.
        Row("analysis", "planner.engines.tables.a_analysis:analyse", (48, 48, 0, 48), "mph", brings="puzzle",
            head_start=3_600_000_000,  # It starts when the ground task has had 30 million ticks.
            when=lambda x: x.record.lifted and x.options.grounding != "never"
                and x.options.macros and x.options.width is None),
    ],
    "ground": [
        # MPH goes first, so that it is the engine wherever it is quick.
        mph("ranks", "planner.engines.derivation.attempts:by_ranks", (3, .5, 0, .3), head_start=31_000_000),
        mph("derivation", "planner.engines.derivation.attempts:derivation", (2, .5, 0, .3), head_start=20_000_000),
        mph("nearest-goal", "planner.engines.derivation.attempts:nearest_goal", forward),
        mph("all-goals", "planner.engines.derivation.attempts:all_goals", forward),
        Row("closure", "planner.engines.derivation.a_exact:closure", (1, 0, 0, 0), "exact"),
        search("lookahead", "planner.engines.search.attempts:lookahead", (2, .5, 0, .3)),
        search("greedy", "planner.engines.search.attempts:greedy", (2, 2, 0, 1.4)),
        search("batches", "planner.engines.search.attempts:batches", (2, 4, 0, 1.4)),
        search("walks", "planner.engines.search.attempts:walks", (1.5, 1, 0, 0)),
        search("greedy-ff", "planner.engines.search.attempts:greedy_ff", ON_REQUEST),
        search("width", "planner.engines.search.attempts:width", (3, 1, 0, 1.4)),
        search("h2", "planner.engines.search.a_pruned:after_h2", (1, 0, 0, .1)),
        search("restarts", "planner.engines.search.attempts:restarts", (1.5, 0, 0, .1)),
        search("breadth-first", "planner.engines.search.attempts:breadth_first", (1, 0, 0, 0), fades=True),
        search("costs", "planner.engines.search.attempts:by_costs", thrifty),
        Row("astar-pdbs", "planner.engines.optimal.attempts:pdbs", proving, complete=True),
        Row("astar-lmcut", "planner.engines.optimal.attempts:lmcut", proving, complete=True),
        Row("symbolic", "planner.engines.optimal.attempts:symbolic", proving, complete=True,
            when=lambda x: x.options.optimal or x.options.cost_bound is not None),
        Row("astar-blind", "planner.engines.optimal.attempts:blind", ON_REQUEST, complete=True),
        Row("listing-pdbs", "planner.engines.optimal.a_listing:by_pdbs", (1, 0, 0, 0), complete=True, lists=True),
        Row("listing-lmcut", "planner.engines.optimal.a_listing:by_lmcut", (1, 0, 0, 0), complete=True, lists=True),
        Row("tidying", "planner.engines.anytime.a_shortening:tidy", (0, 1, 1, 1), follows="each"),
        Row("neighbourhood", "planner.engines.anytime.a_shortening:neighbourhood", polishing, follows="best"),
        Row("windows", "planner.engines.anytime.attempts:windows", (0, 0, 0, 6), follows="best"),
        Row("weighted", "planner.engines.anytime.attempts:weighted", (0, 0, 0, 4)),
        Row("fresh-starts", "planner.engines.anytime.attempts:fresh_starts", (0, 0, 0, 12)),
    ],
    "lifted": [
        mph("lifted-derivation", "planner.engines.lifted.attempts:derivation", (2, 2, 0, 2), head_start=61_000_000,
            when=lambda x: x.options.macros and x.options.width is None),
        mph("lifted-improvement", "planner.engines.lifted.attempts:improvement", (3, 3, 0, 3), head_start=90_000_000,
            when=lambda x: x.options.width is None),
        search("lifted-greedy", "planner.engines.lifted.a_search:greedy", (2, 2, 0, 2)),
        search("lifted-width", "planner.engines.lifted.a_search:width", (2, 2, 0, 2)),
        search("lifted-unary", "planner.engines.lifted.a_search:unary", (8, 8, 0, 8), complete=False, fades=True),
        Row("lifted-library", "planner.engines.lifted.a_library:with_macros", (2, 1, 0, 1),
            when=lambda x: x.record.library and x.record.library.macros
                and x.options.engine in ("auto", "search")),
        Row("lifted-tidying", "planner.engines.lifted.a_shortening:tidy", (0, 1, 1, 1), follows="each"),
        Row("lifted-shortening", "planner.engines.lifted.a_shortening:shorten", (0, 0, 0, 9), follows="best"),
    ],
    "numeric": [
        Row("intervals", "planner.engines.numeric.a_proofs:intervals", (1, 0, 0, 0), complete=True),
        mph("loops", "planner.engines.numeric.a_loops:loops", (5, 9, 0, 3), head_start=30_000_000,
            when=lambda x: x.options.macros),
        mph("numeric-agenda", "planner.engines.numeric.attempts:agenda", (3, 1, 0, 1)),
        search("numeric-thrifty", "planner.engines.numeric.attempts:thrifty", (3, 1, 0, 1)),
        search("numeric-greedy", "planner.engines.numeric.attempts:greedy", (3, 1, 0, 1)),
        Row("numeric-uniform", "planner.engines.numeric.a_proofs:uniform", exhausting, complete=True),
        Row("compiling", "planner.engines.numeric.a_proofs:compiling", exhausting, complete=True, brings="ground"),
        Row("numeric-tidying", "planner.engines.numeric.attempts:tidy", (0, 1, 1, 1), follows="each"),
        Row("numeric-weighted", "planner.engines.numeric.attempts:weighted", (0, 3, 0, 6)),
    ],
    "puzzle": [
        Row("membership", "planner.engines.tables.proofs:membership", (1, 0, 0, 0), "mph", complete=True),
        Row("projection", "planner.engines.tables.attempts:projection", (32, 32, 0, 32), "mph",
            when=lambda x: x.puzzle.gaps),
        Row("short-words", "planner.engines.tables.attempts:short_words", (8, 8, 0, 8), "mph"),
        Row("meeting", "planner.engines.tables.attempts:meeting", (1, 1, 0, 1), "mph"),
    ],
}
# fmt: on
_ENGINES = {"auto": ("", "mph", "search")}


def attempts_on(subject: Subject) -> Iterator[Attempt]:
    alone = subject.options.attempt
    if alone:
        rows = [x for x in _way_to(alone) if x in ROSTER[subject.kind]]
        return (started(x._replace(shares=(1, 0, 0, 0)), subject) for x in rows)
    return (started(row, subject) for row in _rows(subject, ""))


def attempts_after(subject: Subject, plan: Candidate, follows: str) -> Iterator[Attempt]:
    wanted = subject.options.cost_type == "normal"  # They go by cost.
    return (started(row, subject, plan) for row in _rows(subject, follows) if wanted)


def _rows(subject: Subject, follows: str) -> list[Row]:
    engines = _ENGINES.get(subject.options.engine, ("", subject.options.engine))
    listing = bool(subject.options.plans)
    rows = [x for x in ROSTER[subject.kind] if x.lists == listing or x.brings == "ground"]
    return [x for x in rows if x.follows == follows and x.engine in engines and x.when(subject)]


def runnable_alone() -> list[str]:
    rows = [row for some in ROSTER.values() for row in some]
    return [x.name for x in rows if (x.engine or x.complete) and not (x.brings or x.lists)]


def _way_to(name: str) -> list[Row]:
    """The row of that name, after those that bring its subject."""
    homes = {row: kind for kind, rows in ROSTER.items() for row in rows}
    way = [row for row in homes if row.name == name]
    while bringers := [row for row in homes if row.brings == homes[way[0]]]:
        way.insert(0, bringers[0])
    return way


def checked(options: Options) -> Options:
    """Raises ValueError for options that make no sense."""
    options, name = options.checked(), options.attempt
    if name is None:
        return options
    if name not in runnable_alone():
        raise ValueError(f"the attempt must be one of {', '.join(runnable_alone())}")
    way = _way_to(name)
    grounding = {"ground": "always", "lifted": "never"}.get(way[0].brings, "auto")
    if options.engine != "auto" or options.anytime or options.grounding not in ("auto", grounding):
        raise ValueError("one attempt alone leaves no choice of engine, grounding or anytime")
    if options.optimal and way[-1].engine:
        raise ValueError(f"the attempt '{name}' cannot prove a plan optimal")
    return options._replace(grounding=grounding)
