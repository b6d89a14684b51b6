"""Signs of life during long work. They appear only where somebody watches, and leave nothing behind."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from thermoflow.ground.interrupts import heeding_interrupts

_PATIENCE = 0.5
_open: list[object] = []
"""The work under way. Only the outermost has a bar."""
listeners: list[Callable[[str, float, float | None], None]] = []
"""Each is told the description of the outermost work, the amount done, and the total."""


@contextmanager
def progress(description: str, total: float | None) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the amount just done. The bar appears on a terminal, once the work proves slow."""
    started, done, terminal = time.monotonic(), 0.0, sys.stderr.isatty() and not _open
    show: Callable[[float], None] | None = None
    told = [] if _open else listeners
    with heeding_interrupts() as stop_if_interrupted, ExitStack() as stack:
        _open.append(stack)
        stack.callback(_open.remove, stack)

        def advance(amount: float) -> None:
            nonlocal done, show
            stop_if_interrupted()
            done += amount
            for listener in told:
                listener(description, done, total)
            if terminal and show is None and time.monotonic() - started > _PATIENCE:
                from rich.console import Console
                from rich.progress import Progress

                bar = stack.enter_context(Progress(console=Console(stderr=True, force_jupyter=False), transient=True))
                task = bar.add_task(description, total=total)
                show = lambda completed: bar.update(task, completed=completed)  # noqa: E731
            if show:
                show(done)

        yield advance


@contextmanager
def notice(text: str) -> Iterator[None]:
    """For work that cannot say how far it is. Nothing moves, since importing a library would hold any animation up."""
    if not sys.stderr or not (sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")):
        yield
        return
    line = text[: shutil.get_terminal_size().columns - 1]
    print(line, end="\r", file=sys.stderr, flush=True)
    try:
        yield
    finally:
        print(" " * len(line), end="\r", file=sys.stderr, flush=True)
