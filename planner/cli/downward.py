"""Fast Downward's options that choose an algorithm, as options of ours that keep their promise."""

import os
import re
from argparse import ArgumentParser, Namespace
from fractions import Fraction
from itertools import pairwise

from planner.options import Options
from translate.cli.codes import UsageError
from translate.support.errors import UnsupportedError, did_you_mean

_DEFINING = ("--evaluator", "--heuristic", "--landmarks")
_BRANCHES = ("--if-unit-cost", "--if-non-unit-cost", "--always")
_COMPONENT_FLAGS = ("--translate-options", "--search-options", *_DEFINING, *_BRANCHES)
# Only these may be abbreviated, so that a new flag of ours never makes an abbreviation ambiguous.
_DRIVER_FLAGS = [
    *"--alias --build --cleanup --debug --help --keep-sas-file --log-level --plan-file".split(),
    *"--portfolio --portfolio-bound --portfolio-single-plan --run-all --sas-file --search".split(),
    *"--show-aliases --translate --validate --version".split(),
    *[
        f"--{stage}-{kind}-limit"
        for stage in ("overall", "translate", "search", "validate")
        for kind in ("time", "memory")
    ],
]
ALIASES = (
    *("lama", "lama-first", "seq-opt-bjolp", "seq-opt-fdss-1", "seq-opt-fdss-2", "seq-opt-lmcut"),
    *("seq-opt-merge-and-shrink", "seq-sat-fd-autotune-1", "seq-sat-fd-autotune-2"),
    *("seq-sat-fdss-1", "seq-sat-fdss-2", "seq-sat-fdss-2014", "seq-sat-fdss-2018"),
    *("seq-sat-fdss-2023", "seq-sat-lama-2011"),
)


def split_component_options(parser: ArgumentParser, argv: list[str]) -> tuple[list[str], list[str]]:
    """Our own arguments, and those meant for Fast Downward's components.

    `--search` before the files is a driver flag; after them it takes a configuration.
    """
    ours: list[str] = []
    theirs: list[str] = []
    known, rest = parser._option_string_actions, argv[::-1]
    target = ours
    while rest:
        word = rest.pop()
        flag, equals, value = word.partition("=")
        if target is ours and flag[:2] == "--" and flag[2:] and flag not in known:
            meant = [x for x in _DRIVER_FLAGS if x.startswith(flag)]
            if meant[1:]:
                parser.error(f"'{flag}' could be any of {', '.join(meant)}")
            word = meant[0] + equals + value if meant else word
        configures = word == "--search" and bool(rest) and _is_configuration(rest[-1])
        if configures or word in _COMPONENT_FLAGS:
            target = theirs
        elif word in known:
            target = ours
        target.append(word)
    return ours, theirs


def _is_configuration(word: str) -> bool:
    """And not a file or flag, as a malformed configuration should be called one."""
    if re.match(r"\s*\w+\s*\(", word):
        return True
    return not (word.startswith("-") or os.path.exists(word) or re.search(r"[./]", word))


def keep_promises(args: Namespace, component_options: list[str], options: Options) -> Options:
    """Also sets `max_time` in the arguments, and `notes` for the log."""
    if args.portfolio:
        raise UnsupportedError(
            "a portfolio file is not supported; use --anytime or --optimal", "mph"
        )
    if "--relaxed" in component_options:
        raise UnsupportedError("relaxed translation is not supported", "mph")
    args.max_time, args.notes, asked = None, [], args.alias
    # Each with whether a plan of just that cost is within it.
    bounds = [(args.cost_bound, True), (args.portfolio_bound, False)]
    if len(args.files) == 4:
        bounds.append((number(args.files.pop()), True))
    if asked is not None:
        if asked not in ALIASES and not asked.startswith(("seq-opt-", "seq-sat-")):
            raise UsageError(f"unknown alias '{asked}'{did_you_mean(asked, ALIASES)}", "mph")
        if asked.startswith("seq-opt-"):
            options = options._replace(optimal=True)
        elif asked != "lama-first":
            options = options._replace(anytime=True)
    for search, definitions in _searches(component_options):
        from planner.cli.promise import promise_of

        optimal, anytime, shortest, bound, max_time = promise_of(search, definitions)
        optimal, anytime = optimal or options.optimal, anytime or options.anytime
        options = options._replace(optimal=optimal, anytime=anytime, shortest=shortest)
        bounds.append((bound, False))
        asked, args.max_time = " ".join(search.split()), max_time
    if given := [bound for bound in bounds if bound[0] is not None]:
        options = options._replace(cost_bound=min(given)[0], strict=not min(given)[1])
    if asked is not None:
        args.notes.append(f"In place of '{asked}': {_what_runs(options)}.")
    if "--translate-options" in component_options:
        args.notes.append("Ignoring the options for Fast Downward's translator.")
    return options


def number(text: str) -> Fraction:
    if not re.fullmatch(r"[0-9]{1,400}(\.[0-9]{0,40})?", text):
        raise UsageError(f"expected a cost bound, such as 100 or 7.5, found '{text}'", "mph")
    return Fraction(text)


def _searches(words: list[str]) -> list[tuple[str, list[str]]]:
    """Each search with its definitions. Of those for unit costs and for others, the second counts
    last: where all costs are 1, its promise is the same."""
    found = []
    for skipped in _BRANCHES[1::-1]:
        definitions, active = [], True
        for flag, value in pairwise([*words, ""]):
            active = flag != skipped if flag in _BRANCHES else active
            if active and flag in _DEFINING:
                definitions.append(value)
            elif active and flag == "--search":
                found.append((value, definitions.copy()))
    return found


def _what_runs(options: Options) -> str:
    if options.attempt:
        return f"MPH's attempt {options.attempt} alone"
    if options.optimal:
        what = "shortest" if options.shortest else "cheapest"
        return f"MPH's A* with cost partitioning and with LM-cut, for a {what} plan"
    if options.anytime:
        return (
            "MPH's portfolio, and then its weighted A*, replanning and A*, for ever cheaper plans"
        )
    return f"MPH's portfolio with engine {options.engine}, for one plan"
