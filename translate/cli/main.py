"""python -m translate"""

from translate.cli.codes import ExitCode
from translate.cli.command import Parser, say
from translate.cli.limits import Limits
from translate.cli.outputs import check_outputs
from translate.reading.source import from_file
from translate.support.trampoline import finish


def main(argv: list[str], limits: Limits) -> int:
    """Reads the two files, and writes the SAS file."""
    parser = Parser("python -m translate", "Translate PDDL to Fast Downward's SAS+ format.")
    parser.add_argument("domain")
    parser.add_argument("problem")
    parser.add_argument("--sas-file", default="output.sas", metavar="F", help="default: output.sas")
    parser.add_argument(
        "--keep-unimportant-variables",
        action="store_true",
        help="keep what cannot matter to the goal",
    )
    args = parser.parse_args(argv)
    # After the signal handlers are in place, as these imports take a while.
    from translate.cli.stage import LoggedTranslation
    from translate.compilations import simplified
    from translate.reading.task import read_task

    limits.hold_reserve()
    check_outputs([args.sas_file], [args.domain, args.problem])
    stage = LoggedTranslation(say, say)
    lifted = stage.read(lambda: read_task(from_file(args.domain), from_file(args.problem)))
    finish(stage.encode(simplified(lifted), args.sas_file, args.keep_unimportant_variables))
    return ExitCode.SUCCESS
