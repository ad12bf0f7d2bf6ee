"""python -m planner.learn: trains a macro library on some tasks of one domain."""

import shutil
import sys
import time

from planner.cli.arguments import seconds
from planner.plans.library.contents import Library, domain_fingerprint
from planner.plans.library.file import add_to_library
from planner.run.library import opened
from planner.run.training import Training
from translate.cli.command import Parser, run_command, say
from translate.cli.limits import Interrupted, Limits
from translate.compilations import simplified
from translate.reading.source import from_file
from translate.reading.task import read_task
from translate.support.checkpoint import watching
from translate.support.errors import InputError

DEFAULT_SECONDS = 60
_INTERVAL = 0.1  # seconds between progress lines


def main(argv: list[str], limits: Limits) -> int:
    """Trains until the time is up, and adds each lesson to the file as soon as it is learnt."""
    parser = Parser("python -m planner.learn", "Add what helps on these tasks to a macro library.")
    parser.add_argument("library")
    parser.add_argument("domain")
    parser.add_argument("problems", nargs="+", metavar="problem")
    parser.add_argument(
        "--overall-time-limit",
        type=seconds,
        default=DEFAULT_SECONDS,
        metavar="T",
        help="CPU time: 90, 90s, 5m, 1h (%(default)s)",
    )
    args = parser.parse_args(argv)
    domain = from_file(args.domain)
    compiled = [simplified(read_task(domain, from_file(name))) for name in args.problems]
    for each in compiled:
        each.require_plain_steps("a macro library")
    tasks = [each.task for each in compiled]
    library = opened(args.library, domain_fingerprint(domain), tasks[0])
    if library is None:
        raise InputError("the library is for another domain, and is left as it is", args.library, 2)
    add_to_library(args.library, Library(library.domain, [], {}))  # A bad path shows at once.
    training, due = Training(tasks, library, args.overall_time_limit), 0.0

    def show() -> None:
        nonlocal due
        limits.poll()
        if sys.stdout.isatty() and (now := time.process_time()) >= due:
            due, width = now + _INTERVAL, shutil.get_terminal_size().columns - 1
            say("\r" + f"[{now:.0f}s] {training.doing}"[:width] + "\x1b[K", end="")

    kept = 0
    try:
        with watching(show):
            for lesson, gain in training.lessons():
                add_to_library(args.library, lesson)
                kept += 1
                say("\r\x1b[K" * sys.stdout.isatty() + gain)
    except (Interrupted, MemoryError) as error:
        if isinstance(error, Interrupted) and not error.out_of_time:
            raise
        say("A limit was reached.")
    end = f"The library is in {args.library}." if kept else "Nothing new helped on these tasks."
    say("\r\x1b[K" * sys.stdout.isatty() + end)
    return 0


if __name__ == "__main__":
    run_command(main)
