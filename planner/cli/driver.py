"""A run under the command line's limits, with its log, files and exit code."""

import gc
import signal
import sys
import time
from argparse import Namespace
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import filterfalse
from math import inf

from planner.cli.console import Console
from planner.cli.outcome import as_json, effort, proofs, step_lines, verdict
from planner.cli.paths import Paths
from planner.cli.plan_files import PlanFiles
from planner.cli.stages import Stages
from planner.plans.plan import Plan
from planner.portfolio.lifted_found import LiftedFound
from planner.result import Result, Status
from planner.run import Run
from translate.cli.codes import ExitCode, code_for
from translate.cli.command import say
from translate.cli.limits import Interrupted, Limits
from translate.cli.stage import LoggedTranslation
from translate.lifted import LiftedTask
from translate.pipeline import Translation
from translate.sas.reader import parse_sas
from translate.support.checkpoint import watching
from translate.support.errors import InputError, UnsupportedError
from translate.support.files import is_stream

# While translating, and while searching.
_CODES = {
    Status.SOLVED: (ExitCode.SUCCESS,) * 2,
    Status.UNSOLVABLE: (ExitCode.UNSOLVABLE,) * 2,
    Status.OVER_BOUND: (ExitCode.OVER_BOUND,) * 2,
    Status.UNKNOWN: (ExitCode.INCOMPLETE,) * 2,
    Status.OUT_OF_MEMORY: (ExitCode.TRANSLATE_OUT_OF_MEMORY, ExitCode.SEARCH_OUT_OF_MEMORY),
    Status.TIMEOUT: (ExitCode.TRANSLATE_OUT_OF_TIME, ExitCode.SEARCH_OUT_OF_TIME),
    Status.CLOSURE_LIMIT: (ExitCode.SEARCH_OUT_OF_TIME,) * 2,
}


class _MaxTime(Exception):
    pass


