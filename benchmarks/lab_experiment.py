"""A Downward Lab experiment, on this machine or on Slurm.

python benchmarks/lab_experiment.py --suite list.txt --all
"""

import json
import os
import sys
from argparse import Namespace
from math import ceil
from pathlib import Path

from downward.parsers.exitcode_parser import ExitcodeParser
from downward.parsers.planner_parser import PlannerParser
from downward.parsers.single_search_parser import SingleSearchParser
from downward.parsers.translator_parser import TranslatorParser
from downward.reports.absolute import AbsoluteReport
from lab.environments import LocalEnvironment, SlurmEnvironment
from lab.experiment import ARGPARSER, Experiment

# Lab runs this file by its path again on each Slurm node, so it cannot rely on `python -m`.
sys.path[0] = str(Path(__file__).resolve().parent.parent)

from benchmarks.generate import DOMAINS
from benchmarks.planners import PLANNERS, command
from benchmarks.tables import Task, read_suite

ATTRIBUTES = ["coverage", "error", "cost", "plan_length", "planner_time", "translator_variables"]
# Slurm's steps get no arguments but their name, so the options travel in the environment.
_OPTIONS = "MPH_LAB_OPTIONS"


class Slurm(SlurmEnvironment):
    MAX_TASKS = 1000  # the longest job array that Slurm allows by default


def options() -> Namespace:
    add = ARGPARSER.add_argument
    add("--suite", type=os.path.abspath, help="a task list; default: the bundled tasks")
    add("--out", type=os.path.abspath, default="results/lab")
    add("--planners", default="mph,mph:mph,mph:search", help=f"of {','.join(PLANNERS[:-2])}")
    add("--time-limit", type=int, default=300, help="seconds")
    add("--memory-limit", type=int, default=3584, help="MiB")
    add("--processes", type=int, default=1, help="local runs at a time")
    add("--slurm", metavar="PARTITION", help="run on Slurm")
    add("--qos", default="normal", help="for Slurm")
    ARGPARSER.set_defaults(**json.loads(os.environ.get(_OPTIONS, "{}")))
    args = ARGPARSER.parse_args()
    ours = {name: value for name, value in vars(args).items() if "steps" not in name}
    os.environ[_OPTIONS] = json.dumps(ours)
    return args


def tasks(suite: str | None) -> list[Task]:
    if suite:
        return read_suite(Path(suite))
    problems = sorted(DOMAINS.glob("*/p?.pddl"))
    return [Task(f"{p.parent.name}/{p.name}", p.with_name("domain.pddl"), p) for p in problems]


def _minutes(args: Namespace) -> int:
    """For one Slurm task, which has several runs if there are many. Lab's default is no limit."""
    runs = len(tasks(args.suite)) * len(args.planners.split(","))
    return 10 + ceil(runs / Slurm.MAX_TASKS) * ceil(2 * args.time_limit / 60)


def experiment(args: Namespace) -> Experiment:
    if args.slurm:
        environment = Slurm(
            partition=args.slurm,
            qos=args.qos,
            memory_per_cpu=f"{args.memory_limit + 288}M",
            export=["PATH", "MPH_PEERS", _OPTIONS],
            time_limit_per_task=str(_minutes(args)),
        )
    else:
        environment = LocalEnvironment(processes=args.processes)
    exp = Experiment(args.out, environment)
    limits = ["--overall-time-limit", str(args.time_limit)]
    limits += ["--overall-memory-limit", str(args.memory_limit)]
    for planner in args.planners.split(","):
        for name, domain, problem in tasks(args.suite):
            run = exp.add_run()
            run.add_command("planner", [*command(planner), *limits, str(domain), str(problem)])
            folder = domain.parent.name
            run.set_property("id", [planner, folder, name])
            for key, value in {"algorithm": planner, "domain": folder, "problem": name}.items():
                run.set_property(key, value)
    for parser in (ExitcodeParser, TranslatorParser, SingleSearchParser, PlannerParser):
        exp.add_parser(parser())
    exp.add_step("build", exp.build)
    exp.add_step("start", exp.start_runs)
    exp.add_step("parse", exp.parse)
    exp.add_fetcher(name="fetch")
    exp.add_report(AbsoluteReport(attributes=ATTRIBUTES), outfile="report.html")
    return exp


if __name__ == "__main__":
    experiment(options()).run_steps()
