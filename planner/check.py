"""python -m planner.check: reports the errors and warnings of a model."""

import json

from planner.api import check_task
from translate.cli.codes import ExitCode
from translate.cli.command import Parser, run_command, say
from translate.cli.limits import Limits
from translate.support.diagnostics import Diagnostics
from translate.support.errors import FileError


def main(argv: list[str], limits: Limits) -> int:
    parser = Parser(
        "python -m planner.check",
        "Report all errors and warnings of a model. Exits with 31 if there is an error, else 0.",
    )
    parser.add_argument("domain")
    parser.add_argument("problem", nargs="?")
    parser.add_argument("--json", action="store_true", help="print them as JSON")
    args = parser.parse_intermixed_args(argv)
    try:
        found = check_task(args.domain, args.problem)
    except FileError as error:
        if args.json:
            say(json.dumps(error.diagnostics.as_json(), indent=2))
        raise
    say(json.dumps(found.as_json(), indent=2) if args.json else _text(found))
    return ExitCode.BAD_INPUT if found.errors() else ExitCode.SUCCESS


def _text(found: Diagnostics) -> str:
    if not found:
        return "No errors or warnings."
    return str(found)


if __name__ == "__main__":
    run_command(main)
