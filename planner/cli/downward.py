"""Fast Downward options that choose an algorithm. Any that promises no more than one plan is
accepted, and our own engines run; one that promises more is refused."""

import re
from argparse import ArgumentParser, Namespace

from translate.cli.codes import UsageError
from translate.support.errors import UnsupportedError, did_you_mean

_COMPONENT_FLAGS = ("--translate-options", "--search-options", "--evaluator", "--heuristic")
_SATISFICING = ("eager_greedy", "lazy_greedy", "ehc", "lazy")
_MORE = "MPH finds one plan, which need not be optimal or within a cost bound"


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
        configures = word == "--search" and bool(rest) and bool(re.match(r"\s*\w+\s*\(", rest[-1]))
        if configures or word in _COMPONENT_FLAGS:
            target = theirs
        elif word in known:
            target = ours
        target.append(word)
    return ours, theirs


def refuse_promises(args: Namespace, component_options: list[str]) -> list[str]:
    """Returns notes on what is accepted but not followed."""
    if args.alias not in (None, "lama-first"):
        if args.alias == "lama" or args.alias.startswith("seq-"):
            raise UnsupportedError(f"alias '{args.alias}' is not supported: {_MORE}", "mph")
        hint = did_you_mean(args.alias, ["lama-first"])
        raise UsageError(f"unknown alias '{args.alias}'{hint}", "mph")
    if args.portfolio or args.portfolio_bound:
        raise UnsupportedError(f"portfolios are not supported: {_MORE}", "mph")
    if len(args.files) == 4 and args.files[3].isdigit():
        raise UnsupportedError(f"a cost bound is not supported: {_MORE}", "mph")
    for flag, value in zip(component_options, [*component_options[1:], ""], strict=False):
        if flag == "--relaxed":
            raise UnsupportedError("relaxed translation is not supported", "mph")
        if flag == "--search" and not _is_satisficing(value.lower()):
            raise UnsupportedError(f"the search '{value}' is not supported: {_MORE}", "mph")
    if component_options:
        return [f"Ignoring options for Fast Downward's components: {' '.join(component_options)}"]
    return []


def _is_satisficing(configuration: str) -> bool:
    calls = set(re.findall(r"(\w+)\s*\(", configuration))
    bounded = re.search(r"\bbound\s*=\s*[0-9]", configuration)
    return not bounded and "iterated" not in calls and not calls.isdisjoint(_SATISFICING)
