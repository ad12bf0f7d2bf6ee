"""python -m planner.export: writes a domain with a library's macros as further actions."""

import os
from contextlib import suppress

from planner.plans.library.contents import domain_fingerprint
from planner.plans.library.pddl import with_macros
from planner.plans.library.reader import read_library
from translate.cli.command import Parser, run_command, say
from translate.cli.limits import Limits
from translate.cli.outputs import check_outputs
from translate.reading.source import from_file
from translate.support.errors import FileError, InputError
from translate.support.files import is_stream, replacing

MARK = b"; With macros from planner.export, which may replace this file.\n"


def main(argv: list[str], limits: Limits) -> int:
    parser = Parser("python -m planner.export", "Write a domain with macros as further actions.")
    parser.add_argument("library")
    parser.add_argument("domain")
    parser.add_argument("--output", required=True, metavar="F", help="where the new domain goes")
    args = parser.parse_args(argv)
    domain, library = from_file(args.domain), read_library(args.library)
    if library is None:
        raise FileError("there is no such library, or it is empty", args.library)
    if library.domain != domain_fingerprint(domain):
        raise InputError(f"the library is for another domain than {args.domain}", args.library, 2)
    if not _was_exported(args.output, args.domain):
        check_outputs([args.output], [args.domain, args.library])
    text, left_out = with_macros(domain, library.macros)
    with replacing(args.output) as file:
        file.write(MARK + text.encode())
    for name, why in left_out.items():
        say(f"Left out {name}: {why}.")
    if library.tables:
        say(f"Left out {len(library.tables)} table(s): their entries are too many to be actions.")
    say(f"Wrote {len(library.macros) - len(left_out)} macro(s) to {args.output}.")
    return 0


def _was_exported(name: str, domain: str) -> bool:
    """No other file that holds PDDL is replaced."""
    if not os.path.isfile(name) or is_stream(name) or os.path.samefile(name, domain):
        return False
    with suppress(OSError), open(name, "rb") as file:
        return file.read(len(MARK)) == MARK
    return False


if __name__ == "__main__":
    run_command(main)
