"""The life of a child process: it answers calls, reports progress, and ends with the server."""

import _thread
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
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


class _Abandoned(BaseException):
    """Like Ctrl-C, which the solver takes for no failure of its own."""


class _Watch:
    """Ends the process with the server, and a solve at the server's nudge. Ctrl-C itself is the server's to heed."""

    def __init__(self, nudges: Connection) -> None:
        self._solving = self._nudged = False
        signal.signal(signal.SIGINT, self._interrupted)
        threading.Thread(target=self._listen, args=(nudges,), daemon=True).start()

    @contextmanager
    def abandonable(self) -> Iterator[None]:
        self._nudged, self._solving = False, True
        try:
            yield
        finally:
            self._solving = False
            if self._nudged:  # CasADi may have swallowed the exception, or made a failure of it
                raise _Abandoned

    def _interrupted(self, *_: object) -> None:
        if self._solving and self._nudged:
            self._solving = False
            raise _Abandoned

    def _listen(self, nudges: Connection) -> None:
        with suppress(EOFError, OSError):  # the pipe closes with the server, however that ends
            while nudges.recv():
                self._nudged = True
                _thread.interrupt_main()
        os._exit(1)


def answer(pipe: Connection, nudges: Connection, files: Files, setup: Callable[[], None] | None, patient: bool) -> None:
    """A `patient` one gives way to the processes that a user is waiting for."""
    if patient and hasattr(os, "nice"):
        os.nice(3)
    engine, reported = Engine(files, _Watch(nudges).abandonable), 0.0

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
        except _Abandoned:
            pipe.send(("done", None))
        except Exception as error:
            if os.environ.get("THERMOFLOW_DEBUG") and not isinstance(error, ThermoflowError):
                traceback.print_exc()
            pipe.send(("failed", engine.told(error)))
