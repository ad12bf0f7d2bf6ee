"""Reads any IPC plan file, with or without macros (see docs/plan-format.md)."""

import re
from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

from planner.plans.macro_plan import Macro, MacroPlan, Step, arguments_of
from planner.plans.writer import FORMAT
from translate.model.expressions import Number
from translate.reading.source import MAX_DATA_BYTES, Source, from_file
from translate.support.checkpoint import checkpoint
from translate.support.errors import InputError, UnsupportedError
from translate.support.files import Path

_HEADER = re.compile(r";\s*mph plan format ([0-9]{1,9})(?:, found by engine (\w+))?")
_DEFINITION = re.compile(r";+\s*(m[0-9]+|plan)\s*(?:\[([^\[\]=]*)\]\s*)?=")
_COST = re.compile(r";+\s*cost\s*=\s*(-?[0-9]+)(\.[0-9]{1,99})?(?![.\w])\s*(\(general)?")
_BROKEN_HEAD = re.compile(r";+\s*m[0-9]+\[.*=")
_PART = re.compile(r"\(([^()]*)\)|([^\s()\[\]]+)(?:\[([^()\[\]]*)\])?|\S")
# A time stamp before the step and a duration after it are allowed, as VAL allows them.
_STEP = re.compile(
    r"\s*(?:([0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})\s*:\s*)?\(([^()]*)\)\s*(?:\[\s*[0-9.]+\s*\]\s*)?"
)


class Disagreement(InputError):
    """A file's steps are not the expansion of its macros."""


class PlanFile(NamedTuple):
    plan: MacroPlan
    source: Source
    definitions: dict[str, int]  # the line of each macro and of the plan
    step_lines: list[int]


