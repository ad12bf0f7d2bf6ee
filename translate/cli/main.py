"""python -m translate"""

from functools import partial

from translate.cli.codes import ExitCode
from translate.cli.command import Parser, say
from translate.cli.limits import Limits
from translate.cli.outputs import check_outputs
from translate.reading.source import from_file


def main(argv: list[str], limits: Limits) -> int:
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
    from translate.cli.stage import translate_logged
    from translate.pipeline import to_sas
    from translate.reading.task import read_task

    limits.hold_reserve()
    check_outputs([args.sas_file], [args.domain, args.problem])
    translate_logged(
        lambda: read_task(from_file(args.domain), from_file(args.problem)),
        partial(to_sas, keep_irrelevant=args.keep_unimportant_variables),
        args.sas_file,
        log=say,
        warn=say,
    )
    return ExitCode.SUCCESS
