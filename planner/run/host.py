"""Runs a call with several jobs in a new interpreter.

Workers are forked, and a fork of a program that has threads may inherit a lock that nobody will
ever release. The new interpreter has no threads.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from planner.result import Result
from planner.run.call import Request, results
from translate.support.checkpoint import watching

_START = f"import sys; sys.path[:0] = sys.argv[1:]; import {__name__} as host; host.serve()"


def hosted(request: Request) -> Iterator[Result]:
    domain, problem = request.sources()
    data = pickle.dumps((os.getpid(), request._replace(domain=domain, problem=problem)))
    command = [sys.executable, "-P", "-c", _START, str(Path(__file__).parents[2]), *sys.path]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as host:
        assert host.stdin and host.stdout
        try:
            host.stdin.write(data)
            host.stdin.flush()
            while (item := pickle.load(host.stdout)) is not None:
                if isinstance(item, Exception):
                    raise item
                yield item
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            raise RuntimeError(f"the planner's process died with code {host.wait()}") from None
        finally:
            host.kill()


def serve() -> None:
    def watch_caller() -> None:
        if os.getppid() != caller:
            os._exit(1)

    def send(item: Result | Exception | None) -> None:
        sys.stdout.buffer.write(pickle.dumps(item))
        sys.stdout.buffer.flush()

    gc.disable()  # as in the commands
    caller, request = pickle.load(sys.stdin.buffer)
    try:
        with watching(watch_caller):
            for result in results(request):
                send(result)
        send(None)
    except Exception as error:
        send(error)
