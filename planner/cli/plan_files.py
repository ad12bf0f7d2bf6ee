"""Writes a run's plans under the names that scripts look for."""

import shlex
from argparse import Namespace
from functools import partial

from planner.cli.console import Console
from planner.cli.paths import Paths
from planner.plans.plan import Plan
from planner.plans.writer import decimal


class PlanFiles:
    """`written` has the last file of each kind, and `numbered` each plan file in turn."""

    def __init__(self, args: Namespace, paths: Paths, console: Console) -> None:
        self._args, self._paths, self._console = args, paths, console
        self.written: dict[str, str] = {}
        self.numbered: list[str] = []

    def write_listed(self, plan: Plan) -> None:
        """The next of a list. It has been searched for step by step, and so fits a file."""
        name = self._paths.numbered(len(self.numbered) + 1)
        plan.write(name, expand=True, format=self._args.plan_format)
        self.numbered.append(name)
        self.written.setdefault("plan", name)
        self._console.notes["plan"] = f"The one above is in {self.numbered[0]}"
        self._console.info(f"Plan of cost {decimal(plan.cost or 0)} written to {name}")

    def write(self, plan: Plan, numbered: bool) -> None:
        args, paths = self._args, self._paths
        write = partial(plan.write, format=args.plan_format)
        if paths.macros:
            write(paths.macros, expand=False)
            self.written["macros"] = paths.macros
        if plan.length <= args.max_steps:
            name = paths.numbered(len(self.numbered) + 1) if numbered else paths.plan
            write(name, expand=True)
            self.written["plan"] = name
            self.numbered.append(name)
            self._console.notes["plan"] = f"Plan written to {name}"
            self._console.info(self._console.notes["plan"])
            return
        write(paths.check(paths.long_plan), expand=False)
        self.written.setdefault("macros", paths.long_plan)
        self._console.note(
            "plan",
            f"The plan is longer than --max-steps {args.max_steps}, so {paths.plan} is not "
            f"written. Its macros are in {paths.long_plan}; to expand them, run\n"
            f"  python -m planner.expand {shlex.quote(paths.long_plan)}",
        )
