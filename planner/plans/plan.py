"""The plan that users hold: a macro plan that can be written and read."""

from collections.abc import Iterable, Mapping, Sequence

from planner.plans.definitions import grounded
from planner.plans.macro_plan import AnyStep, Macro, MacroPlan, as_part
from planner.plans.timed import TimedMacro
from planner.plans.writer import TIMED_FORMAT, write_plan
from translate.model.expressions import Number
from translate.reading.source import MAX_DATA_BYTES, Source, from_file, from_text
from translate.support.errors import UnsupportedError
from translate.support.files import Path

DEFAULT_MAX_STEPS = 2_000_000
FORMATS = ("auto", "1", "2", "3")
# In distinct ground macros: the most for which format 1 is the default, and the most that it takes.
DEFAULT_FORMAT_1, MAX_FORMAT_1 = 200_000, 400_000


class Plan(MacroPlan):
    _compact: "Plan | None" = None  # the plan with parameters that this one spells out
    _too_many = -1  # a number of ground macros that it is known to exceed
    # Of each action, if the plan was found for a PDDL task.
    parameter_names: Mapping[str, Sequence[str]] | None = None

    @classmethod
    def timed(
        cls, body: TimedMacro, macros: Iterable[Macro], cost: Number | None = None, engine: str = ""
    ) -> "Plan":
        plan = cls((), macros, cost, False, engine)
        plan.body = body
        return plan

    @property
    def compact(self) -> "Plan":
        return self if self._compact is None else self._compact

    def general(self) -> "Plan":
        """The same plan with one definition for all macros of a kind, as format 2 shows it.
        A plan that was read keeps the definitions that it had."""
        from planner.plans.generalisation import generalised

        names = self.compact.parameter_names
        if names is None or self.makespan is not None:
            return self.compact
        found = generalised(self.compact.body.parts, names)
        return Plan(*found, self.cost, self.unit_cost, self.engine)

    def has_parameters(self) -> bool:
        return any(macro.parameters for macro in self.macros)

    def ground(self, limit: int = DEFAULT_FORMAT_1) -> "Plan":
        """The same plan without parameters, unless it is timed or needs over `limit` macros."""
        if limit <= self._too_many or self.makespan is not None or not self.has_parameters():
            return self
        found = grounded(self.body.parts, limit)
        if found is None:
            self._too_many = limit
            return self
        plan = Plan(*found, self.cost, self.unit_cost, self.engine)
        plan._compact = self
        return plan

    def write(self, path: Path, *, expand: bool | None = None, format: str | int = "auto") -> None:
        """Write the plan file, whole or not at all. Unless `expand` says otherwise, the steps
        follow the macros if there are at most two million.

        `format` is 1, 2, 3 or "auto". Raises UnsupportedError if the plan does not fit it.
        """
        asked = str(format)
        if asked not in FORMATS:
            raise ValueError(f"the format must be one of {', '.join(FORMATS)}")
        check_format(asked, self.makespan is not None, str(path))
        expand = self.length <= DEFAULT_MAX_STEPS if expand is None else expand
        if self.makespan is not None:
            write_plan(self, path, expand, TIMED_FORMAT)
            return
        limit = MAX_FORMAT_1 if asked == "1" else DEFAULT_FORMAT_1
        plan = self if asked == "2" else self.ground(limit)
        if asked == "1" and plan.has_parameters():
            cause = f"format 1 takes at most {limit:,} ground macros; use format 2 for this plan"
            raise UnsupportedError(cause, str(path))
        version = 2 if asked == "2" or plan.has_parameters() else 1
        if version == 2:
            plan = self.general()
        plan.cost = self.cost
        write_plan(plan, path, expand, version)

    @classmethod
    def read(cls, path: Path) -> "Plan":
        """Any IPC plan file. Raises InputError if it is malformed or contradicts itself."""
        return cls._parsed(from_file(path, MAX_DATA_BYTES))

    @classmethod
    def parse(cls, text: str) -> "Plan":
        """The same for a plan in a string."""
        return cls._parsed(from_text("<plan>", text))

    @classmethod
    def _parsed(cls, source: Source) -> "Plan":
        from planner.plans.reader import parse_plan  # Planning needs no parser for plans.

        plan = parse_plan(source).plan
        if isinstance(plan.body, TimedMacro):
            return cls.timed(plan.body, plan.macros, plan.cost, plan.engine)
        return cls(plan.body.parts, plan.macros, plan.cost, plan.unit_cost, plan.engine)


def check_format(asked: str, is_timed: bool, path: str) -> None:
    """Raises UnsupportedError."""
    if asked != "auto" and is_timed != (asked == str(TIMED_FORMAT)):
        cause = "timed plans are written in format 3, and all others in format 1 or 2"
        raise UnsupportedError(cause, path)


def as_plan(steps: Plan | Iterable[AnyStep]) -> Plan:
    """In its smallest form. Raises TypeError."""
    if isinstance(steps, str):
        raise TypeError("a plan in a string is read by Plan.parse, and a file by Plan.read")
    return steps.compact if isinstance(steps, Plan) else Plan(map(as_part, steps))
