"""A run's use of a macro library: opening it for a task, and adding what the run has found."""

import os

from planner.plans.library.contents import Library, domain_fingerprint
from planner.plans.library.file import add_to_library
from planner.plans.library.mining import recurring
from planner.plans.library.reader import read_library
from planner.plans.library.summary import steps_of
from planner.plans.plan import Plan
from planner.result import Result
from planner.run.record import Record
from translate.model.task import LiftedTask
from translate.reading.source import Source
from translate.support.errors import InputError
from translate.support.files import Path

# One run is weak evidence, so it adds at most so many macros, each of which saves such a part of
# the steps of a plan that has at least so many.
MOST_NEW, LEAST_SAVING, LEAST_STEPS = 2, 1 / 8, 10


def opened(path: Path, fingerprint: str, task: LiftedTask) -> Library | None:
    """None if it is for another domain. Raises InputError if it is damaged."""
    task.refuse_time("a macro library")
    library = read_library(path) or Library(fingerprint, [], {})
    if library.domain != fingerprint:
        return None
    actions = {(action.name, len(action.parameters)) for action in task.actions}
    for macro in library.macros:
        for step in steps_of(macro, macro.parameters):
            if (step.name, len(step.args)) not in actions:
                cause = f"'{macro.name}' has the step {step}, which fits no action of the domain"
                raise InputError(cause, os.fspath(path), library.lines[macro.name])
    return library


def consult(record: Record, path: Path, domain: Source) -> None:
    assert record.compiled and record.lifted
    record.compiled.require_plain_steps("a macro library")
    record.library = opened(path, domain_fingerprint(domain), record.lifted)
    if record.library is None:
        cause = "is for another domain, or an edited one. It is not used, and is left as it is"
        record.warnings.append(f"warning: the macro library {os.fspath(path)} {cause}")


def remember(record: Record, path: Path, result: Result) -> Result:
    """With a warning if that fails, which is no reason to lose the plan."""
    warning = None if result.plan is None else _add(record, path, result.plan)
    return result._replace(warnings=(*result.warnings, warning)) if warning else result


def _add(record: Record, path: Path, plan: Plan) -> str | None:
    if record.library is None or record.lifted is None:
        return None
    found = recurring(record.lifted, [plan]) if plan.length >= LEAST_STEPS else []
    macros = [macro for macro, saving in found if saving >= LEAST_SAVING][:MOST_NEW]
    tables = {key: table for key, make in record.tables.items() if (table := make())}
    try:
        if add_to_library(path, Library(record.library.domain, macros, tables)) is None:
            return f"warning: the macro library {os.fspath(path)} is for another domain by now"
    except InputError as error:
        return f"warning: nothing was added to the macro library: {error}"
    return None
