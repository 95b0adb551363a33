"""The main program of a worker process: take a job, report progress, answer, and again."""

import json
import os
import signal
import sys
import threading
import time
import traceback
import warnings
from multiprocessing.connection import Connection
from typing import Any

from reliverdict.compute.jobs import WATCH_SECONDS, Job
from reliverdict.compute.processes import MakeWorkers


def main(descriptor: int, niceness: int) -> None:
    # A signal to the whole group is meant for the service, which then winds its workers down.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    os.nice(niceness)
    warnings.formatwarning = _as_log_line
    channel: Connection = Connection(descriptor)
    try:
        while True:
            channel.send((True, _do(*channel.recv(), channel=channel)))
    except (EOFError, OSError):
        os._exit(0)


def _do(job: Job[Any], make_workers: MakeWorkers, *, channel: Connection) -> Any:
    last_report = 0.0

    def report(progress: float) -> None:
        nonlocal last_report
        if (now := time.monotonic()) - last_report >= WATCH_SECONDS:
            last_report = now
            channel.send((False, float(progress)))

    report(0)
    try:
        return job(make_workers(report))
    except Exception as error:
        error.add_note("".join(traceback.format_tb(error.__traceback__)))  # Pickling drops it.
        return error


def _as_log_line(
    message: Warning | str,
    category: type[Warning],
    filename: str,
    lineno: int,
    line: object = None,
) -> str:
    """Our standard error is the service's log, which has one JSON object a line."""
    text = f"{filename}:{lineno}: {category.__name__}: {message}"
    return json.dumps({"level": "warning", "logger": "py.warnings", "message": text}) + "\n"


def _die_with_parent() -> None:
    """Only the parent holds our standard input open, so it ends even if the parent is killed."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
