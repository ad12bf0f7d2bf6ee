"""Which files a run reads and writes."""

import os
import re
from argparse import Namespace
from contextlib import suppress

from translate.cli.codes import UsageError
from translate.cli.outputs import check_outputs, is_input
from translate.reading.source import MAX_DATA_BYTES, MAX_PDDL_BYTES, Source, from_file
from translate.sas.reader import is_sas
from translate.support.errors import FileError
from translate.support.files import is_stream


class Paths:
    """`sources` is a SAS file, or a domain and a problem."""

    def __init__(self, args: Namespace) -> None:
        files: list[str] = args.files
        first = from_file(files[0], MAX_DATA_BYTES if _may_be_sas(files[0]) else MAX_PDDL_BYTES)
        inputs = 1 if is_sas(first) else 2
        if len(files) > inputs + 1:
            raise UsageError(f"too many files, from '{files[inputs + 1]}' on (see --help)", "mph")
        self.sources: list[Source] = [first]
        if inputs == 2 and len(files) == 1:
            self.sources.insert(0, from_file(_domain_beside(first)))
        elif inputs == 2:
            self.sources.append(from_file(files[1]))
        self._inputs = [source.name for source in self.sources]

        positional = files[inputs] if len(files) > inputs else None
        if positional and args.plan_file not in (None, positional):
            raise UsageError("the plan file is named twice, differently", "mph")
        self.plan: str = positional or args.plan_file or "sas_plan"
        folder, name = os.path.split(self.plan)
        self.long_plan = os.path.join(folder, f"macros.{name}")
        self.macros: str | None = args.macro_file
        self.translate_only = args.translate and not (args.search or args.run_all)
        if self.translate_only and inputs == 1:
            raise UsageError("--translate needs PDDL, but this is a SAS file", files[0])
        keep = inputs == 2 and (args.sas_file or args.keep_sas_file or self.translate_only)
        self.sas: str | None = (args.sas_file or "output.sas") if keep else None
        outputs = (
            [self.sas] if self.translate_only else [self.sas, self.plan, self.macros, args.report]
        )
        if args.macro_library and inputs == 1:
            raise UsageError("--macro-library needs PDDL, but this is a SAS file", files[0])
        self._inputs += filter(None, [args.macro_library])
        if args.macro_library and os.path.realpath(args.macro_library) in [
            os.path.realpath(x) for x in outputs if x
        ]:
            raise UsageError("the macro library is also named as an output", args.macro_library)
        check_outputs([name for name in outputs if name], self._inputs)
        if args.repair and (inputs == 1 or self.sas):
            raise UsageError("--repair needs PDDL, and cannot go with a SAS file", files[0])
        self._spared: list[str] = [args.repair] if args.repair else []  # until it is replaced

    def check(self, name: str) -> str:
        check_outputs([name], self._inputs)
        return name

    def numbered(self, number: int) -> str:
        return self.plan if is_stream(self.plan) else self.check(f"{self.plan}.{number}")

    def remove_stale_plans(self) -> None:
        """Whatever is found under these names afterwards is taken for this run's plan."""
        if not self.translate_only:
            _remove_plans(
                self.plan, [self.macros] if self.macros else [], self._inputs + self._spared
            )


def clean_up(plan: str, sas: str, inputs: list[str]) -> None:
    _remove_plans(plan, [sas] if _may_be_sas(sas) else [], inputs)


def _remove_plans(plan: str, more: list[str], inputs: list[str]) -> None:
    folder, name = os.path.split(plan)
    outputs, others = [plan, *more], [os.path.join(folder, f"macros.{name}")]
    with suppress(OSError):
        numbered = re.compile(re.escape(name) + r"\.[0-9]+")
        names = os.listdir(folder or ".")
        others += [os.path.join(folder, x) for x in names if numbered.fullmatch(x)]
    for path in outputs + others:
        if os.path.isfile(path) and not is_stream(path) and not is_input(path, inputs):
            with suppress(OSError):
                if path in outputs or os.path.islink(path) or _begins_as_a_plan(path):
                    os.unlink(path)


def _begins_as_a_plan(name: str) -> bool:
    with open(name, "rb") as file:
        return file.read(4096).lstrip()[:1] in (b"", b";", b"(")


def _may_be_sas(name: str) -> bool:
    """Only a SAS file gets the higher limit on size. A pipe cannot be looked into twice."""
    if not os.path.isfile(name):
        return False
    with suppress(OSError), open(name, "rb") as file:
        return b"begin_version" in file.read(200).replace(b"\0", b"")
    return False


def _domain_beside(problem: Source) -> str:
    folder, name = os.path.split(problem.name)
    stem, extension = os.path.splitext(name)
    names = ["domain.pddl", f"{stem}-domain{extension}", f"{name[:3]}-domain.pddl"]
    names += [f"domain_{name}", f"domain-{name}"]
    for candidate in names:
        if os.path.isfile(path := os.path.join(folder, candidate)):
            return path
    tried = ", ".join(dict.fromkeys(names))
    raise FileError(f"no domain was given, and none lies beside it (tried {tried})", problem.name)
