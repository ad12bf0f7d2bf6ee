"""python -m planner.expand: streams the steps of a plan file."""

import re
import signal
import sys

from planner.plans.macro_plan import Macro, MacroPlan, Step
from planner.plans.reader import PlanFile, read_plan
from planner.plans.writer import expansion
from translate.cli.command import Parser, run_command, whole_number
from translate.cli.limits import Limits
from translate.support.errors import FileError, InputError


def main(argv: list[str], limits: Limits) -> int:
    parser = Parser("python -m planner.expand", "Print the steps of a plan, one to a line.")
    parser.add_argument("plan")
    parser.add_argument(
        "--start", type=whole_number, default=0, metavar="I", help="the first step, counted from 0"
    )
    parser.add_argument("--count", type=whole_number, metavar="N", help="at most this many steps")
    parser.add_argument("--macro-library", metavar="F", help="the library of an exported domain")
    args = parser.parse_args(argv)
    file = read_plan(args.plan, skip_steps=True)
    plan = _with_macros(file, args.macro_library) if args.macro_library else file.plan
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # End quietly when `head` has had enough.
    try:
        sys.stdout.buffer.writelines(expansion(plan, args.start, args.count))
        sys.stdout.buffer.flush()
    except OSError as error:
        raise FileError(f"cannot write the steps: {error.strerror}") from None
    return 0


def _with_macros(file: PlanFile, path: str) -> MacroPlan:
    """Its steps that are exported macros become calls of those."""
    from planner.plans.library.reader import read_library
    from planner.plans.library.summary import action_name

    if (library := read_library(path)) is None:
        raise FileError("there is no such library, or it is empty", path)
    macros = {action_name(macro): macro for macro in library.macros}
    parts: list[Step | Macro] = []
    for index, step in enumerate(file.plan):
        macro = macros.get(step.name)
        if macro and len(macro.parameters) == len(step.args):
            parts.append(macro.call(step.args))
        elif re.match(r"macro-[0-9]+-", step.name):
            line = file.step_lines[index] if file.step_lines else file.definitions["plan"]
            raise InputError(f"{step} fits no macro of {path}", file.source.name, line)
        else:
            parts.append(step)
    return MacroPlan(parts, library.macros)


if __name__ == "__main__":
    run_command(main)
