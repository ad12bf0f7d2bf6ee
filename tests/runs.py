"""Runs below the API: on a SAS+ task, or with a limit that strikes on cue and not by the clock."""

import subprocess
import sys
from contextlib import contextmanager
from unittest.mock import patch

from planner.options import Options
from planner.run import call, roster
from planner.run.answer import result_of
from planner.run.input import Input
from planner.run.phases import run
from planner.run.record import Record
from tests.helpers import ENVIRONMENT
from translate.support.checkpoint import watching


def record_for(sas, **options):
    record = Record(roster.checked(Options(**options)))
    record.task = sas
    list(run(Input(record)))
    return record


def result_for(sas, **options):
    return result_of(record_for(sas, **options))


def attempts(kind):
    return [x.name for x in roster.ROSTER[kind] if x.name in roster.runnable_alone()]


@contextmanager
def cue(condition, act):
    """Acts once, at the first checkpoint where the condition holds of the run's record."""
    records, start = [], Record.__init__

    def noted(record, options):
        start(record, options)
        records.append(record)

    def watch():
        if records and records[0].doing != "checking" and condition(records[0]):
            records.clear()
            act()

    with patch.object(Record, "__init__", noted), watching(watch):
        yield


def out_of_time():
    raise call.OutOfTime


def run_until(folder, condition, *args):
    """The command, with SIGXCPU once the expression holds of `record`."""
    script = f"""
import signal, planner.cli.main, tests.runs
with tests.runs.cue(lambda record: {condition}, lambda: signal.raise_signal(signal.SIGXCPU)):
    planner.cli.main.run()"""
    command = [sys.executable, "-c", script, *map(str, args)]
    return subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True)
