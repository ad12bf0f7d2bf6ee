"""The command line's flags. Those that Fast Downward's driver has mean the same here."""

import argparse
import re
from argparse import SUPPRESS, Namespace
from functools import partial

from planner.cli.console import STYLES
from planner.cli.downward.flags import number, requests, split_component_options
from planner.options import (
    DEFAULT_CLOSURE_LIMIT,
    DEFAULT_EPSILON,
    ENGINES,
    GROUNDINGS,
    Options,
    job_count,
)
from planner.plans.plan import DEFAULT_MAX_STEPS, FORMATS
from planner.run.roster import runnable_alone, successor_of
from planner.version import __version__
from translate.cli.command import Parser, whole_number
from translate.support.errors import did_you_mean

_EXAMPLES = """\
examples:
  mph domain.pddl problem.pddl
  mph --overall-time-limit 5m --plan-file out.plan problem.pddl
  mph --engine exact --width 7 --report plan.html domain.pddl problem.pddl

other commands, each with its own --help:
  mph check domain.pddl problem.pddl               all errors and warnings of a model
  mph validate domain.pddl problem.pddl sas_plan   check a plan
  mph expand macros.sas_plan --start 10 --count 5  the steps of a plan
  mph learn, mph export                            macro libraries

exit codes: 0 plan found, 11 unsolvable, 12 "?", 13 none within the bound,
20-23 out of memory or time, 31 bad PDDL, 34 unsupported, 36 bad usage"""

_NOT_WITH_PLANS = "--macro-file --macro-library --sas-file --keep-sas-file --translate".split()


def parse(argv: list[str]) -> Namespace:
    """Besides the flags, the result has the `requests` that they make of the planner."""
    parser = _parser()
    argv, component_options = split_component_options(parser, argv)
    args, unknown = parser.parse_known_intermixed_args(argv)
    if unknown:
        flag = unknown[0].partition("=")[0]
        hint = did_you_mean(flag, parser._option_string_actions)
        parser.error(f"unknown option '{flag}'{hint}")
    options = Options(args.engine, args.width, args.macros, args.closure_limit, args.grounding)
    options = options._replace(optimal=args.optimal, anytime=args.anytime, attempt=args.attempt)
    options = options._replace(plans=args.plans, unordered=args.unordered, epsilon=args.epsilon)
    for flag in _NOT_WITH_PLANS if args.plans else ():
        if getattr(args, flag[2:].replace("-", "_")):
            parser.error(f"{flag} cannot go with --plans")
    args.requests = requests(args, component_options, options._replace(jobs=args.jobs))
    if not (args.files or args.cleanup or args.show_aliases):
        parser.error("give a domain and a problem")
    return args