def read_plan(path: Path, skip_steps: bool = False) -> PlanFile:
    """`skip_steps` leaves unread, and so unchecked, what follows the plan line."""
    return _Reader(from_file(path, MAX_DATA_BYTES, b"; plan =" * skip_steps)).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._lines = source.text.split("\n")
        self._number = 0
        self._macros: dict[str, Macro] = {}
        self._definitions: dict[str, int] = {}
        self._known: dict[str, Step] = {}
        self._cost: Number | None = None
        self._unit_cost, self._engine = True, ""
        self._version = FORMAT
        self._has_header = False
        self._doubt: InputError | None = None  # about a plan line that may be a mere comment

    def read(self) -> PlanFile:
        steps, step_lines = self._all_steps()
        if self._doubt and self._macros.keys() - {"plan"}:
            raise self._doubt
        body = self._macros.pop("plan", None)
        if body is None and self._macros:
            self._number = max(self._definitions.values())
            raise self._error("the file defines macros but has no '; plan = ...' line")
        parts = steps if body is None else body.parts
        plan = MacroPlan(parts, self._macros.values(), self._cost, self._unit_cost, self._engine)
        if body is not None and steps:
            self._compare(plan, steps, step_lines)
        return PlanFile(plan, self._source, self._definitions, step_lines)

    def _all_steps(self) -> tuple[list[Step], list[int]]:
        """With their lines; in the order of their time stamps, if they all have one."""
        steps: list[Step] = []
        lines: list[int] = []
        stamps: list[Fraction] = []
        parsed: dict[str, list[tuple[str | None, Step]]] = {}
        begun, first = "", 0  # a step that goes on in the next line
        for number, line in enumerate(self._lines, 1):
            self._number = number
            if not number & 1023:
                checkpoint()
            if begun or line not in parsed:
                if line.lstrip().startswith(";"):
                    self._comment(line.lower())
                    continue
                text = line.lower().partition(";")[0].rstrip()
                first = first if begun else number
                if begun and (")" not in text and "(" not in text):
                    begun += f" {text}"
                    continue
                self._number, line = first, f"{begun} {text}" if begun else line
                text = line if begun else text
                begun = text if text.count("(") == text.count(")") + 1 else ""
                if begun and (first == number or text.rfind("(") > text.rfind(")") >= 0):
                    continue
                parsed[line] = self._steps(text)
            for stamp, step in parsed[line]:
                steps.append(step)
                lines.append(self._number)
                if stamp:
                    stamps.append(Fraction(stamp))
        self._number = first
        self._steps(begun)
        if steps and len(stamps) == len(steps):
            order = sorted(range(len(steps)), key=stamps.__getitem__)
            return [steps[i] for i in order], [lines[i] for i in order]
        return steps, lines

    def _comment(self, line: str) -> None:
        start = line.index(";")
        match = _DEFINITION.match(line, start)
        # To format 1, a line with brackets is a comment like any other.
        brackets = self._version != 1
        if match and (brackets or match[2] is None):
            text = line[match.end() :].partition(";")[0]
            if match[1] != "plan" or self._has_header or self._is_plan_line(text, match.end()):
                self._define(match[1], (match[2] or "").split(), text, match.end())
        elif brackets and _BROKEN_HEAD.match(line, start):
            raise self._error("expected a head such as m1[?from ?to] =", start)
        elif match := _COST.match(line, start):
            try:
                self._cost = Fraction(match[1] + match[2]) if match[2] else int(match[1])
            except ValueError:
                raise self._error("the cost has more digits than Python will read") from None
            self._unit_cost = not match[3]
        elif match := _HEADER.match(line, start):
            if int(match[1]) > FORMAT:
                raise self._error(f"plan format {match[1]} needs a newer MPH", 0, UnsupportedError)
            self._version, self._engine = int(match[1]), match[2] or ""
            self._has_header = True

    def _is_plan_line(self, text: str, offset: int) -> bool:
        """Others write comments such as "Plan = 2 steps"."""
        try:
            for part in _PART.finditer(text):
                self._part("plan", part, offset + part.start())
        except InputError as error:
            self._doubt = error
            return False
        return True

    def _define(self, name: str, parameters: list[str], text: str, offset: int) -> None:
        if name in self._macros:
            raise self._error(f"'{name}' is already defined in line {self._definitions[name]}")
        declared = set(parameters)
        if name == "plan" and parameters:
            raise self._error("the plan line takes no parameters")
        if len(declared) < len(parameters) or any(x[0] != "?" or x == "?" for x in parameters):
            raise self._error(f"the parameters of '{name}' must differ, and each start with '?'")
        parts: list[Step | Macro] = []
        for match in _PART.finditer(text):
            column = offset + match.start()
            parts.append(self._part(name, match, column))
            for word in arguments_of(parts[-1]) if self._version != 1 else ():
                if word[0] == "?" and word not in declared:
                    raise self._error(f"'{word}' is no parameter of '{name}'", column)
        self._macros[name], self._definitions[name] = Macro(name, parts, parameters), self._number

    def _part(self, within: str, match: re.Match[str], column: int) -> Step | Macro:
        step, name, arguments = match.groups()
        if step is not None:
            return self._step(step, column)
        if name is None:
            kind = "parentheses" if match[0] in "()" else "brackets"
            raise self._error(f"unbalanced {kind} in '{within}'", column)
        if name not in self._macros or name == "plan":
            cause = f"'{within}' uses '{name}', which is no step and no earlier macro"
            raise self._error(cause, column)
        try:
            return self._macros[name].call((arguments or "").split())
        except ValueError as error:
            raise self._error(str(error), column) from None

    def _steps(self, text: str) -> list[tuple[str | None, Step]]:
        steps, at = [], 0
        while at < len(text):
            match = _STEP.match(text, at)
            if not match:
                column = len(text) - len(text[at:].lstrip())
                raise self._error("expected a step such as (action arg1 arg2)", column)
            steps.append((match[1], self._step(match[2], at)))
            at = match.end()
        return steps

    def _step(self, text: str, column: int) -> Step:
        if text not in self._known:
            if not (words := text.split()):
                raise self._error("the step has no action name", column)
            self._known[text] = Step(words[0], tuple(words[1:]))
        return self._known[text]

    def _compare(self, plan: MacroPlan, steps: list[Step], step_lines: list[int]) -> None:
        for index, (expected, written) in enumerate(zip_longest(plan.body.pieces(), steps)):
            if expected != written:
                self._number = step_lines[min(index, len(steps) - 1)]
                raise self._error(
                    f"the macros and the steps disagree: step {index + 1} is "
                    f"{written or 'missing'}, but the macros give {expected or 'no such step'}",
                    kind=Disagreement,
                )

    def _error(
        self, cause: str, column: int = 0, kind: type[InputError] = InputError
    ) -> InputError:
        line = self._lines[self._number - 1]
        return kind(cause, self._source.name, self._number, column + 1, line)
