"""Time limits, memory limits and signals, for a process that is ours alone."""

import resource
import signal
import sys
from contextlib import suppress
from fractions import Fraction
from types import FrameType
from typing import TypeVar

from translate.cli.codes import PlatformError
from translate.tables.operators import Operators

GRACE = 0.8  # seconds left for saving a plan after a signal; tools send SIGKILL after one
_RESERVE = 16 << 20
N = TypeVar("N", int, float, Fraction)


class Interrupted(BaseException):
    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.number = number

    @property
    def out_of_time(self) -> bool:
        return self.number in (signal.SIGPROF, signal.SIGXCPU)


class Limits:
    """Turns signals into `Interrupted`: at once, or after `GRACE` once `finishing` is called."""

    def __init__(self) -> None:
        self.pending: Interrupted | None = None
        self._finishing = False
        self._reserve = b""
        self._address_space = resource.getrlimit(resource.RLIMIT_AS)
        for number in (signal.SIGPROF, signal.SIGXCPU, signal.SIGTERM, signal.SIGINT):
            signal.signal(number, self._on_signal)
        signal.signal(signal.SIGALRM, self._on_alarm)

    def hold_reserve(self) -> None:
        """Keep back what reporting needs once memory has run out."""
        try:
            Operators().cost(0)
        except IndexError:
            pass  # C++ allocates on its first exception, and aborts if it cannot.
        self._reserve = bytes(_RESERVE)

    def release_reserve(self) -> None:
        self._reserve = b""

    def enforce(self, seconds: float | None, memory: int | None) -> None:
        """CPU seconds from now on, and address space in bytes."""
        left = 0 if seconds is None else min(max(seconds, 1e-6), 1e9)
        signal.setitimer(signal.ITIMER_PROF, left)
        soft, hard = self._address_space
        if memory is not None and memory < (
            sys.maxsize if soft == resource.RLIM_INFINITY else soft
        ):
            soft = memory
        try:
            if resource.getrlimit(resource.RLIMIT_AS)[0] != soft:
                resource.setrlimit(resource.RLIMIT_AS, (soft, hard))
        except (ValueError, OSError):
            raise PlatformError("this system does not support memory limits") from None

    def poll(self) -> None:
        """For checkpoints: Python drops an exception that a handler raises inside a finaliser."""
        if self.pending and not self._finishing:
            raise self.pending

    def finishing(self) -> None:
        self._finishing = True
        if self.pending:
            signal.setitimer(signal.ITIMER_REAL, GRACE)

    def finished(self) -> None:
        self._finishing = True
        signal.signal(signal.SIGALRM, signal.SIG_IGN)

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        if self.pending is None:
            self.pending = Interrupted(number)
            if not self._finishing:
                raise self.pending
            self.finishing()

    def _on_alarm(self, number: int, frame: FrameType | None) -> None:
        raise self.pending or Interrupted(number)


def tighter(*limits: N | None) -> N | None:
    return min((limit for limit in limits if limit is not None), default=None)


def peak_memory() -> int:
    """Resident, in KiB."""
    # On Linux, `ru_maxrss` starts from that of the process that started this one.
    with suppress(OSError), open("/proc/self/status", "rb") as status:
        for line in status:
            if line.startswith(b"VmHWM:"):
                return int(line.split()[1])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak // 1024 if sys.platform == "darwin" else peak
