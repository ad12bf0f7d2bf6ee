"""A run under the command line's limits, with its log, files and exit code."""

import gc
import signal
import time
from argparse import Namespace
from collections.abc import Generator
from contextlib import closing
from functools import partial
from itertools import filterfalse

from planner.cli.console import Console
from planner.cli.outcome import (
    as_json,
    effort,
    exit_code,
    listing,
    proofs,
    step_lines,
    timed_lines,
    verdict,
)
from planner.cli.paths import Paths
from planner.cli.plan_files import PlanFiles
from planner.cli.stages import Stages
from planner.plans.plan import Plan, check_format
from planner.plans.validation.execution import is_folded
from planner.result import Result, Status
from planner.run.answer import result_of
from planner.run.findings import OUT_OF_MEMORY, OUT_OF_TIME, Failure
from planner.run.input import Input, why_ground
from planner.run.phases import run
from planner.run.record import Record
from translate.cli.codes import ExitCode, code_for
from translate.cli.command import say
from translate.cli.limits import Interrupted, Limits, tighter
from translate.cli.stage import LoggedTranslation
from translate.pipeline import Translation
from translate.reading.task import read_task
from translate.sas.reader import parse_sas
from translate.support.checkpoint import watching
from translate.support.errors import InputError, UnsupportedError
from translate.support.files import is_stream
from translate.support.trampoline import finish


class _MaxTime(Exception):
    pass


