"""python -m planner, and the mph script."""

import sys
from typing import NoReturn

from planner.cli.arguments import parse
from planner.cli.downward.flags import ALIASES
from planner.cli.outcome import as_json
from translate.cli.codes import ExitCode, code_for
from translate.cli.command import describe_bug, run_command, say
from translate.cli.limits import Limits
from translate.support.errors import InputError, UnsupportedError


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
        code, message = code_for(error), str(error)
    except MemoryError:
        raise
    except Exception as error:
        if driver is None:
            raise
        searching, translating = ExitCode.SEARCH_INTERNAL_ERROR, ExitCode.TRANSLATE_INTERNAL_ERROR
        status, code = "internal-error", translating if driver.record.translating else searching
        message = describe_bug(error, "--debug" in argv)
    say(message, sys.stderr)
    if "--json" in argv:
        say(as_json(status, code, message, None, {}))
    return code


def run() -> NoReturn:
    run_command(main)
