"""The limits of the two stages, which may take turns."""

import signal
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from planner.run.findings import OUT_OF_TIME, GaveUp
from planner.run.record import Record
from translate.cli.limits import Interrupted, Limits, tighter
from translate.pipeline import Log


class Stages:
    """Each stage has its own clock, and the tighter of its limits and the overall ones."""

    def __init__(self, args: Namespace, limits: Limits, record: Record, log: Log) -> None:
        self._args, self._limits, self._record, self._log = args, limits, record, log
        self._announced: set[str] = set()
        self._stage = "translate"
        self._announce("planner", args.overall_time_limit, args.overall_memory_limit)

    def enter(self, stage: str) -> None:
        self._stage, left, args = stage, self._time_left(stage), self._args
        memory = tighter(args.overall_memory_limit, vars(args)[f"{stage}_memory_limit"])
        if stage not in self._announced:
            self._announced.add(stage)
            self._announce("translator" if stage == "translate" else stage, left, memory)
        self._limits.enforce(left, memory)

    def conclude(self) -> None:
        """Checking and writing are bound by the overall limits alone."""
        self._limits.enforce(self._time_left(""), self._args.overall_memory_limit)

    def watch_workers(self) -> None:
        """The timer counts this process's time alone."""
        if self._record.worker_time:
            left = self._time_left("search" if self._stage == "search" else "")
            if left is not None and left <= 0:
                signal.raise_signal(signal.SIGPROF)

    @contextmanager
    def translating(self) -> Iterator[None]:
        """For a turn of grounding. The translator's own time limit ends only that attempt."""
        try:
            try:
                with self._record.timing_translation():
                    self.enter("translate")
                    yield
            finally:
                self.enter("search")
        except Interrupted as signalled:
            if signalled.number != signal.SIGPROF or not self._only_translator_is_out():
                raise
            self._limits.pending = None
            self.enter("search")
            raise GaveUp(OUT_OF_TIME) from None

    def _time_left(self, stage: str) -> float | None:
        record, overall = self._record, self._args.overall_time_limit
        own = vars(self._args).get(f"{stage}_time_limit")
        used = record.translate_time if stage == "translate" else record.search_time()
        spent = time.process_time() + record.worker_time
        return tighter(
            None if own is None else own - used, None if overall is None else overall - spent
        )

    def _only_translator_is_out(self) -> bool:
        # The timer and the clock may differ by a tick of the kernel's.
        own, left = self._args.translate_time_limit, self._time_left("")
        if own is None or self._record.translate_time < 0.9 * own - 0.02:
            return False
        return left is None or left > 0

    def _announce(self, name: str, seconds: float | None, memory: int | None) -> None:
        if seconds is not None:
            self._log(f"{name} time limit: {max(seconds, 0):.0f}s")
        if memory is not None:
            self._log(f"{name} memory limit: {memory // 2**20} MB")
