"""What every command does alike: parse, print, and exit without a traceback."""

import argparse
import gc
import io
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn, TextIO

from translate.cli.codes import ExitCode, UsageError, code_for
from translate.cli.limits import Interrupted, Limits
from translate.support.errors import InputError


class Parser(argparse.ArgumentParser):
    def __init__(
        self, prog: str, description: str, usage: str | None = None, epilog: str = ""
    ) -> None:
        super().__init__(
            prog,
            usage,
            description,
            epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        self.add_argument("--debug", action="store_true", help="show a bug's traceback")

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see --help)", self.prog)


def whole_number(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"expected a whole number, found '{text}'")
    return int(text)


def say(line: str, stream: TextIO | None = None, end: str = "\n") -> None:
    """A reader who has left, like `head`, is no reason to give up on a plan."""
    with suppress(OSError):
        print(line, file=stream, end=end, flush=True)


def describe_bug(error: Exception, debug: bool) -> str:
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    place = f" at {trace.tb_frame.f_code.co_filename}:{trace.tb_lineno}" if trace else ""
    line = f"internal error{place}: {type(error).__name__}: {error}"
    if not debug:
        return f"{line}\nFor a bug report, run it again with --debug."
    from traceback import format_exception

    return "".join([*format_exception(error), line])


def run_command(
    main: Callable[[list[str], Limits], int], internal: int = ExitCode.DRIVER_INTERNAL_ERROR
) -> NoReturn:
    """Runs a command, and turns each way in which it can end into a message and an exit code."""
    limits = Limits()
    gc.disable()  # Collections would take a third of a large run, and free next to nothing.
    sys.set_int_max_str_digits(0)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            code = main(sys.argv[1:], limits)
        finally:
            limits.finished()
    except InputError as error:
        say(str(error.diagnostics), sys.stderr)
        code = code_for(error)
    except MemoryError:
        limits.release_reserve()
        say("Memory ran out.")
        code = ExitCode.TRANSLATE_OUT_OF_MEMORY
    except Interrupted as interrupted:
        if not interrupted.out_of_time:
            signal.signal(interrupted.number, signal.SIG_DFL)
            signal.raise_signal(interrupted.number)
        say("The time limit was reached.")
        code = ExitCode.TRANSLATE_OUT_OF_TIME
    except Exception as error:
        say(describe_bug(error, "--debug" in sys.argv), sys.stderr)
        code = internal
    with suppress(OSError, AttributeError):
        sys.stdout.flush()
    os._exit(code)  # Freeing a large task object by object would count against a time limit.