class Driver:
    def __init__(self, args: Namespace, limits: Limits) -> None:
        self._args, self._limits = args, limits
        self._request = args.requests[-1]
        self.record = Record(self._request.options)
        self._console = Console(self.record, args)
        self._handed_out: Result | None = None  # the last plan that has been written
        self._old_plan: Plan | None = None  # which is to be repaired
        self._searching = self._listed = False  # what the log has said so far

    def drive(self) -> int:
        try:
            with watching(self._console.progress), watching(self._limits.poll):
                self._paths = Paths(self._args)
                if self._paths.translate_only:
                    self._console.style = "downward"  # Its log is its result.
                self._files = PlanFiles(self._args, self._paths, self._console)
                return self._drive()
        except InputError as error:
            self._log_exit(code_for(error))
            raise
        finally:
            self._console.clear()

    def _drive(self) -> int:
        """Plans, writes what was found, and ends the log. Returns the exit code."""
        args, record, limits = self._args, self.record, self._limits
        self._stages = Stages(args, limits, record, self._console.info)
        if self._within_limits() and self._paths.translate_only:
            limits.finished()
            self._log_exit(ExitCode.SUCCESS)
            if args.json:
                say(as_json("translated", 0, "", result_of(record), {}))
            return ExitCode.SUCCESS
        result = self._conclude()
        limits.finished()
        if self._old_plan is not None:
            from planner.run.repair import with_changes

            result = with_changes(result, self._old_plan)
        if result.status == Status.OVER_BOUND and self._request.partial:
            cause = "no plan is within the bounds of the search's phases"
            result = result._replace(status=Status.UNKNOWN, message=cause)
        code, pending = exit_code(result, record.failure.translating), limits.pending
        if code not in (ExitCode.TRANSLATE_OUT_OF_MEMORY, ExitCode.TRANSLATE_OUT_OF_TIME):
            self._begin_search()
        lines = [] if result.plan is not None else verdict(result)
        listed = list(zip(self._files.numbered, self._plans(0), strict=False))
        lines += proofs(result, record.options) + listing(record, len(listed))
        if self._searching:
            lines += effort(result, record.worker_memory)
        for line in lines:
            self._console.always(line)
        if self._console.style == "brief":
            self._sum_up(result, len(listed))
        elif self._console.style == "popf":
            self._print_as_popf(result)
        if pending and not pending.out_of_time and (code or pending.number == signal.SIGINT):
            raise pending
        self._log_exit(code)
        if args.json:
            plans = (listed, record.is_whole_with(len(listed))) if args.plans else None
            written, found = self._files.written, record.lifted.warnings if record.lifted else None
            say(as_json(result.status, code, result.message, result, written, plans, found))
        return code

    def _sum_up(self, result: Result, listed: int) -> None:
        """After a limit has struck, there is time to list a few macros, not to describe them."""
        from planner.cli import brief

        record, plan = self.record, result.plan
        seconds = time.process_time() + record.worker_time
        if plan is None:
            lines = brief.without_plan(result, seconds)
        elif plan.makespan is not None and not is_folded(plan):  # Its macros are slices of time.
            lines = brief.with_plan(result, plan, seconds)
        else:
            lines = []
            if not self._limits.pending:
                lines = brief.macros(plan.general(), record.validator)
            elif len(plan.compact.macros) <= brief.MAX_STEPS:
                lines = brief.macros(plan.general(), None)
            lines += brief.with_plan(result, plan, seconds)
        lines += [warning for warning in result.warnings if warning.startswith("warning:")]
        lines += [*listing(record, listed), *self._console.notes.values()]
        self._console.show("\n".join(lines))

    def _print_as_popf(self, result: Result) -> None:
        from planner.cli import popf

        seconds = time.process_time() + self.record.worker_time
        lines = popf.lines(result, seconds, self.record.options.epsilon, self._args.max_steps)
        self._console.show("\n".join(lines))

    def _within_limits(self) -> bool:
        """Translate and search. Returns whether that came to its own end."""
        try:
            try:
                self._limits.hold_reserve()
                with watching(self._watch), closing(self._plan()) as pauses:
                    for _ in pauses:
                        self._write_listed()
                        if self.record.options.anytime:
                            self._hand_out()
                            if self._args.portfolio_single_plan:
                                break
                return True
            finally:
                self._limits.finishing()
                self._limits.release_reserve()
        except _MaxTime:
            self.record.stop(Failure("the search's max_time was reached"))
        except (Interrupted, MemoryError) as error:
            self._stop(error)
        if self._limits.pending is None:
            gc.collect()
        if not (self._handed_out or self._files.written):
            self._paths.remove_stale_plans()
        return False

    def _plans(self, first: int) -> list[Plan]:
        """The listed plans, from that index on."""
        return [found.plan for found in self.record.listed[first:] if found.plan is not None]

    def _write_listed(self) -> None:
        for plan in self._plans(len(self._files.numbered)):
            self._files.write_listed(plan)

    def _watch(self) -> None:
        self._stages.watch_workers()
        record, request = self.record, self._request
        limit = tighter(request.max_time, None if record.has_answer else request.first_time)
        if limit is not None and not record.translating and record.search_time() >= limit:
            raise _MaxTime

    def _plan(self) -> Generator[None, None, None]:
        args, record, paths = self._args, self.record, self._paths
        if record.options.grounding == "never" and (paths.sas or len(paths.sources) == 1):
            refusal = "--grounding never rules out a SAS file, as input and as output"
            raise UnsupportedError(refusal, paths.sas or paths.sources[0].name)
        self._stages.enter("translate")
        self._old_plan = Plan.read(args.repair) if args.repair else None
        with record.timing_translation():
            translation = self._read()
        if paths.translate_only:
            return
        if record.task:
            self._choose(record.task.operators.all_cost(record.task.cost_scale))
            self._begin_search()
        memory = tighter(args.overall_memory_limit, args.search_memory_limit)
        record.options = record.options._replace(memory=memory)
        for note in self._request.notes:
            self._console.note("options", note)
        self._stages.enter("search")
        if self._old_plan is not None and record.validator:
            from planner.run.repair import repair

            if repair(record, record.validator.task, self._old_plan):
                return
        yield from run(Input(record, translation, self._stages.translating))

    def _read(self) -> Translation | None:
        """Grounds the task too, unless that is to race with the lifted attempts."""
        record, paths, console = self.record, self._paths, self._console
        if len(paths.sources) == 1:
            record.task = parse_sas(paths.sources.pop())
            paths.remove_stale_plans()
            return None
        logged = LoggedTranslation(console.info, console.warn)
        # PlanSys2 has a domain checked by asking for a plan for a problem with nothing in it.
        reading = partial(read_task, *paths.sources, may_be_empty=console.style == "popf")
        record.take(logged.read(reading))
        assert record.compiled
        check_format(self._args.plan_format, record.is_timed, "mph")
        if self._args.macro_library:
            from planner.run.library import consult

            consult(record, self._args.macro_library, paths.sources[0])
        task = record.compiled.task
        if (
            (unit := task.has_unit_costs())
            or record.options.grounding == "never"
            or task.is_numeric
        ):
            self._choose(unit)
        undecided = self._args.requests[1:] and "--if-unit-cost asks about the ground actions"
        cause = "a SAS file was asked for" if paths.sas else why_ground(record) or undecided
        # Not before: a typing error should not cost the user the last good plan.
        paths.remove_stale_plans()
        splitting = not undecided and record.options.allows_splitting()
        translation = logged.encode(
            record.compiled, paths.sas, False, splitting, bool(record.options.plans)
        )
        if not cause:
            return self._logging_its_end(translation)
        if not paths.translate_only:
            console.info(f"No planning without grounding: {cause}.")
        record.doing = "translating"
        record.task = finish(translation)
        return None

    def _choose(self, unit_cost: bool) -> None:
        """Between the requests for tasks where each action costs 1, and for others."""
        self._request = self._args.requests[0 if unit_cost else -1]
        self._args.requests = [self._request]
        maximises = self.record.options.maximises
        self.record.options = self._request.granted()._replace(maximises=maximises)

    def _logging_its_end(self, translation: Translation) -> Translation:
        task = yield from translation
        self._begin_search()
        return task

    def _begin_search(self) -> None:
        if not self._searching:
            self._console.always("translate exit code: 0")
            self._searching = True

    def _hand_out(self) -> Result:
        """Check the best plan, and write it unless the last one was as cheap."""
        record, last = self.record, self._handed_out
        result = result_of(record, ground=self._args.plan_format != "2")
        if result.plan is None or (last and last.best_cost == result.best_cost):
            return result
        assert record.best
        self._begin_search()
        if record.best.form.note:
            self._console.info(record.best.form.note)
        record.doing = "writing"
        if record.options.plans:
            self._write_listed()
            if not self._files.numbered:
                self._files.write_listed(result.plan)
        else:
            self._files.write(result.plan, record.options.anytime or self._request.numbered)
        self._handed_out, steps = result, []
        # An anytime run lists the steps of its first plan only, to keep the log short.
        is_quiet = self._args.json or self._args.log_level == "warning" or not self._console.has_log
        if result.plan.makespan is not None and not (last or is_quiet):
            steps = timed_lines(result.plan)
        elif not (last or is_quiet):
            steps = step_lines(
                result.plan, record.best.form.step_costs(record.best.steps, result.plan)
            )
        for line in verdict(result, steps):
            self._console.always(line)
        return result

    def _conclude(self) -> Result:
        """Check and write the plan, if there is one and the limits leave room for that."""
        args, record = self._args, self.record
        try:
            self._stages.conclude()
            result = self._hand_out()
        except (Interrupted, MemoryError) as error:
            self._stop(error)
            if self._handed_out or self._files.numbered:
                return self._handed_out or result_of(record)
            record.best = None
            self._paths.remove_stale_plans()
            self._files.written.clear()
            return result_of(record)
        try:
            if args.validate and record.best and self._handed_out and not self._limits.pending:
                check = record.validator.cost if record.validator else record.best.form.check
                names = self._files.numbered if args.plans else self._files.written.values()
                for name in filterfalse(is_stream, names):
                    check(Plan.read(name))
                self._console.note("validation", "Plan valid")
            if args.macro_library:
                from planner.run.library import remember

                result = remember(record, args.macro_library, result)
            if args.report:
                from planner.report.page import write_report

                write_report(record, result, args.report)
                self._console.note("report", f"Report written to {args.report}")
        except (Interrupted, MemoryError):
            unfinished = "A limit was reached before --validate, --report or the library was done."
            self._console.note("limit", unfinished)
        return result

    def _stop(self, error: Interrupted | MemoryError) -> None:
        if isinstance(error, MemoryError):
            self.record.stop(OUT_OF_MEMORY)
        else:
            interrupted = Failure("the run was interrupted", Status.TIMEOUT)
            self.record.stop(OUT_OF_TIME if error.out_of_time else interrupted)

    def _log_exit(self, code: int) -> None:
        self._console.always(f"{'search' if self._searching else 'translate'} exit code: {code:d}")
        self._console.always(f"Planner time: {time.process_time() + self.record.worker_time:.3f}s")
