"""Finds the runs of steps that come up again and again in a plan, and makes macros of them.

Neighbours are joined, the commonest pair first, as in Larsson and Moffat's Re-Pair. Two steps are
a pair only if they share an object, as picking a thing up and putting it down do.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from planner.plans.definitions import Part, Replacements, definitions_in
from planner.plans.macro_plan import Macro, Step, arguments_of
from translate.support.checkpoint import checkpoint

MAX_WORK = 300_000  # pairs that are looked at
MOSTLY = 0.75  # A run grows only if it would do so in this part of its uses.
Names = tuple[str, ...]


class _Run:
    """Steps that are to be one macro; or a macro that is there already, which joins nothing."""

    __slots__ = ("names", "objects", "parts")

    def __init__(self, parts: list[Part]) -> None:
        steps = [part for part in parts if isinstance(part, Step)]
        self.parts = parts
        self.names = tuple([step.name for step in steps])
        self.objects = {name for step in steps for name in step.args}


def with_recurring_runs(parts: Sequence[Part]) -> list[Part]:
    """As many parts, with the same steps. Each use of a run gets a macro of its own."""
    bodies = {macro: [_Run([part]) for part in macro.parts] for macro in definitions_in(parts)}
    size = sum(map(len, bodies.values()))
    for _ in range(MAX_WORK // max(size, 1)):
        checkpoint()
        if not (pair := _commonest_pair(list(bodies.values()))):
            break
        bodies = {macro: _joined(body, pair) for macro, body in bodies.items()}
    calls = Replacements()
    for macro, body in bodies.items():
        calls[macro] = _as_call([_as_call(calls.made_in(run.parts)) for run in body])
    return calls.made_in(parts)


def _as_call(parts: list[Part]) -> Part:
    """Of a new macro, unless there is just one part."""
    words = dict.fromkeys(word for part in parts for word in arguments_of(part))
    variables = [word for word in words if word[0] == "?"]
    return parts[0] if len(parts) == 1 else Macro("", parts, variables).call(variables)


def _pair(first: _Run, second: _Run) -> tuple[Names, Names] | None:
    """More of the same teaches nothing."""
    if first.names == second.names or first.objects.isdisjoint(second.objects):
        return None
    return first.names, second.names


def _commonest_pair(bodies: list[list[_Run]]) -> tuple[Names, Names] | None:
    uses = Counter(run.names for body in bodies for run in body)
    pairs = Counter(_pair(*neighbours) for body in bodies for neighbours in pairwise(body))
    for pair, count in pairs.most_common():
        if pair and count > 1:
            if all(len(names) == 1 or count >= MOSTLY * uses[names] for names in pair):
                return pair
    return None


def _joined(body: list[_Run], pair: tuple[Names, Names]) -> list[_Run]:
    runs: list[_Run] = []
    for run in body:
        if runs and _pair(runs[-1], run) == pair:
            runs[-1] = _Run(runs[-1].parts + run.parts)
        else:
            runs.append(run)
    return runs
