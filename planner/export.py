"""python -m planner.export: writes a domain with a library's macros as further actions."""

from planner.library.file import domain_fingerprint, read_library
from planner.library.pddl import with_macros
from translate.cli.codes import UsageError
from translate.cli.command import Parser, run_command, say
from translate.cli.limits import Limits
from translate.cli.outputs import is_input
from translate.reading.source import from_file
from translate.support.errors import FileError, InputError
from translate.support.files import replacing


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
    if is_input(args.output, [args.domain, args.library]):
        raise UsageError("the output would replace an input", args.output)
    text, left_out = with_macros(domain, library.macros)
    with replacing(args.output) as file:
        file.write(text.encode())
    for name, why in left_out.items():
        say(f"Left out {name}: {why}.")
    if library.tables:
        say(f"Left out {len(library.tables)} table(s): their entries are too many to be actions.")
    say(f"Wrote {len(library.macros) - len(left_out)} macro(s) to {args.output}.")
    return 0


if __name__ == "__main__":
    run_command(main)
