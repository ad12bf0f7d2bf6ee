"""Ties a plan to the task that it was found for, so that its macros can say what they do."""

from collections.abc import Callable
from typing import Any

from planner.plans.macro_plan import Macro, Meaning
from planner.plans.plan import Plan
from planner.plans.validation.check import Validator
from translate.model.task import LiftedTask

ReadAgain = Callable[[], LiftedTask]


class _Describer:
    """Few callers ask, so it keeps only the means to read the task, and does so on first use."""

    def __init__(self, plan: Plan, read: ReadAgain) -> None:
        self._plan, self._read = plan, read
        self._describe: Callable[[Macro], Meaning | None] | None = None

    def __call__(self, macro: Macro) -> Meaning | None:
        if self._describe is None:
            from planner.explain.meanings import Meanings

            self._describe = Meanings(Validator(self._read()), self._plan).of
        return self._describe(macro)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_describe": None}


def describe_on_demand(plan: Plan, read: ReadAgain) -> None:
    describer = _Describer(plan, read)
    for macro in (*plan.macros, plan.body):
        macro.describer = describer
