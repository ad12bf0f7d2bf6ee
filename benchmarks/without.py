"""The planner without some of its parts: python -m benchmarks.without PART+PART ARGUMENTS

A part is an attempt, one of A*'s prunings, or `module:CONSTANT=value`, which sets a constant
outside the kernels. The log gets a line for each attempt whose plan became the best, or which
ended the run with a proof.
"""

import sys
from ast import literal_eval
from importlib import import_module

from planner.cli.main import run
from planner.run import phases
from planner.run.record import Record
from planner.run.roster import ROSTER
from planner.run.scheduler import Account, Scheduler, Turn

CREDIT = "Credit to "


def is_attempt(part: str) -> bool:
    return any(row.name == part for rows in ROSTER.values() for row in rows)


def take_out(part: str) -> None:
    if is_attempt(part):
        for rows in ROSTER.values():
            rows[:] = [row for row in rows if row.name != part]
    elif "=" in part:
        place, _, value = part.partition("=")
        module, _, name = place.partition(":")
        getattr(import_module(module), name)  # A misspelt name must not pass for a useless one.
        setattr(import_module(module), name, literal_eval(value))
    else:
        import_module("planner.engines.optimal.rivals").PRUNINGS.remove(part)


def giving_credit() -> None:
    note = phases.note

    def noting(scheduler: Scheduler, record: Record, account: Account, turn: Turn) -> None:
        best, was_proved = record.best, record.optimal or record.hopeless
        note(scheduler, record, account, turn)
        if record.best is not best or (record.optimal or record.hopeless) != was_proved:
            for each in filter(None, (account, account.finder)):
                print(CREDIT + each.attempt.row.name, flush=True)

    phases.note = noting


if __name__ == "__main__":
    for part in filter(None, sys.argv.pop(1).split("+")):
        take_out(part)
    giving_credit()
    run()