class Driver:
    def __init__(self, args: Namespace, limits: Limits) -> None:
        self._args, self._limits = args, limits
        self._run = Run(args.options)
        self._console = Console(self._run.counters, args.log_level, args.json)
        self._handed_out: Result | None = None  # the last plan that an anytime run has written
        self._search_start, self._listed = inf, False
        self.searching = False

    def drive(self) -> int:
        try:
            with watching(self._console.progress), watching(self._limits.poll):
                paths = Paths(self._args)
                self._files = PlanFiles(self._args, paths, self._console)
                return self._drive(paths)
        except InputError as error:
            self._log_exit(code_for(error))
            raise
        finally:
            self._console.clear()

    def _drive(self, paths: Paths) -> int:
        args, run, limits = self._args, self._run, self._limits
        for note in args.notes:
            self._console.always(note)
        if self._within_limits(paths) and paths.translate_only:
            limits.finished()
            self._log_exit(ExitCode.SUCCESS)
            if args.json:
                say(as_json("translated", 0, "", run.result(), {}))
            return ExitCode.SUCCESS
        result = self._conclude(paths)
        limits.finished()
        pending = limits.pending
        code = _CODES[result.status][self.searching]
        again = self._handed_out and self._handed_out.plan is result.plan
        for line in ([] if again else self._verdict(result)) + proofs(result, run.options.shortest):
            self._console.always(line)
        for line in effort(result) if self.searching else ():
            self._console.always(line)
        if pending and not pending.out_of_time and (code or pending.number == signal.SIGINT):
            raise pending
        self._log_exit(code)
        if args.json:
            say(as_json(result.status, code, result.message, result, self._files.written))
        return code

    def _within_limits(self, paths: Paths) -> bool:
        """Translate and search. Returns whether that came to its own end."""
        try:
            try:
                self._limits.hold_reserve()
                stages = Stages(self._args, self._limits, self._console.info)
                with watching(self._watch_max_time), closing(self._plan(paths, stages)) as pauses:
                    for _ in pauses:
                        if self._args.options.anytime and not self._hand_out():
                            break
                self._run.explain()
                return True
            finally:
                self._limits.finishing()
                self._limits.release_reserve()
        except _MaxTime:
            self._run.stop(Status.UNKNOWN, "the search's max_time was reached")
        except (Interrupted, MemoryError) as error:
            self._note(error)
        if self._limits.pending is None:
            gc.collect()
        if not self._handed_out:
            paths.remove_stale_plans()
        return False

    def _watch_max_time(self) -> None:
        limit = self._args.max_time
        if limit is not None and time.process_time() - self._search_start >= limit:
            raise _MaxTime

    def _hand_out(self) -> bool:
        """Write the best plan if it is cheaper than the last. Returns whether to go on."""
        if self._is_news():
            result = self._run.result(ground=self._args.plan_format != "2")
            assert result.plan is not None
            self._files.write(result.plan)
            self._handed_out = result
            for line in self._verdict(result):
                self._console.always(line)
        return not self._args.portfolio_single_plan

    def _verdict(self, result: Result) -> list[str]:
        """An anytime run lists the steps of its first plan only, to keep the log short."""
        plan = result.plan
        if plan is None or self._args.json or self._args.log_level == "warning" or self._listed:
            return verdict(result)
        self._listed = True
        return verdict(result, step_lines(plan, self._run.step_costs(plan)))

    def _is_news(self) -> bool:
        return self._handed_out is None or self._handed_out.best_cost != self._run.bounds.upper

    def _plan(self, paths: Paths, stages: Stages) -> Generator[None, None, None]:
        run, console = self._run, self._console
        if run.options.grounding == "never" and (paths.sas or len(paths.sources) == 1):
            refusal = "--grounding never rules out a SAS file, as input and as output"
            raise UnsupportedError(refusal, paths.sas or paths.sources[0].name)
        stages.enter("translate")
        if len(paths.sources) == 1:
            task = parse_sas(paths.sources.pop())
            paths.remove_stale_plans()
        else:
            logged = LoggedTranslation(console.info, console.always)
            lifted = logged.read(lambda: run.read(*paths.sources))
            cause = "a SAS file was asked for" if paths.sas else run.why_ground(lifted)
            # Not before: a typing error should not cost the user the last good plan.
            paths.remove_stale_plans()
            translation = logged.encode(lifted, paths.sas, splitting=run.options.allows_splitting())
            if not cause:
                yield from self._race(lifted, translation, stages)
                return
            if not paths.translate_only:
                console.info(f"No planning without grounding: {cause}.")
            task = run.translate(translation)
        if not paths.translate_only:
            self._begin_search()
            stages.enter("search")
            self._search_start = time.process_time()
            yield from run.search(task)

    def _race(self, lifted: LiftedTask, translation: Translation, stages: Stages) -> Iterator[None]:
        run, self._search_start = self._run, time.process_time()
        try:
            stages.enter("search")
            for _ in run.race(lifted, stages.in_turns(translation, self._begin_search)):
                self._begin_search()
                yield
        finally:
            sides, error = run.sides, sys.exception()
            # While grounding is unfinished, a failure is its own only if no lifted attempt is left.
            limit = isinstance(error, Interrupted | MemoryError)
            in_grounding = sides and not sides.lifted_left and sides.in_grounding
            if not (in_grounding if limit else isinstance(error, InputError)):
                self._begin_search()
            if isinstance(run.found, LiftedFound):
                self._console.info("The plan was found without grounding.")

    def _begin_search(self) -> None:
        if not self.searching:
            self._console.always("translate exit code: 0")
            self.searching = True

    def _conclude(self, paths: Paths) -> Result:
        """Check and write the plan, if there is one and the limits leave room for that."""
        run = self._run
        try:
            self._limits.enforce(self._args.overall_time_limit, self._args.overall_memory_limit)
            if self._handed_out and not self._is_news():
                result = run.result(checked=self._handed_out.plan)
            else:
                result = run.result(ground=self._args.plan_format != "2")
                if result.plan is not None:
                    run.counters.phase = "writing"
                    self._files.write(result.plan)
        except (Interrupted, MemoryError) as error:
            self._note(error)
            if self._handed_out:
                return self._handed_out
            run.found = None
            paths.remove_stale_plans()
            self._files.written.clear()
            return run.result()
        try:
            if self._args.validate and result.plan is not None and not self._limits.pending:
                for name in filterfalse(is_stream, self._files.written.values()):
                    run.check(Plan.read(name))
                self._console.always("Plan valid")
            if self._args.report:
                from planner.report.page import write_report

                write_report(run, result, self._args.report)
                self._console.always(f"Report written to {self._args.report}")
        except (Interrupted, MemoryError):
            self._console.always("A limit was reached before --validate or --report was done.")
        return result

    def _note(self, error: Interrupted | MemoryError) -> None:
        if isinstance(error, MemoryError):
            self._run.stop(Status.OUT_OF_MEMORY, "memory ran out")
        else:
            cause = "the time limit was reached" if error.out_of_time else "the run was interrupted"
            self._run.stop(Status.TIMEOUT, cause)

    def _log_exit(self, code: int) -> None:
        self._console.always(f"{'search' if self.searching else 'translate'} exit code: {code:d}")
        self._console.always(f"Planner time: {time.process_time():.3f}s")
