"""The course of a plan, as the data from which the page finds the state at any step.

A *stretch* is a step or a macro with what it changes: the atoms that it flips, and the new values
of fluents as linear forms of the old ones. A macro that acts alike in many places is one stretch,
so a billion steps take a few hundred. The page passes over whole stretches, and opens only those
that hold the step that it is asked for.
"""

from collections.abc import Hashable
from typing import Any

from planner.explain.trace import Occurrence, Trace
from planner.plans.definitions import grounded
from planner.plans.macro_plan import Step, length_of
from planner.plans.plan import Plan
from translate.model.expressions import CONSTANT, Atom, Form, Number, show_atom
from translate.model.task import LiftedTask
from translate.support.bits import bitset, members

MAX_MACROS = 20_000  # without parameters
MAX_SIZE = 1_000_000  # numbers, in all stretches
STRETCH_SIZE = 10  # what one counts for by itself
_NO_ATOMS = ("<none of those>", "disjunctive condition)")


def course(plan: Plan, trace: Trace, task: LiftedTask | None) -> dict[str, Any] | None:
    """None if it would be too large. Atoms and fluents are given by their indices."""
    if grounded(plan.body.parts, MAX_MACROS) is None:
        return None
    stretches = _Stretches()
    top = [stretches.number(one) for one in trace.top]
    for one in stretches.occurrences:
        stretches.describe(one, [stretches.number(inner) for inner in trace.inside(one)])
        if stretches.size > MAX_SIZE:
            return None
    init, plotted = trace.world.init, len(stretches.fluents)
    changed = task.changed_functions() if task and plotted else set()
    others = [term for term in task.values if term[0] in changed] if task else []
    fluents = list(dict.fromkeys([*stretches.fluents, *others]))
    names = {bit: _atoms(trace, 1 << bit) for bit in stretches.flipped}
    constant = init & ~bitset(list(stretches.flipped))
    return {
        "top": top,
        "stretches": stretches.described,
        "atoms": {bit: name for bit, some in names.items() for name in some},
        "true": [bit for bit in members(init) if bit in names],
        "constant": _atoms(trace, constant),
        "fluents": [show_atom(term) for term in fluents],
        "values": [_fraction(task.first_value(term)) for term in fluents if task],
        "plotted": plotted,  # The plan itself touches only so many of the first.
    }


def _atoms(trace: Trace, bits: int) -> list[str]:
    """A SAS+ task also has facts for false atoms, and for conditions of its own making."""
    texts = trace.world.literals(bits, bits)
    return [text for text in texts if not (text.startswith("(not ") or text.endswith(_NO_ATOMS))]


class _Stretches:
    """`occurrences` has one of each stretch, and grows while they are described in turn."""

    def __init__(self) -> None:
        self.occurrences: list[Occurrence] = []
        self.described: list[dict[str, Any]] = []
        self.flipped: set[int] = set()
        self.fluents: dict[Atom, int] = {}
        self.size = 0
        self._numbers: dict[Hashable, int] = {}

    def number(self, one: Occurrence) -> int:
        """It acts alike wherever the atoms that it reads and writes have the same values."""
        touched = one.read | one.written
        key = (
            one.part,
            touched,
            one.before & touched,
            one.summary,
            id(one.updates) if one.updates else 0,
        )
        if key not in self._numbers:
            self._numbers[key] = len(self.occurrences)
            self.occurrences.append(one)
        return self._numbers[key]

    def describe(self, one: Occurrence, parts: list[int]) -> None:
        flips = members(one.before ^ one.after)
        self.flipped.update(flips)
        entry: dict[str, Any] = {"flips": flips}
        if isinstance(one.part, Step):
            entry["step"] = str(one.part)
        else:
            entry |= {"length": str(length_of(one.part)), "parts": parts}
        if one.updates:
            entry["updates"] = [
                [self._index(term), self._form(form)] for term, form in one.updates.items()
            ]
        self.described.append(entry)
        self.size += (
            STRETCH_SIZE + len(flips) + len(parts) + 3 * sum(map(len, one.updates.values()))
        )

    def _form(self, form: Form) -> list[list[Any]]:
        """The constant has the index -1."""
        return [
            [-1 if term == CONSTANT else self._index(term), _fraction(weight)]
            for term, weight in form.items()
        ]

    def _index(self, term: Atom) -> int:
        return self.fluents.setdefault(term, len(self.fluents))


def _fraction(value: Number | None) -> list[str] | None:
    """In hexadecimal, as Python refuses to print very long decimals."""
    return None if value is None else [hex(value.numerator), hex(value.denominator)]
