"""The limits of the two stages, which may take turns."""

import signal
import time
from argparse import Namespace
from collections.abc import Callable

from planner.portfolio.sides import GroundingStopped
from translate.cli.limits import Interrupted, Limits
from translate.pipeline import Log, Translation


class Stages:
    """Each stage has its own clock, and the tighter of its limits and the overall ones."""

    def __init__(self, args: Namespace, limits: Limits, log: Log) -> None:
        self._args, self._limits, self._log = args, limits, log
        self._used: dict[str, float] = {}
        self._stage, self._since = "", 0.0
        self._announce("planner", args.overall_time_limit, args.overall_memory_limit)

    def enter(self, stage: str) -> None:
        args, now = self._args, time.process_time()
        self._used[self._stage] = self._used.get(self._stage, 0) + now - self._since
        self._stage, self._since = stage, now
        seconds, memory = vars(args)[f"{stage}_time_limit"], vars(args)[f"{stage}_memory_limit"]
        own = None if seconds is None else now + seconds - self._used.get(stage, 0)
        deadline = _tighter(args.overall_time_limit, own)
        memory = _tighter(args.overall_memory_limit, memory)
        if stage not in self._used:
            name = "translator" if stage == "translate" else stage
            self._announce(name, None if deadline is None else max(deadline - now, 0), memory)
        self._limits.enforce(deadline, None if memory is None else int(memory))

    def in_turns(self, translation: Translation, done: Callable[[], None]) -> Translation:
        """Grounding under the translator's limits, and its pauses under the search's."""
        while True:
            try:
                try:
                    self.enter("translate")
                    growth = next(translation)
                finally:
                    self.enter("search")
            except StopIteration as stop:
                done()
                return stop.value
            except Interrupted as signalled:
                if signalled.number != signal.SIGPROF or not self._only_translator_is_out():
                    raise
                self._limits.pending = None
                self.enter("search")
                raise GroundingStopped(signalled) from None
            yield growth

    def _only_translator_is_out(self) -> bool:
        args = self._args
        # The timer and the clock may differ by a tick of the kernel's.
        own, overall = args.translate_time_limit, args.overall_time_limit
        if own is None or self._used["translate"] < 0.9 * own - 0.02:
            return False
        return overall is None or time.process_time() < overall

    def _announce(self, name: str, seconds: float | None, memory: float | None) -> None:
        if seconds is not None:
            self._log(f"{name} time limit: {seconds:.0f}s")
        if memory is not None:
            self._log(f"{name} memory limit: {memory // 2**20:.0f} MB")


def _tighter(*limits: float | None) -> float | None:
    return min((limit for limit in limits if limit is not None), default=None)
