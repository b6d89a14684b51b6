"""Calling a function through fixed arrays, by the interpreter or by its machine code."""

import ctypes
from collections.abc import Sequence
from functools import partial
from itertools import accumulate, pairwise

import casadi as ca
import numpy as np

from thermoflow.native.orders import Order

_CALLS_TO_MERGE = 5000


class Evaluator:
    """It is ten times faster than CasADi's usual call. One thread at a time.

    The nonzeros of the function's inputs lie end to end in `given`, which several evaluators may share, and those of
    its outputs in `found`. `inputs` and `outputs` are their parts.
    """

    def __init__(self, function: ca.Function, given: np.ndarray | None = None) -> None:
        self.calls = 0
        self.given = np.zeros(function.nnz_in()) if given is None else given
        self.found = np.zeros(function.nnz_out())
        self.inputs = _parts(self.given, [function.nnz_in(at) for at in range(function.n_in())])
        self.outputs = _parts(self.found, [function.nnz_out(at) for at in range(function.n_out())])
        self._interpret(function)
        self.is_native = self._is_merged = False

    def _interpret(self, function: ca.Function) -> None:
        buffer, run = function.buffer()
        for at, array in enumerate(self.inputs):
            buffer.set_arg(at, array.data)
        for at, array in enumerate(self.outputs):
            buffer.set_res(at, array.data)
        # In one step, so that an interrupt leaves a call that works. The call needs its buffer kept.
        self.function, self._order, self._kept, self._run = function, Order(function), buffer, run

    def __call__(self, first: np.ndarray) -> np.ndarray:
        """The first output, for this first input."""
        self.inputs[0][:] = first
        self.calls += 1
        self._run()
        return self.outputs[0].copy()

    def run(self) -> None:
        self.calls += 1
        self._run()

    def for_each(self, rows: np.ndarray) -> np.ndarray:
        """What is `found` for each row of what is `given`."""
        found, run, given, own = np.empty((len(rows), len(self.found))), self._run, self.given, self.found
        for at, row in enumerate(rows):
            given[:] = row
            run()
            found[at] = own
        self.calls += len(rows)
        return found

    def hasten(self, ahead: float | None = None) -> None:
        """Long work calls this between its steps. `ahead` is how many calls are still to come, if it knows."""
        if not self._order.closed:
            self._order.review(self.calls, ahead)
            self._adopt()

    def merge(self, ahead: float) -> None:
        """Merge common subexpressions, which saves a third of each call, if the calls so far and `ahead` repay that."""
        if not self._is_merged and self.calls + ahead >= _CALLS_TO_MERGE and not self._order.is_placed:
            self._is_merged, given = True, self.function.sx_in()
            self._interpret(ca.Function(self.function.name(), given, ca.cse(self.function.call(given))))

    def await_code(self) -> None:
        self._order.collect()
        self._adopt()

    def _adopt(self) -> None:
        if (code := self._order.code) and not self.is_native:
            work = np.zeros(code.work + 1)
            addresses = (ctypes.c_void_p(array.ctypes.data) for array in (self.given, self.found, work))
            self._run, self._kept, self.is_native = partial(code.run, *addresses), work, True


def _parts(array: np.ndarray, sizes: Sequence[int]) -> list[np.ndarray]:
    if len(array) != sum(sizes) or array.dtype != float or not array.flags.c_contiguous:
        raise ValueError("The array does not fit the function.")
    return [array[start:end] for start, end in pairwise([0, *accumulate(sizes)])]
