"""A plan as a lazy sequence of steps. Nothing here expands more than it is asked for."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, islice
from typing import NamedTuple, overload

from translate.lifted import Number


class Step(NamedTuple):
    name: str
    args: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"({' '.join((self.name, *self.args))})"


class Macro:
    """A named sequence of steps and other macros, which stands for `length` steps."""

    __slots__ = ("_ends", "length", "name", "parts")

    def __init__(self, name: str, parts: Iterable[Step | Macro]) -> None:
        self.name = name
        self.parts = tuple(parts)
        self.length: int = sum(map(length_of, self.parts))
        self._ends: list[int] | None = None

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<Macro {self.name} of {self.length} steps>"

    def pieces(self, start: int = 0, whole: int = 0) -> Iterator[Step | Macro]:
        """The expansion from step `start` on, leaving macros of at most `whole` steps unopened."""
        if start >= self.length:
            return
        stack: list[Iterator[Step | Macro]] = []
        part: Step | Macro = self
        while isinstance(part, Macro):
            if part._ends is None:
                part._ends = list(accumulate(map(length_of, part.parts), initial=0))
            index = bisect_right(part._ends, start) - 1
            start -= part._ends[index]
            stack.append(map(part.parts.__getitem__, range(index + 1, len(part.parts))))
            part = part.parts[index]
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


def length_of(part: Step | Macro) -> int:
    return part.length if isinstance(part, Macro) else 1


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
        self.body = Macro("plan", parts)
        self.macros = tuple(macros)
        self.cost, self.unit_cost, self.engine = cost, unit_cost, engine

    @property
    def length(self) -> int:
        return self.body.length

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
