"""The translator in one call. The stages are imported on use, so that small tools start fast."""

from translate.reading.inputs import PDDL, source_of
from translate.reading.source import MAX_DATA_BYTES, from_file
from translate.sas.reader import parse_sas
from translate.sas.task import SASTask
from translate.sas.writer import dump_sas
from translate.support.files import Path, replacing
from translate.support.trampoline import finish


def translate(domain: PDDL, problem: PDDL) -> SASTask:
    """Raises InputError for bad input."""
    from translate.compilations import simplified
    from translate.pipeline import translation
    from translate.reading.task import read_task

    task = read_task(source_of(domain, "domain"), source_of(problem, "problem"))
    compiled = simplified(task)
    compiled.require_plain_steps("the SAS+ form")
    return finish(translation(compiled))


def write_sas(task: SASTask, path: Path) -> None:
    """Write Fast Downward's output.sas, version 3, whole or not at all."""
    if task.translated:
        from translate.encoding.export import for_export

        task.check()
        task = for_export(task)
    with replacing(path) as file:
        dump_sas(task, file)


def read_sas(path: Path) -> SASTask:
    """Raises InputError for bad input."""
    return parse_sas(from_file(path, MAX_DATA_BYTES))
