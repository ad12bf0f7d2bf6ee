"""The log, and on a terminal a progress line beneath it."""

import shutil
import sys
import time

from planner.run.record import Record
from translate.cli.command import say

_DELAY, _INTERVAL = 1.0, 0.1  # seconds


class Console:
    def __init__(self, record: Record, level: str | None, silent: bool) -> None:
        self._record, self._level, self._silent = record, level, silent
        self._live = not silent and sys.stdout is not None and sys.stdout.isatty()
        self._start = time.monotonic()
        self._due = self._start + _DELAY
        self._shown = False

    def always(self, line: str) -> None:
        """Warnings and results, which scripts rely on at every log level."""
        self.clear()
        if not self._silent:
            say(line)

    def info(self, line: str) -> None:
        if self._level != "warning":
            self.always(line)

    def progress(self) -> None:
        if not self._live or (now := time.monotonic()) < self._due:
            return
        self._due, self._shown = now + _INTERVAL, True
        record, totals = self._record, self._record.totals
        line = f"[{now - self._start:.0f}s] {record.doing}"
        if record.goals:
            line += f": {record.goals if record.best else totals.goals}/{record.goals} goals"
            line += f", {totals.macros:,} macros, {totals.evaluated:,} states"
        say(f"\r{line[: shutil.get_terminal_size().columns - 1]}\x1b[K", end="")

    def clear(self) -> None:
        if self._shown:
            self._shown = False
            say("\r\x1b[K", end="")
