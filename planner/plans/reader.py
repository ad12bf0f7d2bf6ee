"""Reads any IPC plan file, with or without macros. plan.lark has the grammar."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import chain, compress, count
from operator import ne
from typing import Any, NamedTuple

from lark import UnexpectedInput

from planner.plans.macro_plan import Macro, MacroPlan, Step, arguments_of, exactly
from planner.plans.timed import TimedMacro
from planner.plans.writer import SHORT, TIMED_FORMAT, timed_line
from translate.model.expressions import Number
from translate.reading.grammar import Builder, Grammar
from translate.reading.source import MAX_DATA_BYTES, Source, from_file
from translate.support.checkpoint import checkpoint
from translate.support.errors import InputError, UnsupportedError
from translate.support.files import Path

# These take apart the tokens that the grammar has accepted.
_HEADER = re.compile(r"format ([0-9]+)(?:, found by engine (\w+))?")
_HEAD = re.compile(r"(m[0-9]+|plan)\s*(?:\[(.*?)\])?\s*(?:\[(.*)\])?")
_PART = re.compile(r"\(([^()]*)\)|([^\s()\[\]]+)(?:\[([^()\[\]]*)\])?|\S")
_TIME = r"([0-9]{1,4000}(?:\.[0-9]{1,99}|/[1-9][0-9]{0,4000})?)"
_TIMED_STEP, _CALL = rf"(\([^()]*\))\s*(?:\[{_TIME}\])?", r"(\w+)(?:\[([^()\[\]]*)\])?"
_TIMED_PART = rf"{_TIME}:\s*(?:{_TIMED_STEP}|{_CALL})|\S"
_COST = re.compile(r"=\s*(-?[0-9]+)(\.[0-9]+)?\s*(\(general)?")
_COMMENT = re.compile(r";.*")


class Disagreement(InputError):
    """A file's steps are not the expansion of its macros."""


class PlanFile(NamedTuple):
    plan: MacroPlan
    source: Source
    definitions: dict[str, int]  # the line of each macro and of the plan
    step_lines: list[int]


def read_plan(path: Path, skip_steps: bool = False) -> PlanFile:
    """`skip_steps` leaves unread, and so unchecked, what follows the plan line."""
    return parse_plan(from_file(path, MAX_DATA_BYTES, b"; plan =" if skip_steps else b""))


def parse_plan(source: Source) -> PlanFile:
    if not source.text.endswith("\n"):
        source = source._replace(text=source.text + "\n")
    try:
        return _GRAMMAR.parse(source)
    except UnexpectedInput as error:
        cause = "expected a step such as (action arg1 arg2)"
        raise source.error(error.pos_in_stream or 0, cause) from None


