"""A process that runs one attempt, a turn of the clock at a time.

It is forked, so it shares the task and all that has been built for it. It speaks only when its
time is up or it has news, and then waits for its next grant. So neither side ever writes to a
full pipe while the other does, and a worker learns at its next checkpoint that the parent is gone.
"""

import os
import pickle
import resource
import signal
import time
from collections.abc import Iterable
from contextlib import suppress
from contextvars import Context
from io import BytesIO
from multiprocessing.connection import Connection, Pipe
from typing import Any, NamedTuple, NoReturn

from planner.run.attempt import Attempt
from planner.run.findings import Candidate, TaskForm
from planner.run.progress import Progress
from planner.run.record import Phase
from planner.run.scheduler import Turn, take_turn
from translate.support.checkpoint import checkpoint, watching
from translate.support.errors import InputError

GRANT = 0.03  # seconds: long beside a switch of processes, short beside a limit


class Grant(NamedTuple):
    """With what attempts read of the record."""

    best: Candidate | None  # without its steps
    phase: Phase
    totals: Progress
    room: int | None  # the bytes that it may add


class Message(NamedTuple):
    turns: list[Turn]
    seconds: float  # of CPU, in all
    growth: int  # bytes of address space, since the fork
    error: InputError | str | None = None  # what ended it: bad input, or a bug


class Worker:
    """The parent's end."""

    def __init__(self, attempt: Attempt, others: Iterable["Worker"]) -> None:
        self.connection, theirs = Pipe()
        self.form = attempt.subject
        self.busy, self.seconds, self.growth = False, 0.0, 0
        self._pid = os.fork()
        if not self._pid:
            try:
                for worker in (self, *others):
                    worker.connection.close()
                Context().run(_Process(attempt, theirs).run)  # without the parent's watchers
            finally:
                os._exit(0)
        theirs.close()

    def grant(self, grant: Grant) -> None:
        self.busy = True
        with suppress(OSError):  # If it has died, its end of the pipe says so.
            self.connection.send(grant)

    def receive(self) -> Message:
        """Raises EOFError or OSError if it has died."""
        reader = pickle.Unpickler(BytesIO(self.connection.recv_bytes()))
        reader.persistent_load = lambda _: self.form  # type: ignore[method-assign]
        self.busy = False
        return reader.load()

    def kill(self) -> None:
        self.connection.close()
        with suppress(OSError):
            os.kill(self._pid, signal.SIGKILL)

    def wait(self) -> None:
        with suppress(OSError):
            os.waitpid(self._pid, 0)


class _Writer(pickle.Pickler):
    def persistent_id(self, item: Any) -> str | None:
        return "form" if isinstance(item, TaskForm) else None


class _Process:
    def __init__(self, attempt: Attempt, connection: Connection) -> None:
        self._attempt, self._connection = attempt, connection
        self._turns: list[Turn] = []
        self._start, self._due = address_space(), 0.0
        self._priority = 1.0
        # The parent gets these too, and decides.
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGXCPU):
            signal.signal(number, signal.SIG_IGN)

    def run(self) -> None:
        error: InputError | str | None = None
        try:
            self._wait()
            with watching(self._watch):
                while not (turn := take_turn(self._attempt)).last:
                    self._turns.append(turn)
                    if self._is_urgent(turn):
                        self._due = 0
                    checkpoint()
            self._turns.append(turn)
        except InputError as refusal:
            error = refusal
        except Exception as bug:
            error = f"{type(bug).__name__}: {bug}"
        _limit_memory(None)
        self._tell(error)

    def _is_urgent(self, turn: Turn) -> bool:
        """A plan is sent at once. So is the news that its next turn is worth much less."""
        before = self._priority
        if turn.event is None or isinstance(turn.event, Progress):
            self._priority = turn.event.priority if turn.event else 1
        return isinstance(turn.event, Candidate) or self._priority < before / 2

    def _watch(self) -> None:
        if time.monotonic() >= self._due:
            self._tell()
            self._wait()

    def _tell(self, error: InputError | str | None = None) -> None:
        data, growth = BytesIO(), address_space() - self._start
        _Writer(data).dump(Message(self._turns, time.process_time(), growth, error))
        try:
            self._connection.send_bytes(data.getbuffer())
        except OSError:
            _leave()
        self._turns = []

    def _wait(self) -> None:
        try:
            grant: Grant = self._connection.recv()
        except (EOFError, OSError):
            _leave()
        record = self._attempt.subject.record
        record.best, record.phase, record.totals = grant.best, grant.phase, grant.totals
        _limit_memory(None if grant.room is None else address_space() + grant.room)
        self._due = time.monotonic() + GRANT


def _leave() -> NoReturn:
    os._exit(0)


def _limit_memory(size: int | None) -> None:
    hard = resource.getrlimit(resource.RLIMIT_AS)[1]
    soft = hard
    if size is not None and (hard == resource.RLIM_INFINITY or size < hard):
        soft = size
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_AS, (soft, hard))


def address_space() -> int:
    """In bytes; 0 where the system does not tell."""
    with suppress(OSError), open("/proc/self/statm", "rb") as file:
        return int(file.read().split()[0]) * resource.getpagesize()
    return 0
