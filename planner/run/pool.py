"""Several jobs: the one scheduler's most deserving attempts run at the same time.

An attempt has its first turn in the parent, which so builds what later attempts share, and then
moves to a worker of its own. One that brings a subject stays. While the parent has a turn, it
counts as a job, and sees to the workers at its checkpoints.
"""

import resource
import time
from collections import deque
from multiprocessing.connection import wait

from planner.run.findings import OUT_OF_MEMORY, Failure
from planner.run.record import Record
from planner.run.scheduler import Account, Scheduler, Turn, take_turn
from planner.run.worker import GRANT, Grant, Worker, address_space
from translate.support.checkpoint import checkpoint, watching
from translate.support.errors import InputError


class Pool:
    def __init__(self, scheduler: Scheduler, record: Record) -> None:
        self._scheduler, self._record, self._jobs = scheduler, record, record.options.jobs
        self._workers: dict[Account, Worker] = {}
        self._ended: set[Account] = set()  # whose last turn is yet to be noted
        self._taken: deque[tuple[Account, Turn]] = deque()
        self._next_look = 0.0
        outer = resource.getrlimit(resource.RLIMIT_AS)[0]
        limits = [x for x in (record.options.memory, outer) if x and x != resource.RLIM_INFINITY]
        self._memory = min(limits, default=None)

    def next_turn(self) -> tuple[Account, Turn] | None:
        while True:
            checkpoint()
            running = set(self._scheduler.accounts())
            self._ended &= running
            for account in self._workers.keys() - running:
                self._dismiss(account)
            while self._taken:
                if (taken := self._taken.popleft())[0] in running:
                    return taken
            if not any(self._scheduler.due()):
                return None
            if own := self._grant(self._jobs, at_leisure=True):
                self._take(own)
            else:
                self._listen(GRANT)

    def close(self) -> None:
        for worker in self._workers.values():
            worker.kill()
        for worker in self._workers.values():
            worker.wait()

    def _grant(self, jobs: int, at_leisure: bool) -> Account | None:
        """Fills the free jobs. Returns the attempt that is to have its turn in the parent."""
        free, own = jobs - sum(worker.busy for worker in self._workers.values()), None
        for account in self._scheduler.due():
            worker = self._workers.get(account)
            if free <= 0:
                break
            if worker and not worker.busy:
                record, best, room = self._record, self._record.best, self._room()
                bare = best and best._replace(form=None, steps=None, plan=None)  # type: ignore[arg-type]
                share = room and max(room // self._jobs, 0)
                worker.grant(Grant(bare, record.phase, record.totals, share))
                free -= 1
            elif at_leisure and not (worker or own or account in self._ended):
                own, free = account, free - 1
        return own

    def _take(self, account: Account) -> None:
        with watching(self._watch):
            turn = take_turn(account.attempt)
        self._note(account, turn)
        if not (turn.last or account.attempt.row.brings):
            try:
                self._workers[account] = Worker(account.attempt, self._workers.values())
            except OSError:
                pass  # It has its next turn here too.

    def _watch(self) -> None:
        if time.monotonic() >= self._next_look:
            self._listen(0)
            self._grant(self._jobs - 1, at_leisure=False)
            self._next_look = time.monotonic() + GRANT / 30
            if (self._room() or 0) < 0:
                raise MemoryError

    def _listen(self, seconds: float) -> None:
        busy = {x.connection: account for account, x in self._workers.items() if x.busy}
        ready = wait(busy, seconds)
        for account in [account for connection, account in busy.items() if connection in ready]:
            try:
                self._receive(account)
            except (EOFError, OSError):
                self._lose(account, "its process died")
            except MemoryError:
                self._note(account, Turn(OUT_OF_MEMORY, last=True))

    def _receive(self, account: Account) -> None:
        worker, record = self._workers[account], self._record
        turns, seconds, worker.growth, error = worker.receive()
        record.worker_time += seconds - worker.seconds
        record.worker_memory = max(record.worker_memory, self._growth())
        worker.seconds = seconds
        for turn in turns:
            self._note(account, turn)
        if isinstance(error, InputError):
            raise error
        if error:
            self._lose(account, error)

    def _lose(self, account: Account, cause: str) -> None:
        reason = f"the attempt {account.attempt.row.name} was lost: {cause}"
        self._record.warnings.append(f"warning: {reason}")
        self._note(account, Turn(Failure(reason), last=True))

    def _note(self, account: Account, turn: Turn) -> None:
        self._scheduler.charge(account, turn)
        self._taken.append((account, turn._replace(apart=account in self._workers)))
        if turn.last:
            self._ended.add(account)
            self._dismiss(account)

    def _dismiss(self, account: Account) -> None:
        if worker := self._workers.pop(account, None):
            worker.kill()
            worker.wait()

    def _growth(self) -> int:
        return sum(max(worker.growth, 0) for worker in self._workers.values())

    def _room(self) -> int | None:
        return self._memory and self._memory - address_space() - self._growth()
