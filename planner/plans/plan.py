"""The plan that users hold: a macro plan that can be written and read."""

from planner.plans.macro_plan import MacroPlan
from planner.plans.reader import read_plan
from planner.plans.writer import write_plan
from translate.support.files import Path

DEFAULT_MAX_STEPS = 2_000_000


class Plan(MacroPlan):
    def write(self, path: Path, *, expand: bool | None = None) -> None:
        """Write the plan file, whole or not at all. Unless `expand` says otherwise, the steps
        follow the macros if there are at most two million."""
        write_plan(self, path, self.length <= DEFAULT_MAX_STEPS if expand is None else expand)

    @classmethod
    def read(cls, path: Path) -> "Plan":
        """Any IPC plan file. Raises InputError if it is malformed or contradicts itself."""
        plan = read_plan(path).plan
        return cls(plan.body.parts, plan.macros, plan.cost, plan.unit_cost, plan.engine)
