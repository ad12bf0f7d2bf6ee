"""MPH: a planner that builds macros on the fly."""

from planner.cli import own_translator  # noqa: F401  # isort: skip
from planner.api import (
    cheapest_plans,
    check_task,
    make_state,
    partial_order,
    repair,
    solve,
    solve_anytime,
    validate_plan,
)
from planner.monitor import Monitor
from planner.plans.macro_plan import Macro, Step
from planner.plans.plan import Plan
from planner.plans.validation.execution import InvalidPlan
from planner.plans.validation.state import State
from planner.result import Result, Statistics, Status
from planner.simulator import Simulator
from planner.version import __version__
from translate import FileError, InputError, PDDLText, UnsupportedError
from translate.support.diagnostics import Diagnostic

__all__ = [
    "Diagnostic",
    "FileError",
    "InputError",
    "InvalidPlan",
    "Macro",
    "Monitor",
    "PDDLText",
    "Plan",
    "Result",
    "Simulator",
    "State",
    "Statistics",
    "Status",
    "Step",
    "UnsupportedError",
    "__version__",
    "cheapest_plans",
    "check_task",
    "make_state",
    "partial_order",
    "repair",
    "solve",
    "solve_anytime",
    "validate_plan",
]
