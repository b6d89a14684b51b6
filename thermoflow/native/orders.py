"""When a function is compiled. Another process does that while the interpreter goes on, so nothing waits for it."""

import os
import subprocess
import sys
import tempfile
import weakref
from contextlib import suppress
from functools import cache, cached_property
from importlib.util import find_spec
from typing import IO

import casadi as ca

from thermoflow.errors import InputError, listed
from thermoflow.native.loading import Code
from thermoflow.native.loops import element_of

_CALLS_TO_REPAY = 5000
"""An instruction takes about as long to compile as machine code saves in so many calls."""
_INSTRUCTIONS_TO_REPAY = 1.5e8
"""The same for the start of the compiler."""
_FEWEST_CALLS = 200
_FORECAST = 9
"""Work of unknown length is taken to go on for so many times as long again."""
_SETTINGS = ("auto", "off", "always")


def setting() -> str:
    """THERMOFLOW_NATIVE. With 'always', what could be compiled is so at once, and is waited for."""
    if (chosen := os.environ.get("THERMOFLOW_NATIVE") or "auto") not in _SETTINGS:
        raise InputError(f"THERMOFLOW_NATIVE is {chosen!r}. Unset it, or choose from {listed(_SETTINGS)}.")
    if chosen == "always" and not _installed():
        raise InputError('THERMOFLOW_NATIVE=always needs llvmlite. In the clone, run: pip install ".[native]"')
    return chosen if _installed() else "off"


@cache
def _installed() -> bool:
    return find_spec("llvmlite") is not None


class Order:
    """The machine code of one function. Whatever goes wrong, `code` stays None and the interpreter serves."""

    def __init__(self, function: ca.Function) -> None:
        self._function = function
        self._job: _Job | None = None
        self.code: Code | None = None
        self._setting = setting()
        self.closed = self._setting == "off"
        """Whether nothing more will come of it."""

    @property
    def is_placed(self) -> bool:
        return bool(self._job or self.code)

    def review(self, calls: float, ahead: float | None = None) -> None:
        """After so many `calls`, and with so many `ahead`: place the order if it will pay, or take its delivery."""
        if self.closed:
            return
        if self._setting == "always":
            from thermoflow.native.compiler import compiled

            self.closed = True
            self.code = Code(made) if (made := compiled(self._function.serialize().encode())) else None
            return
        if self._job and self._job.is_ours():
            return self.collect() if self._job.is_done() else None
        total = calls + (_FORECAST * calls if ahead is None else ahead)
        if total >= _FEWEST_CALLS and total >= self._calls_to_repay:
            try:
                self._job = _Job(self._function.serialize().encode())
            except (OSError, RuntimeError):
                self.closed = True

    def collect(self) -> None:
        """Wait for the code, if it has been ordered."""
        if self._job and self._job.is_ours():
            made = self._job.result()
            self._job, self.closed = None, True
            with suppress(OSError, RuntimeError, ImportError):
                self.code = Code(made) if made else None

    @cached_property
    def _calls_to_repay(self) -> float:
        """What is repeated is compiled once, and saves time in every element."""
        compiled = executed = self._function.n_instructions()
        for loop in self._function.find_functions(0):
            if (element := element_of(loop)) is not None:
                compiled += (length := element.n_instructions())
                executed += length * loop.size2_in(0)
        return max(_CALLS_TO_REPAY * compiled, _INSTRUCTIONS_TO_REPAY) / max(executed, 1)


class _Job:
    """Files stand in for pipes, which would block while the other side is busy."""

    def __init__(self, serialised: bytes) -> None:
        if not sys.executable or getattr(sys, "frozen", False):
            raise OSError("There is no Python to start.")
        self._owner, self._answer = os.getpid(), tempfile.TemporaryFile()  # noqa: SIM115
        with tempfile.TemporaryFile() as question:
            question.write(serialised)
            question.seek(0)
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "thermoflow.native.compiler", str(self._owner)],
                stdin=question,
                stdout=self._answer,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            )
        weakref.finalize(self, _dismiss, self._process, self._answer, self._owner)

    def is_ours(self) -> bool:
        """A forked worker inherits the job, but cannot wait for it."""
        return os.getpid() == self._owner

    def is_done(self) -> bool:
        return self._process.poll() is not None

    def result(self) -> bytes:
        failed = self._process.wait()
        self._answer.seek(0)
        return b"" if failed else self._answer.read()


def _dismiss(process: "subprocess.Popen[bytes]", answer: IO[bytes], owner: int) -> None:
    if os.getpid() == owner:
        process.kill()
        process.wait()
        answer.close()
