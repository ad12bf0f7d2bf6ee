"""python -m planner.validate: checks a plan file against the PDDL."""

import sys
from itertools import islice

from planner.plans.reader import Disagreement, PlanFile, read_plan
from planner.plans.validation.check import Validator
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck
from planner.plans.writer import decimal
from translate.cli.codes import code_for
from translate.cli.command import Parser, run_command, say
from translate.cli.limits import Limits
from translate.reading.source import from_file
from translate.reading.task import read_task
from translate.support.errors import InputError

INVALID = 1  # as VAL's
MAX_LISTED = 10_000  # steps


def main(argv: list[str], limits: Limits) -> int:
    parser = Parser(
        "python -m planner.validate",
        "Check IPC plans, with or without macros. Exits with 0 if all are valid and 1 if not.",
    )
    parser.add_argument("-v", "--verbose", action="store_true", help="also list the steps")
    parser.add_argument("domain")
    parser.add_argument("problem")
    parser.add_argument("plans", nargs="+", metavar="plan")
    args = parser.parse_intermixed_args(argv)
    task = read_task(from_file(args.domain), from_file(args.problem))
    for warning in task.warnings:
        say(warning)
    codes, validator = [], Validator(task)
    for path in args.plans:
        if args.plans[1:] or args.verbose:
            say(f"Checking plan: {path}")
        try:
            codes.append(_check(validator, path, args.verbose))
        except InputError as error:
            say(str(error), sys.stderr)
            codes.append(code_for(error))
    return max(codes)


def _check(validator: Validator, path: str, verbose: bool) -> int:
    try:
        file = read_plan(path)
        for number, step in enumerate(islice(file.plan, MAX_LISTED if verbose else 0), 1):
            say(f"{number}: {step}")
        cost = validator.cost(file.plan)
    except Disagreement as error:
        say(f"Plan invalid\n{error}")
        return INVALID
    except TooHardToCheck as error:
        raise TooHardToCheck(error.cause, path) from None
    except InvalidPlan as error:
        say(f"Plan invalid\n{path}:{_line(file, error)}: error: {error}")
        return INVALID
    if file.plan.cost is not None and decimal(file.plan.cost) != decimal(cost):
        say(f"{path}: warning: the file states the cost as {decimal(file.plan.cost)}")
    say(f"Plan valid\nPlan length: {file.plan.length} step(s).\nPlan cost: {decimal(cost)}")
    return 0


def _line(file: PlanFile, error: InvalidPlan) -> int:
    """Where the failing step stands, or else where the plan ends."""
    if file.step_lines:
        return file.step_lines[(error.step or 0) - 1]
    return file.definitions.get(error.macros[-1] if error.macros else "plan", 1)


if __name__ == "__main__":
    run_command(main)