class _Builder(Builder):
    def begin(self, source: Source) -> None:
        super().begin(source)
        self._macros: dict[str, Macro] = {}
        self._definitions: dict[str, int] = {}
        self._steps: list[Step] = []
        self._lines: list[int] = []
        self._known: dict[str, Step] = {}  # by its text
        self._by_line: dict[str, Step | None] = {}
        self._cost: Number | None = None
        self._unit_cost, self._engine = True, ""
        self._version, self._has_header = 2, False
        self._doubt: InputError | None = None  # about a plan line that may be a mere comment

    def start(self, items: list[Any]) -> PlanFile:
        if self._doubt and self._macros.keys() - {"plan"}:
            raise self._doubt
        body = self._macros.pop("plan", None)
        if body is None and self._macros:
            cause = "the file defines macros but has no '; plan = ...' line"
            raise self._error_in_line(max(self._definitions.values()), cause)
        steps, lines = self._steps, self._lines
        if not isinstance(body, TimedMacro) and all(step.time is not None for step in steps):
            order = sorted(range(len(steps)), key=lambda index: steps[index].time or 0)
            steps, lines = [steps[index] for index in order], [lines[index] for index in order]
        parts = steps if body is None else body.parts
        plan = MacroPlan(parts, self._macros.values(), self._cost, self._unit_cost, self._engine)
        if isinstance(body, TimedMacro):
            plan.body = body
        if body is not None and steps:
            self._compare(plan, steps, lines)
        return PlanFile(plan, self.source, self._definitions, lines)

    def definition(self, tokens: list[Any]) -> None:
        head, *body = tokens
        name, parameters, duration = _found(_HEAD, head).groups()
        if self._version == TIMED_FORMAT:
            if duration is None and "?" not in (parameters or "?"):
                parameters, duration = None, parameters
            self._define_timed(head, name, (parameters or "").split(), duration, body)
            return
        if duration is not None:
            self.BROKEN_HEAD(head)
        if parameters is not None and self._version == 1:
            return  # To format 1, a line with brackets is a comment like any other.
        try:
            parts = list(self._parts(name, body))
        except InputError as error:
            if name != "plan" or self._has_header:
                raise
            self._doubt = error  # Others write comments such as "Plan = 2 steps".
            return
        names = (parameters or "").split()
        self._check_parameters(head, name, names, parts)
        self._define(head, Macro(name, [part for _, part in parts], names))

    def HEADER(self, token: Any) -> None:
        version, engine = _found(_HEADER, token).groups()
        if int(version) > TIMED_FORMAT:
            cause = f"plan format {version} needs a newer MPH"
            raise self.source.error(token.start_pos, cause, UnsupportedError)
        self._version, self._engine, self._has_header = int(version), engine or "", True

    def BROKEN_HEAD(self, token: Any) -> None:
        if self._version != 1:
            cause = "expected a head such as m1[?from ?to] ="
            raise self.source.error(token.start_pos + token.index(";"), cause)

    def COST(self, token: Any) -> None:
        units, decimals, general = _found(_COST, token).groups()
        try:
            self._cost = Fraction(units + decimals) if decimals else int(units)
        except ValueError:
            cause = "the cost has more digits than Python will read"
            raise self.source.error(token.start_pos, cause) from None
        self._unit_cost = not general

    def STEP(self, token: Any) -> None:
        self.tick()
        self._steps.append(self._stamped_step(_COMMENT.sub("", token), token.start_pos))
        self._lines.append(token.line)

    def STEP_LINES(self, token: Any) -> None:
        checkpoint()
        lines = token.split("\n")[:-1]
        try:
            steps = list(map(self._by_line.__getitem__, lines))
        except KeyError:
            steps = list(self._steps_in(lines, token.start_pos))
        self._steps += filter(None, steps)
        self._lines += compress(count(token.line), steps)

    def _steps_in(self, lines: list[str], offset: int) -> Iterator[Step | None]:
        for line in lines:
            yield self._by_line[line] if line in self._by_line else self._step_in(line, offset)
            offset += len(line) + 1

    def _step_in(self, line: str, offset: int) -> Step | None:
        text = line.partition(";")[0].lstrip()
        step = self._stamped_step(text, offset) if text else None
        if not text or text[0] == "(":  # A line with a time stamp does not come again.
            self._by_line[line] = step
        return step

    def _stamped_step(self, text: str, offset: int) -> Step:
        """With its time and its duration, if it has a time."""
        opening, closing = text.index("("), text.index(")") + 1
        step = self._step(text[opening:closing], offset)
        if not opening:
            return step
        time, duration = text[:opening].rstrip().removesuffix(":"), text[closing:].strip()[1:-1]
        try:
            return step.at(exactly(time), exactly(duration) if duration else None)
        except ValueError:
            raise self.source.error(offset, "the step's duration is no number") from None

    def _step(self, text: str, offset: int) -> Step:
        if text not in self._known:
            if not (words := text[1:-1].lower().split()):
                raise self.source.error(offset, "the step has no action name")
            self._known[text] = Step(words[0], tuple(words[1:]))
        return self._known[text]

    def _parts(self, within: str, tokens: list[Any]) -> Iterable[tuple[int, Step | Macro]]:
        """Each with its offset."""
        for token in tokens:
            self.tick()
            for match in _PART.finditer(token):
                offset = token.start_pos + match.start()
                if match[1] is not None:
                    yield offset, self._step(match[0], offset)
                elif match[2] is not None:
                    yield offset, self._call(within, match[2].lower(), match[3] or "", offset)
                else:
                    kind = "parentheses" if match[0] in "()" else "brackets"
                    raise self.source.error(offset, f"unbalanced {kind} in '{within}'")

    def _call(self, within: str, name: str, arguments: str, offset: int) -> Macro:
        if name not in self._macros or name == "plan":
            cause = f"'{within}' uses '{name}', which is no step and no earlier macro"
            raise self.source.error(offset, cause)
        try:
            return self._macros[name].call(arguments.lower().split())
        except ValueError as error:
            raise self.source.error(offset, str(error)) from None

    def _define(self, head: Any, macro: Macro) -> None:
        if macro.name in self._macros:
            cause = f"'{macro.name}' is already defined in line {self._definitions[macro.name]}"
            raise self.source.error(head.start_pos, cause)
        self._macros[macro.name] = macro
        self._definitions[macro.name] = head.line

    def _define_timed(
        self, head: Any, name: str, parameters: list[str], duration: str | None, body: list[Any]
    ) -> None:
        times: list[Number] = []
        parts: list[tuple[int, Step | Macro]] = []
        end = body[-1].end_pos if body else head.end_pos
        for match in re.compile(_TIMED_PART).finditer(self.source.text, head.end_pos, end):
            offset, (time, step, lasting, macro, arguments) = match.start(), match.groups()
            if time is None:
                cause = "expected a part with its offset, such as 0: (move a b) [5] or 5.5: m1"
                raise self.source.error(offset, cause)
            times.append(exactly(time))
            if step:
                lasts = exactly(lasting) if lasting else None
                parts.append((offset, self._step(step, offset).at(0, lasts)))
            else:
                parts.append((offset, self._call(name, macro.lower(), arguments or "", offset)))
        self._check_parameters(head, name, parameters, parts)
        found = TimedMacro(name, zip(times, [part for _, part in parts], strict=True), parameters)
        stated = duration and re.fullmatch(_TIME, duration.strip())
        if duration is not None and not (stated and exactly(stated[1]) == found.duration):
            cause = f"'{name}' does not last {duration}, as its parts end at {found.duration}"
            raise self.source.error(head.start_pos, cause, Disagreement)
        self._define(head, found)

    def _check_parameters(
        self, head: Any, name: str, parameters: list[str], parts: list[tuple[int, Step | Macro]]
    ) -> None:
        declared, cause = set(parameters), None
        if name == "plan" and parameters:
            cause = "the plan line takes no parameters"
        elif len(declared) < len(parameters) or not all(map(_is_variable, parameters)):
            cause = f"the parameters of '{name}' must differ, and each start with '?'"
        if cause:
            raise self.source.error(head.start_pos, cause)
        for offset, part in parts if self._version != 1 else ():
            for word in arguments_of(part):
                if word[0] == "?" and word not in declared:
                    raise self.source.error(offset, f"'{word}' is no parameter of '{name}'")

    def _compare(self, plan: MacroPlan, steps: list[Step], lines: list[int]) -> None:
        if plan.makespan is None:
            shown, differences = Step.__str__, map(ne, _expanded(plan), steps)
        else:
            shown, differences = timed_line, map(ne, map(timed_line, plan), map(timed_line, steps))
        index = next(compress(count(), differences), min(plan.length, len(steps)))
        if index == plan.length == len(steps):
            return
        written = shown(steps[index]) if index < len(steps) else "missing"
        expected = shown(plan[index]) if index < plan.length else "no such step"
        cause = (
            f"the macros and the steps disagree: step {index + 1} is {written}, "
            f"but the macros give {expected}"
        )
        raise self._error_in_line(lines[min(index, len(steps) - 1)], cause, Disagreement)

    def _error_in_line(
        self, line: int, cause: str, kind: type[InputError] = InputError
    ) -> InputError:
        return kind(cause, self.source.name, line, 1, self.source.text.split("\n", line)[line - 1])


def _expanded(plan: MacroPlan) -> Iterator[Step]:
    @cache
    def steps_of(part: Step | Macro) -> tuple:
        return tuple(part.pieces()) if isinstance(part, Macro) else (part,)

    return chain.from_iterable(map(steps_of, plan.body.pieces(whole=SHORT)))


def _found(pattern: re.Pattern[str], token: str) -> re.Match[str]:
    match = pattern.search(token.lower())
    assert match, "the grammar and the pattern disagree"
    return match


def _is_variable(word: str) -> bool:
    return word[0] == "?" and word != "?"


_GRAMMAR = Grammar(__file__, "plan.lark", _Builder)
