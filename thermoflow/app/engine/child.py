"""The life of a child process: it answers calls, reports progress, and ends with the server."""

import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection, wait
from typing import Any

from thermoflow.app.engine import studies
from thermoflow.app.engine.engine import Engine
from thermoflow.app.state.files import Files
from thermoflow.errors import ThermoflowError
from thermoflow.ground import progress

_CALLS: dict[str, Callable[..., Any]] = {
    "look": Engine.look,
    "replacements": Engine.replacements,
    "model_text": Engine.model_text,
    "export": Engine.export,
    "study": studies.run,
    "run_report": studies.run_report,
}
_REPORT_EVERY = 0.1


def answer(pipe: Connection, files: Files, setup: Callable[[], None] | None, patient: bool) -> None:
    """A `patient` one gives way to the processes that a user is waiting for."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_leave_with_the_server, daemon=True).start()
    if patient and hasattr(os, "nice"):
        os.nice(3)
    engine, reported = Engine(files), 0.0

    def report(description: str, done: float, total: float | None) -> None:
        nonlocal reported
        if time.monotonic() - reported > _REPORT_EVERY:
            reported = time.monotonic()
            pipe.send(("progress", (description, done / total if total else None)))

    progress.listeners.append(report)
    while True:
        try:
            name, arguments = pipe.recv()
        except (EOFError, OSError):
            return
        try:
            if setup:
                setup()
                setup = None
            pipe.send(("done", _CALLS[name](engine, *arguments)))
        except Exception as error:
            if os.environ.get("THERMOFLOW_DEBUG") and not isinstance(error, ThermoflowError):
                traceback.print_exc()
            pipe.send(("failed", engine.told(error)))


def _leave_with_the_server() -> None:
    if parent := multiprocessing.parent_process():
        wait([parent.sentinel])
        os._exit(1)
