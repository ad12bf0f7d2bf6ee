"""A plan as a lazy sequence of steps. Nothing here expands more than it is asked for."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, islice
from typing import NamedTuple, overload

from translate.model.expressions import Number, as_number, whole

_STAMPED = r"\s*(\d+\.?\d*)\s*:\s*\((.*)\)\s*(?:\[\s*(\d+\.?\d*)\s*\]\s*)?"


class Step(NamedTuple):
    name: str
    args: tuple[str, ...] = ()

    @property
    def time(self) -> Number | None:
        """When it starts, in a timed plan."""
        return None

    @property
    def duration(self) -> Number | None:
        """None unless it is a step of a durative action."""
        return None

    def at(self, time: Number | float, duration: Number | float | None = None) -> Step:
        """The same step with a time. A float counts as the decimal that it is printed as."""
        timed = _TimedStep(self.name, self.args)
        timed.timing = as_number(time), None if duration is None else as_number(duration)
        return timed

    def __str__(self) -> str:
        return f"({' '.join((self.name, *self.args))})"


class _TimedStep(Step):
    """Programs unpack and compare a step as its name and its arguments, so the tuple stays so."""

    timing: tuple[Number, Number | None]

    @property
    def time(self) -> Number:
        return self.timing[0]

    @property
    def duration(self) -> Number | None:
        return self.timing[1]

    def __repr__(self) -> str:
        return f"{Step(*self)!r}.at{self.timing!r}"


class Meaning(NamedTuple):
    """PDDL conditions and effects. If they hold for one call only, `example` has its arguments."""

    precondition: tuple[str, ...]
    effect: tuple[str, ...]
    example: tuple[str, ...] = ()


class Macro:
    """A named sequence of steps and other macros, which stands for `length` steps.

    A definition may have `parameters`, such as `?x`, which its parts use as objects. A call of it
    is a macro too, whose parts have the `arguments` put in.
    """

    __slots__ = ("_ends", "describer", "length", "name", "parameters", "parts")

    def __init__(
        self, name: str, parts: Iterable[Step | Macro], parameters: Iterable[str] = ()
    ) -> None:
        self.name = name
        self.parts = tuple(parts)
        self.parameters = tuple(parameters)
        # Most parts are steps, and isinstance says yes much sooner than no.
        inner = [part.length for part in self.parts if not isinstance(part, Step)]
        self.length: int = len(self.parts) - len(inner) + sum(inner)
        self._ends: list[int] | None = None
        self.describer: Callable[[Macro], Meaning | None] | None = None

    @property
    def duration(self) -> Number | None:
        """In a timed plan, from its start to the last end of a step in it."""
        return None

    @property
    def offsets(self) -> tuple[Number, ...] | None:
        """In a timed plan, how long after its own start each of its parts starts."""
        return None

    @property
    def precondition(self) -> tuple[str, ...] | None:
        """What it needs, as PDDL conditions. None unless it is part of a solved plan."""
        meaning = self._meaning()
        return meaning and meaning.precondition

    @property
    def effect(self) -> tuple[str, ...] | None:
        """What it achieves, as PDDL effects. None unless it is part of a solved plan."""
        meaning = self._meaning()
        return meaning and meaning.effect

    def _meaning(self) -> Meaning | None:
        describer = self.definition.describer
        return describer(self) if describer else None

    @property
    def definition(self) -> Macro:
        return self

    @property
    def arguments(self) -> tuple[str, ...]:
        return self.parameters

    def call(self, arguments: Iterable[str]) -> Macro:
        """Raises ValueError unless there is an argument for each parameter."""
        given = tuple(arguments)
        if len(given) != len(self.definition.parameters):
            takes = len(self.definition.parameters)
            raise ValueError(
                f"'{self.definition.name}' takes {takes} argument(s), not {len(given)}"
            )
        return _Call(self.definition, given) if given else self

    def __str__(self) -> str:
        return _with_brackets(self.definition.name, self.arguments)

    def __repr__(self) -> str:
        return f"<Macro {self} of {self.length} steps>"

    def ends(self) -> list[int]:
        """For each part of a definition, and for its end, how many steps come before it."""
        if self._ends is None:
            self._ends = list(accumulate(map(length_of, self.parts), initial=0))
        return self._ends

    def pieces(self, start: int = 0, whole: int = 0) -> Iterator[Step | Macro]:
        """The expansion from step `start` on, leaving macros of at most `whole` steps unopened."""
        if start >= self.length:
            return
        stack: list[Iterator[Step | Macro]] = []
        part: Step | Macro = self
        while isinstance(part, Macro):
            ends, parts = part.definition.ends(), part.parts
            index = bisect_right(ends, start) - 1
            start -= ends[index]
            stack.append(map(parts.__getitem__, range(index + 1, len(parts))))
            part = parts[index]
        yield part
        while stack:
            for part in stack[-1]:
                if isinstance(part, Step) or 0 < part.length <= whole:
                    yield part
                elif part.length:
                    stack.append(iter(part.parts))
                    break
            else:
                stack.pop()


class _Call(Macro):
    """Nothing is stored, as a plan may have far more distinct calls than memory can hold."""

    __slots__ = ("_arguments", "_definition")

    def __init__(self, definition: Macro, arguments: tuple[str, ...]) -> None:
        self._definition, self._arguments = definition, arguments
        self.length, self.parameters = definition.length, ()

    @property
    def definition(self) -> Macro:
        return self._definition

    @property
    def arguments(self) -> tuple[str, ...]:
        return self._arguments

    @property
    def name(self) -> str:  # type: ignore[override]
        """With the arguments, so that macros of one name have the same steps."""
        return str(self)

    @property
    def parts(self) -> tuple[Step | Macro, ...]:  # type: ignore[override]
        names = binding_of(self)
        return tuple([substituted(part, names) for part in self._definition.parts])

    @property
    def duration(self) -> Number | None:
        return self._definition.duration

    @property
    def offsets(self) -> tuple[Number, ...] | None:
        return self._definition.offsets

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, _Call)
            and self._definition is other._definition
            and self._arguments == other._arguments
        )

    def __hash__(self) -> int:
        return hash((self._definition, self._arguments))

    def __reduce__(self) -> tuple[type, tuple[Macro, tuple[str, ...]]]:
        return _Call, (self._definition, self._arguments)


def _with_brackets(name: str, words: tuple[str, ...]) -> str:
    return f"{name}[{' '.join(words)}]" if words else name


def binding_of(call: Macro) -> dict[str, str]:
    """The argument for each parameter of its definition."""
    return dict(zip(call.definition.parameters, call.arguments, strict=True))


def substituted(part: Step | Macro, names: Mapping[str, str]) -> Step | Macro:
    if isinstance(part, Step):
        step = Step(part.name, tuple(map(names.get, part.args, part.args)))
        return step.at(*part.timing) if type(part) is _TimedStep else step
    if isinstance(part, _Call):
        return _Call(part._definition, tuple(map(names.get, part._arguments, part._arguments)))
    return part


def as_one(parts: Sequence[Step | Macro]) -> Step | Macro:
    """A macro without a name for them, unless there is just one."""
    return parts[0] if len(parts) == 1 else Macro("", parts)


def arguments_of(part: Step | Macro) -> tuple[str, ...]:
    return part.arguments if isinstance(part, Macro) else part.args


def length_of(part: Step | Macro) -> int:
    return part.length if isinstance(part, Macro) else 1


def first_steps(macro: Macro, count: int) -> list[Step | Macro]:
    """As few parts as stand for that many of its steps."""
    return _leading(macro, count, iter)


def last_steps(macro: Macro, count: int) -> list[Step | Macro]:
    """The same from the end."""
    return _leading(macro, count, reversed)[::-1]


def _leading(macro: Macro, count: int, in_order: Callable[..., Iterator]) -> list[Step | Macro]:
    found, parts = [], in_order(macro.parts)
    while count:
        part = next(parts)
        if isinstance(part, Macro) and part.length > count:
            parts = in_order(part.parts)
        else:
            found.append(part)
            count -= length_of(part)
    return found


AnyStep = Step | Macro | str | Sequence


def as_part(given: AnyStep) -> Step | Macro:
    """A step may be given as `"(go a b)"`, as `("go", "a", "b")` or as `("go", ["a", "b"])`; and
    with a time as `"0.5: (go a b) [2]"`."""
    if isinstance(given, Step | Macro):
        return given
    if isinstance(given, str) and (stamped := re.fullmatch(_STAMPED, given)):
        time, name, duration = stamped.groups()
        step = Step(*_name_and_arguments(name.split(), given))
        return step.at(exactly(time), exactly(duration) if duration else None)
    if isinstance(given, str):
        words = given.strip().removeprefix("(").removesuffix(")").split()
    elif len(given) == 2 and not isinstance(given[1], str):
        words = [given[0], *given[1]]
    else:
        words = list(map(str, given))
    return Step(*_name_and_arguments(words, given))


def _name_and_arguments(words: list[str], given: AnyStep) -> tuple[str, tuple[str, ...]]:
    if not words:
        raise TypeError(f"expected a step such as '(action arg1 arg2)', found {given!r}")
    return words[0].lower(), tuple([word.lower() for word in words[1:]])


def exactly(text: str) -> Number:
    """Raises ValueError or ZeroDivisionError."""
    return whole(Fraction(text))


class MacroPlan(Sequence[Step]):
    """The steps of `body`. `macros` has the definitions, each before its first use.

    Use `length`, not `len`, which Python limits to 2**63 - 1. `cost` is None for a plan read from
    a file that states none.
    """

    def __init__(
        self,
        parts: Iterable[Step | Macro],
        macros: Iterable[Macro] = (),
        cost: Number | None = None,
        unit_cost: bool = True,
        engine: str = "",
    ) -> None:
        self.macros = tuple(macros)  # First, or pickle would recurse on their depth.
        self.body = Macro("plan", parts)
        self.cost, self.unit_cost, self.engine = cost, unit_cost, engine

    @property
    def length(self) -> int:
        return self.body.length

    @property
    def makespan(self) -> Number | None:
        """When the last step ends, in a timed plan."""
        return self.body.duration

    def steps(self, start: int = 0) -> Iterator[Step]:
        """The steps from index `start` on, which is reached without passing the earlier ones."""
        if start < 0:
            raise IndexError("start must not be negative")
        return (part for part in self.body.pieces(start) if isinstance(part, Step))

    def __iter__(self) -> Iterator[Step]:
        return self.steps()

    def __len__(self) -> int:
        return self.length

    def __bool__(self) -> bool:
        return self.length > 0

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> list[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | list[Step]:
        if isinstance(index, slice):
            chosen = range(self.length)[index]
            if chosen.step == 1:
                return list(islice(self.steps(chosen.start), len(chosen)))
            return [self[i] for i in chosen]
        if not -self.length <= index < self.length:
            raise IndexError("plan index out of range")
        return next(self.steps(index % self.length))

    def __reversed__(self) -> Iterator[Step]:
        return map(self.__getitem__, range(self.length - 1, -1, -1))

    def __repr__(self) -> str:
        return f"<Plan of {self.length} steps in {len(self.macros)} macros, cost {self.cost}>"
