"""Child processes, as the server sees them.

All building and solving happens there. CasADi is not safe across threads, so in one process a slow solve of one tab
would hold up every other, and nothing could be cancelled.
"""

import asyncio
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from thermoflow.app.state.files import Files
from thermoflow.errors import ThermoflowError

_FORKS = "forkserver" in multiprocessing.get_all_start_methods()
_CONTEXT: Any = multiprocessing.get_context("forkserver" if _FORKS else "spawn")


class StoppedError(ThermoflowError):
    """The user ended the work."""


def warm_up() -> None:
    """Start the process from which the children are forked, so that each begins with everything imported."""
    # They are to import what this process does, and nothing that happens to lie in the working folder.
    os.environ.update(PYTHONSAFEPATH="1", PYTHONPATH=os.pathsep.join(filter(None, sys.path)))
    if _FORKS:
        from multiprocessing import forkserver

        _CONTEXT.set_forkserver_preload(["thermoflow.app.engine.child", "thermoflow.components", "typer"])
        forkserver.ensure_running()


class Worker:
    """One child, which is started when it is needed. It takes one call at a time."""

    def __init__(self, files: Files, setup: Callable[[], None] | None = None, patient: bool = False) -> None:
        self._arguments = files, setup, patient
        self._thread = ThreadPoolExecutor(1)
        self._lock = threading.Lock()
        self._process: Any = None
        self._pipe: Any = None
        self._nudges: Any = None
        self._stops = 0
        self.progress: tuple[str, float | None] = ("", None)
        """What it is doing, and the share that is done."""

    async def call(self, name: str, *arguments: Any) -> Any:
        self.progress = ("", None)
        return await asyncio.get_running_loop().run_in_executor(self._thread, self._call, self._stops, name, arguments)

    def nudge(self) -> None:
        """Ask it to give up the solve under way, whose call then returns None. It keeps what it has built."""
        if self._process is not None:
            with suppress(OSError):
                self._nudges.send(True)

    def stop(self) -> None:
        """End the child. The calls under way raise StoppedError, and the next starts a new one."""
        with self._lock:
            self._stops += 1
            if self._process is not None:
                self._process.kill()
            self._process = None

    def _call(self, stops: int, name: str, arguments: tuple[Any, ...]) -> Any:
        try:
            self._start(stops)
            self._pipe.send((name, arguments))
            while (reply := self._pipe.recv())[0] == "progress":
                self.progress = reply[1]
        except (EOFError, OSError):
            if stops != self._stops:
                raise StoppedError("Stopped.") from None
            self._process = None
            raise ThermoflowError("The solver's process ended unexpectedly. It may have run out of memory.") from None
        if reply[0] == "failed":
            raise ThermoflowError(reply[1])
        return reply[1]

    def _start(self, stops: int) -> None:
        process = self._process
        if stops == self._stops and (process is None or not process.is_alive()):
            (self._pipe, calls), (nudges, self._nudges) = _CONTEXT.Pipe(), _CONTEXT.Pipe(duplex=False)
            process = _CONTEXT.Process(target=_answer, args=(calls, nudges, *self._arguments), daemon=True)
            with calls, nudges:
                process.start()
        with self._lock:
            if stops != self._stops:
                if process is not None and process is not self._process:
                    process.kill()
                raise EOFError
            self._process = process


def _answer(*arguments: Any) -> None:
    from thermoflow.app.engine.child import answer  # the server itself needs none of that

    answer(*arguments)
