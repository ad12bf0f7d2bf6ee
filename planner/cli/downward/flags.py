"""Fast Downward's options that choose an algorithm, as options of ours that keep their promise."""

import os
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

from planner.options import Options
from planner.run.roster import checked
from translate.cli.codes import SearchOptionError, UsageError
from translate.support.errors import InputError, UnsupportedError, did_you_mean

_DEFINING = ("--evaluator", "--heuristic", "--landmarks")
_BRANCHES = ("--if-unit-cost", "--if-non-unit-cost", "--always")
_FOR_TRANSLATOR, _FOR_SEARCH = "--translate-options", "--search-options"
_COMPONENT_FLAGS = (_FOR_TRANSLATOR, _FOR_SEARCH, *_DEFINING, *_BRANCHES)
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
    if word in _BRANCHES or re.match(r"\s*\w+\s*\(", word):
        return True
    return not (word.startswith("-") or os.path.exists(word) or re.search(r"[./]", word))


class Request(NamedTuple):
    """All that the flags ask for, of tasks where each action costs 1 or of the others."""

    options: Options
    numbered: bool = False  # These four are as in `Promise`.
    partial: bool = False
    max_time: Fraction | None = None
    first_time: Fraction | None = None
    notes: tuple[str, ...] = ()  # for the log
    refusal: InputError | None = None  # which counts only if the task is of that kind

    def granted(self) -> Options:
        if self.refusal:
            raise self.refusal
        return self.options


def requests(args: Namespace, component_options: list[str], options: Options) -> list[Request]:
    """The one for unit costs and the one for others; or just one, if they are alike."""
    if args.portfolio:
        raise UnsupportedError(
            "a portfolio file is not supported; use --anytime or --optimal", "mph"
        )
    if "--relaxed" in component_options:
        raise UnsupportedError("relaxed translation is not supported", "mph")
    options = _bounded(_bounded(options, args.cost_bound, False), args.portfolio_bound, True)
    if len(args.files) == 4:
        options = _bounded(options, number(args.files.pop()), False)
    if (alias := args.alias) is not None:
        if alias not in ALIASES and not alias.startswith(("seq-opt-", "seq-sat-")):
            raise UsageError(f"unknown alias '{alias}'{did_you_mean(alias, ALIASES)}", "mph")
        if alias.startswith("seq-opt-"):
            options = options._replace(optimal=True)
        elif alias != "lama-first":
            options = options._replace(anytime=True)
    found = []
    for branch in _BRANCHES[:2]:
        try:
            found.append(_request(options, alias, component_options, branch))
        except InputError as error:
            found.append(Request(options, refusal=error))
    if args.repair and any(x.options.asks_for_more() or x.options.plans for x in found):
        raise UsageError("--repair gives one plan, and nothing is asked of its cost", "mph")
    if found[0].refusal and found[1].refusal:
        raise found[1].refusal
    return found[1:] if found[0]._replace(notes=()) == found[1]._replace(notes=()) else found


def _request(options: Options, asked: str | None, words: list[str], branch: str) -> Request:
    request = Request(options)
    for search, definitions in _searches(words, branch):
        from planner.cli.downward.promise import promise_of

        promise, asked = promise_of(search, definitions), " ".join(search.split())
        options = _bounded(options, promise.bound, True)._replace(
            optimal=promise.optimal or options.optimal,
            anytime=promise.anytime or options.anytime,
            cost_type="normal" if options.optimal else promise.cost_type,
        )
        limits = promise.max_time, promise.first_time
        request = Request(options, promise.numbered, promise.partial, *limits)
    try:
        options = checked(options)
    except ValueError as error:
        raise UsageError(f"{error} (see --help)", "mph") from None
    notes = []
    if asked is not None:
        notes.append(f"In place of '{asked}': {_what_runs(options)}.")
    if _FOR_TRANSLATOR in words:
        notes.append("Ignoring the options for Fast Downward's translator.")
    return request._replace(options=options, notes=tuple(notes))


def _bounded(options: Options, bound: Fraction | None, strict: bool) -> Options:
    if bound is None or not options.admits(bound):
        return options
    return options._replace(cost_bound=bound, strict=strict)


def number(text: str, meant: str = "a cost bound, such as 100 or 7.5") -> Fraction:
    if not re.fullmatch(r"-?[0-9]{1,400}(\.[0-9]{0,40})?", text):
        raise UsageError(f"expected {meant}, found '{text}'", "mph")
    return Fraction(text)


def _searches(words: list[str], branch: str) -> Iterator[tuple[str, list[str]]]:
    """Each search with its definitions. The other branch goes first, wherever its words stand."""
    kept, searching, active = [], True, True
    for word in words:
        if word in (_FOR_TRANSLATOR, _FOR_SEARCH):
            searching = word == _FOR_SEARCH
        elif word in _BRANCHES:
            searching, active = True, word in (branch, "--always")
        elif active and (searching := searching or word in ("--search", *_DEFINING)):
            kept.append(word)
    definitions: list[str] = []
    for flag, value in zip_longest(kept[::2], kept[1::2]):
        if flag not in ("--search", "--internal-plan-file", *_DEFINING):
            raise SearchOptionError(f"bad search option: '{flag}' is unknown", "mph")
        if value is None:
            raise SearchOptionError(f"bad search option: '{flag}' lacks its argument", "mph")
        if flag == "--search":
            yield value, definitions.copy()
        elif flag in _DEFINING:
            definitions.append(value)


def _what_runs(options: Options) -> str:
    if options.attempt:
        return f"MPH's attempt {options.attempt} alone"
    if options.optimal:
        what = {"normal": "cheapest", "one": "shortest"}.get(options.cost_type, "cheap and short")
        return f"MPH's A* with cost partitioning and with LM-cut, for a {what} plan"
    if options.anytime:
        return (
            "MPH's portfolio, and then its weighted A*, replanning and A*, for ever cheaper plans"
        )
    return f"MPH's portfolio with engine {options.engine}, for one plan"
