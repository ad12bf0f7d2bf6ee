"""Takes the turns that the scheduler gives out: here, or with several jobs in other processes."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from planner.run.record import Record
from planner.run.scheduler import Account, Scheduler, Turn, take_turn
from translate.support.checkpoint import checkpoint

NextTurn = Callable[[], tuple[Account, Turn] | None]  # None if no attempt is due


@contextmanager
def cores(scheduler: Scheduler, record: Record) -> Iterator[NextTurn]:
    def next_turn() -> tuple[Account, Turn] | None:
        checkpoint()
        for account in scheduler.due():
            turn = take_turn(account.attempt)
            scheduler.charge(account, turn)
            return account, turn
        return None

    if record.options.jobs == 1:
        yield next_turn
        return
    from planner.run.pool import Pool

    with closing(Pool(scheduler, record)) as pool:
        yield pool.next_turn
