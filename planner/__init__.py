"""MPH: a planner that builds macros on the fly."""

from planner.cli import own_translator  # noqa: F401  # isort: skip
from planner.api import cheapest_plans, solve, solve_anytime, validate_plan
from planner.plans.macro_plan import Macro, Step
from planner.plans.plan import Plan
from planner.plans.validation.execution import InvalidPlan
from planner.result import Result, Statistics, Status
from planner.version import __version__
from translate import FileError, InputError, PDDLText, UnsupportedError

__all__ = [
    "FileError",
    "InputError",
    "InvalidPlan",
    "Macro",
    "PDDLText",
    "Plan",
    "Result",
    "Statistics",
    "Status",
    "Step",
    "UnsupportedError",
    "__version__",
    "cheapest_plans",
    "solve",
    "solve_anytime",
    "validate_plan",
]
