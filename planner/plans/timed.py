"""Macros whose parts have offsets. A step's time is the sum of the offsets on the way to it."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

from planner.plans.macro_plan import Macro, Step, length_of
from translate.model.expressions import Number, whole


class TimedMacro(Macro):
    """All its calls take the same time. A step among its `parts` has its offset for its `time`."""

    __slots__ = ("_duration", "_offsets")

    def __init__(
        self,
        name: str,
        parts: Iterable[tuple[Number, Step | Macro]],
        parameters: Iterable[str] = (),
    ) -> None:
        pairs = list(parts)
        placed = [x.at(offset, x.duration) if isinstance(x, Step) else x for offset, x in pairs]
        super().__init__(name, placed, parameters)
        self._offsets = tuple([offset for offset, _ in pairs])
        ends = [offset + (part.duration or 0) for offset, part in pairs if length_of(part)]
        self._duration = whole(max(ends, default=0))

    @property
    def duration(self) -> Number:
        return self._duration

    @property
    def offsets(self) -> tuple[Number, ...]:
        return self._offsets

    def pieces(self, start: int = 0, whole: int = 0) -> Iterator[Step]:
        """The steps from `start` on, with their times. No macro is left unopened."""
        stack = [_parts_from(self, 0, start)]
        while stack:
            for time, skipped, part in stack[-1]:
                if isinstance(part, Macro):
                    stack.append(_parts_from(part, time, skipped))
                    break
                yield part.at(time, part.duration)
            else:
                stack.pop()


def _parts_from(
    macro: Macro, time: Number, start: int
) -> Iterator[tuple[Number, int, Step | Macro]]:
    """Each with its own time, and the number of its steps that come before `start`."""
    ends, parts, offsets = macro.definition.ends(), macro.parts, macro.offsets or ()
    for index in range(bisect_right(ends, start) - 1, len(parts)):
        yield whole(time + offsets[index]), max(start - ends[index], 0), parts[index]
