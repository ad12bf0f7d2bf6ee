"""python -m planner.expand: streams the steps of a plan file."""

import signal
import sys

from planner.plans.reader import read_plan
from planner.plans.writer import expansion
from translate.cli.command import Parser, run_command, whole_number
from translate.cli.limits import Limits
from translate.support.errors import FileError


def main(argv: list[str], limits: Limits) -> int:
    parser = Parser("python -m planner.expand", "Print the steps of a plan, one to a line.")
    parser.add_argument("plan")
    parser.add_argument(
        "--start", type=whole_number, default=0, metavar="I", help="the first step, counted from 0"
    )
    parser.add_argument("--count", type=whole_number, metavar="N", help="at most this many steps")
    args = parser.parse_args(argv)
    plan = read_plan(args.plan, skip_steps=True).plan
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # End quietly when `head` has had enough.
    try:
        sys.stdout.buffer.writelines(expansion(plan, args.start, args.count))
        sys.stdout.buffer.flush()
    except OSError as error:
        raise FileError(f"cannot write the steps: {error.strerror}") from None
    return 0


if __name__ == "__main__":
    run_command(main)
