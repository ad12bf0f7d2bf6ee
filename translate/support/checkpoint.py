"""Where long loops let the outside world in.

Every loop that can run long calls `checkpoint` a few times a second at least. Being interpreted,
the call runs pending signal handlers, which compiled code never does by itself. It also runs the
caller's watchers, which is how time limits work without signals.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_watchers: ContextVar[tuple[Callable[[], None], ...]] = ContextVar("watchers", default=())


def checkpoint() -> None:
    for watcher in _watchers.get():
        watcher()


@contextmanager
def watching(watcher: Callable[[], None]) -> Iterator[None]:
    """Call `watcher` at this thread's checkpoints. It may raise to end the work."""
    token = _watchers.set((*_watchers.get(), watcher))
    try:
        yield
    finally:
        _watchers.reset(token)
