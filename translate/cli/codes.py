"""Fast Downward's exit codes. Its 1, 2 and 3 mean "plan found", so Python's own must not escape."""

from enum import IntEnum

from translate.sas.reader import SASError
from translate.support.errors import FileError, InputError, UnsupportedError


class ExitCode(IntEnum):
    SUCCESS = 0
    UNSOLVABLE = 11
    INCOMPLETE = 12
    OVER_BOUND = 13
    TRANSLATE_OUT_OF_MEMORY = 20
    TRANSLATE_OUT_OF_TIME = 21
    SEARCH_OUT_OF_MEMORY = 22
    SEARCH_OUT_OF_TIME = 23
    TRANSLATE_INTERNAL_ERROR = 30
    BAD_INPUT = 31
    SEARCH_INTERNAL_ERROR = 32
    BAD_SEARCH_INPUT = 33
    UNSUPPORTED = 34
    DRIVER_INTERNAL_ERROR = 35
    BAD_USAGE = 36
    UNSUPPORTED_PLATFORM = 37


class UsageError(InputError):
    """The command line is wrong."""


class SearchOptionError(InputError):
    """A configuration for `--search` or `--evaluator` is malformed."""


class PlatformError(InputError):
    """The operating system refuses what the command line asks for."""


_CODES = {
    UnsupportedError: ExitCode.UNSUPPORTED,
    SASError: ExitCode.BAD_SEARCH_INPUT,
    SearchOptionError: ExitCode.BAD_SEARCH_INPUT,
    FileError: ExitCode.BAD_USAGE,
    UsageError: ExitCode.BAD_USAGE,
    PlatformError: ExitCode.UNSUPPORTED_PLATFORM,
}


def code_for(error: InputError) -> ExitCode:
    return next((_CODES[x] for x in type(error).__mro__ if x in _CODES), ExitCode.BAD_INPUT)
