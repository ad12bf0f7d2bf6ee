"""What a run prints, in one of three styles, and on a terminal a progress line beneath it."""

import shutil
import sys
import time
from argparse import Namespace

from planner.plans.writer import decimal
from planner.run.record import Record
from translate.cli.command import say

STYLES = ("brief", "downward", "popf")
MAX_WARNINGS = 3  # in the brief style
_DELAY, _INTERVAL = 1.0, 0.1  # seconds


class Console:
    """Only Fast Downward's style has a log. In the brief one, the `notes` follow the result."""

    def __init__(self, record: Record, args: Namespace) -> None:
        self._record, self._level, self._silent = record, args.log_level, args.json
        self._live = not args.json and sys.stdout is not None and sys.stdout.isatty()
        default = "brief" if self._live else "downward"
        self.style = "downward" if args.json else args.style or default
        self.notes: dict[str, str] = {}  # the last on each topic
        self._warnings = 0
        self._start = time.monotonic()
        self._due = self._start + _DELAY
        self._shown = False

    @property
    def has_log(self) -> bool:
        return self.style == "downward"

    def show(self, line: str) -> None:
        self.clear()
        if not self._silent:
            say(line)

    def always(self, line: str) -> None:
        """A line of the log that scripts rely on at every log level."""
        if self.has_log:
            self.show(line)

    def info(self, line: str) -> None:
        if self._level != "warning":
            self.always(line)

    def note(self, topic: str, line: str) -> None:
        """What a reader of either style needs to know."""
        self.notes[topic] = line
        self.always(line)

    def warn(self, line: str) -> None:
        self._warnings += 1
        if self.style == "popf":
            say(line, sys.stderr)
        elif self.has_log or self._warnings <= MAX_WARNINGS:
            self.show(line)
        else:
            more = self._warnings - MAX_WARNINGS
            self.notes["warnings"] = f"There are {more} more warning(s); `mph check` lists them."

    def progress(self) -> None:
        if not self._live or (now := time.monotonic()) < self._due:
            return
        self._due, self._shown = now + _INTERVAL, True
        record, totals = self._record, self._record.totals
        line = f"[{now - self._start:.0f}s] {record.doing}"
        if record.goals:
            line += f": {record.goals if record.best else totals.goals}/{record.goals} goals"
            line += f", {totals.macros:,} macros, {totals.evaluated:,} states"
        if record.best:
            line += f", cost {decimal(record.best.cost)}"
        say(f"\r{line[: shutil.get_terminal_size().columns - 1]}\x1b[K", end="")

    def clear(self) -> None:
        if self._shown:
            self._shown = False
            say("\r\x1b[K", end="")
