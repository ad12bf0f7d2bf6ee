"""Every attempt, by the kind of subject that it works on. Nothing else knows which there are.

The shares are for the phases of a run: until the first plan, the look for a cheaper one, the
polish of the best, and whatever more was asked for. They were tuned on the benchmark lists.
"""

from collections.abc import Iterator
from functools import partial

from planner.options import Options
from planner.scheduling.attempt import Attempt, Row, Shares, Subject, started
from planner.scheduling.findings import Candidate

_P = "planner.portfolio"
_G, _L, _T, _N = (f"{_P}.{x}" for x in ("ground", "lifted", "tables", "numeric"))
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
        Row("grounding", f"{_P}.input:ground", (4, 4, 4, 60), complete=True, brings="ground",
            head_start=320_000_000,
            when=lambda x: x.record.task or not (x.is_numeric or x.options.grounding == "never")),
        Row("lifting", f"{_P}.input:lift", (1, 1, 1, 1), complete=True, brings="lifted",
            when=lambda x: x.record.task is None and not x.is_numeric),
        Row("numbers", f"{_N}.task:ground", (1, 1, 1, 1), brings="numeric",
            when=lambda x: x.record.task is None and x.is_numeric),
        # It ends at once unless the schemas look like a puzzle, on which search seldom gets far.
        Row("analysis", f"{_T}.analysis:analyse", (48, 48, 0, 48), "mph", brings="puzzle",
            head_start=3_600_000_000,  # It starts when the ground task has had 30 million ticks.
            when=lambda x: x.record.lifted and x.options.grounding != "never"
                and x.options.macros and x.options.width is None),
    ],
    "ground": [
        # MPH goes first, so that it is the engine wherever it is quick.
        mph("ranks", f"{_G}.mph:by_ranks", (3, .5, 0, .3), head_start=31_000_000),
        mph("derivation", f"{_G}.mph:derivation", (2, .5, 0, .3), head_start=20_000_000),
        mph("nearest-goal", f"{_G}.mph:nearest_goal", forward),
        mph("all-goals", f"{_G}.mph:all_goals", forward),
        Row("closure", f"{_G}.exact:closure", (1, 0, 0, 0), "exact"),
        search("lookahead", f"{_G}.search:lookahead", (2, .5, 0, .3)),
        search("greedy", f"{_G}.search:greedy", (2, 2, 0, 1.4)),
        search("batches", f"{_G}.search:batches", (2, 4, 0, 1.4)),
        search("walks", f"{_G}.search:walks", (1.5, 1, 0, 0)),
        search("greedy-ff", f"{_G}.search:greedy_ff", ON_REQUEST),
        search("width", f"{_G}.search:width", (3, 1, 0, 1.4)),
        search("h2", f"{_G}.pruned:after_h2", (1, 0, 0, .1)),
        search("restarts", f"{_G}.search:restarts", (1.5, 0, 0, .1)),
        search("breadth-first", f"{_G}.search:breadth_first", (1, 0, 0, 0), fades=True),
        search("costs", f"{_G}.search:by_costs", thrifty),
        Row("astar-pdbs", f"{_G}.optimal:pdbs", proving, complete=True),
        Row("astar-lmcut", f"{_G}.optimal:lmcut", proving, complete=True),
        Row("symbolic", f"{_G}.optimal:symbolic", proving, complete=True,
            when=lambda x: x.options.optimal or x.options.cost_bound is not None),
        Row("astar-blind", f"{_G}.optimal:blind", ON_REQUEST, complete=True),
        Row("listing-pdbs", f"{_G}.listing:by_pdbs", (1, 0, 0, 0), complete=True, lists=True),
        Row("listing-lmcut", f"{_G}.listing:by_lmcut", (1, 0, 0, 0), complete=True, lists=True),
        Row("tidying", f"{_G}.shortening:tidy", (0, 1, 1, 1), follows="each"),
        Row("neighbourhood", f"{_G}.shortening:neighbourhood", polishing, follows="best"),
        Row("windows", f"{_G}.anytime:windows", (0, 0, 0, 6), follows="best"),
        Row("weighted", f"{_G}.anytime:weighted", (0, 0, 0, 4)),
        Row("fresh-starts", f"{_G}.anytime:fresh_starts", (0, 0, 0, 12)),
    ],
    "lifted": [
        mph("lifted-derivation", f"{_L}.mph:derivation", (2, 2, 0, 2), head_start=61_000_000,
            when=lambda x: x.options.macros and x.options.width is None),
        mph("lifted-improvement", f"{_L}.mph:improvement", (3, 3, 0, 3), head_start=90_000_000,
            when=lambda x: x.options.width is None),
        search("lifted-greedy", f"{_L}.search:greedy", (2, 2, 0, 2)),
        search("lifted-width", f"{_L}.search:width", (2, 2, 0, 2)),
        search("lifted-unary", f"{_L}.search:unary", (8, 8, 0, 8), complete=False, fades=True),
        Row("lifted-library", f"{_L}.library:with_macros", (2, 1, 0, 1),
            when=lambda x: x.record.library and x.record.library.macros
                and x.options.engine in ("auto", "search")),
        Row("lifted-tidying", f"{_L}.shortening:tidy", (0, 1, 1, 1), follows="each"),
        Row("lifted-shortening", f"{_L}.shortening:shorten", (0, 0, 0, 9), follows="best"),
    ],
    "numeric": [
        Row("intervals", f"{_N}.proofs:intervals", (1, 0, 0, 0), complete=True),
        mph("loops", f"{_N}.loops:loops", (5, 9, 0, 3), head_start=30_000_000,
            when=lambda x: x.options.macros),
        mph("numeric-agenda", f"{_N}.search:agenda", (3, 1, 0, 1)),
        search("numeric-thrifty", f"{_N}.search:thrifty", (3, 1, 0, 1)),
        search("numeric-greedy", f"{_N}.search:greedy", (3, 1, 0, 1)),
        Row("numeric-uniform", f"{_N}.proofs:uniform", exhausting, complete=True),
        Row("compiling", f"{_N}.proofs:compiling", exhausting, complete=True, brings="ground"),
        Row("numeric-tidying", f"{_N}.search:tidy", (0, 1, 1, 1), follows="each"),
        Row("numeric-weighted", f"{_N}.search:weighted", (0, 3, 0, 6)),
    ],
    "puzzle": [
        Row("membership", f"{_T}.proofs:membership", (1, 0, 0, 0), "mph", complete=True),
        Row("projection", f"{_T}.mph:projection", (32, 32, 0, 32), "mph",
            when=lambda x: x.puzzle.gaps),
        Row("short-words", f"{_T}.mph:short_words", (8, 8, 0, 8), "mph"),
        Row("meeting", f"{_T}.mph:meeting", (1, 1, 0, 1), "mph"),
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
