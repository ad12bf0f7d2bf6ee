"""Runs one command under limits, and measures it with all its children."""

import os
import resource
import signal
import subprocess
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent


class Measurement(NamedTuple):
    code: int
    seconds: float  # wall clock
    megabytes: float  # peak resident memory of the largest process
    log: str


def measure(command: list[str], folder: Path, seconds: float, gigabytes: float = 4) -> Measurement:
    def limit_memory() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (int(gigabytes * 2**30),) * 2)

    def kill() -> None:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)

    with open(folder / "log", "w+", errors="replace") as log:
        start = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            stdout=log,
            stderr=subprocess.STDOUT,
            preexec_fn=limit_memory,
            start_new_session=True,
        )
        timer = threading.Timer(seconds, kill)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
            elapsed = time.perf_counter() - start
        finally:
            timer.cancel()
            timer.join()
            kill()
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        return Measurement(process.returncode, elapsed, usage.ru_maxrss / 1024, log.read())
