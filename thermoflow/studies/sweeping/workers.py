"""Where the cases of a sweep are solved: in this process, on local cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import ExitStack
from multiprocessing.connection import wait
from typing import Any

from thermoflow.errors import InputError, ThermoflowError
from thermoflow.ground.interrupts import ignoring_interrupts
from thermoflow.studies.sweeping.job import Block, Job
from thermoflow.studies.sweeping.plan import Plan

_BLOCK_SECONDS = 0.3
_LARGEST_BLOCK = 1000
_WORTH_WORKERS = 3.0
"""Seconds of work left, from which other processes repay their start."""
_PATIENCE = 60.0

_job: tuple[bytes, Job] | None = None
"""In a worker: the job that it has built."""


def blocks(job: Job, plan: Plan, start: int, workers: int | None, cluster: Any) -> Iterator[Block]:
    """The cases from `start` on, in order. The first are solved here, which shows how many to send at a time."""
    first, largest = (1, 1) if job.slow else (4, _LARGEST_BLOCK)
    size, usual, spent = first, first, 0.0
    while start < len(plan):
        began, job.ahead = time.perf_counter(), len(plan) - start
        block = job.solve(plan.part(start, start + size))
        each = (time.perf_counter() - began) / len(block.cases)
        start, spent = start + size, spent + each * size
        usual = max(1, min(4 * usual, largest, int(_BLOCK_SECONDS / each)))
        size = plan.rounded(start, usual)
        yield block
        if cluster is not None:
            yield from _on_cluster(job, _parts(plan, start, min(largest, 50 * usual, 1 + len(plan) // 32)), cluster)
            return
        # Without a fork, a worker would run the user's script again.
        long = sys.platform == "linux" and spent > _BLOCK_SECONDS and each * (len(plan) - start) > _WORTH_WORKERS
        if (count := workers or (len(os.sched_getaffinity(0)) if long else 1)) > 1 and start > first:
            if long:
                job.await_code()
            for block in _on_cores(job, _parts(plan, start, usual), count):
                start += len(block.cases)
                yield block
            workers = 1  # if a worker was lost, the rest are solved here


def _parts(plan: Plan, start: int, size: int) -> Iterator[Plan]:
    while start < len(plan):
        yield plan.part(start, start := start + plan.rounded(start, size))


def _in_order(parts: Iterator[Plan], submit: Callable[[Plan], Any], ahead: Callable[[], int]) -> Iterator[Any]:
    """Futures, with only so many in flight, so that memory stays flat."""
    waiting: deque[Any] = deque()
    for part in parts:
        waiting.append(submit(part))
        if len(waiting) > ahead():
            yield waiting.popleft()
    yield from waiting


def _on_cores(job: Job, parts: Iterator[Plan], count: int) -> Iterator[Block]:
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    dismissal, dismiss = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(count, context, _adopt, (job, dismissal))
    try:
        for future in _in_order(parts, lambda part: pool.submit(_solve, b"", part), lambda: 2 * count):
            yield future.result()
    except BrokenExecutor:
        return
    finally:
        # A pool whose shutdown is interrupted hangs the process at its exit.
        with ignoring_interrupts(), dismissal, dismiss:
            if job.slow:
                dismiss.send(None)  # or Ctrl-C would wait for the cases that have begun
            pool.shutdown(cancel_futures=True)


def _adopt(job: Job, dismissal: Any) -> None:
    global _job
    _job = b"", job
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def leave_with_the_parent() -> None:
        if parent := multiprocessing.parent_process():
            wait([parent.sentinel, dismissal])
            os._exit(1)

    threading.Thread(target=leave_with_the_parent, daemon=True).start()


def _solve(pickled: bytes, part: Plan) -> Block:
    global _job
    if (known := _job) is None or known[0] != pickled:
        import pickle

        _job = known = pickled, pickle.loads(pickled)
    return known[1].solve(part)


def _on_cluster(job: Job, parts: Iterator[Plan], cluster: Any) -> Iterator[Block]:
    """Each task carries its job, so that Dask can repeat it elsewhere when a worker is lost."""
    try:
        import cloudpickle
        import distributed
    except ImportError:
        raise InputError('A cluster needs Dask. In the clone, run: pip install ".[cluster]"') from None
    with ExitStack() as stack:
        client = cluster
        if not isinstance(cluster, distributed.Client):
            try:
                client = stack.enter_context(distributed.Client(cluster, timeout=10, set_as_default=False))
            except (OSError, ValueError, TypeError, RuntimeError):
                raise InputError(
                    f"No Dask scheduler answers at {cluster}. Check the address, and that it runs."
                ) from None
        pickled = cloudpickle.dumps(job)

        def threads() -> int:
            return sum(client.nthreads().values())

        for future in _in_order(
            parts, lambda part: client.submit(_solve, pickled, part, pure=False), lambda: 2 + 3 * threads()
        ):
            while True:
                try:
                    block = future.result(_PATIENCE)
                    break
                except Exception as error:
                    if not isinstance(error, TimeoutError) or not threads():
                        raise ThermoflowError(
                            f"The cluster failed ({type(error).__name__}: {error}). See that it has workers with this "
                            "version of thermoflow. A sweep into a file goes on where it stopped."
                        ) from None
            yield block
