"""The attempt that brings a puzzle. It imports little until the schemas look like one."""

from planner.engines.tables.analysis.readings import readings
from planner.run.attempt import Steps
from planner.run.input import BRIEF, Input
from planner.run.progress import Progress
from translate.support.errors import loading


def analyse(source: Input) -> Steps:
    while source.record.phase in BRIEF:
        yield Progress(promise=0)
    some = list(readings(source.lifted)) if source.record.lifted else []
    if not some:
        return None
    with loading():
        from planner.engines.tables.analysis.search import find_puzzle
        from planner.engines.tables.subject import Tables

    puzzle = yield from find_puzzle(source.lifted, some)
    return Tables(source.record, puzzle) if puzzle else None
