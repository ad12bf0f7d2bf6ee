"""python -m planner.validate: checks plan files against the PDDL."""

import json
import re
import sys
from argparse import ArgumentTypeError
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from planner.cli.preferences import preference_lines, preferences_as_json
from planner.plans.reader import Disagreement, PlanFile, read_plan
from planner.plans.validation.check import TOLERANCE, Validator
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck
from planner.plans.validation.score import PreferenceScore
from planner.plans.writer import decimal, plain, timed_line
from translate.cli.codes import code_for
from translate.cli.command import Parser, run_command, say
from translate.cli.limits import Limits
from translate.model.expressions import Number, show_atom
from translate.reading.source import from_file
from translate.reading.task import read_task
from translate.support.errors import InputError

INVALID = 1  # as VAL's
MAX_LISTED = 10_000  # steps
MAX_UNMET = 20  # conditions that are printed


class _Verdict(NamedTuple):
    path: str
    file: PlanFile | None = None
    cost: Number | None = None  # if it is valid
    error: InvalidPlan | InputError | None = None
    preferences: tuple[PreferenceScore, ...] = ()

    @property
    def code(self) -> int:
        if isinstance(self.error, InvalidPlan | Disagreement):
            return INVALID
        return code_for(self.error) if self.error else 0

    @property
    def line(self) -> int | None:
        """Where the failing step stands, or else where the plan ends."""
        file, error = self.file, self.error
        if not (file and isinstance(error, InvalidPlan)):
            return error.line if isinstance(error, InputError) else None
        if file.step_lines:
            return file.step_lines[(error.step or 0) - 1]
        return file.definitions.get(error.macros[-1] if error.macros else "plan", 1)


def main(argv: list[str], limits: Limits) -> int:
    """Reads the task once, and gives the highest exit code of all plans."""
    parser = Parser(
        "python -m planner.validate",
        "Check IPC plans, with or without macros. Exits with 0 if all are valid and 1 if not.",
    )
    parser.add_argument("-v", "--verbose", action="store_true", help="also list the steps")
    parser.add_argument("--json", action="store_true", help="print the verdicts as JSON")
    parser.add_argument(
        "-t",
        "--tolerance",
        type=_tolerance,
        default=TOLERANCE,
        metavar="T",
        help="of a duration; events within a tenth of it coincide (0.001)",
    )
    parser.add_argument("domain")
    parser.add_argument("problem")
    parser.add_argument("plans", nargs="+", metavar="plan")
    args = parser.parse_intermixed_args(argv)
    try:
        task = read_task(from_file(args.domain), from_file(args.problem))
    except InputError as error:
        if args.json:
            say(json.dumps({"valid": None, "plans": [], **error.diagnostics.as_json()}, indent=2))
        raise
    validator, verdicts = Validator(task, args.tolerance), []
    for warning in () if args.json else task.warnings.one_line_each():
        say(warning)
    for path in args.plans:
        verdicts.append(_judged(validator, path))
        if not args.json:
            _print(verdicts[-1], args.verbose, named=args.verbose or len(args.plans) > 1)
    if args.json:
        plans = [_as_json(verdict) for verdict in verdicts]
        worst = plans[verdicts.index(max(verdicts, key=lambda verdict: verdict.code))]
        say(json.dumps({**worst, "plans": plans, **task.warnings.as_json()}, indent=2))
    return max(verdict.code for verdict in verdicts)


def _tolerance(text: str) -> Fraction:
    if not re.fullmatch(r"[0-9]{0,18}\.?[0-9]{1,18}", text):
        raise ArgumentTypeError(f"expected a number such as 0.001, found '{text}'")
    return Fraction(text)


def _judged(validator: Validator, path: str) -> _Verdict:
    file = None
    try:
        file = read_plan(path)
        cost, preferences = validator.score(file.plan)
        return _Verdict(path, file, validator.task.as_written(cost), None, preferences)
    except TooHardToCheck as error:
        return _Verdict(path, file, error=TooHardToCheck(error.cause, path))
    except (InvalidPlan, InputError) as error:
        return _Verdict(path, file, error=error)


def _print(verdict: _Verdict, verbose: bool, named: bool) -> None:
    path, file, cost, error, preferences = verdict
    if named:
        say(f"Checking plan: {path}")
    for number, step in enumerate(islice(file.plan, MAX_LISTED) if file and verbose else (), 1):
        say(f"{number}: {step}" if step.duration is None else f"{number}: at {timed_line(step)}")
    if isinstance(error, InvalidPlan):
        say(f"Plan invalid\n{path}:{verdict.line}: error: {error}")
        for condition in error.unmet[1:MAX_UNMET]:
            say(f"  {condition} does not hold either")
        if len(error.unmet) > MAX_UNMET:
            say(f"  nor do {len(error.unmet) - MAX_UNMET} more")
    elif isinstance(error, Disagreement):
        say(f"Plan invalid\n{error}")
    elif error:
        say(str(error), sys.stderr)
    elif file and cost is not None:
        if file.plan.cost is not None and decimal(file.plan.cost) != decimal(cost):
            say(f"{path}: warning: the file states the cost as {decimal(file.plan.cost)}")
        say(f"Plan valid\nPlan length: {file.plan.length} step(s).\nPlan cost: {decimal(cost)}")
        for line in preference_lines(preferences):
            say(line)


def _as_json(verdict: _Verdict) -> dict[str, Any]:
    """`valid` is null if the file could not be read or checked."""
    invalid = verdict.error if isinstance(verdict.error, InvalidPlan) else None
    state = invalid.state if invalid else None
    return {
        "file": verdict.path,
        "valid": {0: True, INVALID: False}.get(verdict.code),
        "length": verdict.file.plan.length if verdict.file else None,
        "cost": plain(verdict.cost),
        "preferences": preferences_as_json(verdict.preferences),
        "message": str(verdict.error or ""),
        "line": verdict.line,
        "step": invalid.step if invalid else None,
        "time": plain(invalid.time if invalid else None),
        "macros": invalid.macros if invalid else [],
        "unmet": invalid.unmet if invalid else [],
        "state": state
        and {
            "atoms": [show_atom(atom) for atom in sorted(state.atoms)],
            "values": {show_atom(term): plain(value) for term, value in state.values.items()},
        },
    }


if __name__ == "__main__":
    run_command(main)
