"""Writes a run's plans under the names that scripts look for."""

import shlex
from argparse import Namespace
from functools import partial

from planner.cli.console import Console
from planner.cli.paths import Paths
from planner.plans.plan import Plan


class PlanFiles:
    """`written` has the last file of each kind."""

    def __init__(self, args: Namespace, paths: Paths, console: Console) -> None:
        self._args, self._paths, self._console = args, paths, console
        self.written: dict[str, str] = {}
        self._numbered = 0

    def write(self, plan: Plan, numbered: bool) -> None:
        args, paths = self._args, self._paths
        write = partial(plan.write, format=args.plan_format)
        if paths.macros:
            write(paths.macros, expand=False)
            self.written["macros"] = paths.macros
        if plan.length <= args.max_steps:
            name = paths.numbered(self._numbered + 1) if numbered else paths.plan
            write(name, expand=True)
            self.written["plan"], self._numbered = name, self._numbered + 1
            self._console.info(f"Plan written to {name}")
            return
        write(paths.check(paths.long_plan), expand=False)
        self.written.setdefault("macros", paths.long_plan)
        self._console.always(
            f"The plan is longer than --max-steps {args.max_steps}, so {paths.plan} is not "
            f"written. Its macros are in {paths.long_plan}; to expand them, run\n"
            f"  python -m planner.expand {shlex.quote(paths.long_plan)}"
        )
