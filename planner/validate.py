"""python -m planner.validate: checks a plan file against the PDDL."""

from planner.plans.reader import Disagreement, PlanFile, read_plan
from planner.plans.writer import decimal
from planner.validation.execution import InvalidPlan, TooHardToCheck, execute
from planner.validation.pddl_world import PDDLWorld
from translate.cli.command import Parser, run_command, say
from translate.cli.limits import Limits
from translate.reading.source import from_file
from translate.reading.task import read_task

INVALID = 1  # as VAL's


def main(argv: list[str], limits: Limits) -> int:
    parser = Parser(
        "python -m planner.validate",
        "Check an IPC plan, with or without macros. Exits with 0 if it is valid and 1 if not.",
    )
    for name in ("domain", "problem", "plan"):
        parser.add_argument(name)
    args = parser.parse_args(argv)
    task = read_task(from_file(args.domain), from_file(args.problem))
    for warning in task.warnings:
        say(warning)
    try:
        file = read_plan(args.plan)
        cost = execute(file.plan, PDDLWorld(task))
    except Disagreement as error:
        say(f"Plan invalid\n{error}")
        return INVALID
    except TooHardToCheck as error:
        raise TooHardToCheck(error.cause, args.plan) from None
    except InvalidPlan as error:
        say(f"Plan invalid\n{args.plan}:{_line(file, error)}: error: {error}")
        return INVALID
    if file.plan.cost is not None and decimal(file.plan.cost) != decimal(cost):
        say(f"{args.plan}: warning: the file states the cost as {decimal(file.plan.cost)}")
    say(f"Plan valid\nPlan length: {file.plan.length} step(s).\nPlan cost: {decimal(cost)}")
    return 0


def _line(file: PlanFile, error: InvalidPlan) -> int:
    """Where the failing step stands, or else where the plan ends."""
    if file.step_lines:
        return file.step_lines[(error.step or 0) - 1]
    return file.definitions.get(error.macros[-1] if error.macros else "plan", 1)


if __name__ == "__main__":
    run_command(main)