def _parser() -> Parser:
    """Every flag of the command, in the groups that --help shows."""
    parser = Parser(
        "mph",
        "Find a plan for a classical, numeric or temporal task. Also runs as python -m planner.",
        "mph [options] [DOMAIN] PROBLEM [PLAN [BOUND]]\n       mph [options] OUTPUT.SAS [PLAN]",
        _EXAMPLES,
    )
    parser.add_argument("files", nargs="*", help=SUPPRESS)
    parser.add_argument("-v", "--version", action="version", version=f"MPH {__version__}")

    add = parser.add_argument_group("planning").add_argument
    add("--optimal", action="store_true", help="a cheapest plan, with a proof")
    add("--anytime", action="store_true", help="ever cheaper plans: sas_plan.1, .2, ...")
    add(
        "--cost-bound",
        type=number,
        metavar="C",
        help="a plan that costs at most C, or under maximize is worth that",
    )
    add(
        "--plans",
        type=_positive,
        default=0,
        metavar="K",
        help="the K cheapest: sas_plan.1, .2, ...",
    )
    add("--unordered", action="store_true", help="with --plans, reordered plans count as one")
    add(
        "--epsilon",
        type=partial(number, meant="a time, such as 0.01"),
        default=DEFAULT_EPSILON,
        metavar="E",
        help="the time between two events that depend on each other (0.002)",
    )
    add("--repair", metavar="PLAN", help="keep as much of that old plan as can be kept")
    add("--macro-library", metavar="F", help="use the macros in F, and add to them")
    add(
        "--attempt",
        type=successor_of,
        choices=runnable_alone(),
        metavar="A",
        help="run one alone: %(choices)s",
    )
    add("--jobs", type=_jobs, default=1, metavar="N", help="cores to use, or auto for all (1)")
    add("--engine", choices=ENGINES, default="auto", metavar="E", help="auto, mph, exact or search")
    add(
        "--grounding", choices=GROUNDINGS, default="auto", metavar="G", help="auto, always or never"
    )
    add("--width", type=whole_number, metavar="K", help="stay within Hamming distance K")
    add("--no-macros", dest="macros", action="store_false", help="use operators alone")
    add(
        "--closure-limit",
        type=whole_number,
        default=DEFAULT_CLOSURE_LIMIT,
        metavar="N",
        help="the exact engine's work, in millions (%(default)s)",
    )

    add = parser.add_argument_group("output").add_argument
    add("--plan-file", metavar="F", help="where the plan goes (sas_plan)")
    add(
        "--plan-format",
        choices=FORMATS,
        default="auto",
        metavar="V",
        help="auto; 1; 2 for macros with parameters; 3 for timed plans",
    )
    add("--macro-file", metavar="F", help="also write the plan without its step lines")
    add(
        "--max-steps",
        type=whole_number,
        default=DEFAULT_MAX_STEPS,
        metavar="N",
        help="expand no longer plan (%(default)s)",
    )
    add("--report", metavar="F.html", help="write a page about the run and its plan")
    add(
        "--style",
        choices=STYLES,
        metavar="S",
        help="brief (on a terminal); downward, which is Fast Downward's log (in a pipe); or popf",
    )
    add("--json", action="store_true", help="print the outcome as JSON, and no log")
    add(
        "--log-level",
        choices=("debug", "info", "warning"),
        metavar="L",
        help="debug, info or warning",
    )

    add = parser.add_argument_group(
        "as in Fast Downward", "The limits also come as --translate-... and --search-..."
    ).add_argument
    for stage in ("overall", "translate", "search", "validate"):
        shown = stage == "overall"
        add(
            f"--{stage}-time-limit",
            type=seconds,
            metavar="T",
            help="CPU time: 90, 90s, 5m, 1h" if shown else SUPPRESS,
        )
        add(
            f"--{stage}-memory-limit",
            type=_bytes,
            metavar="M",
            help="address space: 512 (MiB), 64K, 512M, 8G" if shown else SUPPRESS,
        )
    add("--sas-file", metavar="F", help="keep the SAS+ task in F")
    add("--keep-sas-file", action="store_true", help="keep it in output.sas")
    add("--translate", action="store_true", help="translate only")
    add("--validate", action="store_true", help="read the written plan back and check it")
    add("--alias", metavar="A", help="lama-first, lama, seq-opt-..., seq-sat-...")
    add("--show-aliases", action="store_true", help="list the aliases")
    add("--cleanup", action="store_true", help="remove the SAS file and the plans")
    for flag in ("--search", "--run-all", "--portfolio-single-plan"):
        add(flag, action="store_true", help=SUPPRESS)
    for flag in ("--build", "--portfolio"):
        add(flag, help=SUPPRESS)
    add("--portfolio-bound", type=number, help=SUPPRESS)
    return parser


def _positive(text: str) -> int:
    if not whole_number(text):
        raise argparse.ArgumentTypeError("expected at least 1")
    return int(text)


def _jobs(text: str) -> int:
    try:
        return job_count(int(text) if text.isascii() and text.isdigit() else text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def seconds(text: str) -> float:
    return _quantity(text, {"": 1, "s": 1, "m": 60, "h": 3600}, "a time such as 90, 90s, 5m or 1h")


def _bytes(text: str) -> int:
    units = {"": 2**20, "k": 2**10, "m": 2**20, "g": 2**30}
    return int(_quantity(text, units, "a size such as 512, 512M or 8G"))


def _quantity(text: str, units: dict[str, int], expected: str) -> float:
    match = re.fullmatch(r"([0-9]{1,18}(?:\.[0-9]+)?)([a-z]?)", text.lower())
    if not match or match[2] not in units:
        raise argparse.ArgumentTypeError(f"expected {expected}, found '{text}'")
    return float(match[1]) * units[match[2]]
