"""python -m planner, and the mph script."""

import os
import sys
from importlib import import_module
from typing import NoReturn

from planner.cli.arguments import parse
from planner.cli.downward.flags import ALIASES
from planner.cli.outcome import as_json
from translate.cli.codes import ExitCode, code_for
from translate.cli.command import describe_bug, run_command, say
from translate.cli.limits import Limits
from translate.support.diagnostics import Diagnostics
from translate.support.errors import InputError, UnsupportedError

COMMANDS = ("check", "validate", "expand", "learn", "export")


def main(argv: list[str], limits: Limits) -> int:
    """Runs the planner. An error is reported here, so that `--json` can have it too."""
    driver = None
    try:
        args = parse(argv)
        if args.show_aliases:
            say("\n".join(ALIASES))
            return ExitCode.SUCCESS
        if args.cleanup:
            from planner.cli.paths import clean_up

            clean_up(args.plan_file or "sas_plan", args.sas_file or "output.sas", args.files)
            return ExitCode.SUCCESS
        # After the signal handlers are in place, as this import takes a while.
        from planner.cli.driver import Driver

        driver = Driver(args, limits)
        return driver.drive()
    except InputError as error:
        status = "unsupported" if isinstance(error, UnsupportedError) else "input-error"
        code, message, found = code_for(error), str(error), error.diagnostics
        say(str(found), sys.stderr)
    except MemoryError:
        raise
    except Exception as error:
        if driver is None:
            raise
        searching, translating = ExitCode.SEARCH_INTERNAL_ERROR, ExitCode.TRANSLATE_INTERNAL_ERROR
        status, code = "internal-error", translating if driver.record.translating else searching
        message, found = describe_bug(error, "--debug" in argv), Diagnostics()
        say(message, sys.stderr)
    if "--json" in argv:
        say(as_json(status, code, message, None, {}, diagnostics=found))
    return code


def run() -> NoReturn:
    """`mph check ...` is `python -m planner.check ...`, unless a file has the name `check`."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # HiGHS loads NumPy, and has no use for its threads.
    name = sys.argv[1] if sys.argv[1:] else ""
    if name in COMMANDS and (os.path.isdir(name) or not os.path.exists(name)):
        del sys.argv[1]
        run_command(import_module(f"planner.{name}").main)
    run_command(main)
